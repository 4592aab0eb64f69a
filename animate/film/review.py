"""All that a render would refuse or warn of, found without making the film."""

import warnings
from collections.abc import Iterable, Iterator

from animate.errors import InputError, RenderWarning
from animate.film.captions import warn_of_late_cues
from animate.film.formats import MP4, WEBM, Encoding
from animate.film.loops import warn_of_open_chapters, warn_of_open_loop
from animate.film.soundtrack import check_recordings, check_sound
from animate.model.frame import Frame
from animate.overlay.checks import check_film, troubles_in
from animate.timeline import Timeline
from animate.timeline.passages import passages
from animate.timeline.verdicts import Passed
from animate.timeline.vetting import Vetter


def review(timeline: Timeline, times: Iterable[float]) -> None:
    """Check the frames at `times`, and then the film as a whole. This loads no JAX, and finds no blanks."""
    check_recordings(timeline)  # It is quick, so a missing file is reported before the frames are checked.
    video = timeline.video
    _check_frames(timeline, times)
    warn_of_open_loop(timeline)
    warn_of_open_chapters(timeline)
    warn_of_late_cues(timeline)
    encoding = Encoding(WEBM if video.transparent else MP4, video.size, video.fps, video.transparent)
    try:
        encoding.check()
    except InputError as error:
        # What a video cannot take is no fault in a still or in a folder of PNGs.
        warnings.warn(f"{error} Until then, no video can be made.", RenderWarning, stacklevel=2)
    check_sound(timeline, encoding.format)


def _check_frames(timeline: Timeline, times: Iterable[float]) -> None:
    """Look only at the ends of a hold, and of a move that has passed before."""
    vetter, passed, every = Vetter(timeline), Passed(), list(passages(timeline))
    needed = {t for each in every for t in (each.ends if each.is_hold else each.times)}
    known = (each for each in every if each.recipe is not None and each.recipe in passed)
    spared = {t for each in known for t in each.times[2:-1]}
    asked: list[float] = []

    def frames() -> Iterator[Frame]:
        for t in times:
            if t in needed:
                asked.append(t)
                yield from () if t in spared else [vetter.frame(timeline, t)]

    if troubles_in(frames()):
        # An annotation that was never seen may show in the frames that were spared.
        check_film(vetter.frame(timeline, t) for t in asked)
    elif len(asked) == len(needed) and not vetter.has_warned:
        passed.add(each.recipe for each in every if each.recipe is not None)
