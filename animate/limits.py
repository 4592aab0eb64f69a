"""The stated limits on input. Each is well above real use, and past it the refusal comes before any work."""

from animate.errors import InputError

FILE_BYTES = 8_000_000
KEYS = 50_000
"""This is also the most tables of any other one kind."""
EXPRESSION_LENGTH = 1_000
EXPRESSION_DEPTH = 40
TEXT_LENGTH = 20_000
FRAME_SIDE = 16_384
FRAME_PIXELS = 8192 * 8192
FRAMES = 1_000_000
FPS = 240
SECONDS = 86_400
SAMPLES = 256
ITERATIONS = 10_000_000
DIGITS = 990
"""The significant digits that each coordinate of a point keeps."""
LEAST_HEIGHT = 1e-300
LEAST_DIFFERENCE = 1e-305
"""The narrowest that a pixel may become along a deep orbit. float64 ends a little further on."""
REFERENCE_STEPS = 4_000_000
"""The most steps in all the reference orbits of a zoom that is deeper than float64."""
MAX_PERIOD = 10_000
MAPS = 16
COLOURS = 256
PANELS = 36
MARKS = 200
"""Marks and panels are counted among those that are on show at once."""
PANEL_TABLES = 1_000
CAPTION_LENGTH = 2_000


def check_count(count: int, limit: int, things: str, remedy: str = "Use fewer.") -> None:
    if count > limit:
        raise InputError(f"{count:,} {things} are more than the limit of {limit:,}", remedy)
