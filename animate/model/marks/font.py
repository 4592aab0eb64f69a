"""How a film's text is set. A user's font is held as a value, so that a worker needs no file."""

import struct
from dataclasses import dataclass, replace
from pathlib import Path

from animate.errors import InputError
from animate.model.marks.digested import Digested
from animate.model.marks.language import USUAL_HAN, han_language, is_written_in_han

_MOST_BYTES = 128 * 2**20
_SIGNATURES = (b"\0\1\0\0", b"OTTO", b"true", b"ttcf")


class FontFile(Digested):
    """The bytes of a TrueType or OpenType file."""

    @classmethod
    def read(cls, path: Path) -> "FontFile":
        remedy = "Give the path of a .ttf, .otf or .ttc file."
        try:
            with path.open("rb") as file:
                data = file.read(_MOST_BYTES + 1)
        except OSError as error:
            raise InputError(f"cannot read the font '{path}': {error.strerror}", remedy) from error
        if not data.startswith(_SIGNATURES):
            raise InputError(f"'{path}' is not a font", remedy)
        if len(data) > _MOST_BYTES:
            raise InputError(f"the font '{path}' is over {_MOST_BYTES >> 20} MB", "Use a smaller one.")
        if not _is_whole(data):
            raise InputError(f"the font '{path}' is cut short", "Copy or download it again.")
        return cls(data)


@dataclass(frozen=True)
class Font:
    """The choices that all of a film's text shares."""

    file: FontFile | None = None
    """The user's font, which is tried first."""
    language: str | None = None
    """The language that the timeline names, as a tag of BCP 47."""
    likely_han: str = USUAL_HAN
    """The language that the Han characters seem to be in."""
    colour_emoji: bool = False
    sans: bool = False
    """Whether prose is set without serifs."""

    @classmethod
    def read(cls, path: Path) -> "Font":
        return cls(FontFile.read(path))

    @property
    def han(self) -> str:
        """The language whose forms Han characters take."""
        return self.language if self.language and is_written_in_han(self.language) else self.likely_han

    def suited_to(self, text: str) -> "Font":
        """Return this font with `likely_han` changed to another language, if `text` shows one."""
        return self if text.isascii() else replace(self, likely_han=han_language(text, self.likely_han))


DEFAULT_FONT = Font()


def _is_whole(data: bytes) -> bool:
    """Say whether every table of the first face lies within the file. A missing one draws blanks."""
    try:
        (start,) = struct.unpack_from(">I", data, 12) if data.startswith(b"ttcf") else (0,)
        (count,) = struct.unpack_from(">H", data, start + 4)
        tables = (struct.unpack_from(">8xII", data, start + 12 + 16 * index) for index in range(count))
        return all(offset + length <= len(data) for offset, length in tables)
    except struct.error:
        return False
