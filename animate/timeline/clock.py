"""Arithmetic on times that leaves no trace of rounding, so that a move is the same wherever it starts."""

import math
from fractions import Fraction
from functools import lru_cache

# Enough for a broadcast rate's 30,000 times the 32 parts into which a half-open shutter cuts a frame.
_LARGEST_DENOMINATOR = 1_000_000


def later(t: float, seconds: float) -> float:
    """Return `t + seconds`, such that 0.1 + 0.2 is 0.3 and a key that is meant for a frame lands on it."""
    return simplest(t + seconds, t + seconds) if t and seconds else t + seconds


def elapsed(start: float, t: float) -> float:
    """Return `t - start`, with the same bits when both are shifted by a whole number of frames."""
    return simplest(t - start, t) or t - start


@lru_cache(maxsize=1024)
def simplest(seconds: float, scale: float) -> float:
    """Return the simple fraction that `seconds` misses only by rounding at the size of `scale`."""
    simple = float(Fraction(seconds).limit_denominator(_LARGEST_DENOMINATOR))
    return simple if abs(simple - seconds) <= 4 * math.ulp(scale) else seconds
