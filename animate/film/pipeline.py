"""`render`: a timeline becomes a film."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal

from animate.compose import check_frames
from animate.errors import InputError, RenderError
from animate.files import Guard
from animate.film import cache
from animate.film.arguments import as_timeline
from animate.film.blanks import warn_of_blanks
from animate.film.captions import Subtitles, cues_of, warn_of_late_cues
from animate.film.chapters import chapter_spans
from animate.film.cluster import check_scheduler, draw_on_cluster
from animate.film.drawing import BatchTimings, SegmentBatch
from animate.film.formats import MP4, PNGS, Encoding, format_of
from animate.film.join import Output, join
from animate.film.loops import warn_of_open_loop
from animate.film.metadata import text_of
from animate.film.outputs import (
    Embed,
    check_folder,
    default_path,
    guard_of,
    opaque_only,
    read_embed,
    unwritten,
)
from animate.film.processes import check_workers, draw_on_this_machine
from animate.film.progress import progress_bar
from animate.film.redaction import Shown
from animate.film.result import Film, breakdown, summary
from animate.film.segments import Clip, Segment, for_each_frame, segment_of, split, without_repeats
from animate.film.series import measure_ahead, measured_frame
from animate.film.soundtrack import check_sound
from animate.film.spool import Spool
from animate.model.frame import Frame
from animate.model.scene import Size
from animate.model.settings import RenderSettings, read_render_settings
from animate.sound.subtitles import ENDINGS
from animate.timeline import Timeline, seconds_in
from animate.timeline.vetting import Vetter


def render(
    timeline: Timeline | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    size: Size | str | None = None,
    fps: float | Fraction | str | None = None,
    samples: int | None = None,
    start: float | str | None = None,
    stop: float | str | None = None,
    fold: bool = True,
    adaptive: bool = True,
    precision: Literal["auto", "single", "double"] = "auto",
    device: Literal["auto", "cpu", "gpu"] = "auto",
    plain: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    force: bool = False,
    embed: Embed = "film",
    quiet: bool = False,
    verbose: bool = False,
) -> Film:
    """Render a timeline, or the file that holds one, from `start` to `stop` seconds.

    The ending of `out` picks the format: .mp4, .webm, .mov (ProRes), .gif, or none for a folder of PNGs.
    With .srt or .vtt, only the subtitles are written.
    `size`, `fps` and `samples` overrule the timeline's own. Work that an earlier render finished is reused.
    Only `force` replaces a file that petalreel did not write, or that was changed since. The film carries the
    part of the timeline that it shows, or with `embed` the whole "source", or "none". Unless `quiet`, a line
    of summary is printed, and `verbose` adds where the time went.
    """
    timeline = as_timeline(timeline, size=size, fps=fps, samples=samples)
    video = timeline.video
    if out is None:
        out = default_path(timeline.name + "-part" * ((start, stop) != (None, None)), ".mp4")
    clip = _clip(timeline, start, stop)
    if Path(out).suffix.lower() in ENDINGS:
        return _write_subtitles(clip, Path(out), guard_of(timeline, force))
    settings = read_render_settings(
        size=video.size,
        samples=video.samples,
        fold=fold,
        adaptive=adaptive,
        precision=precision,
        device=device,
        transparent=video.transparent,
        reuse=True,
        plain=plain,
    )
    encoding = Encoding(format_of(out), video.size, video.fps, video.transparent)

    draw = _way_to_draw(workers, scheduler)
    # The GPUs of a cluster are no concern of this machine's.
    local = replace(settings, device="cpu") if scheduler else settings
    guard, is_video = guard_of(timeline, force), encoding.format.is_video
    shown = Shown([clip], True, chapter_spans(clip), sound=True) if is_video else Shown([clip])
    output = Output(clip, Path(out), guard, partial(text_of, timeline, read_embed(embed), shown), titled=True)
    output.check(encoding.format)
    if subtitles := is_video and Subtitles.beside(output.path, clip):
        subtitles.check(guard)
    try:
        job = RenderJob(timeline, [output], output.path, settings, local, encoding, draw, quiet, verbose)
        film = _run(job)
        if subtitles:
            subtitles.write(guard)
    except (OSError, RenderError) as error:
        raise unwritten(out, error) from error
    return film


def _way_to_draw(workers: int | None, scheduler: str | None) -> Callable[[SegmentBatch], BatchTimings]:
    if scheduler is None:
        if workers is not None:
            check_workers(workers)
        return partial(draw_on_this_machine, workers=workers)
    if workers is not None:
        raise InputError("both workers and a scheduler are given", "Use one or the other.")
    check_scheduler(scheduler)
    return partial(draw_on_cluster, scheduler=scheduler)


def _write_subtitles(clip: Clip, out: Path, guard: Guard) -> Film:
    subtitles = Subtitles(out, cues_of(clip))
    if not subtitles.cues:
        raise InputError("there are no subtitles to write", "Add a [[caption]], or a [[voice]] with a text.")
    subtitles.check(guard)
    check_folder(out.parent)
    try:
        subtitles.write(guard)
    except OSError as error:
        raise RenderError(f"{out} was not written: {error.strerror}") from error
    return Film(out, frames=0, drawn=0)


def render_clips(
    timeline: Timeline, outputs: Sequence[Output], settings: RenderSettings, out: Path, quiet: bool
) -> None:
    """Render each output as an MP4, all as one job, for the caller to make the deck `out` of."""
    if timeline.video.transparent:
        raise opaque_only("deck", "Render a .webm or a .mov to place on a slide")
    encoding = Encoding(MP4, settings.size, timeline.video.fps)
    settings = replace(settings, reuse=True)
    _run(RenderJob(timeline, outputs, out, settings, settings, encoding, draw_on_this_machine, quiet))


@dataclass(frozen=True)
class RenderJob:
    """Clips of one timeline or of variants of it, each to be written as an output, and how."""

    timeline: Timeline
    outputs: Sequence[Output]
    out: Path
    """What the user asked for: the one clip, or the deck that will hold them all."""
    settings: RenderSettings
    check_settings: RenderSettings
    """The settings for the checks, which run on this machine even if the drawing does not."""
    encoding: Encoding
    draw: Callable[[SegmentBatch], BatchTimings]
    quiet: bool
    verbose: bool = False

    @property
    def times(self) -> list[float]:
        """Return the times of every clip's frames, one clip after another."""
        return [t for output in self.outputs for t in output.clip.times]


