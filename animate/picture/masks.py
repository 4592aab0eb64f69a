"""Neighbourhoods in an atlas, whose last two axes are rows and columns."""

import numpy as np


def _around(values: np.ndarray, pick: np.ufunc) -> np.ndarray:
    tall = values.copy()
    pick(tall[..., 1:, :], values[..., :-1, :], out=tall[..., 1:, :])
    pick(tall[..., :-1, :], values[..., 1:, :], out=tall[..., :-1, :])
    wide = tall.copy()
    pick(wide[..., 1:], tall[..., :-1], out=wide[..., 1:])
    pick(wide[..., :-1], tall[..., 1:], out=wide[..., :-1])
    return wide


def variation(values: np.ndarray) -> np.ndarray:
    """The greatest value less the least, among each cell and its eight neighbours."""
    return _around(values, np.maximum) - _around(values, np.minimum)


def grown(mask: np.ndarray) -> np.ndarray:
    """The marked cells and their eight neighbours."""
    return _around(mask, np.logical_or)
