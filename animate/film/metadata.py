"""The timeline that an output carries: putting it in, and recovering it. Imports no JAX."""

import base64
import os
import re
import shutil
import tempfile
import warnings
import zipfile
import zlib
from itertools import takewhile
from pathlib import Path

from animate import ffmpeg
from animate.errors import InputError, RenderError, RenderWarning
from animate.film import deck_notes
from animate.film.outputs import Embed
from animate.film.redaction import Shown, redacted, rejoined
from animate.seals import png_chunk
from animate.timeline import Timeline, embedded_text

# Files of every release are recognised by these marks, so they never change.
_MARK = "petalreel-timeline:"
NPZ_KEY = "timeline"
_PNG_KEY = b"petalreel\0"

_PNG_HEADER_BYTES = 33
_GIF_HEADER_BYTES = 13 + 3 * 256 + 19
_MOST_BYTES = 64 << 20


def text_of(timeline: Timeline, embed: Embed, shown: Shown) -> str:
    """Return the timeline as an output embeds it, or nothing, with a warning, if no file can hold it."""
    if embed == "none":
        return ""
    try:
        return embedded_text(timeline) if embed == "source" else redacted(timeline, shown)
    except InputError as error:
        warnings.warn(f"the output will not carry its timeline: {error.fault}", RenderWarning, stacklevel=2)
        return ""


def pack(text: str) -> str:
    """Return `text` as one line of ASCII that no container needs to escape, or nothing if it is empty."""
    return text and _MARK + base64.urlsafe_b64encode(zlib.compress(text.encode())).decode().rstrip("=")


def copy_stamped_png(png: bytes, target: Path, text: str) -> None:
    chunk = png_chunk(b"tEXt", _PNG_KEY + pack(text).encode()) if text else b""
    target.write_bytes(png[:_PNG_HEADER_BYTES] + chunk + png[_PNG_HEADER_BYTES:])


def copy_stamped_gif(source: Path, target: Path, text: str) -> None:
    """Copy a GIF that ffmpeg wrote, with a comment after its screen, colour table and loop count."""
    data = pack(text).encode()
    blocks = (data[start : start + 255] for start in range(0, len(data), 255))
    with source.open("rb") as plain, target.open("wb") as stamped:
        stamped.write(plain.read(_GIF_HEADER_BYTES))
        if data:
            stamped.write(b"\x21\xfe" + b"".join(bytes([len(block)]) + block for block in blocks) + b"\0")
        shutil.copyfileobj(plain, stamped)


def recover(path: str | os.PathLike[str]) -> str:
    """Return the text of the timeline that made a video, a deck, a picture or an NPZ file."""
    path = Path(path)
    if not path.is_file():
        raise InputError("there is no such file", "Name a video or a still made by petalreel.", str(path))
    try:
        text = _READERS.get(path.suffix.lower(), _from_video)(path)
    except (
        OSError,
        ValueError,
        LookupError,
        EOFError,
        RenderError,
        SyntaxError,
        zlib.error,
        zipfile.BadZipFile,
    ):
        text = ""
    if not text:
        raise InputError(
            "this file carries no timeline",
            "Use the file as petalreel wrote it: editors, converters and --embed none drop the timeline.",
            str(path),
        )
    return text


def _unpack(haystack: bytes) -> str:
    found = re.search(b"(?m)^(?:comment=)?" + _MARK.encode() + rb"([\w-]+)", haystack, re.IGNORECASE)
    if not found:
        return ""
    inflater = zlib.decompressobj()
    data = inflater.decompress(base64.urlsafe_b64decode(found[1] + b"=="), _MOST_BYTES)
    return data.decode() if inflater.eof else ""


def _from_video(path: Path) -> str:
    return _unpack(ffmpeg.run(*ffmpeg.source(path), "-f", "ffmetadata", "-").encode())


def _from_picture(path: Path) -> str:
    from PIL import Image

    with Image.open(path) as image:
        return _unpack(image.info.get("petalreel", "").encode() or image.info.get("comment", b""))


def _from_npz(path: Path) -> str:
    import numpy as np

    with path.open("rb") as file:
        return str(np.load(file)[NPZ_KEY])


def _from_page(path: Path) -> str:
    with path.open(encoding="utf-8") as file:
        # The clips come last, and may be large.
        head = "".join(takewhile(lambda line: " data-clip=" not in line[:40], file))
    return deck_notes.restored(_unpack(head.encode()), deck_notes.in_page(head))


def _from_presentation(path: Path) -> str:
    with zipfile.ZipFile(path) as deck, tempfile.TemporaryDirectory() as folder:
        clips = (Path(deck.extract(name, folder)) for name in deck.namelist() if name.endswith(".mp4"))
        texts = list(filter(None, map(_from_video, clips)))
        return deck_notes.restored(rejoined(texts), deck_notes.in_presentation(deck)) if texts else ""


def _from_pdf(path: Path) -> str:
    from PIL.PdfParser import PdfFormatError, PdfParser

    try:
        with PdfParser(str(path), mode="rb") as pdf:
            return _unpack(str(pdf.info.Keywords).encode())
    except (PdfFormatError, AttributeError):
        return ""


def _from_drawing(path: Path) -> str:
    with path.open("rb") as file:
        head = [*takewhile(lambda line: not line.lstrip().startswith(b"<defs"), file)]
    return _unpack(b"".join(head))


_READERS = {
    ".svg": _from_drawing,
    ".pdf": _from_pdf,
    ".html": _from_page,
    ".htm": _from_page,
    ".pptx": _from_presentation,
    ".png": _from_picture,
    ".jpg": _from_picture,
    ".jpeg": _from_picture,
    ".gif": _from_picture,
    ".npz": _from_npz,
}
