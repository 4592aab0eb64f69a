"""Prose and numbers on one baseline, in whichever fonts have their characters."""

import itertools
from functools import lru_cache

import regex

from animate.model.marks.live import FIGURE_SPACE
from animate.model.marks.markup import PLAIN, TextStyle
from animate.typesetting.direction import from_left_to_right, levels
from animate.typesetting.fonts import Face, face_for
from animate.typesetting.shaping import script_of, shaped
from animate.typesetting.stamps import ASCENT, DESCENT, Run, Stamp, gap, join

__all__ = ["ASCENT", "DESCENT", "Run", "Stamp", "gap", "italic", "join", "prose", "tabular"]

DIGITS = "0123456789"


def clusters(text: str) -> list[str]:
    """What a reader sees as characters: each letter with its marks, and each emoji whole."""
    return regex.findall(r"\X", text)


@lru_cache(maxsize=1024)
def prose(text: str, em: float, face: Face | None = None, style: TextStyle = PLAIN) -> Run:
    """One line, in any mixture of scripts and directions."""
    stretches = itertools.groupby(zip(text, levels(text), strict=True), lambda pair: pair[1])
    line = [
        (one_way("".join(c for c, _ in pairs), em, face, style, level), level) for level, pairs in stretches
    ]
    return join(from_left_to_right(line))


@lru_cache(maxsize=4096)
def one_way(text: str, em: float, face: Face | None, style: TextStyle, level: int) -> Run:
    """Text that is all at one level of direction."""
    stretches: list[tuple[str, Face, str | None]] = []
    for cluster in clusters(text):
        found, script = face_for(cluster, face, style.italic), script_of(cluster)
        if stretches:
            before, its_face, its_script = stretches[-1]
            if found == its_face and (script == its_script or None in (script, its_script)):
                cluster, script = before + cluster, script or its_script
                del stretches[-1]
        stretches.append((cluster, found, script))
    runs = [shaped(characters, em, found, style, level % 2 == 1) for characters, found, _ in stretches]
    return join(reversed(runs) if level % 2 else runs)


def italic(text: str, em: float) -> Run:
    return prose(text, em, None, TextStyle(italic=True))


def tabular(text: str, em: float, face: Face | None = None, style: TextStyle = PLAIN) -> Run:
    """Without kerning and with digits of one width, so that changing one moves nothing."""
    return join(_cell(character, em, face, style) for character in text)


@lru_cache(maxsize=1024)
def _cell(character: str, em: float, face: Face | None, style: TextStyle) -> Run:
    """A whole number of pixels wide, so that cells are evenly spaced wherever they start."""
    run = prose(" " if character == FIGURE_SPACE else character, em, face, style)
    alike = (
        [prose(digit, em, face, style) for digit in DIGITS] if character in DIGITS + FIGURE_SPACE else [run]
    )
    width = round(max(each.width for each in alike))
    return run._replace(stamps=run.at(round((width - run.width) / 2), 0), width=width)
