"""What lies under the pointer: a view of the plane, a point with its measurement, or a mark to drag."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from animate import limits
from animate.api import still
from animate.compose.measuring import measure
from animate.compose.panes import Area, panes
from animate.errors import InputError
from animate.film.series import sketched_frame
from animate.formulas.projection import FLAT
from animate.model.frame import Frame
from animate.model.marks import Pinned, Placed
from animate.model.parameters import PARAMETERS
from animate.model.plane import NamedPoint, Point
from animate.model.projections import PLANE
from animate.model.scene import Scene, Size
from animate.overlay import lay_out
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of
from animate.parsing.digits import parts_of
from animate.preview.controls import to_written
from animate.preview.messages import Message
from animate.preview.outline import TimedEntry, timed_entries
from animate.timeline import Timeline, storyboard_of
from animate.timeline.marking import MARKS

JULIA_VIEW = {"center": 0, "height": 3.2}
"""The view of the inset, which a click takes along with the point."""

_INSET_SIZE, _INSET_ITERATIONS = (176, 132), 500


def views_of(frame: Frame, size: Size) -> list[tuple[Scene, Area]]:
    """Return the scene and the area of each picture of the plane."""
    return [(each.scene, area) for each, area in _pictures(frame, size)]


def _pictures(frame: Frame, size: Size) -> list[tuple[Frame, Area]]:
    """Return each picture of the plane. In a cross-fade, they are those of the frame that shows most."""
    frame = _foremost(frame)
    if frame.grid is None:
        return [(frame.fitted(size), Area(0, 0, size))]
    return [(pane.frame.fitted(pane.picture.size), pane.picture) for pane in panes(frame.grid, size)]


def _foremost(frame: Frame) -> Frame:
    return next((each.frame for each in reversed(frame.dissolves) if each.amount > 0.5), frame)


def view_message(scene: Scene, area: Area, frame: Frame, size: Size) -> Message:
    """Return what the page needs to pan and zoom a picture at once. `box` is in shares of the frame."""
    width, height = size
    own = frame.fitted(area.size).scene
    return {
        "box": (area.left / width, area.top / height, area.size[0] / width, area.size[1] / height),
        "center": to_written(PARAMETERS["center"], scene.center),
        "height": frame.scene.height * (scene.height / own.height),
        "stretch": own.height / frame.scene.height,
        "rotation": scene.rotation,
        "julia": scene.julia is not None,
        "flat": scene.view.projection.is_flat,
        "follows": (scene.center, scene.height) == (own.center, own.height),
    }


def probe(
    frame: Frame, size: Size, across: float, down: float, inset: bool = False
) -> tuple[Message, np.ndarray | None]:
    """Describe the point so far across and down the frame, and draw its Julia set if `inset` is set."""
    for scene, area in views_of(frame, size):
        x, y = across * size[0] - area.left, down * size[1] - area.top
        if 0 <= x <= area.size[0] and 0 <= y <= area.size[1]:
            point, pixel = scene.view.to_plane(area.size, x, y), scene.height / area.size[1]
            if not cmath.isfinite(point):
                break
            # The view's own point is measured, since on the strip it also tells the sheet.
            seen = replace(scene.view, projection=FLAT).to_plane(area.size, x, y)
            digits = _digits(replace(scene.view, center=seen, height=pixel).in_plane.height)
            real, imag = parts_of(point)
            place = f"{real:.{digits}f} {'+-'[imag < 0]} {imag.copy_abs():.{digits}f}i"
            value = value_at(replace(scene, height=max(pixel, limits.LEAST_HEIGHT)), seen)
            message = {
                "type": "probe",
                "point": f"{'c' if scene.julia is None else 'z₀'} = {place}".replace("-", "−"),
                "value": _worded(scene, value),
            }
            return message, julia_inset(scene, point) if inset and scene.julia is None else None
    return {"type": "probe", "point": "", "value": ""}, None


def plane_point(frame: Frame, size: Size, view: int, written: str) -> str | None:
    """Return the point of the plane that a point of a picture's view shows, or None if it shows none."""
    views = views_of(frame, size)
    scene, area = views[min(view, len(views) - 1)]
    pixel = replace(scene.view, center=complex(written.replace("i", "j")), height=scene.height / area.size[1])
    if not cmath.isfinite(point := complex(pixel.projection.to_plane(pixel.center))):
        return None
    digits = _digits(pixel.in_plane.height)
    return to_written(PARAMETERS["center"], complex(round(point.real, digits), round(point.imag, digits)))


