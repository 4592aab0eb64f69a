"""From a survey to colours: samples averaged in linear light, and the sparkle of chaotic zones calmed."""

from functools import lru_cache

import numpy as np

from animate import tones
from animate.kernel import Engine
from animate.picture import light
from animate.picture.folding import WILDNESS_BITS, Exposure
from animate.picture.shade import light_table
from animate.picture.survey import Survey
from animate.scene import Blend, Colours

# Up to this many samples a pixel, wild pixels are calmed fully; with more, their own mean is steadier.
_CALMED_SAMPLES = 4
# The weights of the binomial filter, in sixteenths.
_NEIGHBOURS = {(down, right): 1 if down and right else 2 for down in (-1, 0, 1) for right in (-1, 0, 1)}
del _NEIGHBOURS[0, 0]


@lru_cache(maxsize=8)
def _tables(palette: Colours | Blend, method: str, diverging: bool) -> tuple[np.ndarray, np.ndarray]:
    table = light_table(palette, method, diverging)
    return table, light.encode(table)


def _calmed(lights: np.ndarray, wildness: np.ndarray, slots: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The light of wild `cells`, after they have traded some with their wild neighbours.

    Each trade is equal and opposite, so no light is made or lost, and edges, which are not wild, stay sharp.
    """
    _, rows, columns = slots.shape
    row, column = cells // columns % rows, cells % columns
    lines = {-1: cells - columns * (row > 0), 0: cells, 1: cells + columns * (row < rows - 1)}
    sides = {-1: -1 * (column > 0), 0: 0, 1: 1 * (column < columns - 1)}
    own = slots.take(cells)
    own_light, own_wildness = lights.take(own), wildness.take(own)
    total = own_light << (4 + WILDNESS_BITS)
    for (down, right), weight in _NEIGHBOURS.items():
        other = slots.take(lines[down] + sides[right]).astype(np.intp)
        total += (lights.take(other) - own_light) * (np.minimum(own_wildness, wildness.take(other)) * weight)
    return light.halved(total, 4 + WILDNESS_BITS)


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    table, colours = _tables(palette, method, survey.diverging)
    found = survey.found
    samples, count = found.samples.shape
    slots = np.zeros(found.tones.shape, np.int32)
    slots.ravel()[found.busy] = np.arange(1, count + 1)
    slots = survey.plan.complete(engine, slots)
    # Slot 0 stands for every calm cell.
    lights, wildness = np.zeros(count + 1, np.uint64), np.zeros(count + 1, np.uint8)
    calmed = np.empty(count, np.uint64)
    per_wild_sample = min(_CALMED_SAMPLES / survey.budget, 1) * (1 << WILDNESS_BITS) / samples

    def average(part: slice) -> None:
        own = found.samples[:, part]
        calmed[part] = lights[1:][part] = light.column_means(table.take(own))
        wildness[1:][part] = (own >= tones.WILD).sum(axis=0, dtype=np.uint16) * per_wild_sample + 0.5

    def calm(part: slice) -> None:
        wild = np.flatnonzero(wildness[1:][part] != 0)
        calmed[part][wild] = _calmed(lights, wildness, slots, found.busy[part][wild])

    engine.spread(average, count, samples)
    engine.spread(calm, count, 2)
    exposure = Exposure(table, colours, slots, calmed, wildness[1:])
    return survey.plan.unfold(engine, found, exposure)
