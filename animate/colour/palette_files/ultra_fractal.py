"""Ultra Fractal's .ugr, which Apophysis also writes: any number of named gradients, each like this.

    Sunset {
    gradient:
      title="Sunset" smooth=yes rotation=40 index=40 color=255 index=240 color=16711680
    opacity:
      smooth=no index=0 opacity=255
    }

Each layer of a parameter set, in a .upr, has the same section.

A gradient is a ring of 400 positions, and a colour is red + 256·green + 65536·blue. `rotation` only records
the place of the editor's slider: the indices are saved with it already added.
"""

import re
from bisect import bisect_right

from animate.colour.palette_files.lines import POSITIONS, Levels
from animate.errors import InputError
from animate.parsing.entries import Inflater, Row, entries, same_name
from animate.parsing.spelling import shown, unknown

_RING = 400
_REMEDY = "Save the gradient from Ultra Fractal again."


def read_ugr(text: str, wanted: str | None) -> list[Levels]:
    """Return the gradient that has this name or title, or else the first."""
    names, inflater = [], Inflater()
    for entry in entries(text):
        is_wanted = wanted is None or same_name(entry.name, wanted)
        # Only an entry that is wanted is inflated, or refused if it is cut short.
        sections = (inflater.inflated(entry) if is_wanted else entry._replace(closed=True)).sections()
        rows = sections.get("gradient", sections[""])
        if entry.name.lower() == "comment" and not _setting(rows, "color"):
            continue
        if is_wanted or same_name(_setting(rows, "title"), wanted or ""):
            if not _setting(rows, "index") and not _setting(rows, "color"):
                raise InputError(
                    f"the gradient {shown(entry.name)} holds no colours", _REMEDY, str(entry.line)
                )
            return gradient_of(rows)
        names.append(entry.name)
    if wanted is None or not names:
        raise InputError("the file holds no gradient", "Each starts with its name and a {.", "1")
    raise unknown(wanted, names, "gradient")


def gradient_of(rows: list[Row]) -> list[Levels]:
    """Return the colours of a section `gradient:`, which are none if it has no control points."""
    points = _control_points(rows)
    return _sample(points, smooth=_setting(rows, "smooth").lower() == "yes") if points else []


def levels_of(colour: int) -> Levels:
    return tuple((colour >> shift & 255) / 255 for shift in (0, 8, 16))


def _setting(rows: list[Row], name: str) -> str:
    return next((value for key, value, _ in rows if key == name), "")


def _control_points(rows: list[Row]) -> dict[int, Levels]:
    """Return the colours by their positions on the ring."""
    points: dict[int, Levels] = {}
    index: tuple[int, int] | None = None
    for key, value, line in rows:
        if key not in ("index", "color"):
            continue
        if not re.fullmatch("[-+]?[0-9]{1,10}", value):
            raise InputError(f"the {key} {shown(value)} is not a whole number", _REMEDY, str(line))
        if key == "index" and index:
            break
        if key == "index":
            index = int(value), line
        elif index:
            points[index[0] % _RING], index = levels_of(int(value)), None
        else:
            raise InputError(f"color={value} has no index before it", _REMEDY, str(line))
    if index:
        raise InputError(f"index={index[0]} has no color after it", _REMEDY, str(index[1]))
    return points


def _sample(points: dict[int, Levels], smooth: bool) -> list[Levels]:
    """Return the colours once round the ring, so that the last is the first again."""
    # Five turns give every piece of the middle one its neighbours, even if there is only one point.
    knots = [index + turn * _RING for turn in range(-2, 3) for index in sorted(points)]
    channels = [[points[knot % _RING][channel] for knot in knots] for channel in range(3)]
    return [
        tuple(_interpolate(knots, levels, position % 1 * _RING, smooth) for levels in channels)
        for position in POSITIONS
    ]


def _interpolate(knots: list[int], levels: list[float], x: float, smooth: bool) -> float:
    """Return the level at `x` on a straight line, or if `smooth` on a cubic that never overshoots."""

    def slope(piece: int) -> float:
        return (levels[piece + 1] - levels[piece]) / (knots[piece + 1] - knots[piece])

    def tangent(knot: int) -> float:
        before, after = slope(knot - 1), slope(knot)
        return 2 * before * after / (before + after) if before * after > 0 else 0

    piece = bisect_right(knots, x) - 1
    width, chord = knots[piece + 1] - knots[piece], slope(piece)
    s = (x - knots[piece]) / width
    bend = (1 - s) * (tangent(piece) - chord) - s * (tangent(piece + 1) - chord) if smooth else 0
    return levels[piece] + width * s * (chord + (1 - s) * bend)
