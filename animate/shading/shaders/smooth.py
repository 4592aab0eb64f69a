"""Colours that follow the smooth escape step alone."""

from animate.shading.colouring import Sample, Surface, coloured
from animate.shading.look import Look

CHANNELS = ()
EDGES = "of the set"


def shade(sample: Sample, look: Look) -> Surface:
    return Surface(coloured(sample, look))
