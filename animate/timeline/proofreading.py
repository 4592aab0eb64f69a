"""Checking a film's text before anything is drawn."""

import re
import warnings

from animate.errors import RenderWarning
from animate.timeline.source import Place
from animate.timeline.storyboard import Storyboard
from animate.timeline.tables import blame
from animate.timeline.verdicts import Passed

_CLOCK_OR_LETTER = (
    "{t} in this formula shows the film's clock. Write { t } for the letter t, or {{t}} to keep the clock."
)


def check_texts(storyboard: Storyboard) -> None:
    """Refuse text that cannot be drawn, and warn of text that may not be what its writer meant."""
    texts = [(text.called(each.at), at) for each in storyboard.intervals for text, at in each.placed_texts()]
    texts += [(panel.label, panel.entry.place_of("label")) for panel in storyboard.panels]
    film = storyboard.quantities
    if any(film.is_title(each.expression) for text, _ in texts for each in text.calculations):
        texts += film.titles()
    passed = Passed()
    for text, place in texts:
        from animate.typesetting import check_text  # Late, since a film without text needs no fonts.

        if (text, font := storyboard.font) not in passed:
            with blame(place):
                check_text(text, font)
            passed.add([(text, font)])
        doubts = [f"{_place_of(typed, place)}: {_about_unread(typed)}" for typed in text.unread]
        if text.may_mean_letter_t:
            doubts.append(f"{place}: {_CLOCK_OR_LETTER}")
        for doubt in doubts:
            warnings.warn(doubt.removeprefix(": "), RenderWarning, stacklevel=2)


def _place_of(typed: str, setting: Place) -> str:
    """Return the first line of a setting that has the macro `typed`. A list or a text may have several."""
    source = setting.source
    if isinstance(source, str) or not typed[1:].isalpha() or not (first := source.line(setting.route)):
        return str(setting)
    lines = enumerate(source.text.split("\n")[first - 1 :], first)
    macro = re.compile(re.escape(typed) + "(?![A-Za-z])")
    return f"{source.name}:{next((number for number, line in lines if macro.search(line)), first)}"


def _about_unread(typed: str) -> str:
    """Return the warning for a macro or a delimiter that could not be set as TeX."""
    if typed in (r"\ref", r"\eqref"):
        return f"{typed} has nothing to refer to, since equations are not numbered. Write the number itself."
    if typed == "$":
        return r"a $ has no partner, so what follows it is not set as maths. Close it, or write \$."
    if typed in (r"\(", r"\)", r"\[", r"\]") or typed.endswith("{"):
        return f"{typed} has no partner, so it is shown as it was typed. Add the other half."
    remedy = rf"Check its spelling, put maths between dollar signs, or write \verb|{typed}| to show it."
    if typed == r"\item" or typed.endswith(("{itemize}", "{enumerate}")):
        remedy = "For a list, use [[bullets]]."
    return f"{typed} is not known in prose, so it is shown as it was typed. {remedy}"
