"""Deep pictures against pixels iterated alone, against float64, and against taking every step."""

import json
import threading
from collections import OrderedDict
from concurrent.futures import CancelledError
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np
import pytest
from deep_places import PLACES, TRUTH, offsets, orbit, precision, scene_of, steady_escapes
from pictures import measured

import animate
from animate import InputError, Scene
from animate.backend import executables, find_backend
from animate.formulas.power_reference import Reference
from animate.kernel import Cells, Engine, Grid, bla, make_job, perturbation, references
from animate.kernel.cells import CELLS
from animate.model.depth import Anchor, anchor_of

QUICK = {
    "conjugate -5.5",
    "power -2.5",
    "centred on a cut",
    "reference that escapes early",
    "square at the limit",
    "fractional dendrite at the critical point",
}
slow = pytest.mark.slow


def channels_of(scene, names, anchor, size=(24, 16)):
    job = make_job(scene, names, double=True, points=1, anchor=anchor)
    return measured(job, 0j if anchor else scene.center, scene.view.step(size), size)


@pytest.fixture
def forget(monkeypatch):
    """Drops what is kept in memory, as a new process would."""

    def forget():
        references._kept.clear()
        monkeypatch.setattr(perturbation, "_tables", OrderedDict())

    forget()
    return forget


@pytest.mark.parametrize("name", [pytest.param(name, marks=() if name in QUICK else slow) for name in PLACES])
def test_steady_pixels_equal_those_iterated_alone(name):
    truth = np.array(json.loads(TRUTH.read_text(encoding="utf-8"))[name])
    steady = truth >= 0
    assert steady.mean() > 0.3
    found = animate.measure(scene_of(name), tuple(PLACES[name]["size"])).escape.ravel()
    assert found[steady].tolist() == truth[steady].tolist()


def test_each_side_of_a_cut_gets_its_own_reference():
    """The orbits part at the cut in the first step, and with this phi the sides are no mirror images."""
    scene = Scene(alpha=-2.5, phi=1, center=-0.7, height=1e-40, iterations=300)
    truth = steady_escapes(scene, (2, 4))
    assert truth[0] != truth[-1]
    assert animate.measure(scene, (2, 4)).escape.ravel().tolist() == truth


@slow
@pytest.mark.parametrize("method", ["period", "basin", "lyapunov"])
@pytest.mark.parametrize(
    "settings",
    [
        {"center": "-0.5+0.3i", "height": 1.5},
        {"alpha": -3.4, "phi": "pi/2", "conjugate": True, "center": "0.6-0.4i", "height": 1},
        {"alpha": [-2, -3], "c_power": [1, 1], "center": "0.6-0.4i", "height": 1},
        {"julia": "-0.12+0.75i", "center": 0.1, "height": 1},
    ],
)
def test_cycles_are_those_of_float64(settings, method):
    scene = Scene(**settings, method=method, iterations=2000)
    names = ("step", method, "contraction")
    plain, found = (channels_of(scene, names, anchor) for anchor in (None, Anchor(scene.center, 128)))
    settled = (plain["step"] == 0) & (plain["contraction"] < -0.02)
    assert settled.sum() > 40
    np.testing.assert_allclose(found[method][settled], plain[method][settled], rtol=0.03, atol=0.02)
    if method != "lyapunov":
        assert not found[method][plain[method] == 0].any()


@slow
def test_a_deep_satellite_has_its_period():
    """The copy of period 40 nearest to -2 is about 1e-47 across."""
    scene = Scene(center="minibrot(40, -2)", height=6e-47, method="period", iterations=24_000, max_period=200)
    size = (12, 8)

    def period(offset):
        with precision(replace(scene, height=1e-90)):
            points = [*takewhile(lambda z: abs(z) < 2.1, map(complex, islice(orbit(scene, offset), 24_000)))]
        if len(points) < 24_000:
            return 0
        nearest = min(range(23_000, 23_200), key=lambda k: abs(points[k]))
        returns = (p for p in range(1, 201) if abs(points[nearest + p] / points[nearest] - 1) < 1e-9)
        return next(returns, 0)

    truth = [period(offset) for offset in offsets(scene, size)]
    assert {0, 40} <= set(truth)
    assert animate.measure(scene, size).period.ravel().tolist() == truth


@slow
@pytest.mark.parametrize("name", ["power 2.5", "tricorn", "conjugate -3.4", "fractional Julia set"])
def test_jumping_changes_no_channel(name, monkeypatch, forget):
    scene, names = scene_of(name), ("step", "smooth", "distance", "normal", "stripes")
    jumped = channels_of(scene, names, anchor_of(scene, (24, 16)))
    forget()
    monkeypatch.setattr(bla, "write_tree", lambda *_: None)
    plain = channels_of(scene, names, anchor_of(scene, (24, 16)))
    clear = (plain["step"] > 0) & (plain["distance"] > np.log2(scene.height) - 14)
    assert clear.sum() > 20
    for each in names:
        np.testing.assert_allclose(jumped[each][clear], plain[each][clear], atol=0.01, err_msg=each)


