"""Which points to measure, and how pixels gather them."""
