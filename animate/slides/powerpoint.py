"""A deck as a PowerPoint file. Needs the 'slides' extra."""

import io
from collections.abc import Sequence
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from string import Template

import pptx
from PIL import Image
from pptx.dml.color import RGBColor
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.presentation import Presentation
from pptx.slide import Slide as Page
from pptx.util import Emu

from animate.film.deck_notes import SLIDE_NAME
from animate.model.scene import Size
from animate.slides.editable import CardWriter
from animate.slides.lifting import Words
from animate.slides.outline import Slide, readable
from animate.slides.posters import write_poster
from animate.timeline import Timeline

_TITLE_ONLY = 5
# In English Metric Units: PowerPoint's wide slide, and its limits of 1 and 56 inches.
_USUAL_SIDE, _LEAST_SIDE, _MOST_SIDE = 12_192_000, 914_400, 51_206_400
_MOST_PROPERTY_CHARACTERS = 255


def write_presentation(
    timeline: Timeline, slides: Sequence[Slide], words: Sequence[Sequence[Words]], path: Path
) -> None:
    """Write the deck. Each slide has its `words` over its clip, as PowerPoint's own text."""
    deck = pptx.Presentation()
    size = _slide_size(timeline.video.size)
    _resize(deck, size)
    _describe(deck, readable(timeline.title))
    _list_notes_master(deck)
    posters = [write_poster(slide) for slide in slides]
    for slide, poster, own in zip(slides, posters, words, strict=True):
        _add_words(_add(deck, slide, poster, size), own, size[0], timeline.video.size[0])
    _set_thumbnail(deck, posters[0])
    deck.save(str(path))


def _slide_size(size: Size) -> tuple[Emu, Emu]:
    scale = max(_USUAL_SIDE / max(size), _LEAST_SIDE / min(size))
    width, height = (Emu(min(round(side * scale), _MOST_SIDE)) for side in size)
    return width, height


def _resize(deck: Presentation, size: tuple[Emu, Emu]) -> None:
    """Stretch the 4:3 template with its layouts, so that slides which the speaker adds fit too."""
    declared = deck.element.sldSz
    across, down = size[0] / declared.cx, size[1] / declared.cy
    stretch = {"x": across, "cx": across, "y": down, "cy": down}
    for template in (deck.slide_master, *deck.slide_layouts):
        for measure in template.element.xpath(".//a:xfrm/*"):
            for name, value in measure.items():
                measure.set(name, str(round(int(value) * stretch[name])))
    deck.slide_width, deck.slide_height = size
    declared.attrib.pop("type", None)


def _describe(deck: Presentation, title: str) -> None:
    """Replace what the template says of its own author and age."""
    properties = deck.core_properties
    properties.title = title[:_MOST_PROPERTY_CHARACTERS]
    properties.last_modified_by = ""
    properties.comments = "Made by petalreel"
    properties.created = properties.modified = datetime.now(UTC)


def _set_thumbnail(deck: Presentation, poster: Path) -> None:
    """Set the picture that a file manager shows for the deck."""
    with Image.open(poster) as image, io.BytesIO() as jpeg:
        image.thumbnail((256, 256))
        image.save(jpeg, "JPEG")
        deck.part.package.part_related_by(RELATIONSHIP_TYPE.THUMBNAIL).blob = jpeg.getvalue()


def _list_notes_master(deck: Presentation) -> None:
    """List the notes master, as python-pptx does not. Keynote is reported to refuse notes without it."""
    link = deck.part.relate_to(deck.notes_master.part, RELATIONSHIP_TYPE.NOTES_MASTER)
    listing = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{link}"/></p:notesMasterIdLst>'
    deck.element.find(qn("p:sldMasterIdLst")).addnext(parse_xml(listing))


def _add(deck: Presentation, slide: Slide, poster: Path, size: tuple[Emu, Emu]) -> Page:
    page = deck.slides.add_slide(deck.slide_layouts[_TITLE_ONLY])
    page.name = SLIDE_NAME.format(slide.chapter)
    page.background.fill.solid()
    page.background.fill.fore_color.rgb = RGBColor(0, 0, 0)
    # The clip covers the title, which is there for the outline and for screen readers.
    page.shapes.title.text = " ".join(slide.title.split())
    page.notes_slide.notes_text_frame.text = slide.notes
    movie = page.shapes.add_movie(str(slide.video), 0, 0, *size, str(poster), "video/mp4")
    (label,) = movie.element.xpath(".//p:cNvPr")
    label.set("descr", slide.title)
    # The clip fills the slide, so a click on it must be left to turn the page.
    label.remove(label.find(qn("a:hlinkClick")))
    page.element.replace(page.element.find(qn("p:timing")), parse_xml(_timing(slide, movie.shape_id)))
    if slide.advance:
        transition = f'<p:transition {nsdecls("p")} advTm="{round(1000 * slide.clip.duration_s)}"/>'
        page.element.find(qn("p:timing")).addprevious(parse_xml(transition))
    return page


def _add_words(page: Page, words: Sequence[Words], page_width: int, frame_width: int) -> None:
    """Add cards of words, which fade in and out while the clip plays."""
    (effects,) = page.element.xpath(".//p:cTn[@id='4']/p:childTnLst")
    for each in words:
        for shape in CardWriter(page, each.placed, page_width / frame_width, frame_width).add():
            for fade, comes in ((each.comes, True), (each.goes, False)):
                if fade:
                    effects.append(parse_xml(_fade(shape, *fade, comes)))
    # The nodes are numbered in their order. The one that is referred to comes before the fades.
    for number, node in enumerate(page.element.xpath(".//p:cTn"), 1):
        node.set("id", str(number))


def _fade(shape: int, start_s: float, length_s: float, comes: bool) -> str:
    duration_ms = max(round(1000 * length_s), 1)
    return _template("fade.xml").substitute(
        shape=shape,
        delay_ms=round(1000 * start_s),
        duration_ms=duration_ms,
        switch_ms=0 if comes else duration_ms - 1,
        kind="entr" if comes else "exit",
        way="in" if comes else "out",
        visibility="visible" if comes else "hidden",
    )


def _template(name: str) -> Template:
    return Template(files("animate.slides").joinpath(name).read_text(encoding="utf-8"))


def _timing(slide: Slide, shape: int) -> str:
    template = _template("timing.xml")
    repeat = 'repeatCount="indefinite"' if slide.loop else ""
    # While this effect lasts, a click only ends it, so it ends when the picture comes to rest.
    return template.substitute(shape=shape, duration_ms=max(round(1000 * slide.busy_s), 1), repeat=repeat)
