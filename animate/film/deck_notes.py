"""A deck's speaker notes, read from the one place where it keeps them, and put back into its timeline."""

import json
import posixpath
import re
import zipfile
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree

from animate.timeline.format import CHAPTER
from animate.timeline.saving import toml_value

SLIDE_NAME = "petalreel chapter {}"
"""The inner name of a PowerPoint slide, with its chapter's place from 0. It outlasts a reordering."""

_HEADER = f"\n{CHAPTER.header}\n"


def restored(text: str, notes: Mapping[int, str]) -> str:
    """Return a timeline's text with notes for the chapters at these places, unless it has its own."""
    if re.search(r"""(?mi)^\s*["']?notes["']?\s*=""", text):
        return text
    opening, *chapters = text.split(_HEADER)
    lines = (f"notes = {toml_value(notes[n])}\n" if notes.get(n) else "" for n in range(len(chapters)))
    return _HEADER.join([opening, *map(str.__add__, lines, chapters)])


def in_page(html: str) -> dict[int, str]:
    found = re.search(r'<script type="application/json" id="outline">(.*)</script>', html)
    return {slide.get("chapter"): slide["notes"] for slide in json.loads(found[1])} if found else {}


def in_presentation(deck: zipfile.ZipFile) -> dict[int, str]:
    """Return each chapter's notes as they are now. Slides of one chapter that differ each give theirs."""
    notes: dict[int, dict[str, None]] = {}
    for name in deck.namelist():
        if re.fullmatch(r"ppt/slides/[^/]+\.xml", name):
            common = ElementTree.fromstring(deck.read(name)).find("{*}cSld")
            inner_name = "" if common is None else common.get("name", "")
            if found := re.fullmatch(SLIDE_NAME.format("([0-9]+)"), inner_name):
                notes.setdefault(int(found[1]), {})["\n".join(_paragraphs(deck, name))] = None
    return {number: "\n".join(filter(None, texts)) for number, texts in notes.items()}


def _paragraphs(deck: zipfile.ZipFile, slide: str) -> Iterator[str]:
    """Yield the paragraphs of a slide's notes."""
    folder, name = posixpath.split(slide)
    for link in ElementTree.fromstring(deck.read(f"{folder}/_rels/{name}.rels")):
        if link.attrib["Type"].endswith("/notesSlide"):
            part = posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"]))
            for shape in ElementTree.fromstring(deck.read(part[1:])).iterfind(".//{*}sp"):
                if shape.find(".//{*}ph[@type='body']") is not None:
                    for paragraph in shape.iterfind(".//{*}p"):
                        yield "".join(run.text or "" for run in paragraph.iterfind(".//{*}t"))
