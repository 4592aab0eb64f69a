"""Points from two columns of a CSV file, which may have no header."""

import io
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

from animate.decoding import citing
from animate.errors import InputError
from animate.model.marks import columns
from animate.model.marks.columns import Columns
from animate.model.marks.points import MAX_POINTS, Points
from animate.parsing.spelling import unknown

MAX_BYTES = 128_000_000

# A comma may be a decimal mark and a space may follow any delimiter, so those two come last.
_DELIMITERS = ";\t|, "
_USUAL_NAMES = (("x", "y"), ("re", "im"), ("real", "imag"), ("real", "imaginary"))
_OPENING = 1_000_000
"""The header is sought in so many characters."""

Names = tuple[str, str]


class _FileLayout(NamedTuple):
    delimiter: str
    header: Sequence[str]
    skipped: int
    """The number of lines down to the header's."""
    names: Names


def read_point_table(path: Path) -> Columns:
    return columns.read_columns(path, MAX_BYTES)


@lru_cache(maxsize=2)
def points_in(table: Columns, names: Names | None) -> Points:
    """Return the points whose coordinates are in the columns of these names, or else in the obvious two.

    They are kept by the file's text, since the editor loads its timeline after each change.
    """
    import numpy as np  # Late, since most timelines are read without it.

    with citing(table.path):
        layout = _layout(table.text[:_OPENING], names)
        places = [columns.index_of(name, layout.header) for name in layout.names]
        if (rows := _plain_rows(table.text, layout)) is not None:
            return Points.of(rows[:, places])
        body = (row for row in columns.rows_of(table.text, layout.delimiter) if row[0] > layout.skipped)
        found = columns.numbers_in(body, layout.delimiter, layout.header, layout.names, most=MAX_POINTS)
        return Points.of(np.column_stack([found[name] for name in layout.names]))


def _layout(text: str, names: Names | None) -> _FileLayout:
    openings = {
        delimiter: [
            (line, columns.header_of(row))
            for line, row in islice(columns.rows_of(text, delimiter), columns.HEADER_ROWS)
        ]
        for delimiter in _DELIMITERS
    }
    for delimiter, rows in openings.items():
        for line, row in rows:
            keys = set(map(columns.key_of, row))
            for pair in [names] if names else _USUAL_NAMES:
                if keys >= set(map(columns.key_of, pair)):
                    return _FileLayout(delimiter, _without_mark(row, delimiter), line, pair)
    for delimiter, rows in openings.items():
        numeric = (n for n, (_, row) in enumerate(rows) if sum(map(columns.is_numeral, row)) > 1)
        if (first := next(numeric, None)) is not None:
            return _unnamed(delimiter, rows[: first + 1], names)
    raise InputError("the file has no row of two numbers", "Give each point a row, with its x and its y.")


def _without_mark(header: list[str], delimiter: str) -> list[str]:
    """Return the names of the columns. Among spaces, NumPy's # before the header has left an empty one."""
    return list(filter(None, header)) if delimiter == " " else header


def _unnamed(delimiter: str, rows: list[tuple[int, list[str]]], names: Names | None) -> _FileLayout:
    """Return the layout of a file with no header of the names wanted. `rows` end with its first point."""
    *above, (_, first) = rows
    if names:
        header = max((row for _, row in above), key=len, default=[])
        if not any(header):
            raise InputError("the file has no header", "Add one, or leave out 'x' and 'y'.")
        absent = (name for name in names if columns.key_of(name) not in map(columns.key_of, header))
        raise unknown(next(absent), list(filter(None, header)), "column")
    if not (all(first[:2]) and not any(first[2:])):
        remedy = 'Name two in its header and in the timeline, as in x = "Re c" and y = "Im c".'
        raise InputError("the file has more than two columns, and no two are named x and y", remedy)
    # A row above that is as long and has a number is a faulty point, and no title.
    start = next(line for line, row in rows if len(row) == len(first) and any(map(columns.is_numeral, row)))
    return _FileLayout(delimiter, ("x", "y"), start - 1, ("x", "y"))


def _plain_rows(text: str, layout: _FileLayout) -> Any:
    """Return the rows as an array if all are numbers as programs write them. That is twenty times as fast."""
    import numpy as np

    if layout.delimiter == ";":  # Here a point may mark thousands.
        return None
    if not any(map(str.strip, islice(io.StringIO(text), layout.skipped, None))):  # NumPy would warn.
        return None
    delimiter = layout.delimiter.strip(" ") or None
    try:
        rows = np.loadtxt(
            io.StringIO(text), comments=None, delimiter=delimiter, skiprows=layout.skipped, ndmin=2
        )
    except ValueError:
        return None
    return rows if rows.shape[1] == len(layout.header) else None
