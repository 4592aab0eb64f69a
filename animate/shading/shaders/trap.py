"""Colours by the orbit's least distance from the point `trap`. The nearest orbits shine."""

from animate.numerics.fastmath import log2, maximum
from animate.shading.colouring import Sample, Surface, ramp_colour, smoothstep
from animate.shading.look import Look

CHANNELS = ("trap",)
EDGES = "anywhere"


def shade(sample: Sample, look: Look) -> Surface:
    octaves = -log2(maximum(sample["trap"], 1e-9))
    return Surface(ramp_colour(look, 0.12 * octaves, fade=1 - smoothstep((octaves + 1.5) / 4.5)))
