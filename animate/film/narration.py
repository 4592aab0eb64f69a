"""The optional sound track."""

import warnings

from animate.errors import InputError, RenderError, RenderWarning
from animate.film import ffmpeg
from animate.film.formats import Format
from animate.film.segments import Clip

# Encoders pad their sound, and a recording ends in a breath.
_UNNOTICED_S = 0.25


def check_narration(clip: Clip, format: Format) -> None:
    path = clip.timeline.video.narration
    if path is None:
        return
    if not format.audio:
        warnings.warn(f"a {format.name} is silent, so the narration is left out", RenderWarning, stacklevel=2)
        return
    try:
        length_s = float(ffmpeg.packets(path, "a")[-1][1])
    except (RenderError, IndexError) as error:
        fault = (
            "the narration holds no sound that ffmpeg can read" if path.exists() else "no such narration file"
        )
        raise InputError(fault, "Name a WAV, MP3, M4A, FLAC or Ogg file.", str(path)) from error
    if length_s > clip.timeline.duration + _UNNOTICED_S:
        warnings.warn(
            f"the narration lasts {length_s:.1f} s, but the timeline only {clip.timeline.duration:g} s",
            RenderWarning,
            stacklevel=2,
        )


def sound(clip: Clip, format: Format, number: int) -> tuple[list[str], list[str]]:
    """ffmpeg's arguments to read the narration as input `number`, and to write the clip's part of it."""
    path = clip.timeline.video.narration
    if path is None:
        return [], []
    stop_s = clip.start_s + clip.duration_s
    # Padded before it is trimmed, so that a clip from beyond the narration's end gets silence.
    trim = f"apad=whole_dur={stop_s:f},atrim={clip.start_s:f}:{stop_s:f},asetpts=PTS-STARTPTS"
    return ffmpeg.source(path), ["-map", f"{number}:a:0", "-af", trim, *format.audio.split()]
