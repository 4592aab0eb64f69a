"""Stripes that run from the set outwards, like the grain of wood."""

import jax.numpy as jnp

from animate.numerics.trees import mix
from animate.shading.colouring import Sample, Surface, coloured, escaped, smoothstep
from animate.shading.look import Look

CHANNELS = ("stripes",)
EDGES = "of the set"


def shade(sample: Sample, look: Look) -> Surface:
    # The average seldom leaves ±0.5, so it is stretched.
    shadow = jnp.where(escaped(sample), 0.8 * smoothstep(0.45 - 1.3 * sample["stripes"]), 0.0)
    colour = coloured(sample, look, glow=0.4, shadow=shadow)
    # A palette with no haze has no shadows of its own.
    return Surface(mix(colour, look.uniforms.ground, shadow * (1 - look.uniforms.haze)))
