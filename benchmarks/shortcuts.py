"""What each shortcut buys on the shipped films, and what error it adds.

    python benchmarks/shortcuts.py [SHORTCUT ...]

Each is switched off in turn for a stretch of some films at 720p, without marks or the encoder. The first
frame is not timed, so that a stretch stands for the middle of a film. An error is the root mean square
difference of the last frame from `--plain` with 36 samples, in levels of 255.
"""

import sys
import time
from dataclasses import replace
from typing import get_args

import numpy as np
from release import CHECKOUT

import animate
from animate.cli import tune_xla

SIZE = (1280, 720)
# The film, the time at which the stretch starts, and its frames.
STRETCHES = [
    ("satellites", 6, 8),
    ("petals", 6, 8),
    ("phase", 3, 16),
    ("powers", 4, 8),
    ("planet", 3, 8),
    ("planet", 13, 8),
    ("three-maps", 3, 8),
    ("zoom", 12, 16),
    ("satellite-dive", 25, 6),
]


def main() -> None:
    from animate.compose import Renderer
    from animate.model.settings import RenderSettings, Shortcut

    def run(frames: list, *without: Shortcut) -> tuple[float, np.ndarray]:
        renderer = Renderer(RenderSettings(SIZE, reuse=True, without=without))
        renderer.render(frames[0])
        began = time.perf_counter()
        *_, last = renderer.render_all(frames[1:])
        return time.perf_counter() - began, last

    for film, start, count in STRETCHES:
        timeline = animate.load(CHECKOUT / "timelines" / f"{film}.toml")
        frames = [replace(timeline.frame(start + number / 30), marks=()) for number in range(count + 1)]
        ideal = Renderer(RenderSettings(SIZE, 36, plain=True)).render(frames[-1]).astype(float)
        own_s, own = min((run(frames) for _ in range(3)), key=lambda each: each[0])
        error = np.sqrt(np.mean((own - ideal) ** 2))
        print(f"{film} at {start} s: {own_s / count:.3f} s a frame, error {error:.2f}")
        for shortcut in sys.argv[1:] or get_args(Shortcut):
            seconds, picture = run(frames, shortcut)
            if not np.array_equal(picture, own):  # Otherwise it has no part in this stretch.
                seconds = min(seconds, run(frames, shortcut)[0]) if seconds < 3 else seconds
                error = np.sqrt(np.mean((picture - ideal) ** 2))
                print(
                    f"  {shortcut:16} saves {1 - own_s / seconds:4.0%}; error without it {error:.2f}",
                    flush=True,
                )


if __name__ == "__main__":
    tune_xla()

    main()
