"""Joining a run's segments into the output. Only a GIF is encoded again."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from pathlib import Path

from animate import ffmpeg, files
from animate.errors import RenderError
from animate.files import Guard
from animate.film import metadata
from animate.film.captions import track_language, write_track
from animate.film.chapters import ffmetadata
from animate.film.formats import GIF, MP4, PNGS, WEBM, FilmFormat
from animate.film.segments import Clip, Segment
from animate.film.soundtrack import has_sound, write_sound
from animate.seals import BLANK, seal

_LIST = "segments.txt"
_SEGMENTS = ("-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", _LIST)
_FRAME_NAME = re.compile(r"frame-\d{5,}\.png")


@dataclass(frozen=True)
class Output:
    """A clip, the file or the folder that it goes to, and what goes along with it."""

    clip: Clip
    path: Path
    guard: Guard = field(default_factory=Guard)
    embedded: Callable[[], str] = str
    """It gives the text of the timeline, and is called only once the frames have passed their checks."""
    titled: bool = False
    """Whether a video gets the film's title, its chapters and its subtitle track."""
    silent_from_s: float = math.inf
    """Speech that starts at this time in the timeline, or later, belongs to another clip."""

    def check(self, format: FilmFormat) -> None:
        """Refuse an output that would replace what it must not."""
        for path in _frame_paths(self) if format == PNGS else [self.path]:
            self.guard.check(path)


def join(output: Output, segments: Sequence[Segment], format: FilmFormat, run: Path, embedded: str) -> None:
    """Make the output from the segments' files in the folder `run`. It will carry the timeline `embedded`."""
    (run / _LIST).write_text(_listing(output.clip, [*segments] * output.clip.laps, format), encoding="ascii")
    if format == PNGS:
        _write_pngs(output, run, embedded)
        return
    with output.guard.writing(output.path) as part:
        if format == GIF:
            _write_gif(run, part, embedded)
        else:
            _write_video(output, format, run, part, embedded)
        _check_count(len(ffmpeg.packets(part)), output.clip)


def _listing(clip: Clip, segments: Sequence[Segment], format: FilmFormat) -> str:
    """Return the script by which ffmpeg joins the segments.

    It adds durations up in microseconds. Rounding the edges, and not the durations, leaves no drift.
    """
    edges = accumulate((segment.length for segment in segments), initial=0)
    edges_us = (round(10**6 * edge / clip.fps) for edge in edges)
    lines: list[str] = []
    for segment, (start, stop) in zip(segments, pairwise(edges_us), strict=True):
        # ffmpeg would decode a picture of each segment to describe it, which takes far longer than joining
        # it. The first describes them all, and an MP4's header is description enough.
        undecoded = [f"option codec_whitelist {ffmpeg.NO_DECODER}"] * (bool(lines) or format == MP4)
        lines += [f"file {segment.name}", f"duration {stop - start}us", *undecoded]
    return "\n".join(lines) + "\n"


def _check_count(count: int, clip: Clip) -> None:
    if count != clip.frames:
        raise RenderError(f"the joined film has {count} frames instead of {clip.frames}")


def _write_video(output: Output, format: FilmFormat, run: Path, part: Path, embedded: str) -> None:
    (run / "tags.txt").write_bytes(ffmetadata(output.clip, embedded, output.titled).encode())
    inputs = [*ffmpeg.UNDECODED, *_SEGMENTS, "-f", "ffmetadata", "-i", "tags.txt"]
    tags = ["-map_metadata", "1", "-map_metadata:s:v", "0:s:v", "-map_chapters", "1"]
    if format == WEBM:
        tags += ["-metadata", f"petalreel={BLANK.decode()}"]
    streams = ["-map", "0:v", "-c:v", "copy", *tags]
    if has_sound(output.clip.timeline):
        write_sound(output.clip, run / "sound.wav", output.silent_from_s)
        streams += ["-map", f"{inputs.count('-i')}:a", *format.audio.split()]
        inputs += ["-f", "wav", "-i", "sound.wav"]
    ending, codec = format.track
    if output.titled and write_track(output.clip, run / f"track{ending}"):
        language = track_language(output.clip.timeline.video.language, format)
        streams += ["-map", f"{inputs.count('-i')}:s", "-c:s", codec]
        streams += ["-metadata:s:s", f"language={language}"]
        inputs += ["-i", f"track{ending}"]
    ffmpeg.run(*inputs, *streams, *format.muxer.split(), ffmpeg.url(part), folder=run)


def _write_gif(run: Path, part: Path, embedded: str) -> None:
    # Two passes, since a single one would hold every frame in memory until the palette is known.
    ffmpeg.run(*_SEGMENTS, "-vf", "palettegen", "-update", "1", "palette.png", folder=run)
    # An ordered dither stays put from frame to frame, where error diffusion crawls.
    dither = "paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle"
    options = ["-lavfi", dither, "-fps_mode", "passthrough", "-loop", "0"]
    ffmpeg.run(*_SEGMENTS, "-i", "palette.png", *options, "plain.gif", folder=run)
    metadata.copy_stamped_gif(run / "plain.gif", part, embedded)


def _write_pngs(output: Output, run: Path, embedded: str) -> None:
    paths = _frame_paths(output)
    with files.scratch_folder(output.path) as hidden:
        pattern = ffmpeg.url(hidden).replace("%", "%%") + "/%07d.png"
        ffmpeg.run(*_SEGMENTS, "-c", "copy", "-f", "image2", pattern, folder=run)
        frames = sorted(hidden.iterdir())
        _check_count(len(frames), output.clip)
        for frame in frames:
            metadata.copy_stamped_png(frame.read_bytes(), frame, embedded)
            seal(frame, ".png")
        output.check(PNGS)
        # The old frames go first, so that not even a kill here leaves two films mixed. A part of a film
        # takes the place of its own frames alone.
        is_whole = len(paths) == len(output.clip.timeline.times())
        for old in list(output.path.iterdir()) if is_whole else paths:
            if _FRAME_NAME.fullmatch(old.name):
                output.guard.discard(old)
        for frame, path in zip(frames, paths, strict=True):
            frame.replace(path)


def _frame_paths(output: Output) -> list[Path]:
    """Return the file of each frame, which has its number in the whole film."""
    whole = output.clip.timeline.times()
    first, digits = bisect_left(whole, output.clip.start_s), max(5, len(str(len(whole) - 1)))
    return [output.path / f"frame-{first + n:0{digits}}.png" for n in range(len(output.clip.times))]
