"""A contact sheet: pictures in a labelled grid."""

import math
from collections.abc import Sequence

import numpy as np

from animate.colour.srgb import channels
from animate.shapes import Bitmap, Fill, Shape, inked
from animate.shapes.outlines import box
from animate.shapes.pixels import draw
from animate.typesetting.runs import Run, prose

_GROUND, _RIM, _INK = "#15181f", "#343a47", "#e4e7ee"
_ASPECT = 16 / 9


def contact_sheet(pictures: Sequence[np.ndarray], labels: Sequence[str]) -> np.ndarray:
    """Return a sheet of pictures of one size, unscaled and in reading order, each above its label."""
    height, width = pictures[0].shape[:2]
    em = max(12, round(math.sqrt(width * height) / 20))
    gap, strip = em, round(1.7 * em)
    pitch = (width + gap, height + strip + gap // 2)
    columns = _columns(len(pictures), pitch)
    rows = math.ceil(len(pictures) / columns)
    sheet = np.full((rows * pitch[1] + gap, columns * pitch[0] + gap, 3), channels(_GROUND), np.uint8)
    shapes: list[Shape] = []
    for index, (picture, label) in enumerate(zip(pictures, labels, strict=True)):
        x, y = gap + index % columns * pitch[0], gap + index // columns * pitch[1]
        rim = Fill(box(complex(width + 2, height + 2)), at=complex(x - 1, y - 1), colour=_RIM)
        words = _fitted(label, em, width).at(x, y + height + round(1.3 * em))
        shapes += [rim, Bitmap(picture, at=complex(x, y)), inked(_INK, words)]
    draw(sheet, shapes)
    return sheet


def _columns(count: int, pitch: tuple[int, int]) -> int:
    """Return the number of columns that comes nearest to a screen's shape and leaves few empty places."""

    def cost(columns: int) -> float:
        rows = math.ceil(count / columns)
        shape = columns * pitch[0] / (rows * pitch[1])
        return abs(math.log(shape / _ASPECT)) + 3 * (rows * columns - count) / count

    return min(range(1, count + 1), key=cost)


def _fitted(label: str, em: int, width: int) -> Run:
    line = " ".join(label.splitlines())
    runs = (prose(line, size) for size in range(em, 0, -1))
    return next((run for run in runs if run.width <= width), prose("", em))
