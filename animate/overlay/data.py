"""A user's own points, as dots or as a polyline.

A few are vector shapes. Many are counted into pixels and spread by one convolution, whose cost does not
depend on their number or their size.
"""

import math

import numpy as np

from animate.model.marks import Dots
from animate.model.marks.points import Points
from animate.model.scene import Size
from animate.overlay.canvas import HALO, HALO_OPACITY, Canvas, draw_on
from animate.overlay.clipping import shares_within
from animate.shapes import Bitmap

_RADIUS, _LEAST_RADIUS, _FEW = 6.0, 0.6, 100
"""Up to `_FEW` dots have the first radius, in style units. It falls with the fourth root of their number."""
_MOST_STROKED, _MOST_STROKED_AREA = 20_000, 2e6
"""The most points that stay vectors, and the most square units that they may cover, overlaps included."""
_MOST_LINE_SAMPLES = 2_000_000
_BENT_PIECES = 8192
_FAST_FFT_LENGTH = 120
"""Multiples of this have small prime factors."""


@draw_on.register
def dots(mark: Dots, canvas: Canvas) -> None:
    assert mark.points is not None
    count = mark.points.count
    radius = mark.radius or max(_RADIUS * (_FEW / max(count, _FEW)) ** 0.25, _LEAST_RADIUS)
    halo, unit = min(HALO, radius / 2), canvas.style.unit
    places = _places(mark.points.array[: round(count * min(max(mark.drawn, 0), 1))], canvas)
    places = places[_within(places, canvas.size, (radius + halo) * unit + 1)]
    if count > _MOST_STROKED or count * (2 * radius) ** 2 > _MOST_STROKED_AREA:
        _spread(places, radius, halo, canvas)
    else:
        canvas.lines(list(places[:, None]), 2 * radius, halo=halo)


def polyline(points: Points, drawn: float, width: float, canvas: Canvas) -> None:
    """Join the points in order, up to the share `drawn` of their number. `width` is in style units."""
    if points.count < 2 or (reached := (points.count - 1) * min(drawn, 1)) <= 0:
        return
    path, unit = points.array[: math.ceil(reached) + 1].copy(), canvas.style.unit
    if reached % 1:
        path[-1] = path[-2] + reached % 1 * (path[-1] - path[-2])
    places = _places(path, canvas) if canvas.scene.view.projection.is_flat else _bent(path, canvas)
    starts, ends = _clipped(_thinned(places), canvas.size, (width / 2 + HALO) * unit + 1)
    lengths = np.abs(ends - starts)
    if len(starts) > _MOST_STROKED or lengths.sum() / unit * (width + 2 * HALO) > _MOST_STROKED_AREA:
        along = lengths.cumsum()
        samples = np.arange(0, along[-1], max(width * unit / 4, along[-1] / _MOST_LINE_SAMPLES))
        leg = np.searchsorted(along, samples, "right")
        places = ends[leg] + (starts - ends)[leg] * ((along[leg] - samples) / lengths[leg])
        _spread(places, width / 2, HALO, canvas)
    elif len(starts):
        breaks = np.flatnonzero(starts[1:] != ends[:-1]) + 1
        runs = zip(np.split(starts, breaks), np.split(ends, breaks), strict=True)
        canvas.lines([np.append(run, last[-1]) for run, last in runs], width)


