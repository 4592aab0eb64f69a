"""Drawing only the figure of a picture again, while its ground stays as it was.

The figure is all that has a slope or takes its colour from the palette's cycle: escapes and buds. Nothing
else changes while only the light turns or the colours cycle.
"""

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from animate.kernel import Samples
from animate.model.scene import Scene
from animate.numerics.compiling import empty
from animate.sampling.adaptive import TileSamples
from animate.sampling.patches import EVERY_PLACE, PATCH, Patch
from animate.sampling.threads import on_all_cores
from animate.sampling.tiles import CELLS, SIDE
from animate.shading.pixels import PixelMaker
from animate.shading.texels import WHITE


def ground_of(scene: Scene) -> Scene:
    """A scene that is the same for all that differ only in their figure."""
    # Lyapunov exponents colour every orbit from the cycle.
    cycle = {} if scene.method == "lyapunov" else {"palette_offset": 0.0, "palette_scale": 1.0}
    return scene._with({"light": 0.0} | cycle)


def _figure_cells(samples: TileSamples) -> np.ndarray:
    """A mask of the cells of a tile whose texels may take some light from the figure."""

    def stand_out(found: Samples) -> np.ndarray:
        pooled = found.get("stretch", -np.inf) > samples.stretch_limit
        return (found["step"] > 0) | (found.get("period", 0) > 1) | pooled

    cells = stand_out(samples.first)
    for start, count in zip(samples.starts, samples.counts, strict=True):
        row = {name: values[start : start + count] for name, values in samples.refined.items()}
        cells[samples.cells[:count]] |= stand_out(row)
    for stride in (1, SIDE):  # Denoising passes light on to the next cell.
        cells |= np.roll(cells, stride) | np.roll(cells, -stride)
    return cells


class _Part(NamedTuple):
    """The figure within one patch."""

    values: np.ndarray
    """All the patch's pixels, as they were last drawn."""
    mask: np.ndarray
    places: np.ndarray
    """Where the mask is true, and then zeros."""
    length: int
    lock: threading.Lock


class Figure:
    """Which tiles and pixels of a picture belong to its figure, and what all other pixels show."""

    def __init__(
        self,
        patches: Sequence[Patch],
        samples: Mapping[tuple[int, int], TileSamples],
        slots: Mapping[tuple[int, int], int],
        planes: tuple[np.ndarray, ...],
        maker_for: Callable[[tuple[np.ndarray, ...]], PixelMaker],
    ) -> None:
        """The `samples` of each tile were shaded into its slot of the atlas's `planes`."""
        masks = dict(zip(samples, on_all_cores(_figure_cells, samples.values()), strict=True))
        self.tiles = {place for place, mask in masks.items() if mask.any()}
        # The pixels that read the figure's cells are those that change when these go from black to white.
        black, white = (empty(len(planes[0]), np.int32) for _ in range(2))
        for place, mask in masks.items():
            own = slice(slots[place] * CELLS, (slots[place] + 1) * CELLS)
            black[own], white[own] = 0, mask * np.int32(WHITE)
        makers = [maker_for(each) for each in (planes, (black,) * len(planes), (white,) * len(planes))]

        def part(patch: Patch) -> _Part:
            values, dark, bright = (make(patch.first, EVERY_PLACE, patch.length) for make in makers)
            mask = reduce(np.logical_or, (dark != bright).T)
            mask[patch.length :] = False
            places, count = empty(len(mask), np.int32), int(np.count_nonzero(mask))
            places[:count], places[count:] = np.flatnonzero(mask), 0
            return _Part(values.copy(), mask, places, count, threading.Lock())

        parts = zip(patches, on_all_cores(part, patches), strict=True)
        self._parts = {patch.first.tobytes(): each for patch, each in parts}

    def draw(self, make: PixelMaker, patch: Patch, picture: np.ndarray) -> None:
        """Fill a patch of the picture, with only the figure made anew."""
        values, mask, places, count, lock = self._parts[patch.first.tobytes()]
        pixel = np.dtype(f"V{values.shape[1]}")
        with lock:  # Two panels may have one ground.
            if count:
                values.view(pixel)[:, 0][mask] = make(patch.first, places, count).view(pixel)[:count, 0]
            patch.put(values.reshape(*PATCH, -1), picture)
