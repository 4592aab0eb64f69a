"""A text broken into lines."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from animate.model.marks import Font, Text
from animate.model.marks.live import WrittenNumber
from animate.model.marks.styles import TextStyle
from animate.model.marks.text import Span
from animate.shapes import Fill
from animate.shapes.outlines import box
from animate.typesetting.baseline import colour_of
from animate.typesetting.direction import from_left_to_right, levels
from animate.typesetting.fonts import is_cjk
from animate.typesetting.maths import typeset
from animate.typesetting.runs import ASCENT, DESCENT, Run, clusters, gap, join, one_way, tabular

# In ems.
_SPACES = {"roman": 0.28, "sans": 0.28, "mono": 0.6}
_SPACE_AROUND_DISPLAY = 0.2
_SHORTEST_LINE = 3
_RULE, _RULE_DEPTH = 0.05, 0.14
_NEVER_FIRST = "、。，．！？：；）」』】》〉ー,.!?:;)"
_NEVER_LAST = "（「『【《〈("
_ZERO_WIDTH_SPACE = "\u200b"


class _Token(NamedTuple):
    """Part of a word, a space, or an empty string where a line may break with no space.

    A live number or a formula is already `drawn`, and its `text` stands in for it when directions are found.
    """

    text: str
    span: Span
    drawn: Run | None = None


class _Word(NamedTuple):
    """Runs with their levels of direction. A line's start drops the `space` before the word."""

    space: tuple[Run, int]
    parts: list[tuple[Run, int]]

    @property
    def width(self) -> float:
        return sum(run.width for run, _ in self.parts)


def lines(text: Text, em: float, font: Font | None, width: float) -> list[Run]:
    """Return a text as lines of even length. A word or formula is never split, and may exceed `width`."""
    font = (font or Font()).suited_to(text.characters)
    paragraphs = (_words(tokens, em, font) for tokens in _paragraphs(text, em, font))
    return [line for words in paragraphs for line in _balanced(words, em, width)]


def filled_lines(text: Text, em: float, font: Font | None, width: float) -> list[tuple[Run, bool]]:
    """Return lines that are each as full as they can be, and for each whether it is displayed maths."""
    font = (font or Font()).suited_to(text.characters)
    return [
        (line, bool(tokens) and tokens[0].span.display)
        for tokens in _paragraphs(text, em, font)
        for line in _joined(_unwidowed(_words(tokens, em, font), em, width), em)
    ]


def _paragraphs(text: Text, em: float, font: Font) -> list[list[_Token]]:
    """Split at line breaks, and around display maths, which keeps the punctuation that follows it."""
    paragraphs: list[list[_Token]] = [[]]
    for token in (token for span in text.spans for token in _tokens(span, em, font)):
        last = paragraphs[-1]
        if token.text == "\n":
            paragraphs.append([])
        elif token.text == " " and (not last or last[0].span.display):
            continue
        elif last and (token.span.display or (last[0].span.display and token.text.strip(_NEVER_FIRST))):
            paragraphs.append([token])
        else:
            last.append(token)
    return paragraphs[:-1] if len(paragraphs) > 1 and not paragraphs[-1] else paragraphs


def _tokens(span: Span, em: float, font: Font) -> Iterator[_Token]:
    em *= span.style.size
    if span.maths:
        run, room = typeset(span, em, font), _SPACE_AROUND_DISPLAY * em * span.display
        yield _Token("\ufffc", span, run._replace(ascent=run.ascent + room, descent=run.descent + room))
        return
    for piece in span.pieces:
        if isinstance(piece, WrittenNumber):
            yield _Token("0", span, tabular(piece.written, em, font, span.style))
        else:
            yield from (_Token(part, span) for part in _split(str(piece)))


