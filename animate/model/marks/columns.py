"""A table of numbers: a CSV file as spreadsheets save it, or lists written in the timeline.

Only the columns that a mark names must hold numbers. The header is the first row that has all those names,
so titles and notes above it do no harm.
"""

import csv
import io
import math
import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from animate import limits
from animate.decoding import citing, foreign_text, read_bytes
from animate.errors import InputError
from animate.parsing.kinds import Custom, String, array, is_list, is_real
from animate.parsing.spelling import plain_signs, shown, unknown

MAX_ROWS = 50_000
MAX_COLUMNS = 1_000
HEADER_ROWS = 200
"""The header is sought among so many rows."""

_DELIMITERS = ",;\t|"
_MISSING = {"", "-", "nan", "na", "n/a", "null", "none", "inf", "-inf", "#n/a", "#div/0!", "#num!"}
_MISSING |= {"#value!", "#ref!", "#name?"}
_SUMMARY = re.compile(r"(?:grand |sub)?(?:total|sum|average|mean)s?\b")
_GROUPED = r"[1-9][0-9]{{0,2}}(?:[{0} '’][0-9]{{3}})+"
_NUMERALS = {
    mark: re.compile(
        rf"[-+]?(?:(?:{_GROUPED.format(other)}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:e[-+]?[0-9]+)?"
    )
    for mark, other in (".,", ",.")
}
"""A number, by its decimal mark."""

Numbers = tuple[float, ...]
"""A column. It is NaN where a cell is empty."""


class _Cell(NamedTuple):
    text: str
    line: int
    column: str


@dataclass(frozen=True)
class Columns:
    """The text of a file with its path, or else the lists that a timeline holds."""

    text: str = field(default="", repr=False)
    path: Path = Path()
    lists: tuple[tuple[str, Numbers], ...] = ()

    def numbers(self, names: Sequence[str], optional: Sequence[str] = ()) -> dict[str, Numbers]:
        """Return the columns of these names, and those of `optional` that are there and hold numbers."""
        if self.lists:
            header = [name for name, _ in self.lists]
            wanted = (*names, *_also_there(optional, names, header))
            return {name: self.lists[index_of(name, header)][1] for name in wanted}
        with citing(self.path):
            return dict(_read(self.text, tuple(names), tuple(optional)))


def read_columns(path: Path, most_bytes: int = limits.FILE_BYTES) -> Columns:
    with citing(path):
        if path.exists() and not path.is_file():
            raise InputError("this is not a file", "Give the path of a CSV file.")
        data = read_bytes(path, "CSV", most_bytes)
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("this is a workbook, and no CSV file", "Save its sheet as CSV.")
    return Columns(foreign_text(data), path)


@lru_cache(maxsize=8)
def _read(text: str, names: tuple[str, ...], optional: tuple[str, ...]) -> dict[str, Numbers]:
    """Read the columns of a file. They are kept, since the editor loads its timeline after each change."""
    delimiter, header, rows = _from_header(text, names)
    return numbers_in(rows, delimiter, header, names, optional)


def numbers_in(
    rows: "_Rows",
    delimiter: str,
    header: Sequence[str],
    names: Sequence[str],
    optional: Sequence[str] = (),
    most: int = MAX_ROWS,
) -> dict[str, Numbers]:
    """Return the named columns of the rows below a header, of which `most` may hold data."""
    body = _body(rows, list(map(key_of, header)), [index_of(name, header) for name in names], most)

    def cells(name: str) -> list[_Cell]:
        index = index_of(name, header)
        return [_Cell(_plain(row[index]) if index < len(row) else "", line, name) for line, row in body]

    mark = _decimal_mark([cell for name in names for cell in cells(name)], body, delimiter)
    found = {name: tuple(_number(cell, mark) for cell in cells(name)) for name in names}
    for name, column in found.items():
        if all(map(math.isnan, column)):
            raise InputError(f"the column {shown(name)} holds no number", "Fill it in, or name another.")
    for name in _also_there(optional, names, header):
        with suppress(InputError):
            found[name] = tuple(_number(cell, mark) for cell in cells(name))
    return found


