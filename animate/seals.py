"""The seal by which petalreel knows its own output: the file's checksum, inserted where no reader looks.

Nothing is kept outside the file, so it is still known after a move, on another machine, or without a cache.
"""

import hashlib
import mmap
import re
import struct
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

# Files of every release are recognised by this mark and by the slots below, so they never change.
_MARK = b"petalreel-seal:"
_DIGITS = 32
BLANK = _MARK + b"0" * _DIGITS
"""A seal before its checksum is filled in."""
# Every slot lies within this many bytes of its file's end, unless the file is text.
_TAIL_BYTES = 1024


class _Slot(NamedTuple):
    """The place of a seal in one format."""

    before: bytes | None
    """A pattern for the bytes that follow the seal, or None if the format's writer puts a `BLANK` in."""
    framed: Callable[[bytes], bytes]
    """The seal as the format's own kind of comment or padding."""


def png_chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


_FREE_BOX = _Slot(rb"\Z", lambda seal: struct.pack(">I4s", 8 + len(seal), b"free") + seal)
_JPEG_COMMENT = _Slot(rb"\xff\xd9\Z", lambda seal: struct.pack(">2sH", b"\xff\xfe", 2 + len(seal)) + seal)
# The two zeros that gave the length of an empty comment become the end of this one.
_ZIP_COMMENT = _Slot(rb"\0\0\Z", lambda seal: struct.pack("<H", len(seal) + 2) + seal)
_HTML_COMMENT = _Slot(rb"\Z", lambda seal: b"<!-- %s -->\n" % seal)
_SLOTS = {
    ".mp4": _FREE_BOX,
    ".mov": _FREE_BOX,
    ".webm": _Slot(None, bytes),  # It is a tag, since nothing may follow the last element.
    ".gif": _Slot(rb";\Z", lambda seal: bytes([0x21, 0xFE, len(seal)]) + seal + b"\0"),
    ".png": _Slot(rb"\0\0\0\0IEND.{4}\Z", lambda seal: png_chunk(b"seAl", seal)),
    ".jpg": _JPEG_COMMENT,
    ".jpeg": _JPEG_COMMENT,
    ".npz": _ZIP_COMMENT,
    ".pptx": _ZIP_COMMENT,
    ".html": _HTML_COMMENT,
    ".htm": _HTML_COMMENT,
    ".qmd": _HTML_COMMENT,
    ".svg": _HTML_COMMENT,
    ".tex": _Slot(rb"\Z", lambda seal: b"%% %s\n" % seal),
    ".pdf": _Slot(rb">>\s*startxref\s*\d+\s*%%EOF\s*\Z", lambda seal: b"/Petalreel (%s)\n" % seal),
    ".vtt": _Slot(rb"\n", lambda seal: b" " + seal),  # The rest of the first line is a comment.
}


def seal(path: Path, ending: str) -> None:
    """Put the checksum into a finished file of the format `ending`. Other formats stay as they are."""
    if (slot := _SLOTS.get(ending.lower())) is None:
        return
    with path.open("r+b") as file:
        if slot.before:
            start = file.seek(0 if slot is _SLOTS[".vtt"] else max(0, path.stat().st_size - _TAIL_BYTES))
            found = re.search(slot.before, rest := file.read(), re.DOTALL)
            assert found, f"a {ending} file that was just written lacks its usual end"
            file.seek(start + found.start())
            file.write(slot.framed(BLANK) + rest[found.start() :])
            file.flush()
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            start, due = _due(data, slot)
        file.seek(start)
        file.write(due)


def is_sealed(path: Path) -> bool:
    """Tell whether this file, which must not be empty, is byte for byte as petalreel wrote it."""
    if (slot := _SLOTS.get(path.suffix.lower())) is None:
        return False
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        if data.rfind(_MARK) < 0:
            return False
        start, due = _due(data, slot)
        return data[start : start + len(due)] == due


def _due(data: mmap.mmap, slot: _Slot) -> tuple[int, bytes]:
    """Return where a file's framed seal starts, and the bytes that the rest of the file calls for there."""
    blank = slot.framed(BLANK)
    start = data.rfind(_MARK) - blank.index(_MARK)
    with memoryview(data) as view:
        digest = hashlib.sha256(view[:start])
        digest.update(view[start + len(blank) :])
    return start, slot.framed(_MARK + digest.hexdigest()[:_DIGITS].encode())
