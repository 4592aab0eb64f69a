"""All that a render would refuse or warn of, found without making the film."""

import warnings
from collections.abc import Iterable

from animate.errors import InputError, RenderWarning
from animate.film.captions import warn_of_late_cues
from animate.film.formats import MP4, WEBM, Encoding
from animate.film.loops import warn_of_open_chapters, warn_of_open_loop
from animate.film.soundtrack import check_recordings, check_sound
from animate.overlay import check_film
from animate.timeline import Timeline
from animate.timeline.vetting import Vetter


def review(timeline: Timeline, times: Iterable[float]) -> None:
    """Check the frames at `times`, and then the film as a whole. This loads no JAX, and finds no blanks."""
    vetter, video = Vetter(timeline), timeline.video
    check_recordings(timeline)
    check_film(vetter.frame(timeline, t) for t in times)
    warn_of_open_loop(timeline)
    warn_of_open_chapters(timeline)
    warn_of_late_cues(timeline)
    encoding = Encoding(WEBM if video.transparent else MP4, video.size, video.fps, video.transparent)
    for check in (encoding.check, lambda: check_sound(timeline, encoding.format)):
        try:
            check()
        except InputError as error:
            # What a video cannot take is no fault in a still or in a folder of PNGs.
            warnings.warn(f"{error} Until then, no video can be made.", RenderWarning, stacklevel=2)
