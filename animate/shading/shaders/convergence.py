"""Where orbits come to rest on a fixed point, colours by how long that takes. See Nova and Magnet."""

from animate.numerics.fastmath import log2, maximum
from animate.numerics.trees import select
from animate.shading.colouring import Sample, Surface, coloured, ramp_colour, smoothstep
from animate.shading.look import Look

CHANNELS = ("convergence",)
EDGES = "anywhere"


def shade(sample: Sample, look: Look) -> Surface:
    octaves = log2(maximum(sample["convergence"], 1.0))
    colour = ramp_colour(look, 0.2 * octaves - 0.2, fade=1 - smoothstep((octaves - 0.5) / 4))
    return Surface(select(sample["convergence"] > 0, colour, coloured(sample, look, glow=1.0)))
