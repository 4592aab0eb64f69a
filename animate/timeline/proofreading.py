"""Checking a film's text before anything is drawn."""

from animate.model.marks import Text
from animate.timeline.source import Place
from animate.timeline.storyboard import Storyboard
from animate.timeline.tables import blame


def check_texts(storyboard: Storyboard) -> None:
    texts: list[tuple[Text, Place]] = [
        (s.text, s.entry.place_of("text")) for s in storyboard.intervals if s.text
    ]
    texts += [(panel.label, panel.entry.place_of("label")) for panel in storyboard.panels]
    for text, place in texts:
        from animate.typesetting import check_text  # Late, since a film without text needs no fonts.

        font = storyboard.font
        with blame(place):
            check_text(text, font)
