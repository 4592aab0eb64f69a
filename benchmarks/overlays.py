"""What text, annotations and graphs add to the time of a default 1080p render.

    python benchmarks/overlays.py [--graphs] [--smoke]

Each film is a sweep, rendered with no cached segment. The films take turns, and each figure is the least of
two runs. It is processor time with the encoder's, which other programs disturb less than the clock's. The
bare film has no readout. A graph is timed both with its areas still to be measured and with them at hand.
"""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

import animate
from animate.backend.executables import entry_of
from animate.sampling.area_cache import forget_areas


def films(seconds: float, end: float = -5.8) -> dict[str, animate.Timeline]:
    opening = animate.Timeline(alpha=-5.2, phi="pi/2", branch=0, conjugate=True, height=3.5)
    talk = opening.show("heading", text="A satellite is born").caption(r"Now $\alpha = {alpha}$")
    talk = talk.show("formula").show("branch_cut")
    crowded = talk.show("label", point="satellite(0)", text="a satellite")
    for table in ("dial", "legend", "scale_bar", "axes", "boundary", "planet", "satellites"):
        crowded = crowded.show(table)
    slide = opening.show("bullets", items=["The cut lies at $b$", "A satellite grows there"])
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
    return {name: start.move(seconds, alpha=end) for name, start in starts.items()}


def graphed(seconds: float, method: str) -> tuple[animate.Timeline, animate.Timeline]:
    """Return a sweep through two births, without and with a graph of an area."""
    opening = animate.Timeline(alpha=-4, phi="pi/2", branch=0, conjugate=True, height=3.5, method=method)
    opening = opening.with_video(readout=False)
    graph = opening.show("graph", x="alpha", y="area(3)")
    return opening.move(seconds, alpha=-6), graph.move(seconds, alpha=-6)


def time_graph(method: str, seconds: float, folder: Path, size: str, runs: int) -> None:
    for timeline in graphed(0.1, method):  # Compiles the kernels.
        render_s(timeline, folder, size)
    bare, graph = graphed(seconds, method)
    rounds = []
    for _ in range(runs):
        forget_areas()
        entry_of("areas").unlink()
        rounds.append([render_s(timeline, folder, size) for timeline in (bare, graph, graph)])
    bare_s, first_s, again_s = map(min, zip(*rounds, strict=True))
    print(
        f"a graph of area(3) by {method}, over {bare_s:.2f} s: {first_s / bare_s - 1:+.1%} the first time, "
        f"{again_s / bare_s - 1:+.1%} after that (target at most +15%)"
    )


def render_s(timeline: animate.Timeline, folder: Path, size: str) -> float:
    shutil.rmtree(folder / "segments", ignore_errors=True)
    start = sum(os.times()[:4])
    animate.render(timeline, folder / "film.mp4", size=size, quiet=True)
    return sum(os.times()[:4]) - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "--smoke", action="store_true", help="tiny frames, only to see that this script works"
    )
    parser.add_argument("--graphs", action="store_true", help="time a graph of an area, and not the marks")
    args = parser.parse_args()
    size, seconds, sweep_s, runs = ("160x90", 0.1, 0.2, 1) if args.smoke else ("1080p", 1, 2, 2)
    with tempfile.TemporaryDirectory() as name:
        os.environ["PETALREEL_CACHE"] = name
        for method in ("escape", "period") if args.graphs or args.smoke else ():
            time_graph(method, sweep_s, Path(name), size, runs)
        if args.graphs:
            return
        # This compiles the kernels and loads the fonts.
        render_s(films(0.1)["crowded (13 marks)"], Path(name), size)
        # Each run sweeps to another value, so that no run finds its marks already drawn.
        rounds = [
            {k: render_s(film, Path(name), size) for k, film in films(seconds, -5.8 + run / 50).items()}
            for run in range(runs)
        ]
    least = {film: min(times[film] for times in rounds) for film in rounds[0]}
    bare_s = least.pop("bare")
    print(f"bare: {bare_s:.2f} s")
    for film, seconds in least.items():
        print(f"{film}: {seconds:.2f} s, {seconds / bare_s - 1:+.1%} (target at most +10%)")


if __name__ == "__main__":
    main()
