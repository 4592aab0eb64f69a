"""Where the cards go.

A card's place depends on no other, unless they would collide. Then corners win over edges, and earlier
marks over later ones, and the loser moves inwards. A winner that fades in spends the first half of its fade
making that room, unseen, so its neighbours glide and are never covered. A card with a free position,
[x, y], stays where it was put and moves no other. The parts of a slide that share a position halfway down
stand under each other, and are placed as one.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from animate.colour.palettes import colours
from animate.errors import InputError
from animate.model.frame import PanelGrid
from animate.model.marks import (
    Bullets,
    Caption,
    Equation,
    Footer,
    GraphMark,
    ImageMark,
    Mark,
    Paragraph,
    Placed,
    Title,
)
from animate.model.marks.declaring import NO_MARGINS, Margins
from animate.model.marks.options import COLUMNS
from animate.model.scene import Scene, Size
from animate.overlay.card import Card, CardSpace, Style, make_card

FOOTER_HEIGHT = 48
_MARGIN, _GAP = 36, 14
_SPACING = 22
"""Between the cards of a column."""
_PARAGRAPH_WIDTH = 0.92
_COLUMN_ALONE = 0.6
"""A column that does not fit shrinks this far before anything else does."""
_SHRINK = 0.9
_SMALLEST_UNIT = 0.05
_PLATES_FADE = (0.5, 0.8)
"""The values of `dim` between which plates fade away."""


class _Area(NamedTuple):
    """A rectangle of whole pixels."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def within(cls, margins: Margins, size: Size) -> "_Area":
        left, top, (width, height) = margins.inside(size)
        return cls(left, top, left + width, top + height)

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


@dataclass(frozen=True)
class PlacedCard:
    """A card in its place, in whole pixels. It is drawn at `opacity`, which can lag behind its mark's."""

    mark: Placed
    card: Card
    left: int
    top: int
    opacity: float

    @property
    def right(self) -> int:
        return self.left + self.card.size[0]

    @property
    def bottom(self) -> int:
        return self.top + self.card.size[1]

    def overlaps(self, other: "PlacedCard") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def style_of(scene: Scene, frame_size: Size) -> Style:
    plate = float(np.interp(scene.dim, _PLATES_FADE, (1, 0)))
    return Style(colours(scene.palette), min(frame_size) / 1080, plate)


def bands(size: Size) -> tuple[int, int]:
    """Return the heights that panels leave for a heading and a caption. A narrow frame needs two lines."""
    heights = (152, 128) if _is_wide(size) else (220, 184)
    return round(heights[0] * min(size) / 1080), round(heights[1] * min(size) / 1080)


def panel_room(grid: PanelGrid, size: Size) -> tuple[int, int, Size]:
    """Return the left, the top and the size of what panels may fill."""
    safe, margin = _Area.within(grid.safe_area, size), _margin(size)
    footer = round(FOOTER_HEIGHT * min(size) / 1080) * grid.footer
    cards = _card_area(safe, size, footer, 1)
    top = cards.top - margin + bands(size)[0] if grid.room_above else safe.top
    bottom = cards.bottom + margin - bands(size)[1] if grid.room_below else safe.bottom - footer
    return safe.left, top, (safe.width, bottom - top)


def lay_out(
    marks: Iterable[Mark], scene: Scene, size: Size, frame_size: Size | None = None, *, banded: bool = False
) -> list[PlacedCard]:
    """Return the cards that show in a picture of `size`, in the order of drawing. They shrink to fit.

    In a frame of panels, which is `banded`, text at the top and bottom keeps within its `bands`.
    """
    shown = [mark for mark in marks if isinstance(mark, Placed) and mark.opacity > 0]
    if not shown:
        return []
    style, safe = style_of(scene, frame_size or size), _Area.within(shown[0].safe_area, size)

    def cards(marks: Iterable[Placed], area: _Area, scale: float) -> Iterator[tuple[Placed, Card]]:
        for mark in marks:
            own = style.times(scale) if mark.plate else style.times(scale)._replace(plate=0)
            try:
                yield (
                    mark,
                    _fitted(mark, scene, own, CardSpace(*_room(mark, size, area, banded), size, scale)),
                )
            except InputError:
                if not mark.may_rest:
                    raise

    footers = [
        PlacedCard(mark, card, safe.left, safe.bottom - card.size[1], mark.opacity)
        for mark, card in cards((mark for mark in shown if isinstance(mark, Footer)), safe, 1)
    ]
    strongest = max(mark.opacity for mark in shown)
    risen, footer_height = max(
        ((_made(f.opacity / strongest), f.card.size[1]) for f in footers), default=(0, 0)
    )
    area = _card_area(safe, size, footer_height, risen)
    others = [mark for mark in shown if not isinstance(mark, Footer)]
    free = (mark for mark in others if not isinstance(mark.position, str))
    found = [_centred(mark, card, size, safe) for mark, card in cards(free, area, 1)]
    stacks: dict[object, list[Placed]] = {}
    for number, mark in enumerate(sorted((m for m in others if isinstance(m.position, str)), key=_rank)):
        stacks.setdefault(mark.position if _in_column(mark) else number, []).append(mark)
    for scale, column_scale in _scales(style.unit, any(map(_in_column, others))):
        placed: list[PlacedCard] = []
        for stack in stacks.values():
            if members := list(cards(stack, area, column_scale if _in_column(stack[0]) else scale)):
                _place(placed, members, size, area, style.times(scale))
        placed = [each for each in placed if each.opacity > 0]
        if _fits(placed, safe._replace(bottom=safe.bottom - round(risen * footer_height))):
            found += placed
            break
    return sorted([*found, *footers], key=lambda each: not isinstance(each.mark, ImageMark))


