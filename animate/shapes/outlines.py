"""Closed curves, and the few figures that marks are made of. Points are complex, with y downwards."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_ARC = 4 / 3 * math.tan(math.pi / 8)
"""How far along the tangents the control points of a quarter circle lie, in radii."""
_LONGEST_MITRE = 2.0
_FLATNESS = 0.03
"""The most pixels by which a polygon strays from the curve that it stands for."""


@dataclass(frozen=True, eq=False)
class Outline:
    """Closed contours, filled by the non-zero rule. It is compared by identity.

    A contour is an array (n, 4) of the control points of n cubic Bézier curves, each of which starts where
    the one before it ends.
    """

    contours: tuple[np.ndarray, ...]

    @cached_property
    def curves(self) -> np.ndarray:
        return np.concatenate([np.empty((0, 4), complex), *self.contours])

    @cached_property
    def corners(self) -> tuple[complex, ...]:
        """The top left and the bottom right corner, or nothing if it is empty."""
        if not len(points := self.edges(200 / (np.abs(self.curves).max(initial=0) or 1))):
            return ()
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())

    def edges(self, scale: float) -> np.ndarray:
        """Return the starts and ends, as (n, 2), of lines that follow it well at `scale` pixels a unit."""
        return _edges(self, math.ceil(math.log2(max(scale, 1e-9))))

    def widened(self, distance: float) -> "Outline":
        """Return the outline with its edges moved outwards by a small distance, which may be negative."""
        area = (self.curves[:, :3].conj() * self.curves[:, 1:]).imag.sum()
        outwards = -1j * distance * math.copysign(1, area)
        return Outline(tuple(_offset(contour, outwards) for contour in self.contours))

    def stretched(self, across: float, down: float, offset: complex) -> "Outline":
        """Return the outline scaled about the origin by a factor for each axis, and then moved."""
        return Outline(tuple(offset + across * each.real + 1j * down * each.imag for each in self.contours))

    def less(self, hole: "Outline") -> "Outline":
        """Return the outline with a hole, which lies inside it and runs the same way round."""
        return Outline((*self.contours, *(contour[::-1, ::-1] for contour in hole.contours)))


@lru_cache(maxsize=1024)
def _edges(outline: Outline, octave: int) -> np.ndarray:
    # With n equal steps, a cubic strays by at most 3/4 of its largest second difference, over n².
    bends = np.abs(np.diff(outline.curves, 2)).max(axis=1) * 2.0**octave
    counts = np.maximum(np.ceil(np.sqrt(0.75 * bends / _FLATNESS)), 1).astype(int)
    a, b, c, d = np.repeat(outline.curves, counts, axis=0).T[..., None]
    t = (counted(counts)[:, None] + (0, 1)) / np.repeat(counts, counts)[:, None]
    return (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d


def counted(counts: np.ndarray) -> np.ndarray:
    """Return the numbers from 0 up to each count in turn: 0 1 2 0 1 for the counts 3 and 2."""
    return np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)


def _offset(contour: np.ndarray, turn: complex) -> np.ndarray:
    """Move each side of the control polygon by its direction times `turn`, as FreeType emboldens."""
    points = contour[:, :3].ravel()
    sides = np.roll(points, -1) - points
    proper = np.flatnonzero(np.abs(sides) > 1e-9)
    if not len(proper):
        return contour
    directions, following = sides[proper] / np.abs(sides[proper]), np.searchsorted(proper, range(len(points)))
    after, before = directions[following % len(proper)], directions[following - 1]
    cosine = (after * before.conj()).real
    points = points + turn * (after + before) / np.maximum(1 + cosine, 2 / _LONGEST_MITRE**2)
    return np.column_stack([points.reshape(-1, 3), np.roll(points[::3], -1)])


def _line(start: Any, end: Any) -> list[Any]:
    return [start, (2 * start + end) / 3, (start + 2 * end) / 3, end]


def polygons(corners: Iterable[ArrayLike]) -> Outline:
    rings = (np.asarray(each, complex) for each in corners)
    return Outline(tuple(np.column_stack(_line(ring, np.roll(ring, -1))) for ring in rings if len(ring)))


@lru_cache(maxsize=256)
def box(size: complex, radius: float = 0.0, inset: float = 0.0) -> Outline:
    """Return a rectangle from the origin to `size` with rounded corners, less `inset` on each side."""
    radius = max(min(radius, size.real / 2, size.imag / 2) - inset, 0)
    half = size / 2 - inset * (1 + 1j)
    corners = size / 2 + np.array([half.conjugate(), half, -half.conjugate(), -half])
    if not radius:
        return polygons([corners])
    heading = 1j ** np.arange(4)[:, None]
    arcs = corners[:, None] + radius * heading * (-1, _ARC - 1, 1j * (1 - _ARC), 1j)
    sides = np.column_stack(_line(arcs[:, 3], np.roll(arcs[:, 0], -1)))
    return Outline((np.stack([arcs, sides], axis=1).reshape(8, 4),))


@lru_cache(maxsize=256)
def rim(size: complex, radius: float, width: float) -> Outline:
    """Return the band along the inside of the edge of `box(size, radius)`."""
    return box(size, radius).less(box(size, radius, width))


def traced(commands: Iterable[tuple[str, Sequence[tuple[float, float]]]]) -> Outline:
    """Return what the `RecordingPen` of fontTools holds as an outline. Each contour is closed."""
    contours: list[list[list[complex]]] = []
    here = start = 0j
    for name, pairs in commands:
        points = [complex(*pair) for pair in pairs]
        if name == "moveTo":
            contours.append([])
            start = points[0]
        elif name == "curveTo":
            contours[-1].append([here, *points])
        elif name == "qCurveTo":
            control, end = points
            contours[-1].append([here, (here + 2 * control) / 3, (2 * control + end) / 3, end])
        elif (points := points or [start]) != [here]:
            contours[-1].append(_line(here, points[0]))
        here = points[-1]
    return Outline(tuple(np.array(contour) for contour in contours if contour))


def circle(centre: complex, radius: float) -> np.ndarray:
    return centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 16 + int(radius)))


def arrowhead(tip: complex, direction: complex, length: float) -> np.ndarray:
    """Return a closed polyline. `direction` has size 1."""
    return tip - direction * length * np.array([0, 1 + 0.42j, 0.8, 1 - 0.42j, 0])


def dashed(path: np.ndarray, dash: float, gap: float) -> Iterator[np.ndarray]:
    """Yield the dashes of a polyline, or all of it if there is no gap."""
    if not gap:
        yield path
        return
    along = np.append(0, np.abs(np.diff(path)).cumsum())
    for start in np.arange(0, along[-1] + 1e-9, dash + gap):
        yield np.interp(np.linspace(start, start + dash, 6), along, path)
