"""The text of a timeline file. Its words are drawn, so a byte that is not Unicode is refused."""

from pathlib import Path

from animate.decoding import decoded, read_bytes
from animate.errors import InputError


def read_text(path: Path) -> str:
    data = read_bytes(path, "timeline")
    if data.startswith(b"\x89PNG") or data[4:8] == b"ftyp":
        raise InputError("this is a picture or a video", f"Recover its timeline with: petalreel new {path}")
    try:
        return decoded(data)
    except UnicodeDecodeError as error:
        byte = error.object[error.start]
        line = decoded(error.object[: error.start], "replace").count("\n") + 1
        raise InputError(
            f"byte 0x{byte:02x} is not {error.encoding.upper()}; it may be in a legacy code page",
            "Save it with the encoding UTF-8.",
            f"{path}:{line}",
        ) from None
