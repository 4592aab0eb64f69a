"""The light of refined cells: their samples averaged, and the sparkle of chaotic zones calmed."""

import numpy as np

from animate.kernel import Engine
from animate.sampling import light, tones
from animate.sampling.survey import Survey

WILDNESS_BITS = 3
# Up to this many samples a cell, wild cells are calmed fully; with more, their own mean is steadier.
_CALMED_SAMPLES = 4


def calmed(engine: Engine, survey: Survey, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each busy cell: its light, and how wild it is, up to 2^WILDNESS_BITS.

    Wild cells trade up to a quarter of their light with a wild neighbour on each side, across and then down.
    Each trade is equal and opposite, so no light is made or lost. Edges are not wild, and stay sharp.
    """
    (samples, count), (rows, columns) = survey.samples.shape, survey.plan.cells.core.shape
    # Entry 0 stands for every other cell. As indices wrap round, one more row and column of those lie beyond
    # all four sides of the box.
    entries, places = np.zeros((rows + 1, columns + 1), np.int32), np.empty(count, np.intp)
    (lights, between), wildness = np.zeros((2, count + 1), np.uint64), np.zeros(count + 1, np.uint8)
    wildest = min(_CALMED_SAMPLES / samples, 1) * (1 << WILDNESS_BITS)
    by_wild_samples = (np.linspace(0, wildest, samples + 1) + 0.5).astype(np.uint8)

    def average(part: slice) -> None:
        cells, own = survey.busy[part], survey.samples[:, part]
        places[part] = cells + cells // columns
        entries.ravel()[places[part]] = np.arange(len(cells), dtype=np.int32) + (part.start + 1)
        lights[1:][part] = light.mean(shares.take(own, mode="wrap"))
        wildness[1:][part] = by_wild_samples.take((own >= tones.WILD).sum(axis=0, dtype=np.uint16))

    def trade(before: np.ndarray, after: np.ndarray, step: int, part: slice) -> None:
        own = before[1:][part]
        total = own << (2 + WILDNESS_BITS)
        for side in (-step, step):
            other = entries.take(places[part] + side, mode="wrap").astype(np.intp)
            traded = before.take(other, mode="wrap") - own
            traded *= np.minimum(wildness[1:][part], wildness.take(other, mode="wrap"))
            total += traded
        after[1:][part] = light.halved(total, 2 + WILDNESS_BITS)

    engine.spread(average, count, samples)
    engine.spread(lambda part: trade(lights, between, 1, part), count, 4)
    engine.spread(lambda part: trade(between, lights, columns + 1, part), count, 4)
    return lights[1:], wildness[1:]
