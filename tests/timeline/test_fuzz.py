"""Whatever the input, the result is a sound value or an InputError."""

import cmath
import random
import re
from collections import Counter
from pathlib import Path

import pytest

from animate import InputError, load
from animate.parsing.expression import CONSTANTS, FUNCTIONS, evaluate
from animate.timeline import parse, read_setting, vet
from animate.timeline.format import KEY, PASSING, VIDEO

SAMPLE = Path(__file__).with_name("format_1.toml").read_text(encoding="utf-8")
ATOMS = [*"+-*/^%(),.tπ−° ", "**", "0", "1", "2.5", "1e308", "1e-320", "²", "٣", "\0", *CONSTANTS]
ATOMS += [f"{name}(" for name in FUNCTIONS] + [")"] * 12
NAMES = [*dict.fromkeys(name for table in (KEY, *PASSING.values()) for name in table.members), "each.phi1"]
SIGNS = [*"[]{}\"'=.,#\\\n\r\t\0 -_:α−“，\u2028\ufeff", '"""', "'''", "[[key]]", "\\u0000"]
VALUES = [
    *("0", "-1", "1", "0.5", "1e-320", "1e308", "inf", "nan", "true", "9" * 400, "0x" + "f" * 5000),
    *("[]", "{}", "[[]]", "[{}]", "[1, 2]", "[1, 2, 3]", "[0, -10, 1, 10]", "['t', [1]]", "{at = 1}"),
    *("2020-01-01", "00:00:05", "''", "'t'", "'none'", "'1/(t-2)'", "'i^t'", "'[,)'", "'[t, 1)'", "'1:5'"),
    *("'bud(3)'", "'bud(t)'", "'bud(1e9)'", "'satellite(0.5)'", "'spline'", "'step'", "'1e308(1+i)'"),
]


def outcomes(attempt, count):
    rng, stats = random.Random(7), Counter()
    for _ in range(count):
        try:
            attempt(rng)
            stats["taken"] += 1
        except InputError as error:
            assert error.fault and error.remedy and len(str(error)) < 1500
            stats["refused"] += 1
    return stats


def expression(rng):
    text = "".join(rng.choices(ATOMS, k=rng.randrange(1, 8)))
    assert cmath.isfinite(evaluate(text, rng.choice([0, 1, 2.5])))


def setting(rng):
    name = rng.choice([*KEY.members, *VIDEO.members, "title"])
    value = rng.choice(VALUES) if rng.random() < 0.7 else "".join(rng.choices(ATOMS + SIGNS, k=4))
    exercise(parse("[[key]]\nat = 2\nphi = 1", overrides=dict([read_setting(f"{name}={value}")])), rng)


def mutated(rng):
    lines = SAMPLE.split("\n")
    for _ in range(rng.randrange(1, 3)):
        index, other = rng.randrange(len(lines)), rng.choice(lines)
        line, cut = lines[index], rng.randrange(len(lines[index]) + 1)
        lines[index] = rng.choice(
            [
                re.sub("=.*", f"= {rng.choice(VALUES)}", line),
                f"{line}\n{rng.choice(NAMES)} = {rng.choice(VALUES)}",
                line[:cut] + rng.choice(SIGNS) + line[cut:],
                line[:cut],
                other,
            ]
        )
    return "\n".join(lines)


def exercise(timeline, rng):
    vet(timeline, [rng.uniform(0, timeline.duration) for _ in range(3)])
    changed = timeline.with_video(samples=77)
    try:
        assert parse(changed.to_toml()) == changed
    except InputError as error:
        pytest.fail(f"a saved timeline was refused: {error}")


def timeline(rng):
    exercise(parse(mutated(rng)), rng)


@pytest.mark.filterwarnings("ignore::animate.errors.RenderWarning")
@pytest.mark.parametrize(("attempt", "count"), [(expression, 6000), (setting, 1000), (timeline, 200)])
def test_fuzz(attempt, count):
    stats = outcomes(attempt, count)
    assert min(stats["taken"], stats["refused"]) > count / 50


@pytest.mark.filterwarnings("ignore::animate.errors.RenderWarning")
def test_damaged_bytes(tmp_path):
    def attempt(rng):
        data = bytearray(SAMPLE.encode(rng.choice(["utf-8", "utf-16", "utf-32"])))
        data[rng.randrange(len(data))] = rng.randrange(256)
        (tmp_path / "a.toml").write_bytes(data[: rng.randrange(len(data))])
        load(tmp_path / "a.toml")

    assert set(outcomes(attempt, 200)) == {"taken", "refused"}
