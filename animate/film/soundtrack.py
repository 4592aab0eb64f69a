"""A film's sound: what its timeline puts into the mix, the checks of that, and each clip's part of it."""

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from animate.errors import RenderWarning
from animate.extras import install_hint
from animate.film import cache
from animate.film.formats import FilmFormat
from animate.film.segments import Clip
from animate.sound import speaking
from animate.sound.mixing import Mix, Part
from animate.sound.recordings import RATE, recording
from animate.timeline import Timeline, frame_count, manuscript_of
from animate.timeline.sound_format import NO_SPEAKER, VOICE
from animate.timeline.tables import blame
from animate.timeline.vetting import warn_at
from animate.timeline.voices import Voice, sound_of

# Encoders pad their sound, and a recording ends in a breath.
_UNNOTICED_S = 0.25
_ROUNDING_S = 1e-6


def has_sound(timeline: Timeline) -> bool:
    video = timeline.video
    speaks = video.speaker != NO_SPEAKER and speaking.is_installed()
    return bool(video.narration or video.music) or any(
        "file" in voice.entry.values or (speaks and voice.entry.values.get("text", "").strip())
        for voice in timeline.voices
    )


def check_sound(timeline: Timeline, format: FilmFormat) -> None:
    """Refuse sound that the film could not carry, and warn of any that will not be heard whole or alone."""
    if format.audio:
        check_recordings(timeline)
        said = [voice for voice in timeline.voices if any(map(voice.entry.values.get, ("file", "text")))]
        _warn_of_narration(timeline)
        _warn_of_cut_voices(timeline, said)
        _warn_of_silent_voices(timeline, said)
        _warn_of_overlaps(timeline, said)
    elif has_sound(timeline):
        warnings.warn(f"a {format.name} is silent, so the sound is left out", RenderWarning, stacklevel=2)


def check_recordings(timeline: Timeline) -> None:
    """Refuse a narration, music or a voice whose file is missing, empty or damaged."""
    if narration := timeline.video.narration:
        with blame(manuscript_of(timeline).video_place("narration")):
            recording(narration, "narration")
    if music := timeline.video.music:
        with blame(manuscript_of(timeline).video_place("music")):
            recording(music.file)
    for voice in timeline.voices:
        with blame(voice.entry.place_of("file")):
            if path := sound_of(voice.entry, manuscript_of(timeline).file):
                recording(path)


def mix_file(timeline: Timeline) -> Path | None:
    """Return the sound of the whole film as a WAV file in the cache, whose name changes only with it."""
    if not has_sound(timeline):
        return None
    path = _mix(timeline).kept(_end(timeline))
    cache.trim(cache.limit_bytes(), spared=frozenset([path]))  # Each edit of the sound leaves a mix behind.
    return path


def write_sound(clip: Clip, path: Path, stop_s: float = math.inf) -> None:
    """Write a clip's part of the mix as a WAV file.

    A slide has a `stop_s`. Its voices are those that start on it, each whole, and its narration ends there.
    """
    mix, start = _mix(clip.timeline), _samples(clip.start_s)
    if stop_s < math.inf:
        narration = [replace(part, end=min(part.end, _samples(stop_s))) for part in _narration(clip.timeline)]
        mix = replace(mix, speech=[*narration, *_parts(clip.timeline, _voices_on(clip, stop_s))])
    mix.write(path, start, start + _samples(clip.duration_s))


def voiced(clip: Clip, stop_s: float, loop: bool) -> Clip:
    """Return a slide's clip, with its last frame held or with more laps until its voices are over."""
    ends = (voice.end for voice in _voices_on(clip, stop_s))
    # A slide that does not loop pauses within its last frame, so that one must be silent.
    frames = math.ceil((max(ends, default=-1) - clip.start_s - _ROUNDING_S) * clip.fps) + (not loop)
    if frames <= len(clip.times):
        return clip
    if loop:
        return replace(clip, laps=math.ceil(frames / len(clip.times)))
    return replace(clip, times=[*clip.times, *[clip.times[-1]] * (frames - len(clip.times))])


def speaks_for(clip: Clip, stop_s: float) -> float:
    """Return the seconds of a slide's clip that pass before its speech is over."""
    if clip.timeline.video.narration:
        return clip.duration_s
    return max((voice.end - clip.start_s for voice in _voices_on(clip, stop_s)), default=0.0)


