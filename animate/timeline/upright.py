"""Films for a phone: the side that `height` measures in them, and the margins that their players cover."""

from typing import Any

from animate.errors import InputError
from animate.model.marks.declaring import NO_MARGINS, Margins
from animate.model.parameters import FIT
from animate.parsing.kinds import Choice, Custom, Number, array, is_list
from animate.parsing.spelling import shown
from animate.timeline.keys import parameter_entries
from animate.timeline.tables import Entry

_NAMED = {
    "none": NO_MARGINS,
    # The players of short videos have a title above, buttons on the right, and a description below.
    "shorts": Margins(top=0.12, right=0.13, bottom=0.22, left=0.04),
}
_MARGIN = Number(0, 0.4)


def _read_safe_area(value: Any) -> Margins:
    if isinstance(value, str):
        return _NAMED[Choice(tuple(_NAMED)).read(value)]
    if not is_list(value) or len(value) != 4:
        remedy = 'Write "shorts", or shares of the frame as [top, right, bottom, left].'
        raise InputError(f"{shown(value)} is not a safe area", remedy)
    return Margins(*map(_MARGIN.read, value))


SAFE_AREA = Custom(
    _read_safe_area, {"anyOf": [Choice(tuple(_NAMED)).schema(), array(_MARGIN.schema(), 4, 4)]}
)


def fit_of(file: Entry) -> str:
    """Return the side that heights measure. A file's own heights were chosen for its frame's height."""
    if "fit" in (video := file.table("video")).values or not _is_upright(video):
        return video.values.get("fit", "height")
    return "height" if _heights(file) else "shorter"


def reshaped(file: Entry, before: Entry, after: Entry) -> Entry:
    """Return the table [video] as it is `after` a change. A film that is turned upright is not cropped."""
    fits_itself = file.table("scene").values.get("height") == FIT and all(
        height == FIT for height in _heights(file)
    )
    if "fit" in after.values or _is_upright(before) or not _is_upright(after) or fits_itself:
        return after
    return after.merged(Entry({"fit": "shorter"}, {"fit": "shorter"}))


def _heights(file: Entry) -> list[Any]:
    return [entry.values["height"] for entry in parameter_entries(file) if "height" in entry.values]


def _is_upright(video: Entry) -> bool:
    width, height = video.values.get("size", (1, 1))
    return height > width
