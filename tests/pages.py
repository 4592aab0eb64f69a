"""Vector pages as other programs draw and read them."""

import io
import subprocess
from pathlib import Path

import numpy as np
from browsers import need_program
from PIL import Image

ALIKE, ALIKE_WITH_IMAGES = 24, 40
"""Bounds of `difference`. Poppler stretches an image to its own pixels."""


def poppler(tool, *arguments):
    """Return what one of Poppler's programs prints. It must find no fault in the file."""
    done = subprocess.run([need_program(tool), *map(str, arguments)], check=True, capture_output=True)
    assert not done.stderr
    return done.stdout


def text_in(pdf, page=1):
    return " ".join(poppler("pdftotext", "-enc", "UTF-8", "-f", page, "-l", page, pdf, "-").decode().split())


def by_poppler(pdf, size, page=1):
    """Return a page as (H, W, 3). It is drawn large, since Poppler moves glyphs and rules onto its pixels."""
    scale = ("-scale-to-x", 4 * size[0], "-scale-to-y", 4 * size[1])
    return np.asarray(
        Image.open(io.BytesIO(poppler("pdftoppm", *scale, "-f", page, "-l", page, pdf))).reduce(4)
    )


def by_chromium(page, svg, size):
    page.set_viewport_size({"width": size[0], "height": size[1]})
    page.goto(Path(svg).resolve().as_uri())
    page.evaluate("Object.assign(document.documentElement.style, {width: '100%', height: '100%'})")
    return np.asarray(Image.open(io.BytesIO(page.screenshot())).convert("RGB"))


def difference(first, second):
    """Return the most levels by which a block of 4 × 4 pixels differs."""
    blocks = [np.asarray(Image.fromarray(each).reduce(4), int) for each in (first, second)]
    return np.abs(blocks[0] - blocks[1]).max()
