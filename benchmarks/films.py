"""Whole films against the last release and against the encoder alone.

    python benchmarks/films.py [--laps N] [NAME ...]

Each film is four seconds at 1080p with default settings. Kernels are warm, and start-up is included. The
encoder's time is that of x264 alone, at our settings, on the film's frames in YUV, a segment to a core at a
time. The rivals take turns, and each figure is the median of the laps.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

from release import environments

from animate import ffmpeg
from animate.film.formats import MP4, Encoding

_SATELLITES = 'phi = "pi/2"\nbranch = 0\nconjugate = true\nheight = 3.4\n'
_SEAHORSES = 'center = "-0.743643887037151+0.131825904205330i"\niterations = 1500\nheight = 4e-5\n'
FILMS = {
    "sweep": (f"alpha = -4.3\n{_SATELLITES}", "alpha = -4.8"),
    "periods": ('alpha = -4.3\nconjugate = true\nmethod = "period"\nheight = 3.4', "alpha = -4.8"),
    "close": (
        'alpha = -4.3\nphi = "pi/2"\nbranch = 0\nconjugate = true\ncenter = [0.9, 0.6]\nheight = 1',
        "alpha = -4.8",
    ),
    "pan": (f"alpha = -4.3\n{_SATELLITES}", "center = [1, 0.3]"),
    "turn": (f"alpha = -4.3\n{_SATELLITES}", "rotation = 1"),
    "phase": (f"alpha = -4\n{_SATELLITES}", 'phi = "3pi/2"'),
    "zoom": (_SEAHORSES, "height = 5e-6"),
    "colours": (f"alpha = -4.3\n{_SATELLITES}", "palette_offset = 1"),
    "light": (f'alpha = -4.3\nshading = "relief"\n{_SATELLITES}', 'light = "2pi"'),
}


@contextmanager
def side_by_side() -> Iterator[tuple[Path, dict[str, dict[str, str]]]]:
    """Provide a temporary folder to render in, and the `environments` of both versions."""
    with tempfile.TemporaryDirectory() as name:
        yield Path(name), environments(Path(name))


def render_s(folder: Path, environment: dict[str, str], *flags: str) -> float:
    """Return the seconds that it takes to render the folder's `film.toml` afresh."""
    shutil.rmtree(Path(environment["PETALREEL_CACHE"], "segments"), ignore_errors=True)
    (folder / "film.mp4").unlink(missing_ok=True)  # Neither version replaces the other's film.
    command = [sys.executable, "-m", "animate", "render", "film.toml", "-o", "film.mp4", "--quiet", *flags]
    began = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - began


def encoder_s(folder: Path, size: tuple[int, int] = (1920, 1080)) -> float:
    """Return the seconds that x264 alone takes for the frames of `film.mp4`."""
    ffmpeg.run("-i", "film.mp4", "-f", "rawvideo", "-pix_fmt", "yuv420p", "film.yuv", folder=folder)
    seconds = (folder / "film.yuv").stat().st_size // (size[0] * size[1] * 3 // 2) // 30
    options = [*MP4.opaque.options.split(), *Encoding(MP4, size, Fraction(30)).options()[-4:]]

    def encode(second: int) -> None:
        source = f"-f rawvideo -s {size[0]}x{size[1]} -r 30 -ss {second} -i film.yuv".split()
        frames = ["-frames:v", str(30 if second < seconds - 1 else 60)]
        ffmpeg.run(*source, *frames, "-c:v", "libx264", *options, f"{second}.mp4", folder=folder)

    began = time.perf_counter()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        list(pool.map(encode, range(seconds)))
    taken = time.perf_counter() - began
    (folder / "film.yuv").unlink()
    return taken


def race(folder: Path, both: dict[str, dict[str, str]], laps: int) -> str:
    """Return a line of figures for the film in `folder`."""
    for name in both:
        for flags in ("--fps 1", "--to 0.1"):  # These compile the kernels, also those of a camera move.
            render_s(folder, both[name], *flags.split())
    seconds, to_encoder, to_release = [], [], []
    for _ in range(laps):
        before = render_s(folder, both["release"])
        seconds.append(render_s(folder, both["ours"]))
        to_encoder.append(seconds[-1] / encoder_s(folder))
        to_release.append(before / seconds[-1])

    def summary(values: list[float]) -> str:
        return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"

    against = f"; {summary(to_release)} times as fast as the release"
    return f"{summary(seconds)} s; {summary(to_encoder)} times the encoder{against}"


def parser_for(usage: str | None, names: Collection[str]) -> argparse.ArgumentParser:
    """Return the parser of a benchmark that runs some of these named films, and by default all."""
    parser = argparse.ArgumentParser(description=usage, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(names), metavar="NAME", help=", ".join(names))
    return parser


def main() -> None:
    parser = parser_for(__doc__, FILMS)
    parser.add_argument("--laps", type=int, default=3)
    args = parser.parse_args()
    with side_by_side() as (folder, both):
        for film in args.names:
            scene, key = FILMS[film]
            (folder / "film.toml").write_text(f'[scene]\n{scene}\n[[key]]\nat = 4\nease = "linear"\n{key}\n')
            print(f"{film:8} {race(folder, both, args.laps)}", flush=True)


if __name__ == "__main__":
    main()
