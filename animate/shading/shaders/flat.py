"""One flat colour for each escape step and each period."""

from animate.shading.colouring import Sample, Surface, coloured
from animate.shading.look import Look

CHANNELS = ()
EDGES = "at each step"


def shade(sample: Sample, look: Look) -> Surface:
    return Surface(coloured(sample, look, flat=True))
