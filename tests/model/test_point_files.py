"""Points in CSV files, as programs and spreadsheets save them."""

import random

import numpy as np
import pytest

from animate import InputError
from animate.model.marks.columns import Columns
from animate.model.marks.point_files import points_in, read_point_table

pytestmark = pytest.mark.filterwarnings("error")

POINTS = [0.5 - 1.25j, 2 + 0.001j]
FILES = [
    "0.5,-1.25\n2,0.001\n",
    "5.0e-01 -1.25e+00\n2.0e+00 1.0e-03\n",
    "# x y\n0.5 -1.25\n2 0.001\n",
    "# period y x\n1 -1.25 0.5\n1 0.001 2\n",
    "0,5;-1,25\r\n2;0,001\r\n",
    "0,5\t-1,25\n2\t0,001\n",
    "Re c,Im c\n0.5, -1.25\n\n2, 0.001",
    ",im,re\n0,-1.25,0.5\n1,0.001,2\n",
    'Run,3,4\n\nName,X,Y\n"a, b",0.5,−1.25\nc,2,1E-3\nTotal,2.5,-1.249\n',
    'My points\n"0,5","-1,25",\n2,"0,001",\n',
]


def read(text, names=None):
    return points_in(Columns(text), names).array


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", FILES)
def test_each_form_gives_the_same_points(text, encoding, tmp_path):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert list(points_in(read_point_table(tmp_path / "a.csv"), None).array) == POINTS


def test_columns_are_named_and_gaps_are_kept():
    np.testing.assert_array_equal(read("x,y\n1,2\n#N/A,3\n#REF!,4\n"), [1 + 2j, np.nan, np.nan])
    np.testing.assert_array_equal(
        read("n,b,a\n1,2,3\n2,,4\n3,nan,nan\n", ("a", "b")), [3 + 2j, np.nan, np.nan]
    )


@pytest.mark.parametrize(
    ("text", "names", "words"),
    [
        ("", None, "no row of two numbers"),
        ("1,2,3\n4,5,6\n", None, "more than two columns"),
        ("1,2\n3,4\n", ("a", "b"), "no header"),
        ("real,imag\n3,4\n", ("real", "imga"), "Did you mean 'imag'"),
        ("x,y\n", None, "holds no number"),
        ("1,2\n3,4\n5,six\n", None, ":3: .*not a number"),
        ("1,two\n3,4\n", None, ":1: .*not a number"),
        ("one,2\n3,4\n", None, ":1: .*not a number"),
        ("x,y\n0,5,1,5\n", None, ":2: this row has 4 cells"),
        ("x;y\n1.250;2\n", None, "unsure"),
    ],
)
def test_a_bad_file_is_refused(text, names, words):
    with pytest.raises(InputError, match=words):
        read(text, names)


def test_a_damaged_file_is_read_or_refused():
    chance, outcomes = random.Random(0), set()
    for _ in range(1000):
        text = list(chance.choice(FILES))
        for _ in range(chance.randint(1, 5)):
            place = chance.randrange(len(text))
            text[place : place + chance.randint(0, 2)] = chance.choice(
                [*',;\t| \n"#-.exy0%\0', "nan", "9e999"]
            )
        try:
            outcomes.add(read("".join(text), chance.choice([None, None, ("x", "y")])).dtype.kind)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {"c", "refused"}
