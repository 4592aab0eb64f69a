"""Measuring channels at the centres of a picture's pixels."""

from typing import Any

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.backend import Backend, find_backend
from animate.kernel import Engine, Grid, make_job
from animate.kernel.cells import SIDE
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.numerics.pair import Pair
from animate.sampling.lookup import Placement, locate, placement
from animate.sampling.patches import Patch, patches
from animate.sampling.plan import plan_frame
from animate.sampling.tiles import APRON, CORE, every_cell, spans_of

Channels = dict[str, np.ndarray]


def measure_channels(scene: Scene, settings: RenderSettings, channels: tuple[str, ...]) -> Channels:
    """Return each channel at the pixel centres, (H, W). `settings` has one sample, and "auto" is float64."""
    width, height = settings.size
    backend = find_backend(settings.device)
    engine = Engine(backend)
    [level] = plan_frame([scene], settings).levels
    job = make_job(
        scene, channels, double=settings.precision != "single", points=width * height, anchor=level.anchor
    )
    rows = CORE * (1 + max(row for row, _ in level.tiles))
    columns = CORE * (1 + max(column for _, column in level.tiles))
    cells: Channels = {}

    def measure_batch(places: list[tuple[int, int]]) -> None:
        origins, tiles = zip(*(level.tiles[place] for place in places), strict=True)
        grid = Grid([each for [each] in origins], [tile.first_centre for tile in tiles], level.steps[0])
        samples = engine.measure(job, grid, every_cell(backend, spans_of(tiles, backend)), engine.blank(job))
        for name, values in samples.items():
            whole = cells.setdefault(name, np.empty((rows, columns), values.dtype))
            cores = np.asarray(values).reshape(-1, SIDE, SIDE)[:, APRON:-APRON, APRON:-APRON]
            for (row, column), core in zip(places, cores, strict=False):
                whole[row * CORE : (row + 1) * CORE, column * CORE : (column + 1) * CORE] = core

    with backend.explaining_failures():
        backend.each(measure_batch, backend.batches([*level.tiles]))
    if level.group.copies == 1:
        left, top = round(level.centre.real - width / 2), round(-level.centre.imag - height / 2)
        return {name: whole[top : top + height, left : left + width].copy() for name, whole in cells.items()}

    # The picture is folded, so each pixel looks up its cell in the fundamental domain.
    index = np.empty((height, width, 1), np.int32)
    place = placement(level)
    shape = backend.patch(height, width)

    def find(patch: Patch) -> None:
        static = shape, len(place.folds)
        found = backend.launch(_cell_indices, static, place, patch.first, np.int32(columns))
        patch.put(np.asarray(found)[..., None], index)

    backend.each(find, patches(settings.size, shape, level))
    return {name: whole.take(index[..., 0]) for name, whole in cells.items()}


def _cell_indices(
    _: Backend, static: tuple[Any, int], place: Placement, first: Array, columns: Array
) -> Array:
    """Return the flat index of each pixel's cell, for a patch of pixels."""
    shape, _fold_count = static
    down, across = jnp.indices(shape, np.float32, sparse=True)
    position, _direction = locate(place, Pair(first[0] + across, first[1] - down), Pair(0.0, 0.0))
    return (-position.y).astype(np.int32) * columns + position.x.astype(np.int32)