def _also_there(optional: Sequence[str], names: Sequence[str], header: Sequence[str]) -> list[str]:
    """Return those of the `optional` names that have a column, other than the columns of `names`."""
    used, found = {index_of(name, header) for name in names}, []
    for name in optional:
        with suppress(InputError):
            if index_of(name, header) not in used:
                found.append(name)
    return found


def index_of(name: str, header: Sequence[str]) -> int:
    """Return the place of a column. Capitals and spaces matter only between names that differ in them."""
    places = [n for n, each in enumerate(header) if each == name]
    places = places or [n for n, each in enumerate(header) if key_of(each) == key_of(name)]
    if len(places) > 1:
        raise InputError(f"two columns are named {shown(name)}", "Rename one of them.")
    if not places:
        raise unknown(name, header, "column")
    return places[0]


_Rows = Iterator[tuple[int, list[str]]]
"""Rows of cells, each with the number of the line on which it ends."""


def rows_of(text: str, delimiter: str) -> _Rows:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            yield reader.line_num, row
    except csv.Error as error:
        fault = f"this is not CSV ({error})"
        raise InputError(fault, "Close each quotation mark.", str(reader.line_num)) from None


def header_of(row: list[str]) -> list[str]:
    """Return a row as the names of columns. NumPy puts a # before its header."""
    return [cell.strip().lstrip("# ") for cell in row]


def is_numeral(cell: str) -> bool:
    """Tell whether a cell is a number with either decimal mark."""
    return any(numeral.fullmatch(_plain(cell).rstrip("% ")) for numeral in _NUMERALS.values())


def _from_header(text: str, names: Sequence[str]) -> tuple[str, list[str], _Rows]:
    """Return the delimiter with which some row holds all the names, that row, and the rows below it."""
    wanted = set(map(key_of, names))
    best: tuple[tuple[int, int], list[str]] = (0, 0), []
    for delimiter in _DELIMITERS:
        rows = rows_of(text, delimiter)
        for _, row in islice(rows, HEADER_ROWS):
            limits.check_count(len(row), MAX_COLUMNS, "columns")
            if wanted <= (keys := set(map(key_of, row))):
                return delimiter, header_of(row), rows
            words = sum(1 for key in keys if key[:1].isalpha())
            best = max(best, ((len(wanted & keys), words), row), key=lambda each: each[0])
    header = [cell.strip() for cell in best[1] if cell.strip()]
    if not header:
        raise InputError("the file has no header", "Start it with a row of the columns' names.")
    raise unknown(next(name for name in names if key_of(name) not in map(key_of, header)), header, "column")


def _body(rows: _Rows, keys: list[str], used: list[int], most: int) -> list[tuple[int, list[str]]]:
    """Return the rows of data. Empty rows, comments, units, a repeated header and totals are left out."""
    body: list[tuple[int, list[str]]] = []
    for line, row in rows:
        own = [_plain(row[index]) if index < len(row) else "" for index in used]
        filled = [cell for cell in map(_plain, row) if cell]
        if not any(own) or (own[0][:1].isalpha() and [*map(key_of, own)] == [keys[index] for index in used]):
            continue
        is_note = len(filled) == 1 < len(keys) and " " in filled[0] and filled[0][0].isalpha()
        if is_note or _SUMMARY.match(filled[0]) or (filled[0][0] == "#" and filled[0] not in _MISSING):
            continue
        if not body and not any(map(is_numeral, filled)):
            continue  # It gives the units.
        if any(map(_plain, row[len(keys) :])):
            fault = f"this row has {len(row)} cells, but the header has {len(keys)}"
            raise InputError(fault, "Put a cell that holds the delimiter in quotes.", str(line))
        body.append((line, row))
        limits.check_count(len(body), most, "rows")
    return body


