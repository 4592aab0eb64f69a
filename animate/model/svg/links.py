"""The pictures that a drawing carries within itself, as `data:` addresses."""

import base64
import binascii
from urllib.parse import unquote_to_bytes

from animate.errors import InputError

DRAWING = "data:image/svg+xml;base64,"


def is_xml(data: bytes) -> bool:
    """Say whether the data starts with "<", after any byte-order mark, white space or zero of UTF-16."""
    return data.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"<")


def content_of(link: str) -> bytes:
    """Return the bytes that a `data:` address holds."""
    header, _, payload = link.partition(",")
    data = unquote_to_bytes(payload)
    try:
        return base64.b64decode(data + b"==") if header.lower().endswith("base64") else data
    except binascii.Error as error:
        raise InputError("a picture inside the SVG is damaged", "Export it again.") from error


def link_to(data: bytes, start: str = DRAWING) -> str:
    """Return a `data:` address that holds these bytes."""
    return start + base64.b64encode(data).decode()
