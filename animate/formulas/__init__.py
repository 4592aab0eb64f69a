"""The maps that can be iterated."""
