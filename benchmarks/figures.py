"""The memory that a figure for print takes, and the sizes of figures and of a handout.

    python benchmarks/figures.py [--smoke]

Each file is made by a process of its own. It needs Linux, where peak memory is counted in kilobytes.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TIMELINES = Path(__file__).parents[1] / "timelines"
A4 = "--size 210x297 --width 210mm"
FIGURES = {
    "paper A's figure.pdf": "papers/a-figure.toml --width 170mm",
    "four panels on A4.svg": f"papers/a-figure.toml {A4}",
    "one picture on A4.pdf": f"papers/b.toml {A4}",
}


def report(command: str, words: str, out: Path, target: str) -> None:
    line = [sys.executable, "-m", "animate", command, *words.split(), "-o", out]
    _, status, usage = os.wait4(subprocess.Popen(line, cwd=TIMELINES, stdout=subprocess.DEVNULL).pid, 0)
    if status:
        raise SystemExit(f"{out.name} could not be made")
    print(f"{out.name}: {out.stat().st_size / 1e6:.1f} MB, made in {usage.ru_maxrss / 1e6:.2f} GB{target}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--smoke", action="store_true", help="tiny pictures, only to see that this script works"
    )
    smoke = parser.parse_args().smoke
    with tempfile.TemporaryDirectory() as folder:
        for name, words in FIGURES.items():
            report(
                "still", f"{words} --dpi {20 if smoke else 600}", Path(folder, name), " (target under 2 GB)"
            )
        report(
            "slides", "lecture.toml" + " --size 160x90" * smoke, Path(folder, "the lecture's handout.pdf"), ""
        )


if __name__ == "__main__":
    main()
