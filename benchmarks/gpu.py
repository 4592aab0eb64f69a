"""Checks and times whole films on a GPU and many cores, within eight minutes and with no network.

    python benchmarks/gpu.py [--keep FOLDER] [--rehearse] [PART ...]

Each part runs in processes of its own, and is cut off when its time is up, so a failure costs only that part.
The checks of all scenes run side by side. The status is 1 if any part failed. `--keep` saves a film and the
checked pictures. `--rehearse` runs every part small, with the GPU's programs on the CPU; its times mean
nothing.
"""

import argparse
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from dives import MINUTE
from films import FILMS, encoder_s
from PIL import Image
from release import CHECKOUT

sys.path.append(str(CHECKOUT / "tests"))

REHEARSAL = bool(os.environ.get("PETALREEL_SIMULATE_GPU")) or "--rehearse" in sys.argv
HD, UHD = ((160, 90), (320, 180)) if REHEARSAL else ((1920, 1080), (3840, 2160))
_A = {"alpha": -5.5, "phi": "pi/2", "branch": 0, "conjugate": True, "height": 3.2}
_B = {"alpha": -5.3, "conjugate": True, "height": 3.2, "method": "period"}
SCENES = {
    "satellites": _A,
    "satellites-close": _A | {"center": 0.9 + 0.5j, "height": 0.5, "shading": "stripes"},
    "petals": _B | {"shading": "relief"},
    "exponents": _B | {"method": "lyapunov"},
    "seahorses": {"center": -0.74364 + 0.131826j, "height": 1e-5, "iterations": 1500},
    "basins": {"alpha": -2, "julia": -0.726, "method": "basin"},
    "newton": {"map": "z - (z^3 - 1)/(3z^2)", "method": "basin", "shading": "flat"},
    "deep": {"center": "i", "height": 1e-100, "iterations": 1000},
    "deep-fractional": {
        "alpha": -5.5,
        "conjugate": True,
        "phi": "pi/2",
        "branch": 0,
        "center": ["0.887959347665151140137389612162627", "-0.236376858549191041711700339635712"],
        "height": 1e-20,
        "iterations": 1000,
    },
}


def check(name: str, folder: str) -> None:
    """Judge steady pixels by plain float64, or by the CPU where NumPy has no route, and then the picture."""
    import reference

    from animate import Scene, measure, still

    scene, size = Scene(**SCENES[name]), (160, 90)
    found, expected = (getattr(measure(scene, size, device=each), scene.method) for each in ("gpu", "cpu"))
    if scene.method == "lyapunov":
        judged, alike = expected < -0.01, np.isclose(found, expected, atol=0.02)
    elif scene.map or scene.height < 1e-10 or scene.method == "basin":
        nudged = Scene(**SCENES[name] | {"height": scene.height * (1 + 1e-7)})
        judged, alike = (
            getattr(measure(nudged, size, device="cpu"), scene.method) == expected,
            found == expected,
        )
    else:
        plain = reference.escape if scene.method == "escape" else partial(reference.period, settle=240)
        expected, steady = reference.steady(plain, scene, reference.grid(scene, size), 3e-7 * scene.height)
        judged, alike = steady & ((expected > 0) | (scene.method == "escape")), found == expected
    size = HD if REHEARSAL else (480, 270)
    pictures, ideal = (
        [still(scene, size, device=each) for each in ("gpu", "cpu")],
        still(scene, size, samples=16, device="cpu"),
    )
    Image.fromarray(np.hstack(pictures)).save(Path(folder, f"{name}.png"))
    right, (own, on_cpu) = alike[judged].mean(), (reference.error(each, ideal) for each in pictures)
    print(f"{name}: {right:.3%} of steady pixels right; error {own:.2f}, and {on_cpu:.2f} on the CPU")
    sys.exit(0 if right >= 0.999 and own <= 1.1 * on_cpu + 0.1 else 1)


def film(path: str, width: str, height: str, device: str, start: str = "0", stop: str = "") -> None:
    """Render a film with warm kernels. Prints its frames, its seconds and the card's peak bytes."""
    import animate
    from animate.backend import find_backend
    from animate.film import cache

    timeline = animate.load(path).with_video(size=(int(width), int(height)))
    last = float(stop or timeline.duration) if not REHEARSAL else float(start) + 1.5
    options = {"device": device, "workers": int(os.environ.get("WORKERS", 0)) or None}
    render = partial(animate.render, timeline, "film.mp4", quiet=True, force=True, **options)
    for first in np.arange(float(start), last, max(1.5, (last - float(start)) / 8)):
        render(start=first, stop=first)
    shutil.rmtree(cache.home() / "segments")
    began = time.perf_counter()
    frames = render(start=float(start), stop=last).frames
    seconds, memory = time.perf_counter() - began, find_backend(device).device.memory_stats() or {}
    print(frames, seconds, memory.get("peak_bytes_in_use", 0))


def sweep() -> None:
    """Prints the seconds of a frame of a sweep of α, from its scene to its pixels on the host."""
    from animate.compose import Renderer
    from animate.model.settings import RenderSettings
    from animate.timeline import parse

    timeline = parse(
        '[video]\nreadout = false\n[scene]\n{}\n[[key]]\nat = 2\nease = "linear"\n{}'.format(*FILMS["sweep"])
    )
    frames, renderer = (
        [*map(timeline.frame, timeline.times()[:: 10 if REHEARSAL else 1])],
        Renderer(RenderSettings(HD, device="gpu")),
    )
    renderer.render(frames.pop())
    began = time.perf_counter()
    for _ in renderer.render_all(frames):
        pass
    print((time.perf_counter() - began) / len(frames))


