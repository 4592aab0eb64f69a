"""Typed maps, measured as users measure them, against plain NumPy."""

import cmath
import itertools

import numpy as np
import pytest

import animate
from animate import Scene

SIZE = (160, 120)
slow = pytest.mark.slow


def grid(scene):
    y, x = np.mgrid[: SIZE[1], : SIZE[0]] + 0.5
    return scene.view.to_plane(SIZE, x, y)


def escape_steps(f, critical, scene, points):
    c = points if scene.julia is None else scene.julia
    steps = np.zeros(points.shape, int)
    with np.errstate(all="ignore"):
        z = f(critical(c) + 0 * c, c) if scene.julia is None else points
        for n in range(1, scene.iterations + 1):
            z = f(z, c)
            steps[(steps == 0) & ~(abs(z) < scene.escape_radius)] = n
    return steps


def assert_agrees_where_steady(measured, reference, points):
    """Compare the pixels whose plain answer stays the same when their points move a little."""
    expected = reference(points)
    steady = np.all([reference(points + 1e-9 * nudge) == expected for nudge in (1, 1j, -1 - 1j)], axis=0)
    assert steady.mean() > 0.9 and len(np.unique(expected)) > 2
    assert (measured == expected)[steady].mean() >= 0.999


def case(name, f, critical, /, *, quick=False, **parameters):
    return pytest.param(f, critical, parameters, id=name, marks=() if quick else slow)


def ship(z, c):
    return (abs(z.real) + 1j * abs(z.imag)) ** 2 + c


def twisted(z, c, branch=-np.pi):
    theta = branch + (np.angle(z) - branch) % (2 * np.pi)
    return np.where(z == 0, 0, np.exp((2 + 0.1j) * (np.log(abs(z)) + 1j * theta))) + c


SHIP = "(abs(re(z)) + i abs(im(z)))^2 + c"
CASES = [
    case("burning ship", ship, lambda c: 0, quick=True, map=SHIP, center=-0.4 - 0.5j, height=3),
    case("logistic", lambda z, c: c * z * (1 - z), lambda c: 0.5, map="c z (1 - z)", center=1),
    case(
        "McMullen, in k",
        lambda z, c: z**3 + c / z**3,
        lambda c: c ** (1 / 6),
        map="z^3 + c/z^3",
        height=0.6,
    ),
    case(
        "McMullen, a Julia set",
        lambda z, c: z**3 + 0.01j / z**2,
        None,
        map="z^n + k/z^m",
        params={"n": 3, "m": 2, "k": "0.01i"},
        height=2.5,
    ),
    case("sine", lambda z, c: c * np.sin(z), lambda c: np.pi / 2, map="c sin(z)", height=6),
    case("exponential", lambda z, c: c * np.exp(z), lambda c: 0, map="c e^z", height=7),
    case("tangent", lambda z, c: c * np.tan(z), lambda c: 30j, map="c tan(z)", height=8),
    case("cubic", lambda z, c: z**3 - 0.75 * z + c, lambda c: 0.5, map="z^3 - 0.75 z + c", height=3),
    case(
        "cubic, its other critical point",
        lambda z, c: z**3 - 0.75 * z + c,
        lambda c: -0.5,
        map="z^3 - 3 a^2 z + c",
        params={"a": 0.5},
        critical="-a",
        height=3,
    ),
    case("complex exponent", twisted, lambda c: 0, map="z^(2+0.1i) + c", height=3),
    case("another cut", lambda z, c: twisted(z, c, 1.0), lambda c: 0, map="z^(2+0.1i) + c", branch=1),
]


@pytest.mark.parametrize(("f", "critical", "parameters"), CASES)
def test_escapes_are_those_of_numpy(f, critical, parameters):
    scene = Scene(iterations=60, **parameters)
    measured = animate.measure(scene, SIZE).escape
    assert_agrees_where_steady(measured, lambda at: escape_steps(f, critical, scene, at), grid(scene))


