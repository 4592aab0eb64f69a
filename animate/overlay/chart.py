"""The former home of `pill`, for `animate.compose.bifurcation`."""

from animate.overlay.card import pill

__all__ = ["pill"]
