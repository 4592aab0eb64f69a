"""Which font draws a character: the user's, then DejaVu, then the `cjk` extra's. Never the system's."""

import importlib.util
import io
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont

from animate.errors import InputError
from animate.extras import install_hint
from animate.model.marks import Font

Face = Path | Font

_NONCHARACTER = "\U0010ffff"


def _package_file(package: str, name: str) -> Path | None:
    """Found without importing the package: matplotlib takes longer to import than a still to draw."""
    spec = importlib.util.find_spec(package)
    return Path(spec.origin).parent / name if spec and spec.origin else None


@cache
def bundled(name: str = "DejaVuSans") -> Path:
    path = _package_file("matplotlib", f"mpl-data/fonts/ttf/{name}.ttf")
    if path is None or not path.is_file():
        raise InputError(f"matplotlib's font {name} is missing", "Reinstall matplotlib with pip.")
    return path


def _cjk() -> Path | None:
    return _package_file("noto_cjk_sans_jp_regular", "NotoSansCJKjp-Regular.otf")


@lru_cache(maxsize=32)
def sized(face: Face, em: float) -> ImageFont.FreeTypeFont:
    source = io.BytesIO(face.data) if isinstance(face, Font) else face
    try:
        # The other engine depends on system libraries, so two workers could disagree.
        return ImageFont.truetype(source, max(em, 1), layout_engine=ImageFont.Layout.BASIC)
    except OSError as error:
        raise InputError(f"the font cannot be used: {error}", "Give another .ttf or .otf file.") from error


@lru_cache(maxsize=8192)
def has_glyph(face: Face, character: str) -> bool:
    """A font draws every character that it lacks as it draws a noncharacter."""
    font = sized(face, 24)
    drawn, box = font.getmask(character), font.getmask(_NONCHARACTER)
    return (drawn.size, bytes(drawn)) != (box.size, bytes(box))


def face_for(character: str, first: Face | None) -> Face:
    if unicodedata.bidirectional(character) in ("R", "AL", "RLE", "RLO", "RLI"):
        fault = f"{named(character)} is written from right to left, which cannot be typeset"
        raise InputError(fault, "Use a script that runs from left to right.")
    for face in (first, bundled()):
        if face and has_glyph(face, character):
            return face
    cjk = _cjk()
    if cjk and has_glyph(cjk, character):
        return cjk
    remedy = "Set 'font' to a font file that has it."
    if not cjk and is_cjk(character):
        remedy = f"Set 'font' to a file that has it, or add Noto Sans CJK. {install_hint('cjk')}"
    raise InputError(f"no font has a glyph for {named(character)}", remedy)


def is_cjk(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WFH" and unicodedata.category(character) != "So"


def named(character: str) -> str:
    return f"{character!r} (U+{ord(character):04X} {unicodedata.name(character, 'with no name')})"