@slow
@pytest.mark.parametrize("name", ["power -2.5", "tricorn", "conjugate -3.4", "system with a power of c"])
def test_channels_are_those_of_float64(name):
    scene, names = replace(scene_of(name), height=1e-8), ("step", "smooth", "distance", "normal", "stripes")
    plain, found = (channels_of(scene, names, anchor) for anchor in (None, Anchor(scene.center, 128)))
    clear = (plain["step"] > 0) & (plain["distance"] > np.log2(scene.height) - 12)
    assert clear.sum() > 20
    for each in names:
        np.testing.assert_allclose(found[each][clear], plain[each][clear], atol=0.01, err_msg=each)


def test_a_stored_reference_is_not_followed_again(tmp_path, monkeypatch, forget):
    reference = Reference(Scene().maps, -0.1 + 0.2j, None, 128, 20.0, True)
    monkeypatch.setattr(executables, "cache_folder", lambda: tmp_path)
    whole = references.reference_points(reference, 12_000, lambda: None, kept=False)
    references.reference_points(reference, 9000, lambda: None, kept=True)
    forget()
    references.reference_points(reference, 9000, pytest.fail, kept=True)
    np.testing.assert_array_equal(
        references.reference_points(reference, 12_000, lambda: None, kept=True), whole
    )
    [stored] = tmp_path.iterdir()
    stored.write_bytes(stored.read_bytes()[:-100])
    forget()
    np.testing.assert_array_equal(
        references.reference_points(reference, 12_000, lambda: None, kept=True), whole
    )


def test_a_long_reference_can_be_stopped():
    scene, stopped = Scene(center=-0.1, height=1e-30, iterations=3_000_000), threading.Event()
    job = make_job(scene, ("step",), double=True, points=1, anchor=anchor_of(scene, (1, 1)))
    stopped.set()
    with pytest.raises(CancelledError):
        measured(job, 0j, 1e-30, (1, 1), engine=Engine(find_backend("cpu"), stopped))


@pytest.mark.parametrize(
    ("settings", "fault"),
    [
        ({"center": "i", "height": 1e-301}, "Keep the height at 1e-300"),
        ({"center": "i", "height": 1e-30, "iterations": 5_000_000}, "at most 4,000,000 iterations"),
        ({"julia": "i", "height": 1e-200}, "one step shrinks its pixels"),
        (
            {"julia": "i", "center": "exp(3i pi/4) + 1e-400", "height": 1e-200, "iterations": 2000},
            "too near a critical",
        ),
        ({"c_power": -1, "height": 1e-100}, "only c_power = 1"),
    ],
)
def test_what_cannot_be_drawn_is_refused(settings, fault):
    with pytest.raises(InputError, match=fault):
        animate.measure(Scene(**settings), (4, 4))


@slow
def test_a_distance_does_not_depend_on_the_size_of_the_pixels():
    scene = Scene(center="i", height=1e-300, iterations=1200)
    job = make_job(scene, ("step", "distance"), double=True, points=1, anchor=anchor_of(scene, (2, 2)))
    found = [measured(job, 3e-301 + 2e-301j, cell, (2, 2))["distance"][-1] for cell in (1e-302, 3e-304)]
    assert found[0] == found[1]


@slow
def test_convergence_counts_every_step():
    """These orbits linger by a repelling cycle, for steps that jumps would pass over."""
    c = -0.5 + 0.3j
    scene = Scene(julia=c, center=(-1 + (-3 - 4 * c) ** 0.5) / 2, height=2e-12, iterations=2000)
    plain, found = (
        channels_of(scene, ("step", "convergence"), anchor)["convergence"]
        for anchor in (None, Anchor(scene.center, 128))
    )
    settled = (plain > 0) & (found > 0)
    assert settled.sum() > 100
    assert np.median(np.abs(found - plain)[settled]) < 0.1


def test_what_lies_beyond_the_list_of_cells_changes_no_sample():
    scene = Scene(center="-0.743643887037158704752191506114774+0.131825904205311970493132056385139i")
    scene = scene.with_values({"height": 1e-20, "iterations": 20_000})
    job = make_job(scene, ("real",), double=True, points=CELLS, anchor=anchor_of(scene, (280, 280)))
    engine, cells = Engine(find_backend("cpu")), np.arange(CELLS, dtype=np.int32)
    # Down the rows of this grid the cells grow, so the last one is far from the reference.
    grid = Grid([0j], [600j], 0.08j, polar=True)
    near, far = (
        engine.measure(job, grid, Cells(np.where(cells < 60, cells, rest), 60, cells), engine.blank(job))
        for rest in (0, CELLS - 1)
    )
    assert np.any(near["real"]) and np.array_equal(near["real"], far["real"])
