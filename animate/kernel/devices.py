"""The devices that can follow orbits."""

import os
from typing import Any

import jax

from animate.errors import InputError
from animate.extras import install_hint

BLOCKS = {"cpu": 1024, "gpu": 65_536}
"""How many orbits step together. A CPU keeps a block in its fastest cache; a GPU takes a whole batch at
once."""


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def find_device(name: str) -> Any:
    """JAX's device for "cpu", "gpu" or "auto"."""
    if name != "cpu":
        try:
            return jax.devices("gpu")[0]
        except RuntimeError:
            if name == "gpu":
                raise InputError("JAX finds no GPU here", install_hint("cuda")) from None
    return jax.devices("cpu")[0]
