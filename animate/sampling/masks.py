"""Neighbourhoods in a box of cells.

The box is read as one long row, so the cells at its sides count those at the opposite side as neighbours.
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


def varying(engine: Engine, values: np.ndarray, limit: int, ceiling: int, among: np.ndarray) -> np.ndarray:
    """The cells of `among` around which the values differ by more than `limit`, or reach `ceiling`."""
    cells, columns = values.ravel(), values.shape[-1]
    mask = np.zeros(values.shape, bool)

    def mark(part: slice) -> None:
        if among.ravel()[part].any():
            high, low = (_around(cells, columns, part, pick) for pick in (np.maximum, np.minimum))
            mask.ravel()[part] = ((high - low > limit) | (high >= ceiling)) & among.ravel()[part]

    engine.spread(mark, values.size, 0.5)
    return mask


def beside(engine: Engine, cells: np.ndarray, among: np.ndarray) -> np.ndarray:
    """The flat indices, in order, of the cells that are marked in `among` and touch one of `cells`."""
    rows = (-among.shape[-1], 0, among.shape[-1])

    def near(step: int) -> np.ndarray:
        shifted = cells + step
        return shifted[among.take(shifted, mode="wrap")] % among.size

    steps = [down + right for down in rows for right in (-1, 0, 1) if down or right]
    found = np.sort(np.concatenate(engine.each(near, steps)))
    return found[np.diff(found, prepend=-1) > 0]  # np.unique hashes, which is far slower
