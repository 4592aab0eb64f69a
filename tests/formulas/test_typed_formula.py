"""What is worked out about a typed map before any kernel runs."""

import cmath
import itertools
import math
import random
from contextlib import suppress

import jax
import numpy as np
import pytest

from animate import Scene, theory
from animate.errors import InputError
from animate.formulas.critical import critical_point
from animate.formulas.derivatives import derivatives
from animate.formulas.graph import MAP_FUNCTIONS
from animate.model.frame import check_depth
from animate.numerics.pair import Pair

Z, C = 0.3 + 0.4j, -0.2 + 0.7j
MEANINGS = {
    **{f"{name}(z)": getattr(cmath, name)(Z) for name in MAP_FUNCTIONS if hasattr(cmath, name)},
    "ln(z) + log2(z) + cbrt(z)": cmath.log(Z) + cmath.log(Z, 2) + Z ** (1 / 3),
    "conj(z) + 2re(z) + 4im(z) + arg(z) abs(z)": Z.conjugate() + 2.2 + cmath.phase(Z) / 2,
    "floor(9z) + ceil(9z) i + round(9z)/8 + z % 0.25": 2 + 3j + 3 / 8 + Z - 0.25,
    "min(z, c) + 2max(z, c) + clamp(z, 0, 0.1)": 0.5,
    "hypot(re(z), im(z)) + atan2(im(z), re(z))": 0.5 + cmath.phase(Z),
    "cot(z) + 2sec(z) + 4csc(z)": 1 / cmath.tan(Z) + 2 / cmath.cos(Z) + 4 / cmath.sin(Z),
    "coth(z) + 2sech(z) + 4csch(z)": 1 / cmath.tanh(Z) + 2 / cmath.cosh(Z) + 4 / cmath.sinh(Z),
    "acot(z) + acosh(-9z)": cmath.atan(1 / Z) + cmath.acosh(-9 * Z),
    "z^-3 + 2^z + z^c + e^z - z^7/c": Z**-3 + 2**Z + Z**C + cmath.exp(Z) - Z**7 / C,
}


@pytest.mark.parametrize("text", MEANINGS)
def test_each_function_has_its_meaning(text):
    assert Scene(map=text).formula.maps[0](Z, C) == pytest.approx(MEANINGS[text], rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "z^3 + c z",
        pytest.param(" + ".join(list(MEANINGS)[:6]) + " + c", marks=pytest.mark.slow),
        *(pytest.param(f"c ({text})", marks=pytest.mark.slow) for text in list(MEANINGS)[6:]),
    ],
)
def test_the_kernels_step_has_the_value_and_derivatives_of_the_map(text):
    formula = Scene(map=text, critical=1).formula
    f, (stepper, numbers) = formula.maps[0], formula.traced(np.float64, True)
    with jax.enable_x64(True):
        step = stepper.step(numbers, (Pair.of(C, np.float64),), 0, Pair.of(Z, np.float64))
        h = 1e-6 * (0.6 + 0.8j)
        assert complex(*step.image) == pytest.approx(f(Z, C), rel=1e-12)
        assert complex(*step.linear(Pair(h.real, h.imag))) == pytest.approx((f(Z + h, C) - f(Z - h, C)) / 2)
        assert complex(*step.forcing[0]) == pytest.approx((f(Z, C + 1e-6) - f(Z, C - 1e-6)) / 2e-6)


def test_a_polynomial_is_multiplied_out_once_and_has_one_column():
    formula = Scene(map="z^4 + z^2 + z z + c").formula
    operations = [each.operation for each in formula.maps[0].graph.primitives]
    assert sorted(operations) == ["add"] * 3 + ["name"] * 2 + ["square"] * 2
    assert formula.traced(np.float32, True)[0].holomorphic
    assert not Scene(map="z^2 + conj(c)").formula.traced(np.float32, True)[0].holomorphic


def test_moving_numbers_need_no_new_kernel():
    programs = set()
    for x in (0, 1, 2.5):
        params = {"w": 2 + x * 1j, "t": x}
        scene = Scene(map="alpha z^w + c + t phi", params=params, alpha=1 + x, phi=x, branch=x)
        stepper, numbers = scene.formula.traced(np.float64, True)
        programs.add((stepper, jax.tree.structure(numbers)))
    assert len(programs) == 1


