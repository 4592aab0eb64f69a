"""`render`: a timeline becomes a film."""

import os
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Literal

from tqdm import tqdm

from animate.compose import check_frames
from animate.errors import InputError, RenderError
from animate.film import cache
from animate.film.captions import write_captions
from animate.film.cluster import check_cluster, draw_on_cluster
from animate.film.drawing import Effort, Job, draw_here
from animate.film.formats import MP4, Encoding, format_of
from animate.film.join import check_output, join
from animate.film.metadata import text_of
from animate.film.narration import check_narration
from animate.film.outputs import default_path, unwritten
from animate.film.result import Film, summary
from animate.film.segments import Clip, Segment, plan
from animate.model.scene import Size
from animate.model.settings import RenderSettings, read_render_settings
from animate.timeline import Timeline, load, read_time, vet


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
    workers: int | None = None,
    scheduler: str | None = None,
    quiet: bool = False,
) -> Film:
    """Render a timeline, or the file that holds one, from `start` to `stop` seconds.

    The ending of `out` picks the format: .mp4, .webm, .mov (ProRes), .gif, or none for a folder of PNGs.
    `size`, `fps` and `samples` overrule the timeline's own. Work that an earlier render finished is reused.
    """
    if not isinstance(timeline, Timeline):
        timeline = load(timeline)
    changes = {"size": size, "fps": fps, "samples": samples}
    timeline = timeline.with_video(**{key: value for key, value in changes.items() if value is not None})
    video = timeline.video
    out = default_path(timeline.name, ".mp4") if out is None else out
    clip = _clip(timeline, start, stop)
    settings = read_render_settings(
        size=video.size,
        samples=video.samples,
        fold=fold,
        adaptive=adaptive,
        precision=precision,
        device=device,
    )
    encoding = Encoding(format_of(out), video.size, video.fps)

    draw: Callable[[Job], Effort] = draw_here
    if workers is not None or scheduler is not None:
        check_cluster(workers, scheduler)
        draw = partial(draw_on_cluster, workers=workers, scheduler=scheduler)
    # The GPUs of a cluster are no concern of this machine's.
    _check(clip, replace(settings, device="cpu") if scheduler else settings, encoding, Path(out))
    try:
        return _make(timeline, {Path(out): clip}, settings, encoding, Path(out), draw, quiet)
    except (OSError, RenderError) as error:
        raise unwritten(out, error) from error


def render_clips(
    timeline: Timeline, clips: Mapping[Path, Clip], settings: RenderSettings, out: Path, quiet: bool
) -> None:
    """Render each clip as an MP4 at its path, all as one job, for the caller to make `out` of."""
    encoding = Encoding(MP4, settings.size, timeline.video.fps)
    _check(Clip(timeline, timeline.times()), settings, encoding, out)
    _make(timeline, clips, settings, encoding, out, draw_here, quiet)


def _clip(timeline: Timeline, start: float | str | None, stop: float | str | None) -> Clip:
    start_s = 0 if start is None else read_time(start)
    stop_s = timeline.duration if stop is None else read_time(stop)
    times = timeline.times(start_s, stop_s)
    if not times:
        raise InputError(
            f"there is no frame from {start_s:g} s to {stop_s:g} s",
            f"Choose rising times from 0 to {timeline.duration:g} s, the timeline's end.",
        )
    return Clip(timeline, times)


def _check(clip: Clip, settings: RenderSettings, encoding: Encoding, out: Path) -> None:
    encoding.check()
    vet(clip.timeline, clip.times, settings.size)
    check_narration(clip, encoding.format)
    check_frames(map(clip.timeline.frame, clip.times), settings)
    check_output(out, encoding.format)


def _make(
    timeline: Timeline,
    clips: Mapping[Path, Clip],
    settings: RenderSettings,
    encoding: Encoding,
    out: Path,
    draw: Callable[[Job], Effort],
    quiet: bool,
) -> Film:
    began = time.perf_counter()
    embedded = text_of(timeline)
    whole = Clip(timeline, timeline.times())
    plans = {path: plan(clip, settings, encoding) for path, clip in clips.items()}
    segments = [segment.moved(clips[path].first) for path in clips for segment in plans[path]]
    with cache.open_run() as run:
        missing = _missing(segments, run)
        film = Film(out, _frames_in(segments), drawn=_frames_in(missing))
        effort = None
        if missing:
            with _progress(film, quiet) as bar:
                effort = draw(
                    Job(missing, whole.frames, settings, encoding, run.folder, bar.update, run.share)
                )
        drawn = time.perf_counter()
        for path, clip in clips.items():
            join(clip, plans[path], encoding.format, run.folder, path, embedded)
            if encoding.format.is_video:
                write_captions(path, timeline.cues(), clip)
    cache.trim(cache.limit_bytes())
    if not quiet:
        ended = time.perf_counter()
        print(summary(film, effort, joining_s=ended - drawn, total_s=ended - began), file=sys.stderr)
    return film


def _frames_in(segments: Sequence[Segment]) -> int:
    return sum(len(segment.places) for segment in segments)


def _missing(segments: Sequence[Segment], run: cache.Run) -> list[Segment]:
    """The segments that the cache lacks, each once."""
    distinct = {segment.name: segment for segment in segments}
    found = run.claim(set(distinct))
    return [segment for name, segment in distinct.items() if name not in found]


def _progress(film: Film, quiet: bool) -> tqdm:
    # Frames differ much in cost, so the time left follows a long average. A log file gets few lines.
    return tqdm(
        desc=film.path.name,
        total=film.frames,
        initial=film.frames - film.drawn,
        unit="frame",
        smoothing=0.05,
        mininterval=0.1 if sys.stderr.isatty() else 5,
        dynamic_ncols=True,
        disable=quiet,
    )
