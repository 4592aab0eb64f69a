"""Tones: what a picture needs to know of an orbit, as one 16-bit number that no palette enters into.

The kernel writes tones and a table turns them into colours, so a change of palette iterates nothing. Tones
that are close as numbers look alike in every palette; the gap after each row keeps unlike ones apart.
"""

_GAP = 16
SHADES = 128
ROW = SHADES + _GAP

BOUNDED = 0
"""No escape, and no period above 1: from superstable, through neutral in the middle, to chaotic."""
STABILITIES = 512

ISLANDS = BOUNDED + STABILITIES + _GAP
"""Escapes for α < 0. A row for each step; the shade runs from an island's centre to its rim."""
EXACT_STEPS = 32
ROWS_PER_DOUBLING = 6
ISLAND_ROWS = 64

CYCLES = ISLANDS + ISLAND_ROWS * ROW
"""Periods from 2, or basins. A row for each; the shade runs from a bud's centre to its rim."""
HUES = 55

DIVERGING = CYCLES + HUES * ROW
"""Escapes for α > 0. A row for each nearness to the set; along it, the doublings of the smooth step."""
EDGES = 8
DOUBLINGS = 20
DEPTHS = 1840
DEPTH_ROW = DEPTHS + _GAP

WILD = 1 << 15
"""Added where orbits from within one pixel fly apart, so that a sample is a random draw."""

# Above its tone, a sample carries the first and last of the branch range's sectors that its orbit used, and
# the bit length of its number of steps.
SECTORS = 32
EFFORTS = 16
LOW_SHIFT, HIGH_SHIFT, EFFORT_SHIFT = 16, 21, 26
