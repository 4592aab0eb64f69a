"""`deck`: a timeline becomes slides for a browser, for PowerPoint or for paper."""

import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Literal

from animate import files
from animate.errors import InputError, RenderError
from animate.extras import require
from animate.film import outputs
from animate.film.pipeline import render_clips
from animate.model.scene import Size
from animate.model.settings import read_render_settings
from animate.slides.outline import Slide, outline
from animate.slides.pdf import write_pdf
from animate.slides.web import write_page
from animate.timeline import Timeline, load

ClipWriter = Callable[[Timeline, Sequence[Slide], Path], None]
"""Writes a deck from slides whose clips have been rendered."""


def deck(
    timeline: Timeline | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    size: Size | str | None = None,
    fps: float | Fraction | str | None = None,
    samples: int | None = None,
    fold: bool = True,
    adaptive: bool = True,
    precision: Literal["auto", "single", "double"] = "auto",
    device: Literal["auto", "cpu", "gpu"] = "auto",
    quiet: bool = False,
) -> Path:
    """Make a deck of a timeline, or of the file that holds one, and return its path.

    The ending of `out` picks the kind: .html, .pptx or .pdf. The file is written whole or not at all.
    The other arguments are those of `render`.
    """
    if not isinstance(timeline, Timeline):
        timeline = load(timeline)
    changes = {"size": size, "fps": fps, "samples": samples}
    timeline = timeline.with_video(**{name: value for name, value in changes.items() if value is not None})
    drawing = {"fold": fold, "adaptive": adaptive, "precision": precision, "device": device}
    settings = read_render_settings(size=timeline.video.size, samples=timeline.video.samples, **drawing)
    out = outputs.default_path(timeline.name, ".html") if out is None else Path(out)
    write = None if out.suffix.lower() == ".pdf" else _clip_writer(out)
    outputs.check_file(out)
    try:
        with files.replacing(out) as part:
            slides = outline(timeline, part.parent)
            if write is None:
                write_pdf(timeline, slides, settings, part)
            else:
                render_clips(timeline, {slide.video: slide.clip for slide in slides}, settings, out, quiet)
                write(timeline, slides, part)
    except (OSError, RenderError) as error:
        raise outputs.unwritten(out, error) from error
    return out


def _clip_writer(out: Path) -> ClipWriter:
    match out.suffix.lower():
        case ".html" | ".htm":
            return write_page
        case ".pptx":
            require("pptx", "slides", "a PowerPoint deck")
            from animate.slides.powerpoint import write_presentation

            return write_presentation
    remedy = "End it in .pptx, .html or .pdf."
    raise InputError("cannot tell the kind of deck from this name", remedy, str(out))