def _split(prose: str) -> Iterator[str]:
    for part in re.findall(f"[\n{_ZERO_WIDTH_SPACE}]| +|[^\n {_ZERO_WIDTH_SPACE}]+", prose):
        if part[0] in "\n " + _ZERO_WIDTH_SPACE:
            yield part[0].strip(_ZERO_WIDTH_SPACE)
            continue
        word = ""
        for before, after in itertools.pairwise(["", *clusters(part)]):
            # Chinese and Japanese have no spaces, and break between characters.
            may_break = before and before not in _NEVER_LAST and after not in _NEVER_FIRST
            if may_break and (is_cjk(before[0]) or is_cjk(after[0])):
                yield from (word, "")
                word = ""
            word += after
        yield word


def _words(tokens: list[_Token], em: float, font: Font) -> list[_Word]:
    remaining = iter(levels("".join(token.text for token in tokens)))
    words = [_Word((gap(0), 0), [])]
    for text, span, drawn in tokens:
        its_levels = list(itertools.islice(remaining, len(text)))
        style = span.style
        if drawn:
            words[-1].parts.append((_decorated(drawn, style, em), its_levels[0]))
        elif text == " ":
            # A space leaves no ink, but a vector page needs it for searching.
            blank = one_way(" ", style.size * em, font, style, 0)
            space = Run(blank.shapes, round(_SPACES[style.family] * style.size * em), 0, 0)
            words.append(_Word((_decorated(space, style, em), its_levels[0]), []))
        elif not text:
            words.append(_Word((gap(0), words[-1].parts[-1][1] if words[-1].parts else 0), []))
        else:
            for level, pairs in itertools.groupby(zip(text, its_levels, strict=True), lambda pair: pair[1]):
                characters = "".join(character for character, _ in pairs)
                run = one_way(characters, style.size * em, font, style, level)
                words[-1].parts.append((_decorated(run, style, em), level))
    return [word for word in words if word.parts]


def _decorated(run: Run, style: TextStyle, em: float) -> Run:
    """Return a run with the underline and the rise of its style."""
    if style.underlined and run.width > 0:
        # It reaches a pixel into the next one, so that no seam shows between them.
        size = complex(run.width + 1, max(1, round(_RULE * style.size * em)))
        rule = Fill(box(size), at=1j * round(_RULE_DEPTH * style.size * em), colour=colour_of(style.colour))
        run = run._replace(shapes=(*run.shapes, rule))
    if rise := round(style.rise * em):
        run = Run(run.at(0, -rise), run.width, run.ascent + rise, run.descent - rise)
    return run


def _filled(words: list[_Word], width: float) -> list[list[tuple[Run, int]]]:
    rows: list[list[tuple[Run, int]]] = [[]]
    used = 0.0
    for word in words:
        used += word.space[0].width + word.width
        if rows[-1] and used <= width:
            rows[-1] += [word.space, *word.parts]
        else:
            rows.append(list(word.parts))
            used = word.width
    return rows[1:] or rows


def _balanced(words: list[_Word], em: float, width: float) -> list[Run]:
    """Return as few lines as fit, made as narrow as they can be, so that no word dangles."""
    count = len(_filled(words, width))
    narrow, wide = 0.0, width
    while count > 1 and wide - narrow > em / 4:
        middle = (narrow + wide) / 2
        narrow, wide = (narrow, middle) if len(_filled(words, middle)) == count else (middle, wide)
    return _joined(_filled(words, wide), em)


def _unwidowed(words: list[_Word], em: float, width: float) -> list[list[tuple[Run, int]]]:
    """Fill lines, and narrow them a little if that keeps a short word from standing alone on the last."""
    rows = _filled(words, width)
    trials = (_filled(words, width - step * em) for step in range(4 * (len(rows) > 1)))
    fair = (each for each in trials if sum(run.width for run, _ in each[-1]) > _SHORTEST_LINE * em)
    return next((each for each in fair if len(each) == len(rows)), rows)


def _joined(rows: list[list[tuple[Run, int]]], em: float) -> list[Run]:
    strut = Run((), 0, ASCENT * em, DESCENT * em)
    return [join([strut, *from_left_to_right(row)]) for row in rows]
