"""The room that the text and the other cards leave for the set, so that `height = "fit"` keeps clear of them.

Cards are typeset a layer above this one, and may show the very height that is being found. So each is given
a box from its table alone. Lengths are in the cards' unit, of which the shorter side has 1080.
"""

import math
import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

from animate.model.marks import MARK_TYPES, Placed, Text
from animate.theory.framing import Rectangle, Space
from animate.timeline.easing import eased
from animate.timeline.format import Video
from animate.timeline.intervals import MarkInterval, intervals
from animate.timeline.tables import Entry

_SHORTER, _MARGIN, _GAP = 1080, 36, 14
_EMS = {"heading": 60, "caption": 42}
# The usual width and height of the cards that hold no text of the user's.
_SIZES = {
    "readout": (250, 170),
    "formula": (480, 85),
    "dial": (230, 260),
    "legend": (210, 430),
    "scale_bar": (270, 85),
    "graph": (644, 458),
}
_UNDER_A_GRAPH = 198
"""In an upright frame, the layout moves a graph from the side to this far above the bottom."""
_GLIDE_S = 1.2
"""The set has made room by the time a card comes. It takes so long for that, and to return afterwards."""
_LEAST_ROOM = 0.35
"""A card that leaves less than this share of the shorter side is meant to lie over the picture."""


class _Claim(NamedTuple):
    """A card's box, which counts in full from `start` to `stop`."""

    box: Rectangle
    in_corner: bool
    start: float
    stop: float

    def weight(self, t: float) -> float:
        return eased("smooth", max(1 - max(self.start - t, t - self.stop, 0) / _GLIDE_S, 0))


class Room:
    """The room in the main picture of the film that `file` describes."""

    def __init__(self, file: Entry, video: Video) -> None:
        self._file, self._video = file, video
        self._width, self._height = (side * _SHORTER / min(video.size) for side in video.size)
        self._frame = Rectangle(-self._width / 2, -self._height / 2, self._width / 2, self._height / 2)
        top, right, bottom, left = video.safe_area
        self._area = Rectangle(
            self._frame.left + max(left * self._width, _MARGIN),
            self._frame.bottom + max(bottom * self._height, _MARGIN),
            self._frame.right - max(right * self._width, _MARGIN),
            self._frame.top - max(top * self._height, _MARGIN),
        )
        """The part of the frame in which cards stand."""

    def at(self, t: float, start: float, stop: float) -> Space:
        """Return the room at `t`, for a height that is fitted from `start` to `stop`.

        A card that shows only outside that time is passed over, so the set does not move for it.
        """
        free, corners = self._frame, []
        for claim in self._claims:
            is_outside = claim.stop <= start or (claim.start >= stop and claim.start > start)
            if is_outside or not (weight := claim.weight(t)):
                continue
            rest = self._frame.without(claim.box)
            if claim.in_corner:
                corners.append((claim.box, weight))
            elif rest.sides[0] >= _LEAST_ROOM * _SHORTER:
                part = [whole + (own - whole) * weight for whole, own in zip(self._frame, rest, strict=True)]
                free = Rectangle(*map(max, free[:2], part[:2]), *map(min, free[2:], part[2:]))
        return Space(free, tuple(corners), self._height if self._video.fit == "height" else _SHORTER)

    @cached_property
    def _claims(self) -> list[_Claim]:
        every = intervals(self._file, self._video.fade)
        cards = [each for each in every if issubclass(MARK_TYPES[each.name], Placed) and not each.is_blank]
        claims = [claim for card in cards if card.panel is None for claim in self._claims_of(card)]
        if self._video.readout and not self._file.entries("readout"):
            claims.append(self._claim("top-left", _SIZES["readout"], 0, math.inf))
        corners = _bridged([claim for claim in claims if claim.in_corner])
        others = _bridged([claim for claim in claims if not claim.in_corner])
        return [*corners, *(_pushed(claim, corners) for claim in others)]

    def _claims_of(self, card: MarkInterval) -> list[_Claim]:
        position = card.options.get("position", "bottom")
        width, height = self._size_of(card.name, card.options)
        if card.name == "graph" and position in ("left", "right") and self._height > 1.2 * self._width:
            position = 0.5, 1 - (_UNDER_A_GRAPH + height / 2) / self._height
        claims = [self._claim(position, (width, height), card.at, card.gone)]
        if card.name in _EMS:
            # Further lines count only while they show, since an output embeds no words that it hides.
            em = _EMS[card.name] * card.options["size"]
            text = card.options["text"]
            more = sum(math.ceil(0.5 * em * len(line) / (width - em)) or 1 for line in _lines(text)) - 1
            start, stop = card.at and card.at + card.wait + _GLIDE_S, card.gone - _GLIDE_S
            if self._video.text and more and start < stop:
                claims.append(self._claim(position, (width, height + 1.32 * em * more), start, stop))
        return claims

    def _size_of(self, table: str, options: dict[str, Any]) -> tuple[float, float]:
        whole, size = self._area.right - self._area.left, options.get("size", 1)
        is_wide = self._width > 1.4 * self._height
        if table == "footer":
            return whole, _GAP
        if table in ("text", "equation"):
            share = 0.92 if options["position"] in ("top", "center", "bottom") else 0.48
            rows = len(options["steps"]) if options.get("keep") else 1.5 if table == "equation" else 3
            given = options.get("width")
            return given * self._width if given else whole * share if is_wide else whole, 90 * rows * size
        if table in _EMS:
            share = {"center": 0.8, "top": 0.6, "bottom": 0.66}.get(options["position"], 0.3)
            return whole * share if is_wide else whole, 1.72 * _EMS[table] * size
        if table == "image":
            return options["width"] * self._width, min(options["width"] * self._width, 0.5 * self._height)
        if table in _SIZES:
            return _SIZES[table][0] * size, _SIZES[table][1] * size
        rows = len(options.get("items") or options.get("rows") or ()) or 3
        return whole * 0.48 if is_wide else whole, 90 * rows * size

    def _claim(self, position: Any, size: tuple[float, float], start: float, stop: float) -> _Claim:
        width, height = size
        if isinstance(position, str):
            words = position.split("-")
            across = {"left": -1, "right": 1}.get(words[-1], 0)
            up = {"bottom": -1, "top": 1}.get(words[0], 0)
            x = {-1: self._area.left + width / 2, 0: 0, 1: self._area.right - width / 2}[across]
            y = {-1: self._area.bottom + height / 2, 0: 0, 1: self._area.top - height / 2}[up]
            is_small = width < 0.5 * self._width and width * height < 0.12 * _SHORTER**2
        else:
            x, y = (position[0] - 0.5) * self._width, (0.5 - position[1]) * self._height
            across, up, is_small = 0, 0, False
        box = Rectangle(x - width / 2, y - height / 2, x + width / 2, y + height / 2)
        return _Claim(box, bool(across and up and is_small), start, stop)


