"""Drawing only the figure again, while the light turns or the colours cycle."""

from dataclasses import replace

import numpy as np
import pytest

from animate import Scene
from animate.compose import Renderer, pictures
from animate.model.frame import Frame, PanelGrid
from animate.model.marks import Readout
from animate.model.settings import RenderSettings

SATELLITES = Scene(alpha=-4.3, phi="pi/2", branch=0, conjugate=True, height=3.4, shading="relief")
WIDE = RenderSettings((900, 300), reuse=True)


def cycling(scene):
    return [Frame(replace(scene, light=k, palette_offset=k / 5, palette_scale=1 + k)) for k in range(3)]


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@pytest.mark.parametrize(
    ("changes", "settings"),
    [
        ({}, {}),
        ({"phi": 0, "branch": -np.pi, "shading": "auto"}, {}),
        ({"alpha": -8}, {}),
        slow({"center": 40}, {}),
        slow({"method": "period"}, {}),
        slow({"method": "basin", "julia": 0.4j}, {}),
        slow({"method": "lyapunov"}, {}),
        slow({"alpha": 2, "center": -0.2, "height": 0.7, "shading": "stripes"}, {}),
        slow({"shading": "flat"}, {"samples": 1}),
        slow({"dim": 0.995}, {}),
        slow({"shading": "smooth"}, {"samples": 16, "transparent": True}),
    ],
)
def test_a_frame_is_the_same_as_when_it_is_drawn_whole(changes, settings):
    frames, settings = cycling(replace(SATELLITES, **changes)), replace(WIDE, **settings)
    # The last has another ground, and needs the tiles that the others had no use for.
    frames.append(Frame(replace(frames[-1].scene, palette="paper")))
    for frame, picture in zip(frames, Renderer(settings).render_all(frames), strict=True):
        assert np.array_equal(picture, Renderer(settings).render(frame))


def test_the_ground_is_neither_shaded_nor_made_into_pixels_again(monkeypatch):
    shaded, made, resolve, pixel_maker = [], [], pictures.resolve, pictures.pixel_maker

    def counting(*arguments):
        make = pixel_maker(*arguments)
        return lambda first, places, count: (made.append(count), make(first, places, count))[1]

    def work(frames):
        del shaded[:], made[:]
        list(Renderer(WIDE).render_all(frames))
        return np.array([len(shaded), sum(made)])

    monkeypatch.setattr(pictures, "resolve", lambda *each: (shaded.append(1), resolve(*each))[1])
    monkeypatch.setattr(pictures, "pixel_maker", counting)
    frames = cycling(SATELLITES)
    whole, further = work(frames[:1]), work(frames) - work(frames[:2])
    assert (further > 0).all() and (further <= [0.5, 0.25] * whole).all()


def test_marks_never_stay_on_a_picture_that_another_frame_shows():
    bare, other = cycling(SATELLITES)[:2]
    marked = [replace(each, marks=(Readout(),)) for each in (bare, other)]
    frames = [bare, marked[0], marked[1], other, marked[0], marked[1], bare]
    for frame, picture in zip(frames, list(Renderer(WIDE).render_all(frames)), strict=True):
        assert np.array_equal(picture, Renderer(WIDE).render(frame))


def test_two_panels_may_share_a_ground():
    lights = [Frame(replace(SATELLITES, light=k)) for k in range(4)]
    frames = [Frame(SATELLITES, grid=PanelGrid((*lights[k : k + 2],), (None, None))) for k in (0, 2)]
    for frame, picture in zip(frames, Renderer(WIDE).render_all(frames), strict=True):
        assert np.array_equal(picture, Renderer(WIDE).render(frame))
