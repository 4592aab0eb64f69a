"""Anti-aliased lines and areas at any fraction of a pixel, by matplotlib's Agg.

Points here are complex numbers x + iy in frame coordinates, so y runs downwards.
"""

import threading
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from animate.colour.srgb import channels
from animate.model.scene import Size
from animate.overlay.card import paste
from animate.typesetting.runs import Stamp

_LOCK = threading.Lock()  # Renderers are reused, since a new one costs more than all that is drawn on it.
_TILE = 20


class Stroke(NamedTuple):
    """Polylines with round ends. A `width` of 0 fills them instead."""

    paths: Sequence[ArrayLike]
    colour: str
    width: float
    opacity: float = 1.0


class Tint(NamedTuple):
    """An area with hard edges, as (row, start, stop). Agg would take three times as long over it."""

    spans: Sequence[tuple[int, int, int]]
    colour: str
    opacity: float


def draw_tint(picture: np.ndarray, tint: Tint) -> None:
    share = round(256 * tint.opacity)
    kept = np.uint16(256 - share)
    added = np.tile(np.array(channels(tint.colour), np.uint16) * share + 128, (picture.shape[1], 1))
    for row, start, stop in tint.spans:
        pixels = picture[row, start:stop]
        pixels[...] = (pixels * kept + added[start:stop]) >> 8


def draw_strokes(picture: np.ndarray, strokes: Sequence[Stroke]) -> None:
    """Lines cross the whole frame but cover little of it, so only the tiles that they touch are blended."""
    if not strokes:
        return
    with _LOCK:
        renderer = _kept_renderer((picture.shape[1], picture.shape[0]))
        renderer.clear()
        layer = _drawn(renderer, strokes)
        # Alpha is the top byte of each pixel.
        touched = _tiles(layer.view("<u4"))[..., 0].max(axis=2).max(axis=2) >= 1 << 24
        over = _tiles(layer)[touched]
    if len(over):
        under = np.ascontiguousarray(_tiles(picture)[touched])
        paste(under.reshape(len(over), -1, 3), Image.fromarray(over.reshape(len(over), -1, 4)), 0, 0)
        _tiles(picture)[touched] = under


def _tiles(image: np.ndarray) -> np.ndarray:
    """A view with the axes: tile row, tile column, row, column, channel."""
    height, width = (next(n for n in range(_TILE, 0, -1) if length % n == 0) for length in image.shape[:2])
    return image.reshape(-1, height, image.shape[1] // width, width, image.shape[2]).swapaxes(1, 2)


def stamp_of(paths: Sequence[ArrayLike], width: float) -> Stamp:
    """Polylines as a mask, for a card."""
    points = np.concatenate([np.asarray(path, complex) for path in paths])
    left, top = (int(np.floor(part.min() - width)) for part in (points.real, points.imag))
    size = (int(points.real.max() + width) - left + 2, int(points.imag.max() + width) - top + 2)
    moved = [np.asarray(path) - complex(left, top) for path in paths]
    return Stamp(
        Image.fromarray(_drawn(_new_renderer(size), [Stroke(moved, "#ffffff", width)])[..., 3]), left, top
    )


def circle(centre: complex, radius: float) -> np.ndarray:
    return centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 16 + int(radius)))


def arrowhead(tip: complex, direction: complex, length: float) -> np.ndarray:
    """A filled outline. `direction` has size 1."""
    return tip - direction * length * np.array([0, 1 + 0.42j, 0.8, 1 - 0.42j, 0])


def _new_renderer(size: Size) -> Any:
    from matplotlib.backends.backend_agg import RendererAgg

    return RendererAgg(*size, dpi=72)  # At 72 dots an inch, a point is a pixel.


_kept_renderer = lru_cache(maxsize=2)(_new_renderer)


def _drawn(renderer: Any, strokes: Iterable[Stroke]) -> np.ndarray:
    from matplotlib.path import Path
    from matplotlib.transforms import Affine2D

    downwards = Affine2D().scale(1, -1).translate(0, renderer.height)
    gc = renderer.new_gc()
    gc.set_snap(False)
    gc.set_capstyle("round")
    gc.set_joinstyle("round")
    for paths, colour, width, opacity in strokes:
        lines = [np.asarray(path, complex) for path in paths]
        points = np.concatenate(lines)
        codes = np.full(len(points), Path.LINETO)
        codes[np.cumsum([0, *map(len, lines[:-1])])] = Path.MOVETO
        path = Path(np.column_stack([points.real, points.imag]), codes)
        path.should_simplify = False
        rgba = (*(channel / 255 for channel in channels(colour)), opacity)
        gc.set_foreground(rgba, isRGBA=True)
        gc.set_linewidth(width)
        renderer.draw_path(gc, path, downwards, None if width else rgba)
    return np.asarray(renderer.buffer_rgba())