def _voices_on(clip: Clip, stop_s: float) -> list[Voice]:
    starts_s, stops_s = clip.start_s - _ROUNDING_S, stop_s - _ROUNDING_S
    return [voice for voice in clip.timeline.voices if starts_s <= voice.start < stops_s]


def _samples(seconds: float) -> int:
    return round(seconds * RATE)


def _end(timeline: Timeline) -> int:
    """Return the sample at which the film's last frame goes."""
    return _samples(float(frame_count(timeline) / timeline.video.fps))


def _mix(timeline: Timeline) -> Mix:
    check_recordings(timeline)
    speech = [*_narration(timeline), *_parts(timeline, timeline.voices)]
    if not (music := timeline.video.music):
        return Mix(speech, gain=1.0 if timeline.voices else None)
    return Mix(speech, Part.levelled(music.file, 0, _end(timeline), music.volume)).at_web_loudness()


def _narration(timeline: Timeline) -> Iterator[Part]:
    """Yield the narration, if there is one. By itself it keeps its own level."""
    if path := timeline.video.narration:
        end = recording(path).samples
        is_alone = not (timeline.voices or timeline.video.music)
        yield Part(path, 0, end) if is_alone else Part.levelled(path, 0, end, 1.0)


def _parts(timeline: Timeline, voices: Sequence[Voice]) -> Iterator[Part]:
    for voice in voices:
        if path := sound_of(voice.entry, manuscript_of(timeline).file):
            volume = VOICE.filled(voice.entry)["volume"]
            yield Part.levelled(path, _samples(voice.start), _samples(voice.end), volume)


def _warn_of_narration(timeline: Timeline) -> None:
    path = timeline.video.narration
    if path and (length_s := recording(path).length_s) > timeline.duration + _UNNOTICED_S:
        warn_at(
            manuscript_of(timeline).video_place("narration"),
            f"the narration lasts {length_s:.1f} s, but the timeline only {timeline.duration:g} s,"
            " so its end is cut off. Add a later key, or set duration.",
        )


def _warn_of_cut_voices(timeline: Timeline, said: Sequence[Voice]) -> None:
    for voice in said:
        path = sound_of(voice.entry, manuscript_of(timeline).file)
        if path and (length_s := recording(path).length_s) > voice.end - voice.start + _UNNOTICED_S:
            message = f"this voice takes {length_s:.1f} s, so its end is cut off. Remove lasts."
            warn_at(voice.entry.place_of("lasts"), message)
    if cut := [voice for voice in said if voice.end > timeline.duration + _UNNOTICED_S]:
        warn_at(
            cut[0].entry.place,
            f"this voice ends at {cut[0].end:.1f} s, but the film at {timeline.duration:g} s,"
            " so it is cut off. Remove duration, or make it later.",
        )


def _warn_of_silent_voices(timeline: Timeline, said: Sequence[Voice]) -> None:
    unrecorded = [voice for voice in said if "file" not in voice.entry.values]
    if unrecorded and timeline.video.speaker != NO_SPEAKER and not speaking.is_installed():
        others = f", as are {len(unrecorded) - 1} more" * (len(unrecorded) > 1)
        warn_at(
            unrecorded[0].entry.place,
            f"this voice has no recording, so it is silent for about as long as it would take{others}."
            f" The 'voice' extra would speak it. {install_hint('voice')}",
        )


def _warn_of_overlaps(timeline: Timeline, said: Sequence[Voice]) -> None:
    latest: Voice | None = None
    for voice in sorted(said, key=lambda each: each.start):
        # A voice's end is rounded up to a frame, in which it says nothing.
        if latest and (shared_s := min(latest.end, voice.end) - voice.start) > 1 / timeline.video.fps:
            other = f"'{latest.name}'" if latest.name else f"the one at {latest.start:g} s"
            remedy = f'Write at = "end({latest.name})".' if latest.name else "Start it later."
            warn_at(voice.entry.place_of("at"), f"this voice overlaps {other} by {shared_s:.2f} s. {remedy}")
        latest = voice if latest is None or voice.end > latest.end else latest
