"""Neighbourhoods in an atlas.

The atlas is read as one long row, so the cells at its sides count those at the opposite side as neighbours.
That only ever marks a few cells more.
"""

import numpy as np

from animate.kernel import Engine


def _around(cells: np.ndarray, columns: int, part: slice, pick: np.ufunc) -> np.ndarray:
    """`pick` over each cell of `part` and its eight neighbours."""
    start, stop = part.start - columns - 1, min(part.stop, len(cells)) + columns + 1
    run = cells[max(start, 0) : stop]
    if len(run) < stop - start:
        run = np.pad(run, (max(-start, 0), max(stop - len(cells), 0)), mode="edge")
    tall = pick(pick(run[: -2 * columns], run[columns:-columns]), run[2 * columns :])
    return pick(pick(tall[:-2], tall[1:-1]), tall[2:])


def grown(mask: np.ndarray) -> np.ndarray:
    """The marked cells and their eight neighbours."""
    return _around(mask.ravel(), mask.shape[-1], slice(0, mask.size), np.logical_or).reshape(mask.shape)


def varying(engine: Engine, values: np.ndarray, limit: int, ceiling: int, among: np.ndarray) -> np.ndarray:
    """The cells marked in `among` around which the values differ by more than `limit`, or reach `ceiling`."""
    cells, columns = values.ravel(), values.shape[-1]
    mask = np.zeros(values.shape, bool)

    def mark(part: slice) -> None:
        if among.ravel()[part].any():
            high, low = (_around(cells, columns, part, pick) for pick in (np.maximum, np.minimum))
            mask.ravel()[part] = ((high - low > limit) | (high >= ceiling)) & among.ravel()[part]

    engine.spread(mark, values.size, 0.25)
    return mask


def beside(cells: np.ndarray, among: np.ndarray) -> np.ndarray:
    """The flat indices, in order, of the cells that are marked in `among` and touch one of `cells`."""
    rows = (-among.shape[-1], 0, among.shape[-1])
    shifted = (cells + down + right for down in rows for right in (-1, 0, 1) if down or right)
    return np.unique(np.concatenate([near[among.take(near, mode="wrap")] % among.size for near in shifted]))
