"""A deck as one web page that holds its clips, its style and its script."""

import base64
import html
import json
import zlib
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path
from string import Template

from animate.film.metadata import pack
from animate.film.soundtrack import has_sound
from animate.slides.outline import Slide, readable
from animate.timeline import Timeline

_SCRIPTS = (
    "screen.js",
    "talk.js",
    "notes.js",
    "windows.js",
    "pointer.js",
    "overview.js",
    "live.js",
    "controls.js",
)
# Browsers limit the length of a string, so a clip goes in pieces.
_PIECE_BYTES = 3 << 20


def write_page(
    timeline: Timeline, slides: Sequence[Slide], embedded: str, path: Path, live: bool = False
) -> None:
    """Write the deck. A `live` one is to be served beside the editor's page for the live picture."""
    before, after = _part("deck.html").split("<!-- clips -->")
    outline = _outline(slides)
    words = {
        # By this, a speaker's window that was left open knows that the deck has been made again.
        "version": zlib.crc32(outline.encode()),
        "title": html.escape(readable(timeline.title)),
        "style": _part("deck.css"),
        "script": "\n".join(map(_part, _SCRIPTS)),
        "outline": outline,
        "timeline": pack(embedded),
        "live": " data-live" * live,
        "frames": "; frame-src 'self'" * live,
    }
    with path.open("w", encoding="utf-8", newline="\n") as page:
        page.write(Template(before).substitute(words))
        for index, slide in enumerate(slides):
            page.writelines(_pieces(index, slide.video))
        page.write(after)


def _part(name: str) -> str:
    return files("animate.slides").joinpath("page", name).read_text(encoding="utf-8")


def _outline(slides: Sequence[Slide]) -> str:
    entries = [
        {
            "title": slide.title,
            "notes": slide.notes,
            "chapter": slide.chapter,
            "loop": slide.loop,
            # The middle of the last frame, where no rounding can land on another.
            "stop": float((slide.clip.frames - 0.5) / slide.clip.fps),
            "poster": float((slide.poster + 0.5) / slide.clip.fps),
            "fps": float(slide.clip.fps),
            "advance": slide.advance,
            "busy": slide.busy_s,
            "sound": has_sound(slide.clip.timeline),
            "bytes": slide.video.stat().st_size,
        }
        for slide in slides
    ]
    # Without a `<`, no text can close the script element or open a comment in it.
    return json.dumps(entries).replace("<", r"\u003c")


def _pieces(index: int, video: Path) -> Iterator[str]:
    with video.open("rb") as file:
        while piece := file.read(_PIECE_BYTES):
            text = base64.b64encode(piece).decode()
            yield f'<script type="text/plain" data-clip="{index}">{text}</script>\n'
