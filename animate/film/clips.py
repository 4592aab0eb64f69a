"""Several clips of one timeline, drawn as one job."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from animate.film import cache
from animate.film.drawing import Job, draw_here
from animate.film.formats import MP4, Encoding
from animate.film.join import join
from animate.film.metadata import text_of
from animate.film.pipeline import _check, _missing, _progress
from animate.film.result import Film
from animate.film.segments import Clip, plan
from animate.frame import Canvas


def render_clips(clips: Mapping[Path, Clip], canvas: Canvas, out: Path, quiet: bool) -> None:
    timeline = next(iter(clips.values())).timeline
    whole, encoding = Clip(timeline, timeline.times()), Encoding(MP4, canvas.size, timeline.video.fps)
    _check(whole, canvas, encoding, out)
    plans = {path: plan(clip, canvas, encoding) for path, clip in clips.items()}
    segments = [
        replace(s, places=range(s.places.start + clips[p].first, s.places.stop + clips[p].first))
        for p in plans
        for s in plans[p]
    ]
    with cache.open_run() as run:
        missing = _missing(segments, run)
        film = Film(out, sum(len(s.places) for s in segments), sum(len(s.places) for s in missing))
        if missing:
            with _progress(film, quiet) as bar:
                draw_here(Job(missing, whole.frames, canvas, encoding, run.folder, bar.update, run.share))
        for path, clip in clips.items():
            join(clip, plans[path], MP4, run.folder, path, text_of(timeline))
