"""From a picture to the 8-bit planes that x264 takes: BT.709, in limited range, with 4:2:0 chroma.

ffmpeg can do the same, but takes three times as long and must be sent twice the bytes.
"""

from functools import partial, reduce

import jax.numpy as jnp
import numpy as np
from jax import Array, lax

from animate.backend import Backend, find_backend
from animate.backend.rows import slice_rows, update_rows

_LUMA = np.array([0.2126, 0.7152, 0.0722])
# The weights of red, green and blue in Y, U and V, in 2^16ths of a level.
_FRACTION_BITS = 16
_Y, _U, _V = (
    np.rint(weights / 255 * 2**_FRACTION_BITS).astype(int).tolist()
    for weights in (219 * _LUMA, *(112 * (np.eye(3)[k] - _LUMA) / (1 - _LUMA[k]) for k in (2, 0)))
)
# One step of 8-bit chroma shows as a band of another hue. So these shares of a level are added before
# rounding down, by row and column.
_DITHER = np.array([[3, 5], [7, 1]]) / 8


def planes(picture: np.ndarray) -> np.ndarray:
    """Return the planes Y, U and V, one after another, as (1.5·H, W) uint8.

    The picture's sides must be even.
    """
    # Marks are drawn on the host, where each encoder's thread can do this beside the others.
    row = find_backend("cpu").launch(_planes, picture.shape, picture)
    return np.asarray(row).reshape(-1, picture.shape[1])


def _planes(backend: Backend, shape: tuple[int, ...], picture: Array) -> Array:
    height, width, _ = shape

    def biases(level: int, length: int) -> np.ndarray:
        """Return the level plus the dither for an even and an odd row, as (2, length) in fixed point."""
        return ((level + np.tile(_DITHER, length)[:, :length]) * 2**_FRACTION_BITS).astype(np.int32)

    def body(picture: Array) -> Array:
        def two_rows(number: Array, result: Array) -> Array:
            # Red and blue share a word, in which their sums have room.
            parts = [backend.stored(partial(_part, each), picture, number) for each in ((0, 2), (1,))]
            luma = backend.stored(_luma, parts, biases(16, width).ravel())
            result = update_rows(result, number * 2 * width, luma)
            sums = [_filtered(backend, part) for part in parts]
            bias = lax.dynamic_index_in_dim(biases(128, width // 2), number & 1, keepdims=False)
            for plane, weights in enumerate((_U, _V)):
                start = height * width * (4 + plane) // 4 + number * (width // 2)
                result = update_rows(result, start, backend.stored(partial(_chroma, weights), sums, bias))
            return result

        return lax.fori_loop(0, height // 2, two_rows, jnp.zeros(height * width * 3 // 2, np.uint8))

    return backend.fused(body, picture)


def _part(channels: tuple[int, ...], picture: Array, number: Array) -> Array:
    """Return these channels of a pair of rows, each in 16 bits of a word."""
    rows = slice_rows(picture, 2 * number, 2).reshape(-1, 3).astype(np.int32)
    return reduce(jnp.bitwise_or, (rows[:, channel] << 16 * k for k, channel in enumerate(channels)))


def _weighed(weights: list[int], parts: list[Array]) -> Array:
    red_and_blue, green = parts
    return weights[0] * (red_and_blue & 0xFFFF) + weights[1] * green + weights[2] * (red_and_blue >> 16)


def _luma(parts: list[Array], bias: Array) -> Array:
    return ((_weighed(_Y, parts) + bias) >> _FRACTION_BITS).astype(np.uint8)


def _filtered(backend: Backend, rows: Array) -> Array:
    """Return 8 times the mean round each chroma sample, which players put on the left pixel of its pair."""
    sums = backend.stored(lambda rows: jnp.add(*jnp.split(rows, 2)), rows)
    padded = backend.padded(sums, (1,), (len(sums) + 1,), sums[0])
    return backend.stored(lambda row: row[:-1:2] + 2 * row[1::2] + row[2::2], padded)


def _chroma(weights: list[int], sums: list[Array], bias: Array) -> Array:
    return (((_weighed(weights, sums) >> 3) + bias) >> _FRACTION_BITS).astype(np.uint8)
