"""What a render returns, and its summary."""

import base64
import html
import os
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from animate.film.drawing import BatchTimings

_MEDIA = {".mp4": "video/mp4", ".webm": "video/webm", ".gif": "image/gif"}
_MOST_INLINE_BYTES = 20 << 20


@dataclass(frozen=True)
class Film:
    """A finished film. It serves as a path, and plays in a notebook."""

    path: Path
    frames: int
    drawn: int
    """How many of the frames this render drew; it reused the rest."""

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    def _repr_html_(self) -> str | None:
        media = _MEDIA.get(self.path.suffix.lower())
        if media is None or not self.path.is_file():
            return None
        if self.path.stat().st_size <= _MOST_INLINE_BYTES:
            source = f"data:{media};base64,{base64.b64encode(self.path.read_bytes()).decode()}"
        else:
            source = quote(Path(os.path.relpath(self.path)).as_posix())
        attributes = f'src="{source}" title="{html.escape(self.path.name)}" style="max-width: 100%"'
        return f"<img {attributes}>" if media == "image/gif" else f"<video controls {attributes}></video>"


def summary(film: Film, total_s: float) -> str:
    """Return the one line that is printed after a render."""
    frames = f"{film.frames} frame{'s' * (film.frames != 1)}"
    return f"{frames} in {total_s:.1f} s: {film.drawn} drawn, {film.frames - film.drawn} reused"


def breakdown(timings: BatchTimings | None, joining_s: float) -> str:
    """Return indented lines that say where the time went. Without `timings`, nothing had to be drawn."""
    lines = []
    if timings:
        lines = [*timings.stats.lines(), f"waiting for the encoder: {timings.encoder_wait_s:.1f} s"]
    return "\n".join(f"  {line}" for line in [*lines, f"joining: {joining_s:.1f} s"])