def test_each_root_of_newtons_method_has_its_own_basin():
    def root_reached(z):
        for _ in range(100):
            z = z - (z**3 - 1) / (3 * z**2)
        return 1 + np.round(np.angle(z) * 3 / (2 * np.pi)).astype(int) % 3

    scene = Scene(map="z - (z^3 - 1)/(3z^2)", method="basin")
    assert_agrees_where_steady(animate.measure(scene, SIZE).basin, root_reached, grid(scene))


@slow
def test_a_root_at_zero_has_a_basin_and_a_moving_root_keeps_its_number():
    film = animate.Timeline(
        map="z - (z^3 - w z)/(3z^2 - w)", method="basin", params={"w": "exp(i pi t)"}
    ).hold(2)
    for t in (0, 0.9, 1.1, 2):
        root = cmath.rect(1, cmath.pi * t / 2)
        scene, basins = film.at(t), animate.measure(film.at(t), SIZE).basin
        places = (scene.view.to_frame(SIZE, z) for z in (0, root, -root))
        assert [basins[int(y), int(x)] for x, y in places] == [1, 2, 3]


@slow
def test_basins_in_the_plane_of_c_are_those_of_the_built_in_twin():
    typed, built_in = (
        animate.measure(Scene(method="basin", iterations=1000, height=3, **each), SIZE).basin
        for each in ({"map": "z^2 + c"}, {})
    )
    assert built_in.max() > 3 and (typed == built_in).mean() >= 0.999


@slow
def test_each_root_has_its_own_colour():
    scene = Scene(map="z - (z^3 - 1)/(3z^2)", method="basin", shading="flat")
    picture = animate.still(scene, size=SIZE, samples=1).astype(int)
    places = (scene.view.to_frame(SIZE, cmath.rect(1, k * cmath.tau / 3)) for k in range(3))
    colours = [picture[int(y), int(x)] for x, y in places]
    assert all(abs(a - b).max() > 40 for a, b in itertools.combinations(colours, 2))


@slow
@pytest.mark.parametrize(
    ("text", "twin"),
    [
        ("z^3 + c", {"alpha": 3}),
        ("conj(z)^2 + c", {"conjugate": True}),
        ("z^-2 + c", {"alpha": -2}),
        (["z^3 + c^2", "z^2 + c"], {"alpha": [3, 2], "c_power": [2, 1]}),
    ],
)
def test_periods_are_those_of_the_built_in_twin(text, twin):
    typed, built_in = (
        animate.measure(Scene(method="period", iterations=1000, height=3, **each), SIZE).period
        for each in ({"map": text}, twin)
    )
    assert built_in.max() > 3 and (typed == built_in).mean() >= 0.999


@slow
@pytest.mark.parametrize(("text", "twin"), [("z^2 + c", {}), ("conj(z)^2 + c", {"conjugate": True})])
def test_distances_are_those_of_the_built_in_twin(text, twin):
    typed, built_in = (animate.measure(Scene(**each), SIZE).distance for each in ({"map": text}, twin))
    assert built_in.max() > 1 and np.isclose(typed, built_in, rtol=1e-3).mean() >= 0.999


@slow
@pytest.mark.parametrize("text", ["z^2 + c/z^3", "c tan(z)", "exp(exp(z)) + 1/c"])
def test_poles_and_overflow_give_no_nan(text):
    # An odd size puts a pixel on c = 0.
    found = animate.measure(Scene(map=text, critical=0.5, height=40, escape_radius=1e30), (101, 101))
    assert np.isfinite(found.smooth).all() and np.isfinite(found.distance).all()
    exponents = animate.measure(Scene(map=text, critical=0.5, height=40, method="lyapunov"), (101, 101))
    assert not np.isnan(exponents.lyapunov).any()


def test_a_map_with_a_stated_derivative_gives_a_picture():
    picture = animate.still(Scene(map="c sin(z)", critical="pi/2", height=6), (48, 36), samples=1)
    assert len(np.unique(picture.reshape(-1, 3), axis=0)) > 100


@slow
def test_unrolled_loops_give_the_escapes_of_numpy(monkeypatch):
    monkeypatch.setattr("animate.formulas.typed._UNROLLED_WORK", 0)
    test_escapes_are_those_of_numpy(ship, lambda c: 0 * c, {"map": "(abs(re(z)) + i abs(im(z)))^2 + c"})
