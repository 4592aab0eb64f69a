"""Timeline files, and the frame that they give at each time. Nothing here imports JAX.

`timeline` holds the public class, and `interface` what the other packages may ask of it besides. The other
modules follow the way from a file to a frame.

The format is declared in `format`, with `marking`, `sound_format`, `each`, `upright`, `palette_forms` and
`readers`, in the terms of `tables`. `schema` gives it to editors.

`loading` takes a file through `decoding`, `source`, `reading` and `overrides`. Then `resolving` turns every
time into seconds, with `relative`, `birth_times`, `voices` and `subtitling`. The result is a `manuscript`,
which `joining`, `paths` and `macros` rewrite, and `saving` and `storing` write out.

`tracks` gives the scene at any time. It cuts `keys` into `moves` for `parameter_tracks`, which go by `easing`
and `motion`. `directions`, `director`, `room` and `smoothing` aim the camera. `growth`, `landmarks` and
`satellite_paths` follow what is in the picture.

`storyboard` makes the frame. It adds the marks of `intervals` and `readouts`, the `panels`, the cross-fades
of `switches` and the blur of `shutter`. `quantities` fills in `expressions` and `graphs`. `camera` and
`folding` tell the renderer what it may share, and `stops` and `stopping` fit the film to a deck.

`vetting` checks a film before it is drawn, with `proofreading`, `map_checks`, `passages` and `verdicts`.
"""

from animate.timeline.format import Chapter, Video
from animate.timeline.interface import (
    embedded_text,
    frame_count,
    manuscript_of,
    revised,
    seconds_in,
    storyboard_of,
    with_marks_lifted,
)
from animate.timeline.loading import load, parse
from animate.timeline.overrides import read_setting
from animate.timeline.readers import read_fps, read_time
from animate.timeline.timeline import Timeline
from animate.timeline.vetting import vet

__all__ = [
    "Chapter",
    "Timeline",
    "Video",
    "embedded_text",
    "frame_count",
    "load",
    "manuscript_of",
    "parse",
    "read_fps",
    "read_setting",
    "read_time",
    "revised",
    "seconds_in",
    "storyboard_of",
    "vet",
    "with_marks_lifted",
]
