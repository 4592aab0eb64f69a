"""Fast dives at 1080p against the last release.

    python benchmarks/dives.py [--seconds S] [NAME ...]

Whole dives take hours, so each is judged at a few depths. There each version renders one frame, and then a
stretch of so many seconds. The difference is the time of the further frames, encoder included.
"""

from pathlib import Path

from films import parser_for, render_s, side_by_side
from release import CHECKOUT

_DIVE = (CHECKOUT / "timelines" / "dive.toml").read_text(encoding="utf-8")
_TARGET = _DIVE[_DIVE.index("center = [") : _DIVE.index("height = 1.8e-109")]
MINUTE = f"[scene]\niterations = 1500\n[[key]]\nat = 60\n{_TARGET}height = 1e-100\niterations = 50_000\n"
"""A minute to 1e-100."""
DIVES = {
    "minute": (MINUTE, (15, 30)),
    "dive": (_DIVE, (47,)),
    "satellite-dive": (
        (CHECKOUT / "timelines" / "satellite-dive.toml").read_text(encoding="utf-8"),
        (18, 32),
    ),
}


def frame_s(folder: Path, environment: dict[str, str], start: float, frames: int) -> float:
    """Return the seconds that each of this many frames takes after the first, from the time `start` on."""

    def run_s(more: int) -> float:
        return render_s(folder, environment, "--from", str(start), "--to", str(start + (more + 0.01) / 30))

    first_s = run_s(0)
    return (run_s(frames) - first_s) / frames


def main() -> None:
    parser = parser_for(__doc__, DIVES)
    parser.add_argument("--seconds", type=float, default=2)
    args = parser.parse_args()
    with side_by_side() as (folder, both):
        for dive in args.names:
            text, starts = DIVES[dive]
            (folder / "film.toml").write_text(text, encoding="utf-8")
            for environment in both.values():  # This compiles the kernels.
                render_s(folder, environment, "--from", str(starts[0]), "--to", str(starts[0] + 0.04))
            frames = round(30 * args.seconds)
            times = [
                [frame_s(folder, both[each], start, frames) for each in ("release", "ours")]
                for start in starts
            ]
            before, own = map(sum, zip(*times, strict=True))
            each = ", ".join(f"{ours:.2f} s against {theirs:.2f}" for theirs, ours in times)
            print(
                f"{dive:15} {before / own:.1f} times as fast as the release; a frame takes {each}", flush=True
            )


if __name__ == "__main__":
    main()
