"""The settings that say when a mark, a panel or a diagram comes and goes."""

from animate.parsing.kinds import Setting
from animate.timeline.readers import TIME

AT = Setting(
    "at", TIME, 0.0, "The time at which it starts to fade in. At 0 it is there from the first frame."
)
UNTIL = Setting("until", TIME, None, "The time at which it starts to fade out, if it does not stay.")
TIMING = (AT, UNTIL)