def _bent(path: np.ndarray, canvas: Canvas) -> np.ndarray:
    """Return the places of a polyline under a projection, which bends its legs and may tear them apart."""
    pieces = max(_BENT_PIECES // len(path), 1)
    shares = np.arange(2 * pieces) / (2 * pieces)
    places = _places(np.append(path[:-1, None] + np.diff(path)[:, None] * shares, path[-1]), canvas)
    starts, middles, ends = places[:-2:2], places[1::2], places[2::2]
    # The middle of a piece that jumps lies near one of its ends.
    middles[np.abs(middles - (starts + ends) / 2) > np.maximum(0.4 * np.abs(ends - starts), 1)] = np.nan
    return places


def _places(points: np.ndarray, canvas: Canvas) -> np.ndarray:
    places, view = canvas.pixel(points), canvas.scene.view
    if view.needs_digits:  # An array is measured from the centre's nearest float, which may be far off.
        rounded = complex(view.center.real, view.center.imag)
        places += canvas.pixel(rounded) - canvas.pixel(np.array([rounded]))
    return places


def _within(places: np.ndarray, size: Size, margin: float) -> np.ndarray:
    across, down = np.abs(places.real - size[0] / 2), np.abs(places.imag - size[1] / 2)
    return (across < size[0] / 2 + margin) & (down < size[1] / 2 + margin)


def _thinned(places: np.ndarray) -> np.ndarray:
    """Leave out each point that lies in the same quarter of a pixel as the one before it."""
    cells = np.floor(2 * places.view(float)).view(complex)
    return places[np.concatenate([[True], cells[1:-1] != cells[:-2], [True]])]


def _clipped(places: np.ndarray, size: Size, margin: float) -> tuple[np.ndarray, np.ndarray]:
    """Return the starts and ends of the parts of a polyline's legs that lie near the picture."""
    starts, ends = places[:-1], places[1:]
    legs, border = ends - starts, margin * (1 + 1j)
    first, last = shares_within(starts, legs, -border, complex(*size) + border)
    starts, ends = starts + first * legs, np.where(last == 1, ends, starts + last * legs)
    # In a deep view, rounding can leave the end of a huge leg anywhere.
    kept = (first < last) & _within(starts, size, margin + 1) & _within(ends, size, margin + 1)
    return starts[kept], ends[kept]


def _spread(places: np.ndarray, radius: float, halo: float, canvas: Canvas) -> None:
    """Draw a disc with a halo on each of the places, which lie near the picture. Sizes are in style units."""
    if not len(places):
        return
    unit, ground = canvas.style.unit, canvas.style.palette.ground
    margin = math.ceil((radius + halo) * unit) + 4
    shape = [-(-(side + 2 * margin) // _FAST_FFT_LENGTH) * _FAST_FFT_LENGTH for side in canvas.size[::-1]]
    counts = _counts(places + (margin - 0.5) * (1 + 1j), shape)
    # A pile of dots then has an edge as smooth as one dot's, and adds no noise to the transform.
    np.minimum(counts, max(1, 1 / (math.pi * (radius * unit) ** 2)), out=counts)
    spectrum = np.fft.rfft2(counts)
    for shapes, reach, colour, opacity in (
        (canvas.halos, radius + halo, ground, HALO_OPACITY),
        (canvas.strokes, radius, canvas.colour, 1),
    ):
        covered = np.fft.irfft2(spectrum * np.fft.rfft2(_disc(reach * unit, shape)), shape)
        covered = covered[margin : margin + canvas.size[1], margin : margin + canvas.size[0]]
        levels = (255 * covered.clip(0, 1) + 0.5).astype(np.uint8)
        shapes.append(Bitmap(levels, colour=colour, opacity=opacity * canvas.opacity))


def _counts(places: np.ndarray, shape: list[int]) -> np.ndarray:
    """Share each point between the four nodes round it, so that dots glide as the camera moves."""
    column, row = places.real.astype(np.intp), places.imag.astype(np.intp)
    across, down, node = places.real - column, places.imag - row, row * shape[1] + column
    counts = np.zeros(math.prod(shape), np.float32)
    for start, height in ((node, 1 - down), (node + shape[1], down)):
        np.add.at(counts, start, (height * (1 - across)).astype(np.float32))
        np.add.at(counts, start + 1, (height * across).astype(np.float32))
    return counts.reshape(shape)


def _disc(radius: float, shape: list[int]) -> np.ndarray:
    """Return the coverage of a disc round the node (0, 0) of a periodic grid. Its sum is the disc's area."""
    nodes = np.arange(-math.ceil(radius), math.ceil(radius) + 1)
    covered = (radius + 0.5 - np.hypot(nodes, nodes[:, None])).clip(0, 1)
    disc = np.zeros(shape, np.float32)
    disc[np.ix_(nodes, nodes)] = covered * (math.pi * radius**2 / covered.sum())
    return disc
