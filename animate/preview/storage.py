"""Saving a timeline's text in the encoding that its file had."""

import codecs
import errno
import itertools
import os
import shutil
from pathlib import Path

from animate.decoding import encoding_of
from animate.errors import InputError
from animate.files import replacing


def encoded_like(path: Path, text: str) -> bytes:
    """Return `text` in the encoding of the file at `path`, or in UTF-8 if there is none."""
    try:
        with path.open("rb") as file:
            opening = file.read(4)
    except OSError:
        opening = b""
    # After a byte-order mark, Python writes only the machine's own order.
    if opening.startswith(codecs.BOM_UTF16_BE):
        return codecs.BOM_UTF16_BE + text.encode("utf-16-be")
    return text.encode(encoding_of(opening))


def write(path: Path, data: bytes) -> None:
    """Replace the file whole or not at all, keeping its permissions."""
    try:
        if path.exists() and not os.access(path, os.W_OK):
            raise PermissionError(errno.EACCES, "the file is read-only")
        with replacing(path) as part:
            part.write_bytes(data)
            if path.exists():
                shutil.copymode(path, part)
    except OSError as error:
        remedy = "Your changes are still here. Put that right, and save again."
        raise InputError(f"cannot write {path.name} ({error.strerror})", remedy) from None


def unused_path(path: Path) -> Path:
    """Return `path` if nothing is there, or else the first free name such as `talk-2.toml`."""
    numbered = (path.with_stem(f"{path.stem}-{number}") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], numbered) if not os.path.lexists(each))
