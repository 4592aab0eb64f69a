"""A deck as a handout: a PDF with a page for each stop, and a bookmark for each chapter."""

from collections.abc import Sequence
from pathlib import Path

from animate.compose import Renderer, check_frames
from animate.film.blanks import warn_of_blanks
from animate.film.metadata import pack
from animate.film.outputs import opaque_only
from animate.model.settings import RenderSettings
from animate.shapes.pdf import Document
from animate.slides.outline import Slide, readable
from animate.timeline import Timeline
from animate.timeline.vetting import Vetter

# The longer side of PowerPoint's wide slide.
_PAGE_PT = 960


def write_pdf(
    timeline: Timeline, slides: Sequence[Slide], settings: RenderSettings, embedded: str, path: Path
) -> None:
    """Draw only the pictures on which the deck waits."""
    if timeline.video.transparent:
        raise opaque_only("PDF", "Draw a still as a .png")
    vetter = Vetter(timeline, settings.size)
    frames = [vetter.frame(slide.clip.timeline, slide.poster_s) for slide in slides]
    check_frames(frames, settings)
    warn_of_blanks(timeline, [slide.poster_s for slide in slides], frames.__getitem__, settings)
    document = Document(settings.size, _PAGE_PT * settings.size[0] / max(settings.size), compact=True)
    openings = {slide.chapter: index for index, slide in reversed([*enumerate(slides)])}
    for index, shapes in enumerate(Renderer(settings).shapes_of_all(frames)):
        slide = slides[index]
        has_bookmark = timeline.chapters and openings[slide.chapter] == index
        document.add_page(shapes, slide.title if has_bookmark else None)
    with path.open("wb") as file:
        document.write(
            file, {"Title": readable(timeline.title), "Creator": "petalreel", "Keywords": pack(embedded)}
        )
