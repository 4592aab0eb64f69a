"""Prose and maths set as shapes. It needs no picture, so a timeline's text can be checked without JAX."""

from functools import lru_cache

from animate.model.marks import Font, Text
from animate.typesetting.paragraph import lines


@lru_cache(maxsize=1024)
def check_text(text: Text, font: Font | None) -> None:
    """Raise InputError for bad maths, an unknown colour or a missing glyph."""
    lines(text.sample(), 12, font, 1920)
