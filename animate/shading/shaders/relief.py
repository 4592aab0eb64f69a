"""A lit relief: a diverging set stands out as a ridge, and islands and buds as domes."""

import jax.numpy as jnp

from animate.numerics.fastmath import cos_sin
from animate.numerics.pair import Pair
from animate.shading.colouring import Sample, Surface, bud_radius, coloured, escaped, island_radius
from animate.shading.look import Look

CHANNELS = ("normal",)
EDGES = "of the set"

# The sine of the slope round a diverging set, and at the rim of a dome.
_RIDGE, _RIM = 0.62, 0.85


def shade(sample: Sample, look: Look) -> Surface:
    # |z| grows away from a diverging set, but towards the centre of an island.
    dome = -_RIM * island_radius(sample)
    tilt = jnp.where(escaped(sample), dome + look.uniforms.divergence * (_RIDGE - dome), 0.0)
    normal = Pair(*cos_sin(sample["normal"] - look.uniforms.lattice_turn)).scaled(tilt)
    bud = None
    if "period" in sample:
        bud = jnp.where(sample["period"] > 1, _RIM * bud_radius(sample, look), 0.0)
    return Surface(coloured(sample, look, glow=0.7), normal, bud)
