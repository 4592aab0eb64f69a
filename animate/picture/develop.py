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
def _tables(
    palette: Colours | Blend, method: str, diverging: bool, samples: int
) -> tuple[np.ndarray, np.ndarray]:
    """By tone: its share in a refined pixel, and its colour."""
    table = light_table(palette, method, diverging)
    return light.shares(table, samples), light.encode(table)


def _calmed(lights: np.ndarray, wildness: np.ndarray, slots: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The light of the wild pixels at `places` in `slots`, after they have traded some with wild neighbours.

    Each trade is equal and opposite, so no light is made or lost, and edges, which are not wild, stay sharp.
    """
    own = slots.take(places)
    own_light, own_wildness = lights.take(own), wildness.take(own)
    total = own_light << (4 + _WILDNESS_BITS)
    for (down, right), weight in _NEIGHBOURS.items():
        other = slots.take(places + (down * slots.shape[1] + right), mode="wrap").astype(np.intp)
        trade = lights.take(other, mode="wrap") - own_light
        trade *= np.minimum(own_wildness, wildness.take(other, mode="wrap")) * weight
        total += trade
    return light.halved(total, 4 + _WILDNESS_BITS)


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    grid, (samples, count) = survey.grid, survey.samples.shape
    shares, encoded = _tables(palette, method, survey.diverging, samples)
    # Slot 0 stands for every pixel that is calm or a copy. So it does in a last row and column, which lie
    # beyond all four sides of the frame, as indices wrap round.
    width, height = grid.size
    slots, places = np.zeros((height + 1, width + 1), np.int32), np.empty(count, np.intp)
    lights, wildness = np.zeros(count + 1, np.uint64), np.zeros(count + 1, np.uint8)
    wildest = min(_CALMED_SAMPLES / samples, 1) * (1 << _WILDNESS_BITS)
    by_wild_samples = (np.linspace(0, wildest, samples + 1) + 0.5).astype(np.uint8)
    colours, picture = np.empty(len(survey.tones), np.uint32), np.empty((height, width, 3), np.uint8)

    def average(part: slice) -> None:
        own = survey.samples[:, part]
        places[part] = survey.busy[part] + survey.busy[part] // width
        slots.ravel()[places[part]] = np.arange(*part.indices(count), dtype=np.int32) + 1
        lights[1:][part] = light.mean(shares.take(own, mode="wrap"))
        wildness[1:][part] = by_wild_samples.take((own >= tones.WILD).sum(axis=0, dtype=np.uint16))

    def colour(part: slice) -> None:
        encoded.take(survey.tones[part], out=colours[part], mode="wrap")

    def calm(part: slice) -> None:
        own, wild = lights[1:][part].copy(), np.flatnonzero(wildness[1:][part] != 0)
        own[wild] = _calmed(lights, wildness, slots, places[part].take(wild))
        colours[grid.rank(survey.busy[part])] = light.encode(own)

    engine.spread(average, count, samples)
    engine.spread(colour, len(colours))
    engine.spread(calm, count, 4)
    engine.spread(lambda rows: light.unpack(grid.unfold_rows(colours, rows), picture[rows]), height, width)
    return picture