def _margin(size: Size) -> int:
    """Return the margin in pixels. It follows the picture's own size, so a panel has a narrower one."""
    return round(_MARGIN * min(size) / 1080)


def _card_area(safe: _Area, size: Size, footer: int, share: float) -> _Area:
    """Return where cards may stand, when a footer of this height has made this share of its room."""
    margin = _margin(size)
    right, bottom = min(safe.right, size[0] - margin), min(safe.bottom, size[1] - margin)
    lifted = min(bottom, safe.bottom - footer - margin // 3) if footer else bottom
    return _Area(
        max(safe.left, margin), max(safe.top, margin), right, round(bottom + share * (lifted - bottom))
    )


def _scales(unit: float, has_column: bool) -> Iterator[tuple[float, float]]:
    """Yield ever smaller sizes for the cards, and for those in columns. A heading is the last to shrink."""
    scale = 1.0
    while unit * scale >= _SMALLEST_UNIT:
        yield min(1, scale / _COLUMN_ALONE) if has_column else scale, scale
        scale *= _SHRINK


def _anchor(mark: Placed) -> tuple[float, float]:
    """Return the share of the spare width that lies to the mark's left, and of the spare height above it."""
    words = str(mark.position).split("-")
    return {"left": 0, "right": 1}.get(words[-1], 0.5), {"top": 0, "bottom": 1}.get(words[0], 0.5)


def _in_column(mark: Placed) -> bool:
    return mark.whole_frame and mark.position in COLUMNS


def _is_lowered(mark: Placed, size: Size) -> bool:
    """Tell whether a graph leaves the side of an upright frame, where it would cover the middle.

    It then stands above the band that is left for a caption, so that no caption moves it.
    """
    return isinstance(mark, GraphMark) and mark.position in ("left", "right") and size[1] > 1.2 * size[0]


def _rank(mark: Placed) -> tuple[bool, bool]:
    across, down = _anchor(mark)
    return down == 0.5, across == 0.5


def _is_wide(size: Size) -> bool:
    return size[0] > 1.4 * size[1]


def _room(mark: Placed, size: Size, area: _Area, banded: bool) -> tuple[float, float]:
    """Return the most width and height that a card may take. Text wraps at this width."""
    width, height = float(area.width), float(area.height)
    given = getattr(mark, "width", None) if mark.is_text else None
    if not isinstance(mark.position, str):
        if isinstance(mark, ImageMark):
            return size if mark.safe_area == NO_MARGINS else (width, height)
        reach = min(mark.position[0], 1 - mark.position[0]) * size[0] - _margin(size)
        width = min(max(2 * reach, width / 4), width)
        if isinstance(mark, Paragraph) and _is_wide(size):
            width = min(width, round(area.width * _PARAGRAPH_WIDTH))
    elif isinstance(mark, Footer):
        return width, height
    elif banded and (down := _anchor(mark)[1]) != 0.5:
        width = width if _anchor(mark)[0] == 0.5 else width / 2
        height = bands(size)[int(down)] - _margin(size)
    elif _is_wide(size):
        # In a wide frame, text keeps clear of the corners, or of the middle.
        at_side = _anchor(mark)[0] != 0.5
        if isinstance(mark, Title | Caption):
            width = round(width * {"center": 0.8, "top": 0.6, "bottom": 0.66}.get(mark.position, 0.3))
        elif isinstance(mark, Bullets):
            width = round(width * (0.48 if at_side else 0.85))
        elif isinstance(mark, Paragraph | Equation):
            width = round(width * (0.48 if at_side else _PARAGRAPH_WIDTH))
    return min(round(given * size[0]), area.width) if given else width, height


def _fitted(mark: Placed, scene: Scene, style: Style, room: CardSpace) -> Card:
    while True:
        card = make_card(mark, scene, style, room)
        if (card.size[0] <= room.width and card.size[1] <= room.height) or style.unit < _SMALLEST_UNIT:
            return card
        style, room = style.times(_SHRINK), room._replace(scale=room.scale * _SHRINK)


def _centred(mark: Placed, card: Card, size: Size, safe: _Area) -> PlacedCard:
    """Place a card with its middle on its free position, or as near as keeps it inside the safe area."""
    assert not isinstance(mark.position, str)
    left, top = (
        min(max(round(share * side - length / 2), low), high - length)
        for share, side, length, low, high in zip(
            mark.position, size, card.size, safe[:2], safe[2:], strict=True
        )
    )
    return PlacedCard(mark, card, left, top, mark.opacity)


def _made(opacity: float) -> float:
    """Return the share of its room that a card has made, which takes the first half of its fade."""
    share = min(1, 2 * opacity)
    return share * share * (3 - 2 * share)


def _start(share: float, length: float, low: int, high: int, side: int) -> float:
    """Return where a length starts between two bounds. The middle is the frame's, if there is room there."""
    if share != 0.5:
        return low + share * (high - low - length)
    return max(min((side - length) / 2, high - length), low)


def _place(
    placed: list[PlacedCard], members: list[tuple[Placed, Card]], size: Size, area: _Area, style: Style
) -> None:
    """Add one card or a column of them to `placed`, clear of those already there."""
    first, strongest = members[0][0], max(mark.opacity for mark, _ in members)
    gap, spacing = _GAP * style.unit, _SPACING * style.unit
    shares = [_made(mark.opacity / strongest) for mark, _ in members]
    heights = [share * (card.size[1] + spacing) for share, (_, card) in zip(shares, members, strict=True)]
    width, height = max(card.size[0] for _, card in members), sum(heights) - spacing
    lowered = _is_lowered(first, size)
    across, down = (0.5, 1) if lowered else _anchor(first)
    left = round(_start(across, width, area.left, area.right, size[0]))
    home = _start(down, height, area.top, area.bottom, size[1])
    if lowered:
        home -= bands(size)[1] - _margin(size) + gap

    def presence(other: PlacedCard) -> float:
        """Return how far another card has faded in. One that fades in with a column counts as all there."""
        return min(1, other.mark.opacity / strongest) if _in_column(first) else other.mark.opacity

    def weight(*kinds: type) -> float:
        return max((s for s, (m, _) in zip(shares, members, strict=True) if isinstance(m, kinds)), default=0)

    if down == 0.5:  # A slide's body lies in the middle of what its heading leaves.
        headings = (each for each in placed if isinstance(each.mark, Title) and not _anchor(each.mark)[1])
        taken = max((_made(presence(each)) * (each.bottom - area.top) for each in headings), default=0)
        middle = (area.top + taken + area.bottom - height) / 2
        home += weight(Paragraph, Equation) * (middle - home)
    top = home
    for index, other in enumerate(placed):
        side = 1 if _is_lowered(other.mark, size) else _anchor(other.mark)[1]
        if left >= other.right + gap or left + width <= other.left - gap or abs(side - down) == 1:
            continue
        push = min(0, other.top - gap - height - home) if side == 1 else max(0, other.bottom + gap - home)
        if push:
            pushed = home + push * _made(presence(other))
            top = min(top, pushed) if side == 1 else max(top, pushed)
            placed[index] = replace(other, opacity=_late(other.mark.opacity, presence(other)))
    for (mark, card), own_height in zip(members, heights, strict=True):
        # Within the width of the column, prose starts at the left and all else is centred.
        spare = max(
            share * (each.size[0] - card.size[0]) for share, (_, each) in zip(shares, members, strict=True)
        )
        is_flush = isinstance(mark, Paragraph | Bullets) and mark.align == "left"
        indent = 0 if is_flush else spare / 2
        x = _start(across, card.size[0] + spare, area.left, area.right, size[0]) + indent
        opacity = _late(mark.opacity, mark.opacity / strongest)
        placed.append(PlacedCard(mark, card, round(x), round(top), opacity))
        top += own_height


def _late(opacity: float, presence: float) -> float:
    """Return the opacity of a card that shows only once it has made its room."""
    return opacity * max(0, 2 - 1 / presence)


def _fits(placed: list[PlacedCard], area: _Area) -> bool:
    inside = all(
        min(b.left - area.left, b.top - area.top, area.right - b.right, area.bottom - b.bottom) >= 0
        for b in placed
    )
    return inside and not any(each.overlaps(other) for i, each in enumerate(placed) for other in placed[:i])
