"""Checking a film's text before anything is drawn."""

import warnings

from animate.errors import RenderWarning
from animate.timeline.storyboard import Storyboard
from animate.timeline.tables import blame

_CLOCK_OR_LETTER = (
    "{t} in this formula shows the film's clock. Write { t } for the letter t, or {{t}} to keep the clock."
)


def check_texts(storyboard: Storyboard) -> None:
    """Refuse text that cannot be drawn, and warn of text that may not be what its writer meant."""
    texts = [placed for interval in storyboard.intervals for placed in interval.placed_texts()]
    texts += [(panel.label, panel.entry.place_of("label")) for panel in storyboard.panels]
    for text, place in texts:
        from animate.typesetting import check_text  # Late, since a film without text needs no fonts.

        font = storyboard.font
        with blame(place):
            check_text(text, font)
        if text.may_mean_letter_t:
            warnings.warn(f"{place}: {_CLOCK_OR_LETTER}".removeprefix(": "), RenderWarning, stacklevel=2)
