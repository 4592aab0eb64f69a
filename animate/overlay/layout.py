"""Where the cards go.

A card's place depends on no other, unless they would collide. Then corners win over edges, and earlier
marks over later ones, and the loser moves inwards. A winner that fades in spends the first half of its fade
making that room, unseen, so its neighbours glide and are never covered.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from animate.colour.palettes import colours
from animate.model.marks import Caption, Dial, Equation, Legend, Mark, Placed, Readout, ScaleBar, Title
from animate.model.scene import Scene, Size
from animate.overlay.captions import caption, formula
from animate.overlay.card import Card, Style
from animate.overlay.legends import LEGEND_METHODS, dial, legend
from animate.overlay.readout import readout
from animate.overlay.rulers import scale_bar

_MARGIN, _GAP = 36, 14
_SHRINK = 0.9
_SMALLEST_UNIT = 0.05


@dataclass(frozen=True)
class Box:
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

    def overlaps(self, other: "Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def style_of(scene: Scene, frame_size: Size) -> Style:
    return Style(colours(scene.palette), min(frame_size) / 1080)


def bands(size: Size) -> tuple[int, int]:
    """The heights that panels leave free for a heading and a caption. A narrow frame needs two lines."""
    heights = (152, 128) if _is_wide(size) else (220, 184)
    return round(heights[0] * min(size) / 1080), round(heights[1] * min(size) / 1080)


def lay_out(
    marks: Iterable[Mark], scene: Scene, size: Size, frame_size: Size | None = None, *, banded: bool = False
) -> list[Box]:
    """The boxes that show in a picture of `size`. All shrink if they cannot otherwise fit.

    In a frame of panels, which is `banded`, text at the top and bottom keeps within its `bands`.
    """
    placed = sorted((mark for mark in marks if isinstance(mark, Placed) and _shows(mark, scene)), key=_rank)
    style = style_of(scene, frame_size or size)
    # A panel keeps the frame's type, but cannot spare its margin.
    margin = round(_MARGIN * min(size) / 1080)
    while style.unit >= _SMALLEST_UNIT:
        boxes: list[Box] = []
        for mark in placed:
            card = _fitted(mark, scene, style, size, _room(mark, size, margin, banded))
            _place(boxes, mark, card, size, margin, style)
        shown = [box for box in boxes if box.opacity > 0]
        if _fits(shown, size):
            return shown
        style = style.times(_SHRINK)
    return []


def _shows(mark: Placed, scene: Scene) -> bool:
    return mark.opacity > 0 and (scene.method in LEGEND_METHODS or not isinstance(mark, Legend))


def _anchor(mark: Placed) -> tuple[float, float]:
    """The share of the spare width that lies to the mark's left, and of the spare height above it."""
    words = mark.position.split("-")
    return {"left": 0, "right": 1}.get(words[-1], 0.5), {"top": 0, "bottom": 1}.get(words[0], 0.5)


def _rank(mark: Placed) -> tuple[bool, bool]:
    across, down = _anchor(mark)
    return down == 0.5, across == 0.5


def _is_wide(size: Size) -> bool:
    return size[0] > 1.4 * size[1]


def _room(mark: Placed, size: Size, margin: int, banded: bool) -> tuple[float, float]:
    """In a wide frame, text keeps clear of the corners, or of the middle."""
    (across, down), width = _anchor(mark), size[0] - 2 * margin
    if banded and down != 0.5:
        return width if across == 0.5 else width / 2, bands(size)[int(down)] - margin
    if isinstance(mark, Title | Caption) and _is_wide(size):
        width = round(width * {"center": 0.8, "top": 0.6, "bottom": 0.66}.get(mark.position, 0.3))
    return width, size[1] - 2 * margin


def _fitted(mark: Placed, scene: Scene, style: Style, size: Size, room: tuple[float, float]) -> Card:
    style = style.times(mark.size)
    while True:
        card = _card(mark, scene, style, size, room[0])
        if (card.size[0] <= room[0] and card.size[1] <= room[1]) or style.unit < _SMALLEST_UNIT:
            return card
        style = style.times(_SHRINK)


def _card(mark: Placed, scene: Scene, style: Style, size: Size, width: float) -> Card:
    match mark:
        case Readout():
            return readout(mark, scene, style)
        case Title() | Caption():
            return caption(mark, scene, style, width)
        case Equation():
            return formula(mark, scene, style)
        case Dial():
            return dial(scene, style)
        case Legend():
            return legend(mark, scene, style)
        case ScaleBar():
            return scale_bar(scene.height / size[1], style)


def _place(boxes: list[Box], mark: Placed, card: Card, size: Size, margin: int, style: Style) -> None:
    """Add a box to `boxes`, clear of those already there."""
    (across, down), (width, height) = _anchor(mark), card.size
    left = margin + round(across * (size[0] - 2 * margin - width))
    home = top = margin + down * (size[1] - 2 * margin - height)
    gap = _GAP * style.unit
    for index, other in enumerate(boxes):
        side = _anchor(other.mark)[1]
        if left >= other.right + gap or left + width <= other.left - gap or abs(side - down) == 1:
            continue
        push = min(0, other.top - gap - height - home) if side == 1 else max(0, other.bottom + gap - home)
        if push:
            made = min(1, 2 * other.mark.opacity)
            pushed = home + push * made * made * (3 - 2 * made)
            top = min(top, pushed) if side == 1 else max(top, pushed)
            boxes[index] = replace(other, opacity=max(0, 2 * other.mark.opacity - 1))
    boxes.append(Box(mark, card, left, round(top), mark.opacity))


def _fits(boxes: list[Box], size: Size) -> bool:
    inside = all(min(b.left, b.top, size[0] - b.right, size[1] - b.bottom) >= 0 for b in boxes)
    return inside and not any(box.overlaps(other) for i, box in enumerate(boxes) for other in boxes[:i])
