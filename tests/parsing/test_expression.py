import math
import random

import pytest

from animate import InputError, limits
from animate.parsing.expression import delayed, evaluate


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("pi/2", math.pi / 2),
        ("π/2", math.pi / 2),
        ("2pi", math.tau),
        ("-3PI/2", -3 * math.pi / 2),
        ("90deg", math.pi / 2),
        ("90°", math.pi / 2),
        ("2^3", 8),
        ("2**3**2", 512),
        ("-2^2", -4),
        ("2^-1", 0.5),
        ("1 - 2 - 3", -4),
        ("8/4/2", 1),
        ("7 % 4", 3),
        ("−5.5", -5.5),
        ("2×3", 6),
        ("1e-3", 0.001),
        ("2(1 + t)", 8),
        ("-5 - t/6", -5.5),
        ("2sin(pi/2)", 2),
        ("max(1, t, 2) + clamp(t, 0, 1)", 4),
        ("ln(e) + log10(100) + sqrt(9)", 6),
        ("-0.75+0.1i", -0.75 + 0.1j),
        ("-0.75 + 0.1j", -0.75 + 0.1j),
        ("2exp(i pi/2)", 2j),
    ],
)
def test_values(text, value):
    assert evaluate(text, 3) == pytest.approx(value, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3999999**3999999", "too large"),
        ("9^9^9^9", "too large"),
        ("1e999", "too large"),
        ("1/0", "divides by zero"),
        ("log(-1)", "domain"),
        ("sin(1, 2)", "wrong number"),
        ("sinn(1)", "Did you mean 'sin'"),
        ("__import__('os')", "unknown name"),
        ("pi.real", "unexpected '.'"),
        ("(1", "ends too soon"),
        ("", "ends too soon"),
        ("1 000", "unexpected"),
        ("5,5", "decimal point"),
        ("1/2pi", "unsure"),
        ("e^2t", "unsure"),
        ("（1）", "full-width"),
        ("t", "uses the time"),
        ("(" * 100 + "1" + ")" * 100, "limit of 40"),
        ("-" * 100 + "1", "limit of 40"),
        ("1+" * limits.EXPRESSION_LENGTH + "1", "limit of 1,000"),
    ],
    ids=lambda value: value[:20],
)
def test_faults(text, cause):
    with pytest.raises(InputError, match=cause):
        evaluate(text)


def test_the_longest_sum_needs_no_deep_stack():
    assert evaluate("1+" * 499 + "1") == 500


def random_sum(rng, depth):
    if depth == 0:
        return rng.choice(["t", repr(rng.uniform(1, 9))])
    left, right = random_sum(rng, depth - 1), random_sum(rng, rng.randrange(depth))
    return rng.choice(["{} + {}", "{} - {}", "{} * {}", "{} / ({} + 99.5)", "-({}) * {}"]).format(left, right)


def test_precedence_is_pythons_and_a_delay_moves_the_clock():
    rng = random.Random(1)
    for _ in range(300):
        text = random_sum(rng, 4)
        assert evaluate(text, 1.5) == eval(text, {"t": 1.5}) == evaluate(delayed(text, 2.0), 3.5)


def test_a_delay_leaves_names_with_a_t_alone():
    assert evaluate(delayed("2t + tan(T) + sqrt(tau) + πt", 2.0), 3) == evaluate(
        "2t + tan(T) + sqrt(tau) + πt", 1
    )
