"""A PDF's fonts, which are built from the outlines that its pages use.

So variable fonts, synthetic bold and the symbols of maths all become plain TrueType, exactly as they are
drawn in pixels, and nothing of a font but the glyphs on show goes into the file.
"""

import hashlib
import io
import re

import pydyf
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.cu2quPen import Cu2QuPen
from fontTools.pens.ttGlyphPen import TTGlyphPen

from animate.shapes.outlines import Outline

_UNITS = 2000
_ASCENT, _DESCENT = 0.88, -0.26
_SYMBOLIC = 4
_ENTRIES_A_BLOCK = 100  # The most that a block of a CMap may have.
_CMAP = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <ffff> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


class EmbeddedFont:
    """The glyphs of one face, each with a code. A glyph that stands for two texts has two codes."""

    def __init__(self, name: str) -> None:
        self._name = re.sub("[^A-Za-z0-9-]", "", name)[:56] or "Font"
        self._codes: dict[tuple[Outline, str, int], int] = {(Outline(()), "", 0): 0}

    def code(self, outline: Outline, text: str, advance: int) -> int:
        """Return the code of a glyph, given in ems, whose advance is in thousandths of an em."""
        return self._codes.setdefault((outline, text, advance), len(self._codes))

    def add_to(self, pdf: pydyf.PDF) -> bytes:
        """Put the font into the document, and return a reference to it."""
        data, box = self._truetype()
        tag = "".join(chr(ord("A") + byte % 26) for byte in hashlib.sha256(data).digest()[:6])
        name = f"/{tag}+{self._name}"
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": name,
            "Flags": _SYMBOLIC,
            "FontBBox": pydyf.Array(box),
            "ItalicAngle": 0,
            "Ascent": round(1000 * _ASCENT),
            "Descent": round(1000 * _DESCENT),
            "CapHeight": 714,
            "StemV": 80,
            "FontFile2": added(pdf, pydyf.Stream([data], {"Length1": len(data)}, compress=True)),
        }
        system = {"Registry": pydyf.String("Adobe"), "Ordering": pydyf.String("Identity"), "Supplement": 0}
        glyphs = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": name,
            "CIDSystemInfo": pydyf.Dictionary(system),
            "CIDToGIDMap": "/Identity",
            "W": pydyf.Array([0, pydyf.Array(advance for _, _, advance in self._codes)]),
            "FontDescriptor": added(pdf, pydyf.Dictionary(descriptor)),
        }
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": name,
            "Encoding": "/Identity-H",
            "DescendantFonts": pydyf.Array([added(pdf, pydyf.Dictionary(glyphs))]),
            "ToUnicode": added(pdf, pydyf.Stream([self._to_unicode()], compress=True)),
        }
        return added(pdf, pydyf.Dictionary(font))

    def _to_unicode(self) -> str:
        entries = [
            f"<{code:04x}> <{text.encode('utf-16-be').hex()}>"
            for (_, text, _), code in self._codes.items()
            if code
        ]
        blocks = (
            entries[start : start + _ENTRIES_A_BLOCK] for start in range(0, len(entries), _ENTRIES_A_BLOCK)
        )
        return _CMAP.format(
            "\n".join(f"{len(each)} beginbfchar {' '.join(each)} endbfchar" for each in blocks)
        )

    def _truetype(self) -> tuple[bytes, list[int]]:
        """Return the font's file, and the box of all its glyphs in thousandths of an em."""
        names = [".notdef", *(f"g{code}" for code in range(1, len(self._codes)))]
        glyphs = {name: _glyph(outline) for name, (outline, _, _) in zip(names, self._codes, strict=True)}
        advances = (max(advance, 0) * _UNITS // 1000 for _, _, advance in self._codes)
        builder = FontBuilder(_UNITS)
        builder.updateHead(created=0, modified=0)  # The same page then gives the same bytes.
        builder.setupGlyphOrder(names)
        builder.setupCharacterMap({})
        builder.setupGlyf(glyphs)
        metrics = zip(advances, (getattr(glyph, "xMin", 0) for glyph in glyphs.values()), strict=True)
        builder.setupHorizontalMetrics(dict(zip(names, metrics, strict=True)))
        builder.setupHorizontalHeader(ascent=round(_ASCENT * _UNITS), descent=round(_DESCENT * _UNITS))
        builder.setupNameTable({"familyName": self._name, "styleName": "Regular", "psName": self._name})
        builder.setupPost(keepGlyphNames=False)
        builder.save(file := io.BytesIO())
        head = builder.font["head"]
        return file.getvalue(), [
            1000 * side // _UNITS for side in (head.xMin, head.yMin, head.xMax, head.yMax)
        ]


def _glyph(outline: Outline) -> object:
    glyph = TTGlyphPen(None)
    pen = Cu2QuPen(glyph, max_err=1)
    for contour in outline.contours:
        curves = [[(point.real, -point.imag) for point in curve] for curve in (contour * _UNITS).tolist()]
        pen.moveTo(curves[0][0])
        for _, *points in curves:
            pen.curveTo(*points)
        pen.closePath()
    return glyph.glyph()


def added(pdf: pydyf.PDF, item: pydyf.Object) -> bytes:
    """Put an object into the document, and return a reference to it."""
    pdf.add_object(item)
    return item.reference
