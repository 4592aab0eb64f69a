"""A warm `petalreel still` against the time that importing JAX takes.

python benchmarks/start.py
"""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from race import race

TIMELINE = Path(__file__).resolve().parents[1] / "timelines" / "satellites.toml"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # Bytecode is cached, as after any install. Compiling JAX's source would flatter the ratio.
        environment = os.environ | {"PETALREEL_CACHE": folder, "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        run = partial(subprocess.run, cwd=folder, env=environment, check=True, capture_output=True)
        command = [sys.executable, "-m", "animate", "still", TIMELINE, "--at", "3", "--size", "640x360"]
        rivals = {"jax": partial(run, [sys.executable, "-c", "import jax"]), "still": partial(run, command)}
        jax_s, still_s = race(rivals, laps=7).values()
    print(f"a warm still at 640x360: {still_s:.2f} s, {still_s / jax_s:.2f} times `import jax` (target 3)")
