"""Saving one picture, or its measurements, with the timeline that made it."""

import warnings
from collections.abc import Collection
from pathlib import Path

import numpy as np

from animate import files
from animate.errors import InputError, RenderWarning
from animate.film import metadata, outputs

PICTURE_ENDINGS = (".png", ".jpg", ".jpeg")
_JPEG_COMMENT_BYTES = 65_000


def check_still(path: Path, endings: Collection[str]) -> None:
    if path.suffix.lower() not in endings:
        raise InputError(
            "cannot tell the format from this name", f"End it in {', '.join(endings)}.", str(path)
        )
    outputs.check_file(path)


def save_picture(picture: np.ndarray, path: Path, embedded: str) -> None:
    from PIL import Image

    image = Image.fromarray(picture)
    with files.replacing(path) as part:
        if path.suffix.lower() == ".png":
            image.save(part, "PNG", compress_level=3)
            metadata.stamp_png(part, embedded)
        else:
            image.save(part, "JPEG", quality=95, subsampling=0, comment=_comment(embedded))


def save_measurements(name: str, values: np.ndarray, path: Path, embedded: str) -> None:
    arrays = {name: values, metadata.NPZ_KEY: np.array(embedded)} if embedded else {name: values}
    with files.replacing(path) as part, part.open("wb") as file:
        np.savez_compressed(file, allow_pickle=False, **arrays)


def _comment(embedded: str) -> str:
    packed = metadata.pack(embedded)
    if len(packed) <= _JPEG_COMMENT_BYTES:
        return packed
    warnings.warn("the timeline is too long for a JPEG to carry; a PNG would", RenderWarning, stacklevel=2)
    return ""
