"""The timeline's tables of marks, made from the marks' own declarations. All are timed alike."""

from animate import limits
from animate.model.marks import MARK_TYPES, Mark
from animate.model.marks.declaring import FileOption, Option, TimeOption
from animate.parsing.kinds import Setting, String
from animate.timeline.readers import PATH, SECONDS, TIME
from animate.timeline.tables import Length, Moving, Table

TIMING = (
    Setting(
        "at", TIME, 0.0, "The time at which it starts to fade in. At 0 it is there from the first frame."
    ),
    Setting("until", TIME, None, "The time at which it starts to fade out, if it does not stay."),
    Length("lasts", SECONDS, None, "In place of `until`: the seconds after `at`.", replaces="until"),
)
"""The settings that say when a mark, a panel or a diagram comes and goes."""
ON_PANEL = Setting("panel", String(), None, "The name of the panel that it belongs to, if not all.")
COMMON = (*TIMING, Setting("fade", SECONDS, None, "The length of each fade, if not the film's."), ON_PANEL)


def _setting(mark: type[Mark], name: str, option: Option | FileOption | TimeOption) -> Setting:
    default, required = getattr(mark, name, None), not hasattr(mark, name)
    if isinstance(option, FileOption):
        return Setting(name, PATH, default, option.help, required)
    if isinstance(option, TimeOption):
        return Setting(name, TIME, default, option.help, required)
    return (Moving if option.moves else Setting)(name, option.kind, default, option.help, required)


def _table(mark: type[Mark]) -> Table:
    own = (_setting(mark, name, option) for name, option in mark.options().items())
    return Table(mark.table, mark.help, (*own, *COMMON), most=limits.KEYS)


MARKS = {name: _table(mark) for name, mark in MARK_TYPES.items()}
