"""What text and annotations add to the time of a default 1080p render.

    python benchmarks/overlays.py [--smoke]

Each film is a move and then a hold, rendered with no cached segment. The films take turns, and each figure is
the least of two runs. The bare film has no readout.
"""

import argparse
import os
import shutil
import tempfile
import time
from pathlib import Path

import animate


def films(seconds: float) -> dict[str, animate.Timeline]:
    opening = animate.Timeline(alpha=-5.2, phi="pi/2", branch=0, conjugate=True, height=3.5)
    talk = opening.show("heading", text="A satellite is born").caption(r"Now $\alpha = {alpha}$")
    talk = talk.show("formula").show("branch_cut")
    crowded = talk.show("label", point="satellite(0)", text="a satellite")
    for table in ("dial", "legend", "scale_bar", "axes", "boundary", "planet", "satellites"):
        crowded = crowded.show(table)
    slide = opening.show("bullets", items=["The cut lies at $b$", "A satellite grows there"], reveal=True)
    slide = slide.show("table", rows=[[r"$\alpha$", "satellites"], ["{alpha}", 4]], position="right")
    slide = slide.show(
        "image", svg='<svg viewBox="0 0 2 2"><circle r="2"/></svg>', width=0.2, position="left"
    )
    starts = {
        "bare": opening.with_video(readout=False),
        "a talk (5 marks)": talk,
        "a slide (4 marks)": slide,
        "crowded (13 marks)": crowded,
    }
    return {name: start.move(seconds, alpha=-5.8).hold(seconds) for name, start in starts.items()}


def render_s(timeline: animate.Timeline, folder: Path, size: str) -> float:
    shutil.rmtree(folder / "segments", ignore_errors=True)
    start = time.perf_counter()
    animate.render(timeline, folder / "film.mp4", size=size, quiet=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--smoke", action="store_true", help="tiny frames, only to see that this script works"
    )
    size, seconds, runs = ("160x90", 0.1, 1) if parser.parse_args().smoke else ("1080p", 0.25, 2)
    timelines = films(seconds)
    with tempfile.TemporaryDirectory() as name:
        os.environ["PETALREEL_CACHE"] = name
        render_s(
            timelines["crowded (13 marks)"], Path(name), size
        )  # Compiles the kernels and loads the fonts.
        rounds = [{k: render_s(film, Path(name), size) for k, film in timelines.items()} for _ in range(runs)]
    least = {film: min(times[film] for times in rounds) for film in timelines}
    bare_s = least.pop("bare")
    print(f"bare: {bare_s:.2f} s")
    for film, seconds in least.items():
        print(f"{film}: {seconds:.2f} s, {seconds / bare_s - 1:+.1%} (target at most +10%)")


if __name__ == "__main__":
    main()
