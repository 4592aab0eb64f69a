"""`deck`: a timeline becomes slides for a browser, for PowerPoint or for paper."""

import os
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

from animate.errors import InputError, RenderError
from animate.extras import require
from animate.files import scratch_folder
from animate.film import outputs
from animate.film.arguments import as_timeline
from animate.film.join import Output
from animate.film.loops import warn_of_open_chapters
from animate.film.metadata import text_of
from animate.film.outputs import Embed
from animate.film.pipeline import render_clips
from animate.film.redaction import Shown
from animate.film.segments import Clip
from animate.model.scene import Size
from animate.model.settings import read_render_settings
from animate.parsing.kinds import Flag, Setting
from animate.slides.folder import files_of, write_folder
from animate.slides.lifting import lifted
from animate.slides.outline import Slide, outline
from animate.slides.pdf import write_pdf
from animate.slides.web import write_page
from animate.timeline import Timeline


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
    force: bool = False,
    embed: Embed = "film",
    plain: bool = False,
    editable: bool = False,
    quiet: bool = False,
) -> Path:
    """Make a deck of a timeline, or of the file that holds one, and return its path.

    The ending of `out` picks the kind: .html, .pptx, .pdf, or none for a folder of clips with a Quarto and a
    Beamer file. Nothing is written unless all is. With `editable`, the words of a .pptx are
    PowerPoint's own text. The other arguments are those of `render`.
    """
    timeline = with_captions_drawn(as_timeline(timeline, size=size, fps=fps, samples=samples))
    drawing = {"fold": fold, "adaptive": adaptive, "precision": precision, "device": device, "plain": plain}
    settings = read_render_settings(size=timeline.video.size, samples=timeline.video.samples, **drawing)
    out = outputs.default_path(timeline.name, ".html") if out is None else out
    kind, guard, embed = _kind_of(out), outputs.guard_of(timeline, force), outputs.read_embed(embed)
    out = Path(out)
    if Setting("editable", Flag(), False, "").read(editable) and kind != "PowerPoint":
        raise InputError("only a PowerPoint deck can be editable", "End the name in .pptx.", str(out))
    for path in files_of(outline(timeline, out), out) if kind == "folder" else [out]:
        guard.check(path)
    outputs.check_folder(out if kind == "folder" else out.parent)
    if kind != "PDF":
        warn_of_open_chapters(timeline)

    def embedded(slides: Sequence[Slide]) -> str:
        """Return the timeline for a file that shows these slides. The notes are never part of it."""
        chapters = {slide.chapter for slide in slides}
        if kind == "PDF":
            stops = [Clip(slide.clip.timeline, [slide.poster_s]) for slide in slides]
            return text_of(timeline, embed, Shown(stops, True, chapters, deck=True))
        clips = [slide.clip for slide in slides]
        return text_of(timeline, embed, Shown(clips, True, chapters, sound=True, deck=True))

    def render_apart(slides: Sequence[Slide]) -> None:
        """Render clips that each carry only their own words, which thus go when a slide is deleted."""
        clips = [_output(each, partial(embedded, [each])) for each in slides]
        render_clips(timeline, clips, settings, out, quiet)

    try:
        if kind == "folder":
            with scratch_folder(out) as scratch:
                render_apart(slides := outline(timeline, scratch))
                write_folder(timeline, slides, out, guard)
            return out
        with guard.writing(out) as part:
            slides = outline(timeline, part.parent)
            if kind == "PDF":
                write_pdf(timeline, slides, settings, embedded(slides), part)
            elif kind == "page":
                render_clips(timeline, list(map(_output, slides)), settings, out, quiet)
                write_page(timeline, slides, embedded(slides), part)
            else:
                from animate.slides.powerpoint import write_presentation

                parts = [lifted(slide) if editable else (slide, []) for slide in slides]
                clean, words = zip(*parts, strict=True)
                render_apart(clean)
                write_presentation(timeline, clean, words, part)
    except (OSError, RenderError) as error:
        raise outputs.unwritten(out, error) from error
    return out


def live_deck(timeline: Timeline, quiet: bool, **drawing: Any) -> tuple[bytes, list[Clip]]:
    """Return the web deck that `petalreel present` serves, and the frames of its slides. No file is left."""
    settings = read_render_settings(size=timeline.video.size, samples=timeline.video.samples, **drawing)
    warn_of_open_chapters(timeline)
    with TemporaryDirectory(prefix="petalreel-") as folder:
        page, slides = Path(folder, timeline.name + ".html"), outline(timeline, Path(folder))
        render_clips(timeline, list(map(_output, slides)), settings, page, quiet)
        write_page(timeline, slides, "", page, live=True)
        return page.read_bytes(), [slide.clip for slide in slides]


def with_captions_drawn(timeline: Timeline) -> Timeline:
    """Return the timeline as a deck shows it. A slide has no subtitle track."""
    return timeline.with_video(captions=None)


def _output(slide: Slide, embedded: Callable[[], str] = str) -> Output:
    return Output(slide.clip, slide.video, embedded=embedded, silent_from_s=slide.stop_s)


def _kind_of(out: str | os.PathLike[str]) -> Literal["page", "PowerPoint", "PDF", "folder"]:
    match "" if os.fspath(out).endswith(("/", os.sep)) else Path(out).suffix.lower():
        case "":
            return "folder"
        case ".html" | ".htm":
            return "page"
        case ".pptx":
            require("pptx", "slides", "a PowerPoint deck")
            return "PowerPoint"
        case ".pdf":
            return "PDF"
    remedy = "End it in .pptx, .html or .pdf, or in / for a folder of clips."
    raise InputError("cannot tell the kind of deck from this name", remedy, str(out))
