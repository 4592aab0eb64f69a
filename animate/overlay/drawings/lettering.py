"""The fonts that stand in for those that a drawing names, and a line of text as outlines."""

from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import uharfbuzz as hb

from animate.errors import InputError
from animate.extras import packaged_file
from animate.model.marks.font import Font, FontFile
from animate.model.marks.styles import TextStyle
from animate.model.svg.cascade import Element
from animate.overlay.drawings.computed import Computed, node
from animate.shapes import Glyph
from animate.typesetting.fonts import UNITS, Face, bundled, face_for, opened
from animate.typesetting.runs import clusters, segments
from animate.typesetting.shaping import TextSegment

_BOLD, _REGULAR = 700, 400
_RULES = {"underline": 0.1, "line-through": -0.3, "overline": -0.9}
"""How far each of these lines lies below the baseline, in ems."""
_RULE_THICKNESS = 1 / 14


class Family(NamedTuple):
    name: str
    files: tuple[Path, ...]
    """Regular, bold, italic, and bold italic."""
    ascent: float
    descent: float
    line_height: float
    """These three are in ems, and are those of the font that the family stands in for."""

    def file(self, style: Computed) -> Path:
        return self.files[style.bold + 2 * style.italic]


@cache
def _families() -> dict[str, Family]:
    """Return each family under the words that ask for it. Each has the widths of the best known of those."""

    def matplotlibs(stem: str, *endings: str) -> tuple[Path, ...]:
        return tuple(bundled(stem + ending) for ending in ("", *endings))

    upright, italic = (
        packaged_file("fontpkg_arimo", f"files/Arimo{end}[wght].ttf") for end in ("", "-Italic")
    )
    endings = "-Bold", "-Oblique", "-BoldOblique"
    return {
        "mono courier consolas menlo monaco console": Family(
            "DejaVu Sans Mono", matplotlibs("DejaVuSansMono", *endings), 0.928, 0.236, 1.164
        ),
        "verdana dejavu-sans vera-sans": Family(
            "DejaVu Sans", matplotlibs("DejaVuSans", *endings), 0.928, 0.236, 1.164
        ),
        "sans arial arimo helvetica trebuchet tahoma calibri segoe roboto system-ui": Family(
            "Arimo", (upright, upright, italic, italic), 0.905, 0.212, 1.15
        ),
        "serif times georgia garamond cambria palatino roman stix": Family(
            "STIXGeneral", matplotlibs("STIXGeneral", "Bol", "Italic", "BolIta"), 0.891, 0.216, 1.15
        ),
    }


@lru_cache(maxsize=256)
def family_for(names: str) -> Family:
    """Return the family that is like the first known font in a `font-family`. The last resort is Arimo."""
    wanted = ["-".join(name.split()) for name in f"{names.lower()},sans".split(",")]
    families = _families().items()
    return next(
        family for name in wanted for words, family in families if any(w in name for w in words.split())
    )


class _DrawingSegment(TextSegment):
    """A film's text is set a little heavy. A drawing's must take the room that its author left for it."""

    @property
    def font(self) -> hb.Font:
        return _at_usual_weight(self.face, self.style.bold, self.style.italic)


class Lettering:
    """Sets the lines of one drawing, and notes the faces that it needs and the characters that none has."""

    def __init__(self, font: Font) -> None:
        self._font = font
        self.faces: set[Face] = set()
        self.missing: dict[str, None] = {}
        self.remedy = ""

    def needs_other_fonts(self, text: str, style: Computed) -> bool:
        own = family_for(style["font-family"]).file(style)
        faces = {self._face(cluster, own) for cluster in clusters(text) if not cluster.isspace()}
        self.faces.update(filter(None, faces))
        return bool(faces - {own})

    def width(self, text: str, style: Computed) -> float:
        spacing = style.length("letter-spacing") or 0
        shaped = (_shaped(segment) for segment in self._segments(text, style))
        return sum(width * style.size + spacing * len(glyphs) for glyphs, width in shaped)

    def outlines(self, text: str, style: Computed, x: float, y: float) -> Element:
        """Return a path for a line whose baseline starts at (x, y), with any underline."""
        steps, left, spacing, scale = [], x, style.length("letter-spacing") or 0, style.size / UNITS
        for segment in self._segments(text, style):
            glyphs, width = _shaped(segment)
            for index, (glyph, origin, _) in enumerate(glyphs):
                x0, y0 = x + origin.real * style.size + index * spacing, y + origin.imag * style.size
                for command, points in _contours(segment.font, glyph):
                    steps.append(
                        command + " ".join(f"{x0 + u * scale:.7g} {y0 - v * scale:.7g}" for u, v in points)
                    )
            x += width * style.size + len(glyphs) * spacing
        rules = (
            node(
                "rect",
                x=left,
                y=y + drop * style.size,
                width=max(x - left, 0),
                height=_RULE_THICKNESS * style.size,
            )
            for name, drop in _RULES.items()
            if name in style["text-decoration"]
        )
        return node("g", node("path", d="".join(steps), fill_rule="nonzero"), *rules)

    def _segments(self, text: str, style: Computed) -> list[TextSegment]:
        own = family_for(style["font-family"]).file(style)
        text = "".join(cluster if self._face(cluster, own) else "□" for cluster in clusters(text))
        # A browser takes a line's direction from its style, and not from its first letter.
        text = text if text.isascii() else ("\u200f" if style["direction"] == "rtl" else "\u200e") + text
        font = replace(self._font.suited_to(text), file=_read(own), colour_emoji=False)
        return [_DrawingSegment(*each) for each in segments(text, font, TextStyle(style.bold, style.italic))]

    def _face(self, cluster: str, own: Path) -> Face | None:
        try:
            return face_for(cluster, own)
        except InputError as error:
            self.missing[cluster] = None
            hint = error.remedy.partition(", or ")[2]
            self.remedy = f"Convert that text to paths{f', or {hint}' if hint else '.'}"
            return None


_read = cache(FontFile.read)


@lru_cache(maxsize=64)
def _at_usual_weight(face: Face, bold: bool, italic: bool) -> hb.Font:
    typeface = opened(face).face
    is_bold = opened(face).get_style_value(hb.StyleTag.WEIGHT) >= _BOLD
    if not any(axis.tag == "wght" for axis in typeface.axis_infos):
        return opened(face, bold and not is_bold, italic)
    font = hb.Font(typeface)
    font.scale = (UNITS, UNITS)
    font.set_variations({"wght": _BOLD if bold else _REGULAR})
    font.synthetic_slant = opened(face, bold, italic).synthetic_slant
    return font


@lru_cache(maxsize=4096)
def _shaped(segment: TextSegment) -> tuple[tuple[Glyph, ...], float]:
    return segment.glyphs()


@lru_cache(maxsize=4096)
def _contours(font: hb.Font, glyph: int) -> list[tuple[str, list[tuple[float, float]]]]:
    """Return a glyph as the commands of a path, each with its points in font units."""
    commands: list[tuple[str, list[tuple[float, float]]]] = []

    def recorder(command: str) -> Any:
        return lambda *values: commands.append((command, list(zip(values[:-1:2], values[1::2], strict=True))))

    pen = hb.DrawFuncs()
    pen.set_move_to_func(recorder("M"))
    pen.set_line_to_func(recorder("L"))
    pen.set_quadratic_to_func(recorder("Q"))
    pen.set_cubic_to_func(recorder("C"))
    pen.set_close_path_func(recorder("Z"))
    font.draw_glyph(glyph, pen)
    return commands