def _run(job: RenderJob) -> Film:
    """Evaluate the frames, check them, draw the segments that the cache lacks, and join them."""
    began = time.perf_counter()
    job.encoding.check()
    check_sound(job.timeline, job.encoding.format)
    with cache.open_run() as run:
        spool = Spool(run.folder)
        segments = _evaluate(job, spool)
        _check(job, spool)
        texts = [output.embedded() for output in job.outputs]
        cached = run.claim(set(spool.segments))
        missing = [segment for name, segment in spool.segments.items() if name not in cached]
        film = Film(job.out, sum(map(_frames_in, segments)), drawn=_frames_in(missing))
        timings = None
        if missing:
            warn_of_blanks(job.timeline, job.times, spool.frame, job.check_settings)
            timings = _draw(job, missing, spool, run, film)
        drawn = time.perf_counter()
        for output, own, text in zip(job.outputs, segments, texts, strict=True):
            join(output, own, job.encoding.format, run.folder, text)
    cache.trim(cache.limit_bytes())
    ended = time.perf_counter()
    if not job.quiet:
        print(summary(film, total_s=ended - began), file=sys.stderr)
    if job.verbose:
        print(breakdown(timings, joining_s=ended - drawn), file=sys.stderr)
    return film


def _evaluate(job: RenderJob, spool: Spool) -> list[list[Segment]]:
    """Return each output's segments. This is the one pass over the timeline: later steps read the spool."""
    vetter = Vetter(job.timeline, job.settings.size)
    segments: list[list[Segment]] = []
    for clip in (output.clip for output in job.outputs):
        segments.append([])
        for numbers in split(clip, job.encoding.segment_frames):
            frames = vetter.frames(clip.timeline, [clip.times[number] for number in numbers])
            segment = segment_of(frames, job.settings, job.encoding)
            spool.add(segment, frames)
            segments[-1].append(segment)
    return segments


def _check(job: RenderJob, frames: Iterable[Frame]) -> None:
    warn_of_late_cues(job.timeline)
    check_frames(frames, job.check_settings)
    warn_of_open_loop(job.timeline)
    # Last, because it makes the output's folder.
    check_folder(job.out if job.encoding.format == PNGS else job.out.parent)


def _draw(
    job: RenderJob, missing: list[Segment], spool: Spool, run: cache.RunFolder, film: Film
) -> BatchTimings:
    # Areas are measured here, so workers get plain numbers and no two of them measure the same.
    measure_ahead(
        (frame for segment in missing for frame in without_repeats(spool.frames(segment))), job.quiet
    )

    def frames_of(segment: Segment) -> list[Frame]:
        return for_each_frame(measured_frame, spool.frames(segment))

    with progress_bar(film.path.name, "frame", film.frames, job.quiet, done=film.frames - film.drawn) as bar:
        return job.draw(
            SegmentBatch(missing, frames_of, job.settings, job.encoding, run.folder, bar.update, run.share)
        )


def _clip(timeline: Timeline, start: float | str | None, stop: float | str | None) -> Clip:
    start_s = 0 if start is None else seconds_in(timeline, start)
    stop_s = timeline.duration if stop is None else seconds_in(timeline, stop)
    times = timeline.times(start_s, stop_s)
    if not times:
        raise InputError(
            f"there is no frame from {start_s:g} s to {stop_s:g} s",
            f"Choose rising times from 0 to {timeline.duration:g} s, the timeline's end.",
        )
    return Clip(timeline, times)


def _frames_in(segments: Iterable[Segment]) -> int:
    return sum(segment.length for segment in segments)
