"""From a file or its text to a timeline."""

import os
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from animate.errors import RenderWarning
from animate.timeline.decoding import read_text
from animate.timeline.format import FILE, VERSION
from animate.timeline.interface import manuscript_of, revised, timeline_of
from animate.timeline.manuscript import Manuscript
from animate.timeline.overrides import overridden
from animate.timeline.reading import read_table
from animate.timeline.resolving import resolved
from animate.timeline.source import Place, Source
from animate.timeline.tables import blame
from animate.timeline.timeline import Timeline


def parse(text: str, name: str = "timeline.toml", overrides: Mapping[str, str] | None = None) -> Timeline:
    """Return the timeline in `text`.

    `name` is its file's path: errors cite it, and other paths start from it.
    """
    source = Source(text, name)
    place, path = Place(source), Path(name).absolute()
    with blame(name):
        tables = source.tables()
        # First, since a newer format would otherwise be reported as a list of unknown keys.
        with blame(place / VERSION.name):
            VERSION.read(tables.get(VERSION.name, VERSION.default))
        file = overridden(read_table(FILE, tables, place, path.parent), overrides or {}, path.parent)
        return timeline_of(Manuscript(resolved(file), path, None if overrides else source.text))


def load(path: str | os.PathLike[str], overrides: Mapping[str, str] | None = None) -> Timeline:
    """Read a timeline file. `overrides` are as for `--set`: `{"alpha": "-3", "video.fps": "60"}`."""
    with blame(os.fspath(path)):
        text = read_text(Path(path))
    if not text.strip("\ufeff \t\r\n"):
        warnings.warn(
            f"{path}: the file is empty, so every setting is a default.", RenderWarning, stacklevel=2
        )
    return parse(text, os.fspath(path), overrides)


def pinned(timeline: Timeline, overrides: Mapping[str, Any]) -> Timeline:
    """Return `timeline` with these parameters held at one value, as `--set` holds them."""
    file = overridden(manuscript_of(timeline).file, overrides, manuscript_of(timeline).folder)
    return revised(timeline, resolved(file)) if overrides else timeline
