"""A clip's subtitles: as a file by itself, beside a video, or as its track."""

from dataclasses import dataclass, replace
from pathlib import Path

from animate.files import Guard
from animate.film import cache
from animate.film.formats import MP4, PRORES, FilmFormat
from animate.film.segments import Clip
from animate.sound import subtitles
from animate.sound.subtitles import Cue
from animate.timeline import Timeline, manuscript_of
from animate.timeline.subtitling import imported_cues
from animate.timeline.vetting import warn_at

# Broadcasters allow 42 characters in a line, and about 32 in an upright picture.
_COLUMNS, _UPRIGHT_COLUMNS = 42, 32
# QuickTime numbers its languages, and ffmpeg knows these numbers by other codes than the bibliographic ones.
_QUICKTIME_CODES = {"cze": "ces", "fre": "fra", "rum": "ron", "slo": "slk", "swe": "sve"}


def cues_of(clip: Clip) -> list[Cue]:
    """Return the cues that a clip shows, on its own clock, and in lines short enough to read."""
    width, height = clip.timeline.video.size
    columns = _COLUMNS if width >= height else _UPRIGHT_COLUMNS
    short = (part for cue in clip.timeline.cues() for part in subtitles.readable(cue, columns))
    return subtitles.between(short, clip.start_s, clip.duration_s)


def warn_of_late_cues(timeline: Timeline) -> None:
    manuscript = manuscript_of(timeline)
    if late := [cue for cue in imported_cues(manuscript.file) if cue.start >= timeline.duration]:
        warn_at(
            manuscript.video_place("subtitles"),
            f"the film ends at {timeline.duration:g} s, so {len(late)} of the cues are left out."
            " Add a later key, or set duration.",
        )


def write_track(clip: Clip, path: Path) -> bool:
    """Write the file from which ffmpeg reads a video's subtitle track, if it has one, and tell which."""
    cues = cues_of(clip) if clip.timeline.video.captions == "track" else []
    if cues:
        path.write_bytes(subtitles.written(subtitles.one_at_a_time(cues), path.suffix).encode())
    return bool(cues)


def track_language(tag: str | None, format: FilmFormat) -> str:
    """Return the code of ISO 639-2 for a tag such as "de-CH", or "und" if there is none.

    Twenty languages have two codes. An MP4 takes the terminological one, and the others the bibliographic.
    """
    if tag is None:
        return "und"
    from langcodes import Language

    try:
        code = Language.get(tag.partition("-")[0]).to_alpha3("T" if format == MP4 else "B")
    except (LookupError, ValueError):
        return "und"
    return _QUICKTIME_CODES.get(code, code) if format == PRORES else code


@dataclass(frozen=True)
class Subtitles:
    """An SRT or WebVTT file that is to be written. Without cues, there is none."""

    path: Path
    cues: list[Cue]

    @classmethod
    def beside(cls, video: Path, clip: Clip) -> "Subtitles":
        """Return the WebVTT file of a video. If the timeline reads that very file, it stays as it is."""
        path, read = video.with_suffix(".vtt"), clip.timeline.video.subtitles
        return cls(path, [] if read and read.resolve() == path.resolve() else cues_of(clip))

    def check(self, guard: Guard) -> None:
        if self.cues:
            self._knowing(guard).check(self.path)

    def write(self, guard: Guard) -> None:
        """Write the file, or remove that of an earlier render if there are no cues now."""
        if not self.cues:
            guard.discard(self.path)
            return
        with self._knowing(guard).writing(self.path) as part:
            part.write_bytes(subtitles.written(self.cues, self.path.suffix.lower()).encode())
        if self.path.suffix.lower() == ".srt":
            cache.note_written(self.path)

    def _knowing(self, guard: Guard) -> Guard:
        """Return a guard that knows our SRT files from the cache, since they have no room for a seal."""
        return replace(guard, force=guard.force or cache.was_written(self.path))
