"""How a scene's steps are cut into windows, waves and attempts."""

import itertools
from collections.abc import Iterator

import numpy as np

from animate.kernel.waves import Schedule
from animate.model.scene import Scene

_MAX_WINDOWS = 40
# The first wave, in rounds. Most orbits are within reach of a fixed point after three, and one more shows it.
_SETTLING, _SHOWING = 3, 1
# A window that coasts is watched for its last quarter, and for this many rounds at least.
_WATCHED_ROUNDS = 2
# A launch cannot be stopped, and takes as long for one open orbit as for a block. So at high limits, short
# attempts first find the few orbits that need so many steps.
_SHORT_ATTEMPTS = (2048, 65_536)


def _lengths(scene: Scene, first_wave: list[int]) -> list[int]:
    """Windows grow, as in Brent's method, so that a cycle of any length is met in the end."""
    maps = len(scene.maps)
    left = scene.iterations if scene.method == "escape" else -(-scene.iterations // maps) * maps
    lengths = []
    for rounds in itertools.chain(first_wave, (sum(first_wave) << k for k in itertools.count())):
        # A short last window would give a poor mean exponent.
        lengths.append(maps * rounds if left >= 2 * maps * rounds else left)
        left -= lengths[-1]
        if not left:
            break
    if scene.method != "escape":
        lengths.append(sum(lengths) if scene.method == "lyapunov" else maps * scene.max_period)
    return lengths


def _anchors(windows: np.ndarray, maps: int) -> np.ndarray:
    """Where windows that coast begin to be watched. In the last, a cycle would spare nothing."""
    rounds = np.maximum(np.diff(windows) // (4 * maps), _WATCHED_ROUNDS)
    rounds[0] = _SHOWING
    return (windows[1:] - maps * rounds * (windows[1:] < windows[-1])).astype(np.int32)


def schedules(scene: Scene, coasts: bool) -> Iterator[tuple[Schedule, int]]:
    """One for each attempt, with its steps. All share their windows, so they agree where they finish."""
    first_wave = [_SETTLING + _SHOWING] if coasts else [_SETTLING, _SHOWING]
    lengths = _lengths(scene, first_wave)
    windows = np.cumsum([0, *lengths, *[0] * (_MAX_WINDOWS - len(lengths))], dtype=np.int32)
    anchors = _anchors(windows, len(scene.maps)) if coasts else None
    short = [int(np.searchsorted(windows, steps)) for steps in _SHORT_ATTEMPTS if 4 * steps < windows[-1]]
    for count in sorted({*short, len(lengths)}):
        waves = np.minimum([0, *(len(first_wave) + np.arange(_MAX_WINDOWS))], count).astype(np.int32)
        yield Schedule(windows, anchors, waves, np.bool_(count == len(lengths))), int(windows[count])
