"""`petalreel check` on the lecture: with an empty cache, and again after each of some small changes.

python benchmarks/check.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

LECTURE = Path(__file__).parents[1] / "timelines" / "lecture.toml"
CHANGES = {
    "the first time": ("", ""),
    "nothing changed": ("", ""),
    "a caption changed": ("fills out into a petal", "grows into a petal"),
    "a formula changed": (r"\w\, f_c(z)", r"\w \cdot f_c(z)"),
    "a slide made longer": ('takes = 12\nname = "plan"', 'takes = 15\nname = "plan"'),
    "a move changed": ("alpha = -6.4\n", "alpha = -6.3\n"),
}

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        path, text = Path(name, "lecture.toml"), LECTURE.read_text(encoding="utf-8")
        # An installed package has its bytecode.
        own = {"PETALREEL_CACHE": name, "PYTHONPYCACHEPREFIX": name, "PYTHONDONTWRITEBYTECODE": ""}
        command = [sys.executable, "-m", "animate", "check", path]
        path.write_text("[[caption]]\ntext = '$x$'", encoding="utf-8")
        subprocess.run(command, env=os.environ | own, check=True, capture_output=True)
        for change, (old, new) in CHANGES.items():
            assert old in text
            path.write_text(text := text.replace(old, new, 1), encoding="utf-8")
            start, used = time.perf_counter(), sum(os.times()[2:4])
            subprocess.run(command, env=os.environ | own, check=True, capture_output=True)
            wall_s, cpu_s = time.perf_counter() - start, sum(os.times()[2:4]) - used
            print(f"{change}: {wall_s:.2f} s, and {cpu_s:.2f} s of the CPU")
