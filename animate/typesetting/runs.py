"""Prose and numbers on one baseline, in whichever fonts have their characters."""

import itertools
from functools import lru_cache

import regex

from animate.model.marks.font import DEFAULT_FONT, Font
from animate.model.marks.live import FIGURE_SPACE
from animate.model.marks.styles import PLAIN, TextStyle
from animate.typesetting.baseline import ASCENT, DESCENT, Run, gap, join
from animate.typesetting.direction import from_left_to_right, levels
from animate.typesetting.fonts import Face, face_in, is_cjk
from animate.typesetting.shaping import TextSegment, script_of, shaped

__all__ = ["ASCENT", "DESCENT", "Run", "gap", "join", "prose", "segments", "tabular"]

DIGITS = "0123456789"


def clusters(text: str) -> list[str]:
    """Return what a reader sees as characters: each letter with its marks, and each emoji whole."""
    return regex.findall(r"\X", text)


def segments(line: str, font: Font = DEFAULT_FONT, style: TextStyle = PLAIN) -> list[TextSegment]:
    """Split a line in any mixture of scripts and directions. The segments come from left to right."""
    stretches = itertools.groupby(zip(line, levels(line), strict=True), lambda pair: pair[1])
    return from_left_to_right(
        (segment, level)
        for level, pairs in stretches
        for segment in _segments("".join(character for character, _ in pairs), font, style, level)
    )


def _segments(text: str, font: Font, style: TextStyle, level: int) -> list[TextSegment]:
    """Split text that is all at one level of direction. The segments come in the order of reading."""
    stretches: list[tuple[str, Face, str | None]] = []
    for cluster in clusters(text):
        found, script = face_in(cluster, font, style), script_of(cluster)
        if stretches:
            before, its_face, its_script = stretches[-1]
            if found == its_face and (script == its_script or None in (script, its_script)):
                cluster, script = before + cluster, script or its_script
                del stretches[-1]
        stretches.append((cluster, found, script))
    return [
        TextSegment(part, face, style, level % 2 == 1, font.han if any(map(is_cjk, part)) else font.language)
        for part, face, _ in stretches
    ]


@lru_cache(maxsize=1024)
def prose(text: str, em: float, font: Font = DEFAULT_FONT, style: TextStyle = PLAIN) -> Run:
    """Set one line, in any mixture of scripts and directions."""
    return join(shaped(segment, em) for segment in segments(text, font, style))


@lru_cache(maxsize=4096)
def one_way(text: str, em: float, font: Font, style: TextStyle, level: int) -> Run:
    """Set text that is all at one level of direction."""
    runs = [shaped(segment, em) for segment in _segments(text, font, style, level)]
    return join(reversed(runs) if level % 2 else runs)


def tabular(text: str, em: float, font: Font = DEFAULT_FONT, style: TextStyle = PLAIN) -> Run:
    """Set text without kerning and with digits of one width, so that changing one moves nothing."""
    return join(_cell(character, em, font, style) for character in text)


@lru_cache(maxsize=1024)
def _cell(character: str, em: float, font: Font, style: TextStyle) -> Run:
    """Set a character in a whole number of pixels, so that cells are evenly spaced wherever they start."""
    run = prose(" " if character == FIGURE_SPACE else character, em, font, style)
    alike = (
        [prose(digit, em, font, style) for digit in DIGITS] if character in DIGITS + FIGURE_SPACE else [run]
    )
    width = round(max(each.width for each in alike))
    return run._replace(shapes=run.at(round((width - run.width) / 2), 0), width=width)
