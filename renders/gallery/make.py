"""Redraw the pictures of the README and the gallery page: python renders/gallery/make.py"""

from pathlib import Path

from PIL import Image

import animate
from animate.compose import Renderer
from animate.model.frame import RenderSettings

HERE = Path(__file__).resolve().parent
TIMELINES = HERE.parents[1] / "timelines"
# Where the middle of a film is not its best picture, in seconds.
MOMENTS = {
    "flower": 0,
    "flower-swapped": 0,
    "three-maps": 0,
    "planet": 1,
    "phase": 1,
    "zoom": 13,
    "julia-walk": 18,
}

if __name__ == "__main__":
    renderer = Renderer(RenderSettings((480, 270), samples=16))
    for path in sorted(TIMELINES.glob("*.toml")):
        timeline = animate.load(path)
        picture = renderer.render(timeline.frame(MOMENTS.get(path.stem, timeline.duration / 2)))
        Image.fromarray(picture).save(HERE / f"{path.stem}.jpg", quality=88, subsampling=0)
    animate.render(TIMELINES / "satellites.toml", HERE / "satellites.gif", size="480x270", fps=10)
