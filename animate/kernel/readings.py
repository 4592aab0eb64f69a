"""The channels in the form in which users read them, from `measure` or in a shader of their own."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple


class Reading(NamedTuple):
    """A measurement that users know by name, and the channels from which it is computed."""

    channels: tuple[str, ...]
    of: Callable[..., Any]
    """It takes the module `numpy` or `jax.numpy`, and then those channels."""


READINGS = {
    "escape": Reading(("step",), lambda _, step: step),
    "period": Reading(("period",), lambda _, period: period),
    "basin": Reading(("basin",), lambda _, basin: basin),
    "trap": Reading(("trap",), lambda _, trap: trap),
    "z": Reading(("real", "imag"), lambda _, x, y: x + 1j * y),
    "smooth": Reading(("step", "smooth"), lambda xp, step, smooth: xp.where(step > 0, smooth, 0)),
    "distance": Reading(
        ("step", "distance"),
        lambda xp, step, log: xp.where(step > 0, xp.exp2(xp.minimum(log, 1000).astype(float)), 0),
    ),
    "multiplier": Reading(
        ("period", "multiplier"), lambda xp, period, log: xp.where(period > 0, xp.exp2(xp.minimum(log, 0)), 0)
    ),
    "lyapunov": Reading(
        ("step", "lyapunov"), lambda xp, step, bits: xp.where(step > 0, xp.inf, math.log(2) * bits)
    ),
}


def read(name: str, samples: dict[str, Any], xp: Any) -> Any:
    """Return the named reading of some samples. `xp` is the module `numpy` or `jax.numpy`."""
    channels, of = READINGS[name]
    return of(xp, *(samples[channel] for channel in channels))