def _lines(text: Text) -> list[str]:
    """Return lines that are about as long as those of a text, in which a command of TeX sets one sign."""
    spans = text.sample().spans
    written = [
        "".join(piece if isinstance(piece, str) else "0.00" for piece in span.pieces) for span in spans
    ]
    shown = (
        re.sub(r"[{}^_\s]", "", re.sub(r"\\[A-Za-z]+", "x", each)) if span.maths else each
        for each, span in zip(written, spans, strict=True)
    )
    return "".join(shown).split("\n")


def _bridged(claims: Sequence[_Claim]) -> list[_Claim]:
    """Join the claims on one box that follow so closely that the set would only bob between them."""
    joined: list[_Claim] = []
    for claim in sorted(claims):
        if joined and joined[-1].box == claim.box and claim.start - joined[-1].stop < 4 * _GLIDE_S:
            joined[-1] = joined[-1]._replace(stop=max(joined[-1].stop, claim.stop))
        else:
            joined.append(claim)
    return joined


def _pushed(claim: _Claim, corners: Sequence[_Claim]) -> _Claim:
    """Move a card inwards past the corners that it would collide with, as the layout does."""
    box = claim.box
    for corner in (each.box for each in corners if each.start < claim.stop and claim.start < each.stop):
        if min(box.right, corner.right) > max(box.left, corner.left) and (
            min(box.top, corner.top) > max(box.bottom, corner.bottom)
        ):
            shift = corner.bottom - _GAP - box.top if corner.top > 0 else corner.top + _GAP - box.bottom
            box = box._replace(bottom=box.bottom + shift, top=box.top + shift)
    return claim._replace(box=box)
