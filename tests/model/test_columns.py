"""A CSV file gives the same numbers however a spreadsheet has saved it."""

import math
import random

import pytest

from animate import InputError
from animate.model.marks.columns import MAX_ROWS, read_columns

CLEAN = "n,size\n-1,0.5\n2,1250.25\n"
SAVED = {
    "clean": CLEAN,
    "excel": b"\xef\xbb\xbf" + CLEAN.replace("\n", "\r\n").encode(),
    "old mac": CLEAN.replace("\n", "\r"),
    "unicode text": CLEAN.replace(",", "\t").encode("utf-16"),
    "german": "sep=;\nGröße;n;size\nü;-1;0,5\nä;2;1.250,25\n".encode("cp1252"),
    "french": "n;size\n−1;0,5\n2;1\u202f250,25\n",
    "quoted": '"n","size"\n"-1","0,5"\n"2","1250,25"\n',
    "formatted": 'n,size\n(1),50%\n+2,"1,250.25"\n',
    "numpy": "# n,size\n-1.0e+00,5.0E-01\n2.0e+00,1.25025e+03\n",
    "pandas": ",n,size\n0,-1,0.5\n1,2,1250.25\n",
    "report": "Sizes, 2026,,\n,,\n N , Size ,note\n(-),(cm),\n"
    "-1,.5,first\n,,\n# remark\n2,1250.25\nTotal,1250.75,\nSource: the lab\n",
}


def read(tmp_path, content):
    path = tmp_path / "data.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_columns(path).numbers(["n", "size"], ["t"])


@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_same_numbers(tmp_path, form):
    assert read(tmp_path, SAVED[form]) == {"n": (-1, 2), "size": (0.5, 1250.25)}


@pytest.mark.parametrize("cell", ["", "NaN", "NA", "#DIV/0!", "#N/A"])
def test_a_missing_value_is_a_gap(tmp_path, cell):
    first, gap, last = read(tmp_path, f"size,n\n1,1\n{cell},2\n3,3\n")["size"]
    assert (first, math.isnan(gap), last) == (1, True, 3)


def test_a_column_in_use_is_not_taken_for_the_clock(tmp_path):
    (tmp_path / "data.csv").write_text("n,T\n1,20\n2,30\n")
    assert read_columns(tmp_path / "data.csv").numbers(["n", "T"], ["t"]).keys() == {"n", "T"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("n,size\n1,2\n2,about 3\n", r"data\.csv:3: 'about 3' in the column 'size' is not a number"),
        ("n,size\n1,oops\n2,3\n", r"data\.csv:2: 'oops'"),
        ('n,size\n1,"1,250"\n', r"data\.csv:2: .*decimals or for thousands"),
        ("n;size\n1;1.250\n", r"data\.csv:2: .*decimals or for thousands"),
        ("n;size\n1;0,5\n2;0.25\n", r"data\.csv:3: '0.25'"),
        ("n,size\n1,0,5\n", r"data\.csv:2: this row has 3 cells"),
        ("n,sise\n1,2\n", "unknown column 'size'. Did you mean 'sise'"),
        ("n,size,size\n1,2,3\n", "two columns are named"),
        ("1,2\n3,4\n", "no header"),
        ("n,size\n", "holds no number"),
        (b"PK\x03\x04", "Save its sheet as CSV"),
        pytest.param(
            "n,size\n" + "1,2\n" * (MAX_ROWS + 1), "more than the limit", id="long", marks=pytest.mark.slow
        ),
    ],
)
def test_a_fault_has_its_cause_and_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_any_file_is_read_or_refused(tmp_path):
    rng, pieces = (
        random.Random(5),
        [*',,;\t"\n\n\r.-%#(e1234 \0', "n", "size", "t", "nan", "1e999", "１", "²"],
    )
    read_whole = 0
    for _ in range(500):
        text = list(rng.choice([CLEAN, SAVED["french"], SAVED["report"]]))
        for _ in range(rng.randint(1, 4)):
            text[rng.randrange(len(text))] = rng.choice(pieces)
        try:
            found = read(tmp_path, "".join(text))
        except InputError as error:
            assert "data.csv" in error.place
        else:
            read_whole += 1
            assert len(found["n"]) == len(found["size"])
            assert not any(map(math.isinf, found["size"]))
    assert read_whole > 50
