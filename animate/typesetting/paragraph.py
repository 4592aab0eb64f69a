"""A text broken into balanced lines."""

import itertools
import re
from collections.abc import Iterator
from typing import Literal

from animate.model.marks import Font, Text
from animate.model.marks.live import WrittenNumber
from animate.typesetting.fonts import is_cjk
from animate.typesetting.maths import typeset
from animate.typesetting.runs import ASCENT, DESCENT, Run, gap, join, prose, tabular

_Break = Literal["", " ", "\n"]
_Word = tuple[Run, Run]
"""The space before a word, which a line's start drops, and the word."""

_NEVER_FIRST = "、。，．！？：；）」』】》〉ー,.!?:;)"
_NEVER_LAST = "（「『【《〈("


def lines(text: Text, em: float, font: Font | None, width: float) -> list[Run]:
    """A word or formula is never split, so a line can still be wider than `width`."""
    return [line for words in _paragraphs(text, em, font) for line in _balanced(words, em, width)]


def _atoms(text: Text, em: float, font: Font | None) -> Iterator[Run | _Break]:
    for span in text.spans:
        if span.maths:
            yield typeset(span, em)
            continue
        for piece in span.pieces:
            if isinstance(piece, WrittenNumber):
                yield tabular(piece.written, em, font)
            else:
                yield from _prose_atoms(str(piece), em, font)


def _prose_atoms(text: str, em: float, font: Font | None) -> Iterator[Run | _Break]:
    for token in re.findall(r"\n| +|[^\n ]+", text):
        if token[0] in "\n ":
            yield "\n" if token == "\n" else " "
            continue
        start = 0
        # Chinese and Japanese have no spaces, and break between characters.
        for end, (before, after) in enumerate(itertools.pairwise(token), 1):
            if (is_cjk(before) or is_cjk(after)) and before not in _NEVER_LAST and after not in _NEVER_FIRST:
                yield prose(token[start:end], em, font)
                yield ""
                start = end
        yield prose(token[start:], em, font)


def _paragraphs(text: Text, em: float, font: Font | None) -> list[list[_Word]]:
    paragraphs: list[list[_Word]] = [[]]
    before: _Break | None = ""
    for atom in _atoms(text, em, font):
        words = paragraphs[-1]
        if isinstance(atom, str):
            if atom == "\n":
                paragraphs.append([])
            before = atom
            continue
        if before is None:
            words[-1] = (words[-1][0], join([words[-1][1], atom]))
        else:
            words.append((gap(round(0.32 * em) if before == " " else 0), atom))
        before = None
    return paragraphs[:-1] if len(paragraphs) > 1 and not paragraphs[-1] else paragraphs


def _filled(words: list[_Word], width: float) -> list[list[Run]]:
    rows: list[list[Run]] = [[]]
    used = 0.0
    for space, word in words:
        if rows[-1] and used + space.width + word.width <= width:
            rows[-1] += [space, word]
            used += space.width + word.width
        else:
            rows.append([word])
            used = word.width
    return rows[1:] or rows


def _balanced(words: list[_Word], em: float, width: float) -> list[Run]:
    """As few lines as fit, then as narrow as they can be, so that no word dangles."""
    count = len(_filled(words, width))
    narrow, wide = 0.0, width
    while count > 1 and wide - narrow > em / 4:
        middle = (narrow + wide) / 2
        narrow, wide = (narrow, middle) if len(_filled(words, middle)) == count else (middle, wide)
    strut = Run((), 0, ASCENT * em, DESCENT * em)
    return [join([strut, *row]) for row in _filled(words, wide)]