class Bench:
    """Runs the functions above in other processes, which share a cache, until the time of a part is up."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.deadline = folder, 0.0

    def call(self, *words: object, cores: int = 0, **variables: str) -> str:
        command = [sys.executable, __file__, "--call", *map(str, words)]
        pinned = (
            ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))] if cores else []
        )
        variables |= {"PETALREEL_CACHE": str(self.folder / "cache")} | {
            "PETALREEL_SIMULATE_GPU": "1" * REHEARSAL
        }
        pipes = {
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            "text": True,
            "start_new_session": True,
        }
        with subprocess.Popen(
            [*pinned, *command], cwd=self.folder, env=os.environ | variables, **pipes
        ) as process:
            try:
                said, complaints = process.communicate(timeout=max(self.deadline - time.monotonic(), 0))
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                raise RuntimeError(f"{words} ran out of time") from None
        if process.returncode:
            raise RuntimeError(f"{words} failed: {said}{complaints[-1500:]}")
        return said.strip()

    def checks(self) -> None:
        with ThreadPoolExecutor(max((os.cpu_count() or 1) * 2 // 3, 1)) as pool:
            futures = [pool.submit(self.call, "check", name, self.folder) for name in SCENES]
            for future in futures:
                print(future.exception() or future.result(), flush=True)
        if any(future.exception() for future in futures):
            raise RuntimeError("some scenes are wrong")

    def timed(
        self, name: str, size: tuple[int, int], device: str = "gpu", *span: float, **how: object
    ) -> tuple[float, float]:
        path = name if name.endswith(".toml") else CHECKOUT / "timelines" / f"{name}.toml"
        frames, seconds, peak = map(float, self.call("film", path, *size, device, *span, **how).split())
        memory = f", {peak / 1e9:.2f} GB on the card" if peak else ""
        print(
            f"{name}, {size[1]}p, {device} {how or ''}: {frames / seconds:.1f} frames a second{memory}",
            flush=True,
        )
        return frames, seconds

    def films(self) -> None:
        for name in ("satellites", "petals"):
            seconds = self.timed(name, HD)[1]
            print(f"  {seconds / encoder_s(self.folder, HD):.2f} times x264's own time", flush=True)
            shutil.copy(self.folder / "film.mp4", self.folder / f"{name}.mp4")
        self.timed("satellites", HD, WORKERS="4")

    def cuda(self) -> None:
        own_s = float(self.call("sweep"))
        source, program = Path(__file__).parent / "baselines" / "sweep.cu", self.folder / "sweep"
        subprocess.run(
            ["nvcc", "-O3", "--use_fast_math", *["-arch=native"] * (not REHEARSAL), source, "-o", program],
            check=True,
        )
        print(f"a frame of a sweep takes {own_s * 1e3:.1f} ms", flush=True)
        if not REHEARSAL:
            rival_s = float(subprocess.run([program], check=True, capture_output=True).stdout.split()[0])
            print(f"  {rival_s / own_s:.2f} of the speed of plain CUDA, which takes {rival_s * 1e3:.2f} ms")

    def uhd(self) -> None:
        for name in ("satellites", "petals"):
            self.timed(name, UHD)

    def dive(self) -> None:
        """Three stretches of two seconds stand for the minute. Each pays for its first rings."""
        starts = (5,) if REHEARSAL else (29, 9, 49)
        (self.folder / "minute.toml").write_text(MINUTE, encoding="utf-8")
        frames, seconds = np.sum(
            [self.timed("minute.toml", HD, "gpu", start, start + 2) for start in starts], axis=0
        )
        print(f"  the minute to 1e-100 would take {1800 * seconds / frames:.0f} s")

    def cores(self) -> None:
        many_s, two_s = (self.timed("satellites", HD, "cpu", **how)[1] for how in ({}, {"cores": 2}))
        print(f"  {os.cpu_count()} cores are {two_s / many_s:.1f} times as fast as two")


# The seconds that each may take, and what an earlier one leaves.
PARTS = {"checks": 70, "films": 100, "cuda": 25, "uhd": 70, "dive": 75, "cores": 130}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    parser.add_argument("--rehearse", action="store_true")
    args, failed = parser.parse_args(), False
    with tempfile.TemporaryDirectory() as name:
        bench, began = Bench(Path(name)), time.monotonic()
        # Parts that are chosen share all the time between them.
        scale = (10 if REHEARSAL else 1) * sum(PARTS.values()) / sum(PARTS[part] for part in args.parts)
        bench.deadline = began
        for part in args.parts:
            bench.deadline += scale * PARTS[part]
            print(f"== {part}, from {time.monotonic() - began:.0f} s", flush=True)
            try:
                getattr(bench, part)()
            except (RuntimeError, OSError, subprocess.CalledProcessError) as error:
                print("FAILED:", error, flush=True)
                failed = True
        if args.keep:
            args.keep.mkdir(parents=True, exist_ok=True)
            with suppress(OSError, ValueError):  # A part that failed has left nothing.
                pictures = [Image.open(path).convert("RGB") for path in sorted(bench.folder.glob("*.png"))]
                Image.fromarray(np.vstack(pictures)).save(args.keep / "checks.jpg", quality=90)
                shutil.copy(bench.folder / "satellites.mp4", args.keep)
    sys.exit(failed)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--call"]:
        from animate.cli import tune_xla

        tune_xla()
        globals()[sys.argv[2]](*sys.argv[3:])
    else:
        main()
