"""What compiles, what a host program keeps, and the route that a GPU takes."""

import threading
from concurrent.futures import CancelledError
from dataclasses import replace

import jax
import numpy as np
import pytest

from animate import InputError, Scene, measure, still
from animate.compose import Renderer
from animate.kernel import Engine, Lattice, devices, launcher, make_job
from animate.model.frame import Frame
from animate.model.settings import RenderSettings

SCENE = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)


@pytest.fixture
def compilations():
    events = []

    def note(event, duration, **_):
        if event.endswith("jaxpr_to_mlir_module_duration"):
            events.append(event)

    jax.monitoring.register_event_duration_secs_listener(note)
    yield events
    jax.monitoring.unregister_event_duration_listener(note)


def test_moving_any_parameter_compiles_nothing(compilations):
    jax.jit(lambda x: x + 1)(1.0)
    assert len(compilations) == 1  # the counter works
    still(SCENE, (64, 36))
    compilations.clear()
    moves = {"alpha": [-8, -3, 0, 0.5, 2, 2.5, 30], "phi": [0, 9], "branch": [-2], "conjugate": [False]}
    moves |= {"c_power": [-2], "iterations": [1, 5000], "escape_radius": [2, 1e9], "max_period": [7]}
    moves |= {"center": [0.3j], "height": [0.1], "rotation": [1], "palette": ["day"]}
    for name, values in moves.items():
        for value in values:
            still(replace(SCENE, **{name: value}), (64, 36))
    still(SCENE, (321, 200), samples=9)
    assert not compilations


def test_float64_does_not_leak_into_the_host_program():
    measure(SCENE, (8, 8), precision="double")
    assert jax.numpy.zeros(1).dtype == np.float32


def test_a_host_program_in_float64_gets_the_same_values():
    with jax.enable_x64(True):
        inside = measure(SCENE, (64, 36)).escape
    assert np.array_equal(inside, measure(SCENE, (64, 36)).escape)


def test_stopped_work_is_dropped():
    stopped = threading.Event()
    stopped.set()
    job = make_job(SCENE, Lattice(0j, 0.1), double=False, shading=False)
    with pytest.raises(CancelledError):
        Engine("cpu", stopped).run(job, np.zeros(1), np.zeros(1))


def test_a_missing_gpu_says_how_to_install_one():
    if jax.default_backend() == "gpu":
        pytest.skip("there is a GPU")
    with pytest.raises(InputError, match=r'pip install "\.\[cuda\]"'):
        still(SCENE, (8, 8), device="gpu")


def test_the_gpu_route_stacks_frames_and_draws_the_same_pictures(monkeypatch):
    canvas = RenderSettings((48, 28), device="cpu")
    frames = [Frame(replace(SCENE, alpha=alpha)) for alpha in (-5, -5.2, -5.3, -5.4, -5.6, -5.7, -5.8, -6)]
    expected = np.array(list(Renderer(canvas).render_all(frames)), int)

    stacks, launch = [], launcher.Launcher._launch_together
    monkeypatch.setattr(
        launcher.Launcher,
        "_launch_together",
        lambda self, some: (stacks.append(len(some)), launch(self, some)),
    )
    monkeypatch.setitem(
        devices.ROUTES, ("cpu", True), replace(devices.ROUTES["gpu", True], batch=2048, block=512, stack=4)
    )
    found = np.array(list(Renderer(canvas).render_all(frames)), int)
    assert max(stacks) > 1
    # The compiler may round differently, which only chaotic pixels notice.
    assert np.mean(np.abs(found - expected).max(axis=-1) <= 2) > 0.93


@pytest.mark.parametrize(
    ("method", "julia", "double"), [("escape", None, False), ("period", None, True), ("basin", 1j, True)]
)
def test_the_gpu_route_lowers_for_cuda(method, julia, double):
    route = devices.ROUTES["gpu", True]
    job = make_job(replace(SCENE, method=method, julia=julia), Lattice(0j, 0.01), double=double, shading=True)
    batch = (job.attempts[0].numbers, (np.zeros(route.batch, np.float32),) * 2, np.int32(0))
    with jax.enable_x64(double):
        stack = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((route.stack, *leaf.shape), leaf.dtype), batch)
        exported = jax.export.export(devices.jitted(job.program, route), platforms=["cuda"])(
            np.int32(0), *stack
        )
    assert exported.platforms == ("cuda",)
    # Nothing returns to the host, and nothing that keeps a CPU's loops apart stops a GPU from fusing them.
    assert not any(
        word in exported.mlir_module() for word in ("callback", "optimization_barrier", "inlineable")
    )
