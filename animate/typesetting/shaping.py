"""Characters of one font, script and direction, turned into glyphs by HarfBuzz."""

import itertools
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import regex
import uharfbuzz as hb

from animate.model.marks.styles import TextStyle
from animate.shapes import Glyph, Glyphs
from animate.typesetting.baseline import ASCENT, DESCENT, Run, colour_of, join
from animate.typesetting.fonts import UNITS, Face, is_cjk, opened

_SMALL_CAPS = 0.78
"""The size of the capitals that stand for small ones in a face that has none."""


class TextSegment(NamedTuple):
    """Characters that are shaped together, since they share a face, a script and a direction."""

    text: str
    face: Face
    style: TextStyle
    right_to_left: bool
    language: str | None

    @property
    def font(self) -> hb.Font:
        return opened(self.face, self.style.bold, self.style.italic)

    def glyphs(self) -> tuple[tuple[Glyph, ...], float]:
        """Return the glyphs from left to right, and their width in ems."""
        buffer = hb.Buffer()
        buffer.add_str(self.text)
        buffer.direction = "rtl" if self.right_to_left else "ltr"
        buffer.language = self.language or "und"  # Else the locale would choose among a font's forms.
        buffer.guess_segment_properties()
        if not buffer.script and is_cjk(self.text[0]):  # Fonts list the forms of punctuation under a script.
            buffer.script = "Hani"
        hb.shape(self.font, buffer, {"smcp": self.style.small_caps})
        placed = list(zip(buffer.glyph_infos, buffer.glyph_positions or (), strict=True))
        # A cluster's widest glyph stands for all of its characters, and its dots and accents for none.
        by_width = sorted(range(len(placed)), key=lambda index: placed[index][1].x_advance)
        widest = {placed[index][0].cluster: index for index in by_width}
        texts = {widest[a]: self.text[a:b] for a, b in itertools.pairwise([*sorted(widest), len(self.text)])}
        glyphs, x = [], 0
        for index, (info, place) in enumerate(placed):
            origin = complex(x + place.x_offset, -place.y_offset) / UNITS
            glyphs.append(Glyph(info.codepoint, origin, texts.get(index, "")))
            x += place.x_advance
        return tuple(glyphs), x / UNITS


@lru_cache(maxsize=4096)
def script_of(cluster: str) -> str | None:
    """Return a character's script, or None for what scripts share, such as digits and punctuation."""
    buffer = hb.Buffer()
    buffer.add_str(cluster)
    buffer.guess_segment_properties()
    return buffer.script


@lru_cache(maxsize=4096)
def shaped(segment: TextSegment, em: float) -> Run:
    """Set a segment. Where its face has no small capitals, they are made from its capitals."""
    if not segment.style.small_caps or _has_small_caps(segment):
        return _set(segment, em)
    cases = itertools.groupby(regex.findall(r"\X", segment.text), str.islower)
    return join(
        _set(segment._replace(text="".join(letters).upper()), em * _SMALL_CAPS if is_small else em)
        for is_small, letters in cases
    )


def _has_small_caps(segment: TextSegment) -> bool:
    """Say whether the face changes the segment's small letters, or there are none to change."""
    without = segment._replace(style=replace(segment.style, small_caps=False))
    return segment.text == segment.text.upper() or segment.glyphs() != without.glyphs()


def _set(segment: TextSegment, em: float) -> Run:
    (glyphs, width), style = segment.glyphs(), segment.style
    shape = Glyphs(segment.font, glyphs, em, width, segment.text, style, colour=colour_of(style.colour))
    return Run((shape,), width * em, ASCENT * em, DESCENT * em)
