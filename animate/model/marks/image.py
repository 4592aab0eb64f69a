"""A user's picture as a value, so that a worker needs no file, and its pixels at any size.

Pillow and the libraries for SVG are imported late, since most timelines have no picture.
"""

import io
import re
import struct
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from animate import limits
from animate.errors import InputError, RenderWarning
from animate.model.marks.digested import Digested
from animate.model.scene import Size
from animate.model.svg.links import is_xml
from animate.model.svg.stack import on_large_stack
from animate.parsing.kinds import Custom, String

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_BYTES = 32_000_000
MAX_PIXELS = 52_000_000

_PNG, _JPEG = b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff"
_DAMAGE = (OSError, SyntaxError, ValueError, EOFError, struct.error)
"""What Pillow raises for a broken file."""
_FORMATS = "Use a PNG, JPEG or SVG file."
_SHRINK = "Scale the picture down."


class ImageData(Digested):
    """The bytes of a PNG, a JPEG or a checked SVG."""

    @property
    def is_drawing(self) -> bool:
        return is_xml(self.data)

    @property
    def size(self) -> Size:
        """A bitmap's size in pixels, or the shape of a drawing."""
        return (self.fitted((100, 100)) if self.is_drawing else _opened(self.data)).size

    def fitted(self, box: Size) -> "Image":
        """Return the picture as large as fits in `box`, in sRGB with straight alpha.

        A drawing's text is left out, since `overlay.drawings` sets that.
        """
        return rasterised(self.data, box) if self.is_drawing else _fitted_bitmap(self.data, box)


def read_image(path: Path) -> ImageData:
    """Read a picture. Its first bytes tell its format, whatever its name."""
    try:
        if path.exists() and not path.is_file():
            raise InputError(f"'{path}' is not a file", _FORMATS)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        remedy = "Give its path from the timeline's folder."
        raise InputError(f"cannot read the image '{path}': {error.strerror}", remedy) from error
    try:
        if len(data) > MAX_BYTES:
            raise InputError(f"the file is over {MAX_BYTES // 10**6} MB", _SHRINK)
        if data.startswith((_PNG, _JPEG)):
            return _tried(data)
        if not is_xml(data):
            raise InputError("this is no PNG, JPEG or SVG", _FORMATS)
        return _drawing(data, f"'{path.name}'")
    except InputError as error:
        raise InputError(f"'{path.name}': {error.fault}", error.remedy) from error


def _read_svg_text(value: object) -> ImageData:
    # The text is already decoded, whatever encoding its XML declaration names.
    return _drawing(re.sub(r"^\s*<\?xml.*?\?>", "", String().read(value)).encode(), "the SVG")


SVG_TEXT = Custom(_read_svg_text, String().schema())


def _drawing(source: bytes, name: str) -> ImageData:
    from animate.model.svg.cleaning import Cleaner

    cleaner = Cleaner(_media_type)
    image = _tried(cleaner.cleaned(source))
    for part, remedy in cleaner.gaps.items():
        warnings.warn(f"{name} is drawn without {part}. {remedy}", RenderWarning, stacklevel=2)
    return image


def _media_type(data: bytes) -> str:
    """Check a bitmap within a drawing, where GIF and WebP may also stand."""
    return f"image/{_opened(data).format}".lower()


def _tried(data: bytes) -> ImageData:
    """Return a picture after drawing it once and small, so that damage is found before a render starts."""
    image = ImageData(data)
    image.fitted((32, 32))
    return image


def _opened(data: bytes) -> "Image":
    """Return a bitmap of which only the header is read, after checking its size."""
    from PIL.GifImagePlugin import GifImageFile
    from PIL.Image import DecompressionBombError
    from PIL.JpegImagePlugin import JpegImageFile
    from PIL.PngImagePlugin import PngImageFile
    from PIL.WebPImagePlugin import WebPImageFile

    readers: dict[bytes, Callable[[io.BytesIO], Image]] = {
        _PNG[:4]: PngImageFile,
        b"GIF8": GifImageFile,
        b"RIFF": WebPImageFile,
    }
    try:
        image = readers.get(data[:4], JpegImageFile)(io.BytesIO(data))
    except (*_DAMAGE, DecompressionBombError) as error:
        raise _damaged(error) from error
    limits.check_count(image.width * image.height, MAX_PIXELS, "pixels", _SHRINK)
    return image


def _damaged(error: Exception) -> InputError:
    return InputError(f"the picture is damaged ({error})", "Export it again.")


def _fitted_bitmap(data: bytes, box: Size) -> "Image":
    from PIL import Image, ImageOps

    image = _opened(data)
    try:
        image.draft(None, (2 * max(box), 2 * max(box)))  # A large JPEG decodes faster at a part of its size.
        ImageOps.exif_transpose(image, in_place=True)
        image = _in_srgb(image)
    except _DAMAGE as error:
        raise _damaged(error) from error
    scale = min(box[0] / image.width, box[1] / image.height)
    size = (max(1, round(scale * image.width)), max(1, round(scale * image.height)))
    return image.resize(size, Image.Resampling.LANCZOS)


def _in_srgb(image: "Image") -> "Image":
    from PIL import ImageCms

    if image.mode.startswith("I"):  # Sixteen bits of grey, which `convert` would clip.
        image = image.point(lambda level: level / 257 + 0.5).convert("L")
    if profile := image.info.get("icc_profile"):
        with suppress(ImageCms.PyCMSError):  # A profile that does not fit is ignored, as browsers do.
            source = image if image.mode == "CMYK" else image.convert("RGBA")
            srgb = ImageCms.createProfile("sRGB")
            mode = "RGB" if image.mode == "CMYK" else "RGBA"
            image = ImageCms.profileToProfile(source, io.BytesIO(profile), srgb, outputMode=mode) or image
    return image.convert("RGBA")


def rasterised(drawing: bytes, box: Size, fonts: Sequence[Path] = ()) -> "Image":
    """Draw a cleaned SVG. The system's fonts are left out, since two workers could have different ones."""
    import resvg_py
    from PIL import Image

    draw = partial(
        resvg_py.svg_to_bytes,
        svg_string=drawing.decode(),
        width=box[0],
        height=box[1],
        dpi=96,
        skip_system_fonts=True,
        font_files=list(map(str, fonts)) or None,
    )
    try:
        png = on_large_stack(draw)
    except ValueError as error:
        raise InputError(f"the SVG cannot be drawn: {error}", "Export it again.") from error
    return Image.open(io.BytesIO(bytes(png))).convert("RGBA")
