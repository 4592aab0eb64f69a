"""A file's bytes as text, in whichever form of Unicode an editor saved it."""

import codecs
from pathlib import Path

from animate import limits
from animate.errors import InputError

_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)


def read_text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError(
            "there is no such file", "Check the path, or start one with: petalreel new"
        ) from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"the file cannot be read ({reason})", "Give the path of a timeline file.") from None
    check_length(len(data))
    return _decode(data, str(path))


def check_length(length: int) -> None:
    if length > limits.FILE_BYTES:
        fault = f"the file is longer than the limit of {limits.FILE_BYTES:,} bytes"
        raise InputError(fault, "Check that it is a timeline, or split it in two.")


def _decode(data: bytes, name: str) -> str:
    encoding = next((encoding for marks, encoding in _MARKED_ENCODINGS if data.startswith(marks)), "utf-8")
    if data.startswith(b"\x89PNG") or data[4:8] == b"ftyp":
        raise InputError("this is a picture or a video", f"Recover its timeline with: petalreel new {name}")
    if encoding == "utf-8" and data[:2].count(0) == 1:
        # A timeline starts with an ASCII character, so a zero beside it can only be UTF-16.
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(
            f"byte 0x{data[error.start]:02x} is not {encoding.upper()}; it may be in a legacy code page",
            "Save it with the encoding UTF-8.",
            f"{name}:{line}",
        ) from None
