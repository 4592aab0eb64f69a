"""A user's function, in the form of our shaders."""

from typing import Any, NamedTuple

import jax.numpy as jnp

from animate.backend.tracing import Traced
from animate.colour import oklab
from animate.kernel.readings import READINGS, read
from animate.numerics.fastmath import clamp, exp2, log2
from animate.shading.colouring import Sample, Surface
from animate.shading.look import Look

_IN_PIXELS = "distance_in_pixels"


class Own(NamedTuple):
    """A stand-in for a shader's module, which runs a user's traced function."""

    function: Traced

    @property
    def CHANNELS(self) -> tuple[str, ...]:
        names = ("distance" if name == _IN_PIXELS else name for name in self.function.reads)
        return tuple(channel for name in names for channel in READINGS[name].channels)

    @property
    def EDGES(self) -> str:
        return "anywhere"

    def shade(self, sample: Sample, look: Look) -> Surface:
        def value(name: str) -> Any:
            if name == _IN_PIXELS:  # In a deep zoom, float32 cannot hold the distance itself.
                return read(
                    "distance", sample | {"distance": sample["distance"] - look.uniforms.log_pixel}, jnp
                )
            return read(name, sample, jnp)

        light = self.function({name: value(name) for name in self.function.reads})
        # NaN fails the comparison, and is black.
        parts = [jnp.where(part > 0, clamp(part, 0.0, 1.0), 0) for part in light]
        return Surface(oklab.from_light(parts, lambda cone: exp2(log2(cone) * (1 / 3))))
