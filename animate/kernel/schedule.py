"""How a scene's steps are cut into waves."""

import numpy as np

from animate.kernel.state import WaveSchedule

_MOST_WAVES = 64
_FEWEST_TESTED = 2  # Every wave tests at least this many rounds for a cycle.
EARLY_STEPS = 26
"""An island has its own colour up to this step. So no orbit is given up sooner, unless periods are sought."""
# Where the first waves end, in rounds. Most orbits are within reach of a fixed point after four, and four
# more show it or a short cycle. The next wave ends as soon as chaotic orbits may be given up.
_FIRST_WAVES = (8, EARLY_STEPS)
# Waves grow, as in Brent's method, so that a cycle of any length is met in the end. Only the last share of
# each is tested for one. Where only escapes count, a cycle merely spares steps, and a step by multiplication
# costs far less than its test, and than packing the queue.
_GROWTH, _TESTED_SHARE = 1.75, 0.5
_CHEAP_GROWTH, _CHEAP_TESTED_SHARE = 1.5, 0.1
# The first cheap waves grow faster, until they have this many rounds.
_EARLY_CHEAP_GROWTH, _SHORTEST_CHEAP_WAVE = 4, 128
# Round a diverging set, most long orbits escape in the end.
_DIVERGING_TESTED_SHARE = 0.015
# A cycle that is found in the last wave spares no steps. After this many rounds, the orbit's mean exponent is
# as good as the cycle's for shading.
_SETTLED_MEAN = 128
# The last search for a period begins no sooner than this share of the rounds, wherever the waves fall.
_SETTLING_SHARE = 0.7
# Newton's method gets this many laps of the longest period, and more of a shorter one.
_NEWTON_LAPS = 3
# Most searches are short, and a block waits for its longest. So its waves are short at first, and grow.
_FIRST_SEARCH, _SEARCH_GROWTH = 16, 1.3


def _ends(rounds: int, unrolled: int) -> list[int]:
    """Return the round at which each wave ends. A short last wave is joined to the one before."""
    ends = [_FIRST_WAVES[0] if unrolled == 1 else unrolled + _FEWEST_TESTED]
    while ends[-1] * 1.3 < rounds:
        if unrolled == 1:  # Loops take two rounds a turn.
            ends.append(max(2 * round(ends[-1] * _GROWTH / 2), _FIRST_WAVES[1]))
        else:  # Unrolled steps come in whole runs.
            shortest = min(ends[-1] * (_EARLY_CHEAP_GROWTH - 1), _SHORTEST_CHEAP_WAVE)
            runs = round(max(ends[-1] * (_CHEAP_GROWTH - 1), shortest) / unrolled)
            ends.append(ends[-1] + unrolled * runs + _FEWEST_TESTED)
    return [*ends[:-1], rounds]


def _search_ends(rounds: int) -> list[int]:
    """Return the same for the waves of Newton's method, which checks its searches every fourth round."""
    ends = [_FIRST_SEARCH]
    while ends[-1] < rounds:
        ends.append(4 * round(ends[-1] * _SEARCH_GROWTH / 4) + _FIRST_SEARCH)
    return [*ends[:-1], rounds]


def plan_waves(method: str, rounds: int, max_period: int, unrolled: int, diverges: bool) -> WaveSchedule:
    """Cut the rounds into waves. A cheap step is `unrolled` for more than one round at a time."""
    cheap = unrolled > 1 and method == "escape"
    starts = [0, *_ends(rounds, unrolled if cheap else 1)]
    # The first waves are left out of the mean exponent, as they show where the orbit came from.
    settled = min(2, len(starts) - 2)
    newton = _MOST_WAVES
    if method == "lyapunov":
        settled = len(starts) - 1
        starts.append(2 * rounds)
        max_period = min(max_period, rounds)
    elif method != "escape":
        # The last wave before Newton's method must be long enough to see the longest period.
        starts[-1] = max(rounds, max(starts[-2], int(_SETTLING_SHARE * rounds)) + max_period)
    if method != "escape":
        newton = len(starts) - 1
        starts += [starts[-1] + end for end in _search_ends(_NEWTON_LAPS * max_period + 32)]
    lengths = np.diff(starts)
    if cheap:
        share = _DIVERGING_TESTED_SHARE if diverges else _CHEAP_TESTED_SHARE
    else:
        share = 1 if method == "lyapunov" else _TESTED_SHARE
    tested = np.maximum(np.ceil(lengths * share / 2) * 2, _FEWEST_TESTED)
    if method in ("period", "basin"):
        tested = np.minimum(tested, max_period)
        tested[newton - 1] = max_period
    elif method == "escape" and starts[-2] >= _SETTLED_MEAN:
        tested[-1] = _FEWEST_TESTED
    tested = np.minimum(tested, lengths).astype(int)
    tested[0] = min(_FEWEST_TESTED if cheap else _FIRST_WAVES[0] // 2, lengths[0])

    def padded(values: list[int] | np.ndarray) -> np.ndarray:
        return np.pad(values, (0, _MOST_WAVES - len(values))).astype(np.int32)

    wave_numbers = np.array([len(lengths) - 1, newton, settled], np.int32)
    return WaveSchedule(padded(starts), padded(starts[1:] - tested), *wave_numbers)
