"""How a render's memory grows with its length, how its time grows with its pixels, and what 4K needs.

    python benchmarks/memory.py [--smoke]

Each figure comes from a fresh `petalreel render` with no cached segment. Memory is the peak of the resident
sizes of the command and its encoders together, sampled every 10 ms. Needs the 'cluster' extra, for psutil.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

import animate


class Cost(NamedTuple):
    seconds: float
    peak_mb: float


def resident_bytes(process: psutil.Process) -> int:
    total = 0
    with suppress(psutil.Error):
        total = process.memory_info().rss
        # Until it has become ffmpeg, a child shows its parent's memory as its own.
        total += sum(child.memory_info().rss for child in process.children() if "ffmpeg" in child.name())
    return total


def cost(folder: Path, frames: int, size: tuple[int, int], samples: int = 4, zooms: bool = False) -> Cost:
    opening = animate.Timeline(alpha=-5.1, phi="pi/2", branch=0, conjugate=True, height=3.2)
    goal = {"center": 0.1 + 0.05j, "height": 3.2 * 2 ** (-frames / 40)} if zooms else {"alpha": -5.9}
    timeline = opening.move(frames / 30, ease="linear", **goal).with_video(size=size, samples=samples)
    timeline.save(folder / "film.toml")
    shutil.rmtree(folder / "segments", ignore_errors=True)
    command = [sys.executable, "-m", "animate", "render", "film.toml", "--quiet"]
    environment = os.environ | {"PETALREEL_CACHE": str(folder)}
    began, peak = time.perf_counter(), 0
    with (folder / "log").open("w") as log:
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=log)
        while process.poll() is None:
            peak = max(peak, resident_bytes(process))
            time.sleep(0.01)
    if process.returncode:
        sys.exit(f"the render ended with status {process.returncode}")
    return Cost(time.perf_counter() - began, peak / 1e6)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--smoke", action="store_true", help="tiny frames, only to see that this script works"
    )
    shrink = 10 if parser.parse_args().smoke else 1

    def size(width: int, height: int) -> tuple[int, int]:
        return 2 * (width // shrink // 2), 2 * (height // shrink // 2)

    small, large, huge = size(640, 360), size(2024, 1138), size(3840, 2160)
    frames = 90 // shrink
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cost(folder, frames, small)  # Compiles the kernels.
        short, long = cost(folder, frames, small), cost(folder, 10 * frames, small)
        wide = cost(folder, frames, large)
        four_k = cost(folder, 1, huge, samples=16)
        zoom = cost(folder, frames, huge, zooms=True)

    print(f"{frames} frames of {small}: {short.peak_mb:.0f} MB, {short.seconds:.1f} s")
    print(f"ten times the frames: {long.peak_mb / short.peak_mb:.3f} times the memory (target 1.10)")
    print(f"ten times the pixels, {large}: {wide.seconds / short.seconds:.1f} times the time (target 11)")
    print(f"a frame of {huge} at 16 samples: {four_k.peak_mb:.0f} MB (target 2000)")
    print(f"a zoom of {frames} such frames at 4 samples: {zoom.peak_mb:.0f} MB (target 2000)")


if __name__ == "__main__":
    main()
