"""The plain values that the other parts exchange: parameters, scenes, marks, frames and settings."""
