"""`make_deck`: a timeline becomes a deck."""

from collections.abc import Callable, Sequence
from pathlib import Path

from animate import files
from animate.errors import InputError, RenderError
from animate.extras import require
from animate.film import outputs
from animate.film.pipeline import render_clips
from animate.model.settings import RenderSettings
from animate.slides.outline import Slide, outline
from animate.slides.web import write_page
from animate.timeline import Timeline

Writer = Callable[[Timeline, Sequence[Slide], Path], None]


def make_deck(timeline: Timeline, settings: RenderSettings, out: Path, quiet: bool = False) -> None:
    """Write `out`, whole or not at all. Its ending picks the kind of deck."""
    write = _writer(out)
    outputs.check_file(out)
    try:
        with files.replacing(out) as part:
            slides = outline(timeline, part.parent)
            render_clips(timeline, {slide.video: slide.clip for slide in slides}, settings, out, quiet)
            write(timeline, slides, part)
    except (OSError, RenderError) as error:
        raise outputs.unwritten(out, error) from error


def _writer(out: Path) -> Writer:
    match out.suffix.lower():
        case ".html" | ".htm":
            return write_page
        case ".pptx":
            require("pptx", "slides", "a PowerPoint deck")
            from animate.slides.powerpoint import write_presentation

            return write_presentation
    raise InputError("cannot tell the kind of deck from this name", "End it in .pptx or .html.", str(out))
