"""The settings that say when a mark, a panel or a diagram comes and goes."""

from animate.parsing.kinds import Setting
from animate.timeline.readers import SECONDS, TIME
from animate.timeline.tables import Length

AT = Setting(
    "at", TIME, 0.0, "The time at which it starts to fade in. At 0 it is there from the first frame."
)
UNTIL = Setting("until", TIME, None, "The time at which it starts to fade out, if it does not stay.")
LASTS = Length("lasts", SECONDS, None, "In place of `until`: the seconds after `at`.", replaces="until")
TIMING = (AT, UNTIL, LASTS)
