"""What a user's own points add to a 1080p frame, and how long a file of them takes to read."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from animate import Timeline
from animate.compose import Renderer
from animate.model.settings import RenderSettings

COUNT, FRAMES = 1_000_000, 3


def seconds_a_frame(timeline):
    """The picture under the marks is drawn once, so only the marks are timed."""
    renderer = Renderer(RenderSettings((1920, 1080), samples=1))
    renderer.render(timeline.frame(0))
    began = time.process_time()
    for number in range(1, FRAMES + 1):
        renderer.render(timeline.frame(number))
    return (time.process_time() - began) / FRAMES


def main():
    cloud = np.random.default_rng(1).normal(size=(COUNT, 2)).view(complex).ravel()
    walk = cloud.cumsum() / 1000
    start = Timeline().with_video(readout=False)
    for name, show in {
        "dots": partial(start.show, "dots", points=cloud),
        "dots of radius 10": partial(start.show, "dots", points=cloud, radius=10),
        "dots from a function of t": partial(start.show, "dots", points=lambda t: cloud * np.exp(1j * t)),
        "a curve through a random walk": partial(start.show, "curve", points=walk),
        "a curve through a cloud": partial(start.show, "curve", points=cloud),
    }.items():
        timeline = show(drawn="1 - t/1000").hold(FRAMES)
        print(f"{COUNT:,} points, {name}: {seconds_a_frame(timeline):.2f} s of CPU time a frame")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "points.csv")
        np.savetxt(path, cloud.view(float).reshape(-1, 2), delimiter=",")
        began = time.process_time()
        start.show("dots", file=path).frame(0)
        print(f"reading them from a CSV file: {time.process_time() - began:.2f} s")


if __name__ == "__main__":
    main()
