"""From a survey to colours: samples averaged in linear light, and the sparkle of chaotic zones calmed."""

from functools import lru_cache

import numpy as np

from animate import tones
from animate.kernel import Engine
from animate.picture import light
from animate.picture.shade import light_table
from animate.picture.survey import Survey
from animate.scene import Blend, Colours

# Up to this many samples a pixel, wild pixels are calmed fully; with more, their own mean is steadier.
_CALMED_SAMPLES = 4
_WILDNESS_BITS = 3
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
    rows, columns = slots.shape
    row, column = cells // columns, cells % columns
    lines = {-1: cells - columns * (row > 0), 0: cells, 1: cells + columns * (row < rows - 1)}
    sides = {-1: -1 * (column > 0), 0: 0, 1: 1 * (column < columns - 1)}
    own = slots.take(cells)
    own_light, own_wildness = lights.take(own), wildness.take(own)
    total = own_light << (4 + _WILDNESS_BITS)
    for (down, right), weight in _NEIGHBOURS.items():
        other = slots.take(lines[down] + sides[right]).astype(np.intp)
        total += (lights.take(other) - own_light) * (np.minimum(own_wildness, wildness.take(other)) * weight)
    return light.halved(total, 4 + _WILDNESS_BITS)


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    table, encoded = _tables(palette, method, survey.diverging)
    grid, (samples, count) = survey.grid, survey.samples.shape
    # Slot 0 stands for every pixel that is calm, or a copy.
    slots = np.zeros(grid.core.shape, np.int32)
    lights, wildness = np.zeros(count + 1, np.uint64), np.zeros(count + 1, np.uint8)
    per_wild_sample = min(_CALMED_SAMPLES / samples, 1) * (1 << _WILDNESS_BITS) / samples
    colours, picture = np.empty(len(survey.tones), np.uint32), np.empty((*slots.shape, 3), np.uint8)

    def average(part: slice) -> None:
        own = survey.samples[:, part]
        slots.ravel()[survey.busy[part]] = np.arange(*part.indices(count), dtype=np.int32) + 1
        lights[1:][part] = light.column_means(table.take(own))
        wildness[1:][part] = (own >= tones.WILD).sum(axis=0, dtype=np.uint16) * per_wild_sample + 0.5

    def colour(part: slice) -> None:
        encoded.take(survey.tones[part], out=colours[part], mode="wrap")

    def calm(part: slice) -> None:
        own, wild = lights[1:][part].copy(), np.flatnonzero(wildness[1:][part] != 0)
        own[wild] = _calmed(lights, wildness, slots, survey.busy[part].take(wild))
        colours[grid.rank(survey.busy[part])] = light.encode(own)

    engine.spread(average, count, samples)
    engine.spread(colour, len(colours))
    engine.spread(calm, count, 2)
    engine.spread(lambda rows: light.unpack(grid.unfold_rows(colours, rows), picture[rows]), *slots.shape)
    return picture
