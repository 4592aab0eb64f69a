"""Joining a run's segments into the output. Only a GIF is encoded again."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from pathlib import Path

from animate import files
from animate.errors import InputError, RenderError
from animate.film import ffmpeg, metadata, outputs
from animate.film.chapters import ffmetadata
from animate.film.formats import GIF, MP4, PNGS, FilmFormat
from animate.film.narration import sound
from animate.film.segments import Clip, Segment

_LIST = "segments.txt"
_SEGMENTS = ("-f", "concat", "-safe", "0", "-auto_convert", "0", "-i", _LIST)
_FRAME_NAME = re.compile(r"frame-\d{5,}\.png")


def check_output(path: Path, format: FilmFormat) -> None:
    if format != PNGS:
        outputs.check_file(path)
        return
    outputs.check_folder(path)
    _old_frames(path)


def join(
    clip: Clip, segments: Sequence[Segment], format: FilmFormat, run: Path, out: Path, embedded: str
) -> None:
    """Make `out` from the segments' files in the folder `run`. It will carry the timeline `embedded`."""
    (run / _LIST).write_text(_listing(clip, segments, format), encoding="ascii")
    if format == PNGS:
        _write_pngs(clip, run, out, embedded)
        return
    with files.replacing(out) as part:
        if format == GIF:
            _write_gif(run, part, embedded)
        else:
            _write_video(clip, format, run, part, embedded)
        _check_count(len(ffmpeg.packets(part)), clip)


def _listing(clip: Clip, segments: Sequence[Segment], format: FilmFormat) -> str:
    """ffmpeg adds durations up in microseconds. Rounding the edges, not the durations, leaves no drift."""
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
    if count != len(clip.times):
        raise RenderError(f"the joined film has {count} frames instead of {len(clip.times)}")


def _write_video(clip: Clip, format: FilmFormat, run: Path, part: Path, embedded: str) -> None:
    (run / "tags.txt").write_bytes(ffmetadata(clip, embedded).encode())
    read_sound, write_sound = sound(clip, format, number=2)
    inputs = [*ffmpeg.UNDECODED, *_SEGMENTS, "-f", "ffmetadata", "-i", "tags.txt", *read_sound]
    streams = ["-map", "0:v", "-c:v", "copy", "-map_metadata", "1", "-map_chapters", "1", *write_sound]
    # Many recordings that play well hold a bad packet. The frames are counted afterwards in any case.
    ffmpeg.run(*inputs, *streams, *format.muxer.split(), ffmpeg.url(part), folder=run, strict=not read_sound)


def _write_gif(run: Path, part: Path, embedded: str) -> None:
    # Two passes, since a single one would hold every frame in memory until the palette is known.
    ffmpeg.run(*_SEGMENTS, "-vf", "palettegen", "-update", "1", "palette.png", folder=run)
    # An ordered dither stays put from frame to frame, where error diffusion crawls.
    dither = "paletteuse=dither=bayer:bayer_scale=4:diff_mode=rectangle"
    options = ["-lavfi", dither, "-fps_mode", "passthrough", "-loop", "0"]
    ffmpeg.run(*_SEGMENTS, "-i", "palette.png", *options, "plain.gif", folder=run)
    metadata.copy_stamped_gif(run / "plain.gif", part, embedded)


def _write_pngs(clip: Clip, run: Path, folder: Path, embedded: str) -> None:
    with files.scratch_folder(folder) as hidden:
        digits = max(5, len(str(len(clip.times) - 1)))
        pattern = ffmpeg.url(hidden).replace("%", "%%") + f"/frame-%0{digits}d.png"
        ffmpeg.run(*_SEGMENTS, "-c", "copy", "-f", "image2", "-start_number", "0", pattern, folder=run)
        frames = sorted(hidden.iterdir())
        _check_count(len(frames), clip)
        for frame in frames:
            metadata.stamp_png(frame, embedded)
        # All the old frames go first, so that not even a kill here leaves two films mixed.
        for old in _old_frames(folder):
            old.unlink()
        for frame in frames:
            frame.replace(folder / frame.name)


def _old_frames(folder: Path) -> list[Path]:
    """The frames that an earlier render left in `folder`. A stranger's file named like one is refused."""
    frames = [path for path in sorted(folder.iterdir()) if _FRAME_NAME.fullmatch(path.name)]
    for path in frames:
        if not (path.is_file() and metadata.is_stamped_png(path)):
            raise InputError(
                "this is named like a frame, but petalreel did not write it",
                "Move it away, or choose another folder.",
                str(path),
            )
    return frames
