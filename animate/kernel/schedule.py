"""How a scene's steps are cut into waves."""

from collections.abc import Iterator

import numpy as np

from animate.kernel.state import Schedule

_MOST_WAVES = 32
# The first wave, in rounds: most orbits are within reach of a fixed point after four, and one more shows it.
_FIRST_WAVE = 5
# Waves grow, as in Brent's method, so that a cycle of any length is met in the end.
_GROWTH = 2.4
# Where only escapes count, a cycle merely spares steps, so only this share of a wave is watched for one.
_WATCHED_SHARE = 1 / 12
# Newton's method gets this many laps of the longest period, and more of a shorter one.
_NEWTON_LAPS = 2
# A launch cannot be stopped, and takes as long for one open orbit as for a block. So at high limits, short
# attempts first find the few orbits that need so many rounds.
_SHORT_ATTEMPTS = (4096, 65_536)


def _ends(rounds: int) -> list[int]:
    """The round at which each wave ends. A short last wave is joined to the one before."""
    ends = [_FIRST_WAVE]
    while ends[-1] * 1.5 < rounds:
        ends.append(round(ends[-1] * _GROWTH))
    return [*ends[:-1], rounds]


def schedules(method: str, rounds: int, max_period: int) -> Iterator[tuple[Schedule, int]]:
    """One for each attempt, with the rounds that it may take. All share their waves, so they agree."""
    starts = [0, *_ends(rounds)]
    # The first waves are left out of the mean exponent, as they show where the orbit came from.
    settled = min(2, len(starts) - 2)
    if method == "lyapunov":
        settled = len(starts) - 1
        starts.append(2 * rounds)
    elif method != "escape":
        starts += [rounds + max_period, rounds + (1 + _NEWTON_LAPS) * max_period + 32]
    lengths = np.diff(starts)
    if method == "escape":
        watched = np.maximum(lengths * _WATCHED_SHARE, 4)
    else:
        watched = lengths if method == "lyapunov" else np.minimum(lengths, max_period)
    watched = np.minimum(watched, lengths).astype(int)
    watched[0] = 1

    def padded(values: list[int] | np.ndarray) -> np.ndarray:
        return np.pad(values, (0, _MOST_WAVES - len(values))).astype(np.int32)

    common = padded(starts), padded(starts[1:] - watched)
    short = {int(np.searchsorted(starts, limit)) for limit in _SHORT_ATTEMPTS if 4 * limit < starts[-1]}
    for waves in sorted({*short, len(lengths)}):
        yield Schedule(*common, np.int32(waves), np.int32(len(lengths) - 1), np.int32(settled)), starts[waves]
