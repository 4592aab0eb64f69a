"""What compiles, what is kept, and what a host program keeps."""

import os
import subprocess
import sys
from dataclasses import replace

import jax
import numpy as np
import pytest

from animate import InputError, Scene, measure, still
from animate.backend import compiling, executables, find_backend
from animate.backend.cpu import Cpu

SCENE = Scene(alpha=-5.5, phi="pi/2", branch=0, conjugate=True, height=3.2)


def test_what_keys_can_move_compiles_nothing_beyond_one_kernel_for_each_precision():
    for precision in ("single", "double"):
        still(SCENE, (64, 36), fold=False, precision=precision)
    programs = len(compiling._programs)
    moves = {"alpha": [-8, -3, 0, 0.5], "phi": [0, 9], "branch": [-2], "conjugate": [False], "center": [0.3j]}
    moves |= {"iterations": [1, 2000], "escape_radius": [2, 1e9], "max_period": [7], "height": [0.1]}
    moves |= {"rotation": [1], "palette": ["day"], "palette_scale": [3], "light": [1], "dim": [0.5]}
    for name, values in moves.items():
        for value in values:
            still(replace(SCENE, **{name: value}), (64, 36), fold=False)
    still(SCENE, (321, 200), fold=False)
    assert len(compiling._programs) == programs > 0


def doubled(_, __, x):
    return 2 * x


def test_a_stored_program_is_loaded_and_a_damaged_one_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr(executables, "cache_folder", lambda: tmp_path)
    jax_folder, compiled, compile = jax.config.jax_compilation_cache_dir, [], compiling._compile
    monkeypatch.setattr(compiling, "_compile", lambda *each: (compiled.append(1), compile(*each))[1])

    def in_a_new_process():
        monkeypatch.setattr(compiling, "_programs", {})
        result = find_backend("cpu").launch(doubled, (), np.float32(21))
        # A result of another type could not be carried through the loops of a program that is traced later.
        assert result == 42 and jax.typeof(result).update(weak_type=False) == jax.typeof(
            jax.device_put(np.float32(0), result.device)
        )
        return len(compiled)

    if jax_folder:
        pytest.skip("JAX's own cache is on")
    assert (in_a_new_process(), in_a_new_process()) == (1, 1)
    [entry] = tmp_path.iterdir()
    entry.write_bytes(entry.read_bytes()[:-9])
    assert (in_a_new_process(), in_a_new_process()) == (2, 2)


@pytest.mark.slow
def test_an_xla_that_refuses_a_tuning_option_still_draws(monkeypatch):
    expected = measure(SCENE, (32, 18)).escape
    monkeypatch.setattr(executables, "cache_folder", lambda: None)
    monkeypatch.setattr(compiling, "_programs", {})
    monkeypatch.setattr(Cpu, "options", (Cpu.options[0] | {"xla_no_such_option": 1}, Cpu.options[1]))
    assert np.array_equal(measure(SCENE, (32, 18)).escape, expected)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["escape", "period"])
def test_the_library_draws_the_same_without_the_commands_xla_flags(method):
    scene = f"animate.Scene(alpha=-5.5, conjugate=True, method={method!r})"
    code = f"import animate, sys; sys.stdout.buffer.write(animate.still({scene}, (320, 180)).tobytes())"
    assert "unrolling" in os.environ["XLA_FLAGS"]
    with_flags, without = (
        subprocess.run([sys.executable, "-c", code], env=os.environ | names, capture_output=True, check=True)
        for names in ({}, {"XLA_FLAGS": ""})
    )
    assert with_flags.stdout == without.stdout and len(without.stdout) == 320 * 180 * 3


def test_float64_does_not_leak_into_the_host_program():
    measure(SCENE, (8, 8), precision="double")
    assert jax.numpy.zeros(1).dtype == np.float32


def test_a_host_program_in_float64_gets_the_same_picture():
    with jax.enable_x64(True):
        inside = still(SCENE, (64, 36))
    assert np.array_equal(inside, still(SCENE, (64, 36)))


def test_a_missing_gpu_says_how_to_install_one():
    if jax.default_backend() == "gpu":
        pytest.skip("there is a GPU")
    with pytest.raises(InputError, match=r'pip install "\.\[cuda\]"'):
        still(SCENE, (8, 8), device="gpu")


_FAILS = {
    "as it registers": "def initialize(): raise RuntimeError('no driver')",
    "as it starts": """
from jax._src import xla_bridge
def fail(): raise RuntimeError('no driver')
def initialize(): xla_bridge.register_backend_factory('broken', fail, priority=400, fail_quietly=False)
""",
}
_TRY = """
import warnings, animate
from animate.backend import find_backend
with warnings.catch_warnings(record=True) as caught:
    print(find_backend("cpu").device.platform, len(caught), end=" ")
    print(find_backend("auto").device.platform, caught[0].message)
try:
    find_backend("gpu")
except animate.InputError as error:
    print(error)
"""


@pytest.mark.parametrize("when", _FAILS)
def test_a_broken_plugin_leaves_the_cpu_working_and_is_named(when, tmp_path):
    (tmp_path / "jax_plugins").mkdir()
    (tmp_path / "jax_plugins" / "broken.py").write_text(_FAILS[when])
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), *sys.path])}
    done = subprocess.run([sys.executable, "-c", _TRY], env=environment, capture_output=True, text=True)
    warned, refused = done.stdout.splitlines()
    assert warned.startswith("cpu 0 cpu JAX's CUDA plugin") and "no driver" in warned
    assert "no driver" in refused and "pip install" not in refused and "Traceback" not in done.stderr


@pytest.mark.slow
def test_a_python_program_keeps_its_kernels_for_the_next(tmp_path):
    def stored():
        program = "import animate; animate.measure(animate.Scene(), (8, 8))"
        environment = os.environ | {"PETALREEL_CACHE": str(tmp_path)}
        subprocess.run([sys.executable, "-c", program], env=environment, check=True)
        return {path.name: path.stat().st_ino for path in (tmp_path / "compiled").iterdir()}

    assert stored() == stored() != {}
