"""The shipped films, from which a new one can start: their titles and thumbnails."""

import io
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path

from PIL import Image

from animate.compose import Renderer
from animate.model.settings import RenderSettings
from animate.preview.messages import Message
from animate.timeline import load
from animate.timeline.sound_format import NO_SPEAKER

_THUMBNAIL = RenderSettings((256, 144), samples=1)
# A look at the list must not fetch a voice.
_SILENT = {"speaker": NO_SPEAKER}


def listing(examples: Mapping[str, Path]) -> Message:
    films = {name: load(path, _SILENT) for name, path in examples.items()}
    entries = [{"name": name, "title": each.title, "duration": each.duration} for name, each in films.items()]
    return {"type": "examples", "examples": entries}


@cache
def thumbnail(path: Path) -> bytes:
    """Return a PNG of the film's middle, without its marks."""
    timeline = load(path, _SILENT).with_video(readout=False, shutter=0)
    frame = replace(timeline.frame(timeline.duration / 2), marks=())
    png = io.BytesIO()
    Image.fromarray(Renderer(_THUMBNAIL).render(frame)).save(png, "PNG")
    return png.getvalue()
