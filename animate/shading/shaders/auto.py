"""The default: smooth colours, which glow near a diverging set and fade far from it."""

from animate.shading.colouring import Sample, Surface, coloured
from animate.shading.look import Look

CHANNELS = ()
EDGES = "of the set"


def shade(sample: Sample, look: Look) -> Surface:
    return Surface(coloured(sample, look, glow=1.0))
