"""Users' own shaders, and the channels that they read."""

import pickle
from itertools import islice

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import reference
from pictures import drawn

from animate import InputError, Scene, Timeline, measure, render, still

SIZE = (96, 54)
slow = pytest.mark.slow
GAIN = {"red": 0.5}


def upper_half(sample):
    return jnp.where((sample.escape > 0) & (sample.z.imag > 0), GAIN["red"], 0.0), 0.0, 0.2


def test_a_shader_is_averaged_in_linear_light_and_not_folded_if_it_reads_z():
    scene = Scene(shading=upper_half, iterations=20)
    picture, ideal = still(scene, size=SIZE, samples=16), drawn(scene, SIZE, plain=True, samples=16)
    assert picture[..., 0].max() == 188 and {*picture[..., 2].ravel()} <= {123, 124}
    assert len(np.unique(picture[..., 0])) > 10 and abs(picture.astype(int) - picture[::-1]).mean() > 20
    assert abs(picture.astype(int) - ideal).mean() < 0.5


def test_only_what_a_symmetry_keeps_is_folded():
    def by_trap(sample):
        return (sample.trap,) * 3

    orders = [
        Scene(alpha=4, shading=shading, trap=trap).symmetry.order
        for shading, trap in ((upper_half, 0), (by_trap, 0), (by_trap, 0.5), ("trap", 0.5), ("auto", 0.5))
    ]
    assert orders == [1, 3, 1, 1, 3]


def test_a_change_to_anything_that_a_shader_reads_gives_its_frames_new_names(monkeypatch):
    table = np.linspace(0, 1, 3000, dtype=np.float32).reshape(-1, 3)
    looked_up, plain = Scene(shading=lambda s: jnp.asarray(table)[s.escape]), Scene(shading=upper_half)
    before = repr(looked_up), repr(plain)
    assert before == (repr(looked_up), repr(plain))
    table[500, 1] = 0
    monkeypatch.setitem(GAIN, "red", 0.500001)
    assert before[0] != repr(looked_up) and before[1] != repr(plain)
    assert repr(pickle.loads(pickle.dumps(plain))) == repr(plain)


@slow
@pytest.mark.filterwarnings("ignore:the output will not carry")
@pytest.mark.parametrize("workers", [1, 2])
def test_a_film_is_drawn_again_after_its_shader_has_changed(tmp_path, monkeypatch, workers):
    import imageio.v3 as iio

    film = Timeline(shading=upper_half).key(takes=3, height=3)
    for red, level in ((0.5, 188), (0.1, 89)):
        monkeypatch.setitem(GAIN, "red", red)
        render(film, tmp_path / "film.mp4", size=(192, 108), fps=10, workers=workers)
        assert np.percentile(iio.imread(tmp_path / "film.mp4")[-1, ..., 0], 90) == pytest.approx(level, abs=6)


@slow
@pytest.mark.parametrize("simulated", ["", "1"])
def test_a_shader_may_use_tables_loops_and_complex_numbers(monkeypatch, simulated):
    monkeypatch.setenv("PETALREEL_SIMULATE_GPU", simulated)
    table = np.array([[0.0, 0.0, 0.0], [0.1, 0.2, 0.3], [0.6, 0.5, 0.1]], np.float32)

    def shade(sample):
        halved = jax.lax.fori_loop(0, 2, lambda _, x: x / 2, 4 * jnp.asarray(table)[sample.period % 3])
        return jnp.where(jnp.abs(jnp.exp(1j * sample.multiplier)) > 0.5, halved, jnp.nan)

    picture = still(Scene(shading=shade, method="period", center=-0.5, height=1.125), size=SIZE).astype(int)
    assert picture[27, 72] == pytest.approx([89, 124, 149], abs=1)
    assert picture[27, 24] == pytest.approx([203, 188, 89], abs=1)


def branching(sample):
    if sample.escape > 3:
        return 1, 1, 1
    return 0, 0, 0


@pytest.mark.parametrize(
    ("shader", "words"),
    [
        (branching, r"test_shaders.py:\d+: `if sample.escape > 3:` raised TracerBool.*jnp.where"),
        (lambda s: s.speed, r"test_shaders.py:\d+: .*a sample has no speed, but it has escape"),
        (lambda s: s.smooth, r"returns the shape \(\)"),
        (lambda s: (s.period,) * 3, 'reads period, which method = "escape" does not measure'),
        (lambda s: np.random.default_rng().random(3), "something else at each call"),
    ],
)
def test_a_mistake_in_a_shader_is_named_with_its_line(shader, words):
    with pytest.raises(InputError, match=words):
        Scene(shading=shader)


@slow
@pytest.mark.parametrize(
    "values", [{"center": -0.6, "height": 2.5}, {"alpha": -3.5, "conjugate": True, "iterations": 12}]
)
def test_z_and_trap_equal_plain_float64(values):
    scene = Scene(trap=0.2 + 0.3j, **values)
    found, points = measure(scene, SIZE), reference.grid(scene, SIZE)
    steps = reference.escape(scene, points)
    orbit = np.array([points, *(z for z, _ in islice(reference.orbit(scene, points), scene.iterations))])
    taken = np.arange(len(orbit))[:, None, None] <= np.where(steps, steps, scene.iterations)
    least = np.where(taken, abs(orbit - scene.trap), np.inf).min(axis=0)
    assert np.isclose(found.trap, least, atol=2e-3).mean() >= 0.999
    last = np.take_along_axis(orbit, steps[None], 0)[0]
    assert np.isclose(found.z, last, rtol=1e-4)[steps > 0].mean() >= 0.999


@slow
def test_a_deep_trap_is_that_of_the_whole_orbit():
    view = {"center": "-0.743643887037158704752+0.131825904205311970493i", "iterations": 3000, "trap": 0.3j}
    deep, direct = (measure(Scene(**view, height=height), (1, 1)).trap for height in (1e-20, 1e-6))
    assert deep == pytest.approx(direct, rel=1e-4)


@slow
def test_the_multiplier_is_that_of_the_fixed_point():
    found = measure(Scene(method="period", center=-0.1, height=0.2), (8, 8))
    assert found.multiplier == pytest.approx(abs(1 - np.sqrt(1 - 4 * found.points)), rel=0.03)
    assert found.z == pytest.approx((1 - np.sqrt(1 - 4 * found.points)) / 2, abs=1e-3)
    assert measure(Scene(), (1, 1)).multiplier is None


@slow
def test_the_speed_of_convergence_has_no_steps():
    nova = Scene(
        map="z - (z^3-1)/(3 z^2) + c", critical="1", center=0.45, height=0.002, shading="convergence"
    )
    row = still(nova, size=(200, 1))[0].astype(int)
    assert np.ptp(row[:, 0]) > 60 and abs(np.diff(row, axis=0)).max() <= 2
