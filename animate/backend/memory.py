"""NumPy arrays that are aligned so that JAX reads them on a CPU without a copy."""

import ctypes
import math
from collections.abc import Callable
from typing import Any

import numpy as np

_ALIGNMENT = 64


def empty(shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
    """Make an uninitialised array."""
    return _aligned(np.empty, shape, dtype)


def zeros(shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
    """Make an array of zeros, which takes memory only where it is written."""
    return _aligned(np.zeros, shape, dtype)


def copied(array: np.ndarray) -> np.ndarray:
    """Return an aligned copy of an array."""
    copy = empty(array.shape, array.dtype)
    copy[...] = array
    return copy


def _aligned(make: Callable[..., np.ndarray], shape: int | tuple[int, ...], dtype: Any) -> np.ndarray:
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    raw = make(size + _ALIGNMENT, np.uint8)
    address = ctypes.addressof(ctypes.c_char.from_buffer(raw.data))  # NumPy takes far longer to tell it.
    return np.ndarray(shape, dtype, raw, -address % _ALIGNMENT)
