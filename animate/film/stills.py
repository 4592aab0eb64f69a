"""Saving one picture, or its measurements, with the timeline that made it."""

import warnings
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from animate.errors import InputError, RenderWarning
from animate.files import Guard
from animate.film import metadata, outputs

if TYPE_CHECKING:
    from animate.compose.measuring import Measurements

_JPEG_ENDINGS = (".jpg", ".jpeg")
PICTURE_ENDINGS = (".png", *_JPEG_ENDINGS)
_JPEG_COMMENT_BYTES = 65_000


def check_still(path: Path, endings: Collection[str], guard: Guard, transparent: bool = False) -> None:
    """Refuse, before any work, a picture that could not be saved at `path`."""
    if path.suffix.lower() not in endings:
        raise InputError(
            "cannot tell the format from this name", f"End it in {', '.join(endings)}.", str(path)
        )
    if transparent and path.suffix.lower() in _JPEG_ENDINGS:
        raise outputs.opaque_only("JPEG", "Write a .png")
    guard.check(path)
    outputs.check_folder(path.parent)


def save_picture(
    picture: np.ndarray, path: Path, guard: Guard, embedded: str, dpi: float | None = None
) -> None:
    from PIL import Image

    image, scale = Image.fromarray(picture), {"dpi": (dpi, dpi)} if dpi else {}
    with guard.writing(path) as part:
        if path.suffix.lower() == ".png":
            image.save(part, "PNG", compress_level=3, **scale)
            metadata.copy_stamped_png(part.read_bytes(), part, embedded)
        else:
            image.save(part, "JPEG", quality=95, subsampling=0, comment=_comment(embedded), **scale)


def save_measurements(found: "Measurements", path: Path, guard: Guard, embedded: str) -> None:
    """Save each of the measurements that is not None under its own name."""
    place = "points" if found.is_turned else "extent"
    names = ("escape", "period", "basin", "lyapunov", "smooth", "distance", place)
    values = {name: getattr(found, name) for name in names}
    values[metadata.NPZ_KEY] = embedded or None
    arrays = {name: np.asarray(each) for name, each in values.items() if each is not None}
    with guard.writing(path) as part, part.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def _comment(embedded: str) -> str:
    packed = metadata.pack(embedded)
    if len(packed) <= _JPEG_COMMENT_BYTES:
        return packed
    warnings.warn("the timeline is too long for a JPEG to carry; a PNG would", RenderWarning, stacklevel=2)
    return ""
