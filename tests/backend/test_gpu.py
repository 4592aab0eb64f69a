"""The GPU's back end, run on the CPU, against the CPU's own and against plain float64."""

import json

import jax
import numpy as np
import pytest
import reference
from deep_places import PLACES, TRUTH, scene_of
from reference import error

from animate import InputError, RenderError, Scene, Timeline, measure, still
from animate.backend import compiling, executables, find_backend
from animate.backend.gpu import Gpu
from animate.compose import Renderer, devices
from animate.errors import RenderWarning
from animate.model.frame import Frame
from animate.model.settings import RenderSettings

SATELLITES = {"alpha": -5.5, "phi": "pi/2", "branch": 0, "conjugate": True, "height": 3.2, "iterations": 40}
SIZE = (96, 54)


def slow(*values, id):
    return pytest.param(*values, marks=pytest.mark.slow, id=id)


@pytest.fixture(autouse=True)
def simulated(monkeypatch):
    monkeypatch.setenv("PETALREEL_SIMULATE_GPU", "1")
    for each in (find_backend, devices._trusted):
        each.cache_clear()
    yield
    for each in (find_backend, devices._trusted):
        each.cache_clear()


@pytest.fixture
def trusted(monkeypatch):
    monkeypatch.setattr(devices, "_fault_of", lambda *_: "")


@pytest.mark.parametrize(
    ("scene", "size", "settings"),
    [
        pytest.param(SATELLITES, (600, 300), {"fold": False}, id="several batches"),
        pytest.param(SATELLITES | {"alpha": -8}, SIZE, {}, id="a wedge"),
        # In float32, two programs that round differently find other periods in the chaotic zones.
        slow(
            SATELLITES | {"method": "period", "shading": "relief"},
            SIZE,
            {"precision": "double"},
            id="periods in relief",
        ),
        slow(SATELLITES | {"method": "lyapunov"}, SIZE, {"samples": 16}, id="exponents"),
        slow({"alpha": -2, "julia": -0.726, "method": "basin"}, SIZE, {"transparent": True}, id="basins"),
        slow({"center": -0.6, "escape_radius": 2, "shading": "stripes"}, SIZE, {}, id="a small radius"),
        slow({"map": "z - (z^3 - 1)/(3z^2)", "method": "basin"}, SIZE, {}, id="a typed map"),
        slow({"center": "i", "height": 1e-30}, SIZE, {}, id="deep"),
        slow({"alpha": 2.5, "center": "i", "height": 1e-20, "method": "period"}, SIZE, {}, id="deep periods"),
    ],
)
def test_a_picture_is_that_of_the_cpu(scene, size, settings, trusted):
    on_gpu, on_cpu = (
        Renderer(RenderSettings(size, device=device, **settings)).render(Frame(Scene(**scene)))
        for device in ("gpu", "cpu")
    )
    assert isinstance(find_backend("gpu"), Gpu) and error(on_gpu, on_cpu) < 0.5


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scene", "move"),
    [
        (SATELLITES, {"height": 2, "center": 0.3}),
        ({"center": "i", "height": 1e-20, "iterations": 90}, {"height": 1e-21}),
    ],
    ids=["slow", "a dive"],
)
def test_a_zoom_is_that_of_the_cpu(scene, move, trusted):
    timeline = (
        Timeline(Scene(**scene)).with_video(readout=False).move(1, ease="linear", palette_offset=0.3, **move)
    )
    frames = [timeline.frame(t) for t in timeline.times()[:9:4]]
    on_gpu, on_cpu = (
        Renderer(RenderSettings((320, 180), device=each, reuse=True)).render_all(frames)
        for each in ("gpu", "cpu")
    )
    assert max(map(error, on_gpu, on_cpu)) < 0.5


@pytest.mark.slow
def test_steady_pixels_are_those_of_plain_float64(trusted):
    scene = Scene(**SATELLITES)
    expected, steady = reference.steady(reference.escape, scene, reference.grid(scene, SIZE), 1e-6)
    assert np.mean((measure(scene, SIZE, device="gpu").escape == expected)[steady]) >= 0.999


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["conjugate -5.5", "centred on a cut", "square at the limit", "system with a power of c"]
)
def test_deep_steps_are_those_of_pixels_iterated_alone(name, trusted):
    truth = np.array(json.loads(TRUTH.read_text(encoding="utf-8"))[name])
    found = measure(scene_of(name), tuple(PLACES[name]["size"]), device="gpu").escape.ravel()
    assert found[truth >= 0].tolist() == truth[truth >= 0].tolist()


def test_only_counts_and_finished_pixels_come_back_to_the_host(monkeypatch, trusted):
    fetched, asarray = [], np.asarray

    def recording(array, *arguments, **keywords):
        if isinstance(array, jax.Array):
            fetched.append(array.size)
        return asarray(array, *arguments, **keywords)

    still(Scene(**SATELLITES), SIZE, device="gpu")
    monkeypatch.setattr(np, "asarray", recording)
    still(Scene(**SATELLITES), SIZE, device="gpu")
    assert max(fetched[:-1]) < 10 and fetched[-1] > 10_000


@pytest.mark.slow
def test_a_card_that_draws_rightly_is_trusted_and_checked_only_once(monkeypatch):
    still(Scene(**SATELLITES), SIZE, device="gpu")
    devices._trusted.cache_clear()
    monkeypatch.delattr(devices, "_picture")
    assert devices.checked(RenderSettings()).device == "auto"


def test_a_card_that_draws_wrongly_gives_way_to_the_cpu(monkeypatch):
    expected, write = still(Scene(**SATELLITES), SIZE, device="cpu"), Gpu.write
    monkeypatch.setattr(executables, "entry_of", lambda _: None)
    monkeypatch.setattr(
        Gpu, "write", lambda self, storage, words, *rest: write(self, storage, words >> 1, *rest)
    )
    with pytest.warns(RenderWarning, match="unlike the CPU in single precision, so the CPU is used"):
        assert np.array_equal(still(Scene(**SATELLITES), SIZE), expected)
    with pytest.raises(InputError, match="unlike the CPU"):
        still(Scene(**SATELLITES), SIZE, device="gpu")


def test_a_card_that_runs_out_of_memory_says_so(monkeypatch, trusted):
    def exhausted(*_):
        raise jax.errors.JaxRuntimeError("RESOURCE_EXHAUSTED: Out of memory while trying to allocate 8GiB.")

    monkeypatch.setattr(compiling, "launch", exhausted)
    with pytest.raises(RenderError, match=r"ran out of memory.*--device cpu"):
        still(Scene(**SATELLITES), SIZE, device="gpu")