@pytest.mark.parametrize(
    ("text", "point", "several"),
    [
        ("z^2 + c", 0, False),
        ("z^1.1 + c", 0, False),
        ("c cos(z)", 0, False),
        ("c z (1 - z)", 0.5, False),
        ("c sin(z)", math.pi / 2, True),
        ("c e^z", 0, False),
        ("(z - 0.5)^5 + c", 0.5, False),
        ("(z - 0.5)^40 + c", 0.5, False),
        ("(z - 30i)^6 + c", 30j, False),
        ("(z - c)^3 + 1", C, False),
        ("z^5 + 5z^4 + 10z^3 + 10z^2 + 5z + c", -1, False),
        ("c z^2 (1 - z)", 2 / 3, False),
        ("z^3 + c z^2", -2 * C / 3, False),
        ("c/(z - 1)^2 + 1", 1e100, False),
        ("z^2/(z^2 + c)", 1e100, False),
        ("c z e^z", -1, False),
        ("z^-2 + c", 1e100, False),
        ("z^2 + c z", -C / 2, False),
        ("z^3 - 3z + c", 1, True),
        ("z^3 - 3c z + 1", C**0.5, True),
        ("z^3 + c z^2 + z", (-C + cmath.sqrt(C * C - 3)) / 3, True),
        ("z^3 + c/z^3", C ** (1 / 6), True),
        ("z^(2+0.1i) + 0.01/z^2 + c", (0.02 / (2 + 0.1j)) ** (1 / (4 + 0.1j)), True),
        ("z - (z^3 - 1)/(3z^2) + c", 1, True),
    ],
)
def test_the_critical_point_is_found(text, point, several):
    found = critical_point(Scene(map=text).formula.maps[0])
    assert found.point(0, C) == pytest.approx(point, rel=1e-7) and found.several == several


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("c tan(z)", lambda c: 1j * c),
        ("c sin(z)/cos(z)", lambda c: 1j * c),
        ("c tanh(z)", lambda c: c),
        ("c tan(z^2)", lambda c: 1j * c),
        ("tan(c z)", lambda c: 1j),
        ("e^z + c", lambda c: c),
        ("2^z + c", lambda c: c),
        ("c (e^z - 1)", lambda c: -c),
    ],
)
def test_with_no_free_critical_point_an_orbit_starts_at_an_asymptotic_value(text, value):
    c = np.array([C, 3, -0.1j])
    assert next(Scene(map=text).formula.orbit(c)) == pytest.approx(value(c), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "roots"),
    [
        ("z - (z^3 - z)/(3z^2 - 1)", [0, 1, -1]),
        ("z - (z^5 - z)/(5z^4 - 1)", [0, 1, 1j, -1, -1j]),
        ("z - (z^3 - z^2)/(3z^2 - 2z)", [0, 1]),
        ("z - (z^4 - 2z^3 + 2z - 1)/(4z^3 - 6z^2 + 2)", [1, -1]),
        ("z - (z^2 - 1e-10)/(2z)", [1e-5, -1e-5]),
        ("z - (z^2 + 1e14)/(2z)", [1e7j, -1e7j]),
        ("z - 1/(1/(z - 1) + 1/(z - 1.01) + 1/(z + 50))", [1, 1.01, -50]),
        (f"z - 1/({' + '.join(f'1/(z - {k})' for k in range(1, 13))})", range(1, 13)),
        ("conj(z - (z^3 - z)/(3z^2 - 1))", [0, 1, -1]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_every_root_is_found_and_numbered(text, roots):
    assert Scene(map=text, method="basin").formula.landmarks == pytest.approx(tuple(roots), rel=1e-5)


@pytest.mark.parametrize("text", ["z^-3 + 2^z + z^z - z^7/c", "tan(z) + e^(c z^2)", "log(z) asin(z)"])
def test_exact_derivatives_agree_with_differences(text):
    f, h = Scene(map=text, critical=1).formula.maps[0], 1e-4
    below, at, above = f(Z + h * np.array([-1, 0, 1]), C)
    expected = (above - below) / (2 * h), (above - 2 * at + below) / h**2
    assert np.ravel(derivatives(f, np.array([Z]), C)) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("parameters", "order", "mirrors"),
    [
        ({"map": "z^4 + c"}, 3, 3),
        ({"map": "conj(z)^2 + c"}, 3, 3),
        ({"map": "z^-2 + c"}, 1, 1),
        ({"map": "c z (1 - z)"}, 1, 1),
        ({"map": "z^3 - 3z + c"}, 1, 1),
        ({"map": "z^3 + 3z + c"}, 1, 0),
        ({"map": "(abs(re(z)) + i abs(im(z)))^2 + c"}, 1, 0),
        ({"map": "(abs(re(z)) + i im(z))^2 + c"}, 1, 1),
        ({"map": "z^2.5 + c"}, 1, 1),
        ({"map": "z^2.5 + c", "branch": 0.5}, 1, 0),
        ({"map": "z^w + c", "params": {"w": "2+0.1i"}}, 1, 0),
        ({"map": "z^3 + c/z^3", "julia": 0.1}, 3, 3),
        ({"map": "c cos(z)", "julia": "1+i"}, 2, 0),
        ({"map": "z^4 + c", "julia": -1}, 4, 4),
        ({"map": "z - (z^3 - 1)/(3z^2)", "method": "basin"}, 1, 0),
    ],
)
def test_a_symmetry_is_claimed_only_where_it_holds(parameters, order, mirrors):
    formula = Scene(**parameters).formula
    assert (formula.symmetry.order, len(formula.symmetry.axes)) == (order, mirrors)
    points = np.array([0.3 + 0.2j, -0.6 + 0.5j, 0.1 - 0.9j])
    images = [points * cmath.rect(1, math.tau / order)]
    images += [points.conj() * cmath.rect(1, 2 * axis) for axis in formula.symmetry.axes]
    sizes = [np.abs([*itertools.islice(formula.orbit(each), 4)]) for each in (points, *images)]
    assert np.allclose(sizes[1:], sizes[0])


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"map": "z^2 + k"}, "unknown name 'k' at column 7.*params"),
        ({"map": "z^2 + * c"}, "column 7"),
        ({"map": "c + 1"}, "does not depend on z"),
        ({"map": "z/0"}, "divides by zero"),
        ({"map": "z + 1e999"}, "too large"),
        ({"map": "+".join(f"sin({n}z)" for n in range(30))}, "too large to compile"),
        ({"map": "z^2 + c", "critical": "z"}, "critical: unknown name 'z'"),
        ({"map": "z^2 + c", "params": {"c": 1}}, "already has a meaning"),
        ({"map": "z^2 + c", "center": "bud(3)"}, "needs the built-in family"),
        ({"map": ["z^2 + c"] * 2, "alpha": [1, 2, 3]}, "disagree"),
    ],
)
def test_a_bad_map_is_refused(parameters, words):
    with pytest.raises(InputError, match=words):
        Scene(**parameters)


