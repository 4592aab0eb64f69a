"""From a survey to colours."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from animate.colour.palettes import Blend, Colours
from animate.kernel import Engine
from animate.sampling import light, patterns
from animate.sampling.calm import WILDNESS_BITS, calmed
from animate.sampling.folding import Wedge
from animate.sampling.shade import light_table
from animate.sampling.survey import Survey


class _Tables(NamedTuple):
    """By tone."""

    lights: np.ndarray
    shares: np.ndarray
    """In the mean of a refined pixel."""
    colours: np.ndarray


@lru_cache(maxsize=8)
def _tables(palette: Colours | Blend, method: str, diverging: bool, samples: int) -> _Tables:
    lights = light_table(palette, method, diverging)
    return _Tables(lights, light.shares(lights, samples), light.encode(lights))


def _own_colours(engine: Engine, survey: Survey, tables: _Tables) -> np.ndarray:
    """For the grid's box, where its pixels are the cells."""
    lights, _ = calmed(engine, survey, tables.shares)
    colours = np.empty(len(survey.tones), np.uint32)

    def colour(part: slice) -> None:
        tables.colours.take(survey.tones[part], out=colours[part], mode="wrap")

    def colour_busy(part: slice) -> None:
        colours[survey.busy[part]] = light.encode(lights[part])

    engine.spread(colour, len(colours))
    engine.spread(colour_busy, len(lights), 4)
    return colours


def _sample_shares(engine: Engine, survey: Survey, tables: _Tables) -> tuple[np.ndarray, np.ndarray]:
    """A table with a row for each offset, and each cell's column in it: a calm cell's is its tone."""
    lights, wildness = calmed(engine, survey, tables.shares)
    (samples, count), tones = survey.samples.shape, len(tables.shares)
    table, columns = np.empty((samples, tones + count), np.uint64), survey.tones.astype(np.int32)
    table[:, :tones] = tables.shares

    def enter(part: slice) -> None:
        # In a wild cell, a sample gives way to the cell's calmed light.
        own = tables.lights.take(survey.samples[:, part], mode="wrap")
        own = light.halved((own << WILDNESS_BITS) + (lights[part] - own) * wildness[part], WILDNESS_BITS)
        table[:, tones:][:, part] = light.shares(own, samples)
        columns[survey.busy[part]] = np.arange(own.shape[1], dtype=np.int32) + (tones + part.start)

    engine.spread(enter, count, 2 * samples)
    return table, columns


def _gathered_colours(engine: Engine, survey: Survey, tables: _Tables, wedge: Wedge) -> np.ndarray:
    """For the grid's box, where each pixel takes the samples about the point that its centre folds to."""
    table, columns = _sample_shares(engine, survey, tables)
    sheet, offsets = wedge.sheet, patterns.in_pixel(len(table))
    colours = np.empty(survey.plan.grid.core.size, np.uint32)

    def gather(part: slice) -> None:
        _, u, v = sheet.fold(np.arange(*part.indices(len(colours)), dtype=np.int32))
        [first] = columns.take(sheet.nearest(u, v, offsets[:1]), mode="wrap")
        tables.colours.take(first, out=colours[part], mode="clip")
        busy = np.flatnonzero(first >= len(tables.colours))
        later = columns.take(sheet.nearest(u.take(busy), v.take(busy), offsets[1:]), mode="wrap")
        shares = [
            row.take(own, mode="wrap") for row, own in zip(table, [first.take(busy), *later], strict=True)
        ]
        colours[part][busy] = light.encode(light.mean(np.array(shares)))

    engine.spread(gather, len(colours), max(len(table) / 4, 1))
    return colours


def develop(engine: Engine, survey: Survey, palette: Colours | Blend, method: str) -> np.ndarray:
    """The picture: (H, W, 3) uint8."""
    grid, cells = survey.plan.grid, survey.plan.cells
    tables = _tables(palette, method, survey.diverging, len(survey.samples))
    if isinstance(cells, Wedge):
        colours = _gathered_colours(engine, survey, tables, cells)
    else:
        colours = _own_colours(engine, survey, tables)
    picture = np.empty((*grid.size[::-1], 3), np.uint8)
    engine.spread(
        lambda rows: light.unpack(grid.unfold(colours, rows), picture[rows]), len(picture), grid.size[0]
    )
    return picture
