"""The optional sound track."""

import math
import warnings

from animate import ffmpeg
from animate.errors import InputError, RenderError, RenderWarning
from animate.film.formats import FilmFormat
from animate.film.segments import Clip
from animate.timeline import Timeline
from animate.timeline.vetting import warn_at

# Encoders pad their sound, and a recording ends in a breath.
_UNNOTICED_S = 0.25
# Windows decodes AAC only up to 48 kHz, and Opus refuses most layouts of more than two channels.
_PLAYABLE = "aformat=sample_rates=48000:channel_layouts=mono|stereo"


def check_narration(timeline: Timeline, format: FilmFormat) -> None:
    """Refuse a narration that the film could not carry, and warn of one that it will not carry whole."""
    path = timeline.video.narration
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
    read, write = sound(Clip(timeline, [0.0]), format, number=0)
    try:
        ffmpeg.run(*read, *write, "-f", "null", "-", strict=False)
    except RenderError as error:
        raise InputError(
            f"the narration cannot be converted ({error})", "Save it as a mono or stereo WAV.", str(path)
        ) from error
    if length_s > timeline.duration + _UNNOTICED_S:
        warn_at(
            timeline._file.table("video").place_of("narration"),
            f"the narration lasts {length_s:.1f} s, but the timeline only {timeline.duration:g} s,"
            " so its end is cut off. Add a later key, or set duration.",
        )


def sound(
    clip: Clip, format: FilmFormat, number: int, silent_from_s: float = math.inf
) -> tuple[list[str], list[str]]:
    """ffmpeg's arguments to read the narration as input `number`, and to write the clip's part of it."""
    path = clip.timeline.video.narration
    if path is None:
        return [], []
    stop_s = clip.start_s + clip.duration_s
    # Padded before it is trimmed, so that a clip from beyond the narration's end gets silence.
    heard = f"atrim=end={silent_from_s:f}," * (0 < silent_from_s < stop_s)
    trim = f"{heard}apad=whole_dur={stop_s:f},atrim={clip.start_s:f}:{stop_s:f},asetpts=PTS-STARTPTS"
    return ffmpeg.source(path), ["-map", f"{number}:a:0", "-af", f"{_PLAYABLE},{trim}", *format.audio.split()]