def test_theory_and_deep_zooms_say_what_they_need():
    with pytest.raises(InputError, match="needs the built-in family"):
        theory.period_one_boundary(Scene(map="z^2 + c"))
    with pytest.raises(InputError, match="Keep the height above"):
        check_depth(Scene(map="z^2 + c", center=1j, height=1e-20), (640, 360))
    check_depth(Scene(map="z^2 + c", center=1j, height=1e-10), (640, 360))
    with pytest.raises(InputError, match="critical point"):
        check_depth(Scene(map="z^2 + c", julia=1j, height=1e-8), (640, 360))
    check_depth(Scene(map="z^2 + c", julia=1j, height=1e-4), (640, 360))


def test_any_text_is_refused_or_gives_finite_orbits():
    rng, accepted = random.Random(17), 0

    def expression(depth):
        if not depth or rng.random() < 0.2:
            return rng.choice(["z", "z", "z", "c", "i", "0", "2", "1e90", "-0.5", "t", "alpha", "", ","])
        if rng.random() < 0.4:
            return f"{rng.choice(MAP_FUNCTIONS)}({expression(depth - 1)})"
        return f"({expression(depth - 1)}){rng.choice('+-*/^% ')}({expression(depth - 1)})"

    for _ in range(200):
        with suppress(InputError):
            formula = Scene(map=expression(3), method=rng.choice(["escape", "basin"])).formula
            assert np.isfinite([*itertools.islice(formula.orbit(np.array([0, Z])), 3)]).all()
            assert math.isfinite(formula.degree) and formula.symmetry.order >= 1
            formula.traced(np.float64, True)
            accepted += 1
    assert accepted > 30
