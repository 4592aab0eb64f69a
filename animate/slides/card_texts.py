"""A card's shapes, read back as lines of prose and the maths between them."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from animate.shapes import Fill, Glyphs, Shape, bounds, flattened
from animate.typesetting.direction import from_left_to_right, levels

# In ems.
_NEAREST_LINES = 1.05
_WIDEST_SPACE = 0.7


@dataclass
class Line:
    """Prose on one baseline, as `stretches` from left to right. Maths or a wide gap lies between two."""

    baseline: float
    stretches: list[list[Glyphs]] = field(default_factory=list)

    @property
    def em(self) -> float:
        return max(word.size for stretch in self.stretches for word in stretch)


@dataclass(frozen=True)
class CardText:
    """One text of a mark, such as a caption, an item or a cell. Each of its `pictures` is a formula."""

    lines: Sequence[Line]
    pictures: Sequence[Sequence[Shape]]

    @property
    def words(self) -> list[Glyphs]:
        return [word for line in self.lines for stretch in line.stretches for word in stretch]

    @property
    def sides(self) -> list[float]:
        """Return the left and the right end of each word and formula."""
        corners = (corner for picture in self.pictures for corner in bounds(picture) or ())
        ends = (word.at.real + share * word.width * word.size for word in self.words for share in (0, 1))
        return [*ends, *(corner.real for corner in corners)]


def card_text_of(shape: Shape) -> CardText:
    leaves = list(_without_underlines(list(flattened([shape]))))
    lines = {baseline: Line(baseline) for baseline in _baselines(leaves)}
    pictures: list[Sequence[Shape]] = []
    runs = groupby(leaves, lambda leaf: isinstance(leaf, Glyphs) and _baseline(leaf) in lines)
    for is_prose, alike in runs:
        if not is_prose:
            pictures.append(list(alike))
            continue
        before: Glyphs | None = None
        for word in alike:
            assert isinstance(word, Glyphs)
            stretches = lines[_baseline(word)].stretches
            if not (before and stretches and word.at.real - _end(before) < _WIDEST_SPACE * word.size):
                stretches.append([])
            stretches[-1].append(word)
            before = word
    for line in lines.values():
        # A space beside a formula would only push the tab after it too far.
        line.stretches = list(filter(None, map(_stripped, line.stretches)))
    return CardText([lines[baseline] for baseline in sorted(lines) if lines[baseline].stretches], pictures)


def runs_leftwards(text: str) -> bool:
    """Say whether a paragraph runs from right to left, which its first letter decides."""
    directions = map(unicodedata.bidirectional, text)
    return next((each for each in directions if each in ("L", "R", "AL")), "L") != "L"


def in_order_of_reading(stretch: Sequence[Glyphs], leftwards: bool) -> list[Glyphs]:
    """Return words that come from left to right in the order in which they were typed."""
    opening = "\N{RIGHT-TO-LEFT MARK}" if leftwards else "\N{LEFT-TO-RIGHT MARK}"
    firsts = (next(filter(str.isalnum, word.text), word.text[0]) for word in stretch)
    # Turning the runs of each level round is its own inverse.
    return from_left_to_right(zip(stretch, levels(opening + "".join(firsts))[1:], strict=True))


def _baseline(word: Glyphs) -> int:
    return round(word.at.imag + round(word.style.rise * word.size / word.style.size))


def _end(word: Glyphs) -> float:
    return word.at.real + word.width * word.size


def _baselines(leaves: Sequence[Shape]) -> list[int]:
    """Return those of the lines. Prose that stands between them is part of a formula, as in a fraction."""
    found: list[int] = []
    for word in sorted((each for each in leaves if isinstance(each, Glyphs)), key=_rank):
        if all(abs(_baseline(word) - other) > _NEAREST_LINES * word.size for other in found):
            found.append(_baseline(word))
    return found


def _rank(word: Glyphs) -> tuple[bool, float]:
    """Sort a line's own prose first. Only that is sure to stand on a whole pixel, in the largest type."""
    return word.at.imag % 1 != 0, -word.size


def _without_underlines(leaves: Sequence[Shape]) -> Iterator[Shape]:
    for before, leaf in zip([None, *leaves], leaves, strict=False):
        if not (isinstance(before, Glyphs) and before.style.underlined and isinstance(leaf, Fill)):
            yield leaf


def _stripped(stretch: list[Glyphs]) -> list[Glyphs]:
    inked = [index for index, word in enumerate(stretch) if word.text.strip()]
    return stretch[inked[0] : inked[-1] + 1] if inked else []