def _digits(pixel: float) -> int:
    """Return the decimals that place a point to a tenth of a pixel."""
    return max(0, 1 - math.floor(math.log10(pixel)))


def value_at(scene: Scene, point: complex) -> float:
    """Measure one pixel, which is as high as the scene."""
    found = measure(replace(scene, center=point), (1, 1), fold=False, precision="double")
    return getattr(found, scene.method).item()


def julia_inset(scene: Scene, point: complex) -> np.ndarray:
    iterations = min(scene.iterations, _INSET_ITERATIONS)
    small = {"julia": point, "iterations": iterations, "projection": PLANE, **JULIA_VIEW}
    return still(Scene(**vars(scene) | small), size=_INSET_SIZE, samples=1)


def handles(timeline: Timeline, t: float, frame: Frame, size: Size) -> list[Message]:
    """Return where the marks on show can be grabbed, lowest first, as boxes in shares of the frame.

    A point's own box is empty. Each handle that moves a point has that point's `spot`, and its `view`.
    """
    frame = sketched_frame(frame)  # Laying out a graph would otherwise measure its areas.
    visible = {
        id(each.entry) for each in storyboard_of(timeline).intervals if each.opacity(t) and not each.is_blank
    }
    shown = [each for each in timed_entries(timeline) if id(each.entry) in visible]
    pinned = [(each, handle) for each in shown for handle in _point_handles(each, frame, size)]
    found = sorted(
        [*pinned, *_card_handles(shown, _foremost(frame), size)], key=lambda pair: not pair[1]["box"][2]
    )
    return [{"table": each.table, "index": each.number, **handle} for each, handle in found]


def _point_handles(entry: TimedEntry, frame: Frame, size: Size) -> Iterator[Message]:
    """Yield a pinned mark's points, and its words. Points that move by themselves have no handle."""
    points = {
        name: value
        for name, value in entry.entry.values.items()
        if isinstance(MARKS[entry.table].setting(name).kind, Point)
        and isinstance(value, complex | NamedPoint)
    }
    for view, (picture, area) in enumerate(_pictures(frame, size) if points else ()):
        scene, corner = picture.scene, complex(area.left, area.top)
        own = (
            each
            for each in picture.marks
            if (each.table, each.place) == (entry.table, str(entry.entry.place))
        )
        if not isinstance(mark := next(own, None), Pinned):
            continue
        for name in points:
            x, y = scene.view.to_frame(area.size, getattr(mark, name))
            if not (0 <= x <= area.size[0] and 0 <= y <= area.size[1]):
                continue
            dot = _box(corner + complex(x, y), 0, size)
            handle = {"name": name, "view": view, "spot": dot[:2]}
            yield handle | {"box": dot}
            if len(points) > 1:
                continue
            with suppress(InputError):
                for card in canvas_of(mark, scene, area.size, style_of(scene, size)).cards:
                    if not card.yields:
                        yield handle | {"box": _box(corner + card.centre - card.half, 2 * card.half, size)}


def _card_handles(shown: list[TimedEntry], frame: Frame, size: Size) -> Iterator[tuple[TimedEntry, Message]]:
    """Yield the cards in the order of drawing. Marks of one table and position come in the file's order."""
    entries = defaultdict(list)
    for each in shown:
        if each.entry.values.get("panel") is None:
            entries[each.table, MARKS[each.table].filled(each.entry).get("position")].append(each)
    owners = {
        id(mark): alike.pop(0)
        for mark in frame.marks
        if isinstance(mark, Placed) and (alike := entries[mark.table, mark.position])
    }
    for card in lay_out(frame.marks, frame.fitted(size).scene, size, banded=frame.grid is not None):
        if owner := owners.get(id(card.mark)):
            box = _box(complex(card.left, card.top), complex(*card.card.size), size)
            yield owner, {"name": "position", "box": box}


def _box(corner: complex, extent: complex, size: Size) -> tuple[float, float, float, float]:
    return corner.real / size[0], corner.imag / size[1], extent.real / size[0], extent.imag / size[1]


def _worded(scene: Scene, value: float) -> str:
    match scene.method:
        case "escape":
            return f"escapes at step {value:,}" if value else f"no escape in {scene.iterations:,} steps"
        case "lyapunov":
            return "escapes" if value == math.inf else f"Lyapunov exponent {value:.3f}".replace("-", "−")
    return f"{scene.method} {value:,}" if value else f"no period up to {scene.max_period:,}"