def _decimal_mark(cells: list[_Cell], body: list[tuple[int, list[str]]], delimiter: str) -> str:
    """Return "." or ",". The columns in use decide it, or else the others, as in "0,5" or "1.25"."""

    def marks(text: str) -> list[str]:
        return [mark for mark, numeral in _NUMERALS.items() if numeral.fullmatch(text.rstrip("% "))]

    texts = [cell.text for cell in cells]
    doubtful = [cell for cell in cells if {".", ","} & {*cell.text} and len(marks(cell.text)) == 2]
    others = (_plain(cell) for _, row in body for cell in row) if doubtful else ()
    for group in (texts, others):
        if sure := next((found for text in group if len(found := marks(text)) == 1), None):
            return sure[0]
    # Whoever separates cells by commas writes decimal points, and whoever takes semicolons does not.
    for text, line, _ in doubtful:
        if "," in text and delimiter == ";":
            return ","
        if "," in text or delimiter == ";":
            fault = f"in {shown(text)} it is unsure whether the mark is for decimals or for thousands"
            raise InputError(
                fault, "Save the numbers with no mark for thousands, and one more decimal.", str(line)
            )
    return "."


def _number(cell: _Cell, mark: str) -> float:
    if cell.text in _MISSING:
        return math.nan
    text = cell.text.rstrip("% ")
    if _NUMERALS[mark].fullmatch(text):
        number = float(re.sub(f"[^-+0-9e{mark}]", "", text).replace(",", "."))
        if abs(number) <= 1e300:
            return number / 100 if "%" in cell.text else number
    remedy = f"Write one such as -1{mark}25, or leave the cell empty."
    raise InputError(
        f"{shown(cell.text)} in the column {shown(cell.column)} is not a number", remedy, str(cell.line)
    )


def _plain(cell: str) -> str:
    """Return a cell in lower case, with plain signs and spaces, and without what forces it to be text.

    An accountant's "(2)" and "2-" become "-2".
    """
    if cell.removeprefix("-").replace(".", "").isdigit() and cell.isascii():  # Most cells are so.
        return cell
    text = " ".join(unicodedata.normalize("NFKC", plain_signs(cell)).casefold().split())
    text = re.sub(r"""\A(?:'(.*)|="(.*)")\Z""", r"\1\2", text)
    return re.sub(r"\A(?:\(([0-9.,' ]+%?)\)|([0-9.,' ]+)-)\Z", r"-\1\2", text)


def key_of(name: str) -> str:
    """Return a column's name in the form in which it is compared.

    NumPy puts a # before its header, and `petalreel measure` puts brackets round a name such as -alpha.
    """
    return re.sub(r"\A\(([-+].*)\)\Z", r"\1", re.sub(r"[\s_]", "", _plain(name)).lstrip("#"))


def _read_data(value: Any) -> Columns:
    if not isinstance(value, Mapping) or not value or not all(map(is_list, value.values())):
        raise InputError(
            f"{shown(value)} is not a table of lists", "Write { n = [2, 3, 4], area = [1, 4, 9] }."
        )
    limits.check_count(len(value), MAX_COLUMNS, "columns")
    limits.check_count(max(map(len, value.values())), MAX_ROWS, "rows")
    if len(lengths := {len(column) for column in value.values()}) > 1 or 0 in lengths:
        counts = ", ".join(f"{shown(name)} has {len(column)}" for name, column in islice(value.items(), 6))
        raise InputError(f"the lists are empty or differ in length: {counts}", "Write nan for a gap.")
    for entry in (entry for column in value.values() for entry in column):
        if entry != "nan" and (not is_real(entry) or abs(entry) > 1e300):
            raise InputError(f"{shown(entry)} is not a number", "Write nan for a gap.")
    # One NaN serves for all, since only then are equal lists found equal.
    lists = (
        tuple(math.nan if math.isnan(float(n)) else float(n) for n in column) for column in value.values()
    )
    return Columns(lists=tuple(zip(map(String().read, value), lists, strict=True)))


_ENTRY = {"anyOf": [{"type": "number"}, {"const": "nan"}]}
DATA = Custom(_read_data, {"type": "object", "additionalProperties": array(_ENTRY, 1, MAX_ROWS)})
