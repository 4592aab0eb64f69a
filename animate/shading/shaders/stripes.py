"""Stripes that run from the set outwards, like the grain of wood."""

import jax.numpy as jnp

from animate.shading.colouring import Sample, Surface, coloured, ease, escaped, mix
from animate.shading.look import Look

CHANNELS = ("stripes",)
BANDS = False


def shade(sample: Sample, look: Look) -> Surface:
    colour = coloured(sample, look, glow=0.35)
    # The average seldom leaves ±0.5, so it is stretched.
    wave = 2 * ease(0.5 + 0.9 * sample["stripes"]) - 1
    wave = jnp.where(escaped(sample, look), wave, 0.0)
    darkened = mix(colour, look.numbers.ground, 0.72 * jnp.maximum(-wave, 0.0))
    return Surface(mix(darkened, look.numbers.edge, 0.22 * jnp.maximum(wave, 0.0)))
