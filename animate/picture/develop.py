"""From a survey to colours: samples averaged in linear light, and the sparkle of chaotic zones calmed."""

from functools import lru_cache, partial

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


@lru_cache(maxsize=8)
def _tables(
    palette: Colours | Blend, method: str, diverging: bool, samples: int
) -> tuple[np.ndarray, np.ndarray]:
    """By tone: its share in a refined pixel, and its colour."""
    table = light_table(palette, method, diverging)
    return light.shares(table, samples), light.encode(table)


class _Busy:
    """The light of the refined pixels. Entry 0 of its tables stands for every other pixel."""

    def __init__(self, survey: Survey) -> None:
        self._survey, (samples, count) = survey, survey.samples.shape
        rows, columns = survey.grid.core.shape
        # As indices wrap round, one more row and column lie beyond all four sides of the box.
        self._entries, self._places = np.zeros((rows + 1, columns + 1), np.int32), np.empty(count, np.intp)
        self._lights, self._across = np.zeros((2, count + 1), np.uint64)
        self._wildness = np.zeros(count + 1, np.uint8)
        wildest = min(_CALMED_SAMPLES / samples, 1) * (1 << _WILDNESS_BITS)
        self._by_wild_samples = (np.linspace(0, wildest, samples + 1) + 0.5).astype(np.uint8)

    def average(self, shares: np.ndarray, part: slice) -> None:
        pixels, samples = self._survey.busy[part], self._survey.samples[:, part]
        self._places[part] = places = pixels + pixels // self._survey.grid.core.shape[1]
        self._entries.ravel()[places] = np.arange(len(places), dtype=np.int32) + (part.start + 1)
        self._lights[1:][part] = light.mean(shares.take(samples, mode="wrap"))
        wild = (samples >= tones.WILD).sum(axis=0, dtype=np.uint16)
        self._wildness[1:][part] = self._by_wild_samples.take(wild)

    def calm_across(self, part: slice) -> None:
        self._across[1:][part] = self._traded(self._lights, 1, part)

    def calmed(self, part: slice) -> np.ndarray:
        """Once all are calmed across."""
        return self._traded(self._across, self._entries.shape[1], part)

    def _traded(self, lights: np.ndarray, step: int, part: slice) -> np.ndarray:
        """Wild pixels trade up to a quarter of their light with a wild neighbour on each side.

        Each trade is equal and opposite, so no light is made or lost. Edges are not wild, and stay sharp.
        """
        own, wildness = lights[1:][part], self._wildness[1:][part]
        total = own << (2 + _WILDNESS_BITS)
        for side in (-step, step):
            other = self._entries.take(self._places[part] + side, mode="wrap").astype(np.intp)
            trade = lights.take(other, mode="wrap") - own
            trade *= np.minimum(wildness, self._wildness.take(other, mode="wrap"))
            total += trade
        return light.halved(total, 2 + _WILDNESS_BITS)


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    grid, busy, (samples, count) = survey.grid, _Busy(survey), survey.samples.shape
    shares, encoded = _tables(palette, method, survey.diverging, samples)
    colours, picture = np.empty(len(survey.tones), np.uint32), np.empty((*grid.size[::-1], 3), np.uint8)

    def colour(part: slice) -> None:
        encoded.take(survey.tones[part], out=colours[part], mode="wrap")

    def colour_busy(part: slice) -> None:
        colours[grid.rank(survey.busy[part])] = light.encode(busy.calmed(part))

    engine.spread(partial(busy.average, shares), count, samples)
    engine.spread(busy.calm_across, count, 4)
    engine.spread(colour, len(colours))
    engine.spread(colour_busy, count, 4)
    engine.spread(
        lambda rows: light.unpack(grid.unfold(colours, rows), picture[rows]), len(picture), grid.size[0]
    )
    return picture
