"""From a survey to colours: samples averaged in linear light, and the sparkle of chaotic zones calmed."""

from functools import lru_cache

import numpy as np

from animate.kernel import Engine
from animate.picture.folding import Exposure
from animate.picture.shade import encode, light_table
from animate.picture.survey import Survey
from animate.scene import Blend, Colours

# Up to this many samples a pixel, wild pixels are calmed fully; with more, their own mean is steady enough.
_CALMED_SAMPLES = 4
_NEIGHBOURS = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]


@lru_cache(maxsize=8)
def _colour_table(palette: Colours | Blend, method: str) -> np.ndarray:
    return encode(light_table(palette, method))


def _calmed(pool: np.ndarray, index: np.ndarray, cells: np.ndarray, strength: float) -> np.ndarray:
    """The light of `cells`, after wild ones have traded some with their wild neighbours.

    Each trade is equal and opposite, so no light is made or lost, and edges, which are not wild, stay sharp.
    """
    _, rows, columns = index.shape
    row, column = cells // columns % rows, cells % columns
    downs = {-1: -columns * (row > 0), 0: 0, 1: columns * (row < rows - 1)}
    rights = {-1: -1 * (column > 0), 0: 0, 1: 1 * (column < columns - 1)}
    own = pool.take(index.take(cells), axis=0)
    light = own.copy()
    for down, right in _NEIGHBOURS:
        other = pool.take(index.take(cells + downs[down] + rights[right]), axis=0)
        weight = np.minimum(own[:, 3], other[:, 3]) * (strength / (16 if down and right else 8))
        other -= own
        other *= weight[:, None]
        light += other
    light[:, 3] = own[:, 3] * strength
    return light


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    table = light_table(palette, method)
    samples, count = survey.samples.shape
    pool = np.concatenate([table, np.empty((count, 4), np.float32)])
    colours = np.concatenate([_colour_table(palette, method), np.empty(count, np.uint32)])
    means, light = pool[len(table) :], np.empty((count, 4), np.float32)
    index = survey.tones.astype(np.int32)
    index.ravel()[survey.busy] = np.arange(len(table), len(pool))
    index = survey.plan.complete(engine, index)

    def average(part: slice) -> None:
        means[part] = table.take(survey.samples[:, part], axis=0).mean(axis=0)

    def calm(part: slice) -> None:
        own = light[part]
        own[:] = means[part]
        wild = np.flatnonzero(own[:, 3])
        own[wild] = _calmed(pool, index, survey.busy[part][wild], min(_CALMED_SAMPLES / samples, 1))
        colours[len(table) :][part] = encode(own)

    engine.spread(average, count, samples)
    engine.spread(calm, count)
    return survey.plan.unfold(engine, Exposure(colours, index, survey.busy, light, survey.samples, table))
