"""Saving a timeline's text in the encoding that its file had."""

import codecs
import errno
import itertools
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from animate.errors import InputError
from animate.files import replacing


class TextEncoding(NamedTuple):
    codec: str = "utf-8"
    byte_order_mark: bytes = b""

    def encode(self, text: str) -> bytes:
        return self.byte_order_mark + text.encode(self.codec)


_ENCODINGS = [
    TextEncoding(codec, mark)
    for codec in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    for mark in (b"", codecs.encode("\ufeff", codec))
]


def encoding_of(path: Path, text: str) -> TextEncoding | None:
    """The encoding in which the file holds exactly `text`, if it does."""
    with suppress(OSError):
        data = path.read_bytes()
        return next((each for each in _ENCODINGS if each.encode(text) == data), None)
    return None


def write(path: Path, text: str, encoding: TextEncoding) -> None:
    """Replace the file whole or not at all, keeping its permissions."""
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        with replacing(path) as part:
            part.write_bytes(encoding.encode(text))
            if path.exists():
                shutil.copymode(path, part)
    except OSError as error:
        remedy = "Your changes are still here. Put that right, and save again."
        raise InputError(f"cannot write {path.name} ({error.strerror})", remedy) from None


def unused_path(path: Path) -> Path:
    """`path` if nothing is there, or else the first free name among `talk-2.toml`, `talk-3.toml`, ..."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))
