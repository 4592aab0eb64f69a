import argparse
import csv
import functools
import json
import math
from decimal import Decimal
from fractions import Fraction
from itertools import product
from pathlib import Path

import mpmath
import numpy as np
import pytest

from animate import InputError
from animate.cli import cascade as command
from animate.theory import bifurcation, cascade, lift, superstable, word
from animate.theory.cascades import complex_cascade

TABLE = Path(__file__).parents[1] / "data" / "superstable.csv"
MISPRINTS = {("3", "6144"): "-1.249235061680", ("4", "16"): "-1.487815632432"}


@functools.cache
def deep(bud):
    return cascade(bud, 13, digits=14)


@pytest.mark.parametrize("bud", [2, 3, 4, 5])
def test_the_published_table_is_right_to_its_last_place_but_for_two_misprints(bud):
    entries = [entry for entry in csv.DictReader(TABLE.read_text().splitlines()) if entry["bud"] == str(bud)]
    for entry, row in zip(entries, deep(bud), strict=True):
        last_place = Decimal("1e-11" if bud == 2 else "1e-12")
        correction = MISPRINTS.get((entry["bud"], entry["period"]))
        assert row.period == int(entry["period"])
        assert abs(row.c - Decimal(correction or entry["c"])) < last_place
        assert (abs(row.c - Decimal(entry["c"])) > last_place) == bool(correction)


@pytest.mark.parametrize("bud", [2, 3, 4, 5])
def test_every_bud_has_the_same_two_constants(bud):
    assert (round(deep(bud)[-1].delta, 4), round(deep(bud)[-1].gap_ratio, 4)) == (7.2847, 5.7535)


def test_gap_ratios_on_the_way():
    ratios = {row.period: row.gap_ratio for row in deep(2)}
    assert [round(ratios[period], 4) for period in (16, 128, 1024, 4096)] == [4.3714, 5.7860, 5.7546, 5.7535]


@pytest.mark.parametrize(
    ("bud", "ratios"),
    [
        (2, [4.3714, 5.7252, 5.8744, 5.7860]),
        (3, [6.9399, 5.8664, 5.9376, 5.7846]),
        (5, [8.0649, 5.8936, 5.9619, 5.7837]),
    ],
)
def test_the_gap_ratio_follows_the_papers_rule_for_every_bud(bud, ratios):
    assert [round(row.gap_ratio, 4) for row in deep(bud)[3:7]] == ratios


@pytest.mark.parametrize("angle", ["2/5", "2/7", "3/7"])
def test_cascades_off_the_real_axis_tend_to_the_same_constants(angle):
    rows = complex_cascade(Fraction(angle), 8)
    assert abs(rows[-1].c.imag) > 0.05 and abs(rows[2].delta.imag) > 0.05
    assert rows[-1].delta == pytest.approx(7.2847, abs=0.005)
    assert rows[-1].gap_ratio == pytest.approx(5.7535, abs=0.01)


@pytest.mark.parametrize(("bud", "doublings", "digits"), [(2, 6, 300), (7, 5, 60), (50, 5, 40), (200, 2, 40)])
def test_a_superstable_parameter_lifts_to_itself_in_every_digit(bud, doublings, digits):
    row = cascade(bud, doublings, digits)[-1]
    with mpmath.workdps(digits + 20):
        c, last_place = mpmath.mpf(str(row.c)), mpmath.mpf(10) ** -digits
        below, above = (lift(row.word, mu) - mu for mu in (c - last_place, c + last_place))
    assert below * above < 0


def test_words():
    assert [word(2), word(5), word(2, 2), word(3, 1)] == ["", "LLL", "LRRRLR", "LLRL"]
    assert superstable(word(3, 5), 50) == cascade(3, 5, 50)[-1].c


def test_the_accepted_words_are_as_many_as_a_full_unimodal_family_has_windows():
    counts = []
    for period in range(2, 10):
        counts.append(0)
        for letters in map("".join, product("LR", repeat=period - 2)):
            try:
                c = superstable(letters)
            except InputError:
                continue
            assert float(lift(letters, c)) == pytest.approx(float(c), abs=1e-9)
            counts[-1] += 1
    assert counts == [1, 1, 2, 3, 5, 9, 16, 28]


@pytest.mark.parametrize(
    ("alpha", "mu", "periods"),
    [(-2, [-0.34, -0.726, -1.01, -1.6594], [2, 4, 3, 6]), (2, [0.1, -1.3], [1, 4])],
)
def test_the_bifurcation_diagram_has_a_line_for_each_point_of_the_cycle(alpha, mu, periods):
    points = bifurcation(np.array(mu), alpha, keep=24)
    for row, period in zip(np.arctan(points), periods, strict=True):
        assert np.flatnonzero(np.isclose(row, row[0], rtol=1e-13, atol=1e-15))[1] == period


@pytest.mark.filterwarnings("error")
def test_the_bifurcation_diagram_passes_through_the_pole():
    assert bifurcation([-1.0], settle=0, keep=4).tolist() == [[-1, 0, math.inf, -1]]
    assert bifurcation([1.0], alpha=2, keep=1).tolist() == [[math.inf]]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: cascade(1, 3), "from 2 to 1000"),
        (lambda: cascade(2, 10**9), "from 0 to 19"),
        (lambda: cascade(2, 3, digits=0), "digits is 0"),
        (lambda: cascade(2, 19, digits=100), "at most 32 digits"),
        (lambda: superstable("LX"), "not a word"),
        (lambda: superstable("L" * 5000), "limit is 4096"),
        (lambda: superstable("RL"), "no superstable orbit"),
        (lambda: lift("LL", -0.5), "no orbit"),
        (lambda: bifurcation([0.0], alpha=2.5), "whole number"),
    ],
)
def test_refusals_say_why(call, cause):
    with pytest.raises(InputError, match=cause):
        call()


def printed(capsys, line):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    command.run(parser.parse_args(line.split()))
    return capsys.readouterr().out


def test_the_command_prints_json_with_plain_decimals(capsys):
    rows = json.loads(printed(capsys, "--period 2 --doublings 3 --digits 11 --json"))["rows"]
    assert rows[0] == {"period": 2, "c": "0.00000000000", "word": "", "delta": None, "gap_ratio": None}
    assert (rows[3]["c"], rows[3]["word"]) == ("-0.77587773636", word(2, 3))


def test_the_command_gives_complex_numbers_as_pairs(capsys):
    rows = json.loads(printed(capsys, "--angle 1/3 --doublings 2 --json"))["rows"]
    real = cascade(3, 2)[-1]
    assert rows[0]["delta"] is None
    assert [*rows[2]["c"], *rows[2]["delta"]] == pytest.approx([float(real.c), 0, real.delta, 0], abs=1e-9)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--angle 5/2", "not the internal angle"),
        ("--angle 2/5 --doublings 9", "limit is 2000"),
        ("--angle 2/5 --digits 30", "Leave out --digits"),
    ],
)
def test_the_command_refuses_what_it_cannot_do_off_the_axis(line, cause, capsys):
    with pytest.raises(InputError, match=cause):
        printed(capsys, line)


def test_the_manual_shows_what_the_command_prints(capsys):
    manual = (Path(__file__).parents[2] / "docs" / "theory.md").read_text(encoding="utf-8")
    examples = [each.split("```")[0].split("\n", 1) for each in manual.split("$ petalreel cascade")[1:]]
    assert len(examples) == 2
    for line, table in examples:
        assert printed(capsys, line) == table
