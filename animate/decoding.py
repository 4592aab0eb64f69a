"""The one place where a user's file becomes text."""

import codecs
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from animate import limits
from animate.errors import InputError

_WINDOWS = "petalreel.windows"
"""A handler of errors, by which a byte that is not Unicode stands for its letter in Windows-1252."""


def _as_windows(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_WINDOWS, _as_windows)


def read_bytes(path: Path, kind: str, most: int = limits.FILE_BYTES) -> bytes:
    """Return what a file holds, within the limit on size. `kind` names the file in errors: "palette"."""
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", f"Check the path of the {kind}.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read ({reason})", f"Give the path of a {kind} file.") from None
    check_length(len(data), kind, most)
    return data


@contextmanager
def citing(path: Path) -> Iterator[None]:
    """Put the file's name into the place of an error, before the line's number if it has one."""
    try:
        yield
    except InputError as error:
        place = f"{path}:{error.place}" if error.place.isdigit() else error.place or str(path)
        raise InputError(error.fault, error.remedy, place) from None


def check_length(length: int, kind: str, most: int = limits.FILE_BYTES) -> None:
    if length > most:
        fault = f"the file is longer than the limit of {most:,} bytes"
        raise InputError(fault, f"Check that it is a {kind} file, or split it in two.")


def encoding_of(data: bytes) -> str:
    """Name the codec: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

    The rule of JSON serves all our formats, since each of them starts with an ASCII character.
    """
    return json.detect_encoding(data)


def decoded(data: bytes, errors: str = "strict") -> str:
    return data.decode(encoding_of(data), errors)


def foreign_text(data: bytes) -> str:
    """Return the text of another program's file, with plain line ends.

    Most of these files are older than UTF-8, and DOS ends a text with Ctrl-Z.
    """
    return re.sub(r"\r(?:\r*\n)?", "\n", decoded(data, _WINDOWS).partition("\x1a")[0].rstrip("\0"))
