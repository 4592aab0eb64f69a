"""Captions as a WebVTT file beside the video."""

import html
import warnings
from collections.abc import Iterable
from pathlib import Path

from animate.errors import RenderWarning
from animate.files import replacing
from animate.film.segments import Clip
from animate.timeline.cues import Cue

_HEADER = "WEBVTT - made by petalreel\n"


def webvtt(cues: Iterable[Cue], start_s: float, duration_s: float) -> str:
    """The cues that show in a clip, on the clip's clock."""
    blocks = [_HEADER]
    for start, stop, text in sorted(cues):
        first_ms = round(1000 * max(start - start_s, 0))
        last_ms = round(1000 * min(stop - start_s, duration_s))
        # A blank line would end the cue, and escaping `>` also disarms `-->`.
        lines = [html.escape(line, quote=False) for line in text.splitlines() if line.strip()]
        if lines and first_ms < last_ms:
            blocks.append("\n".join([f"{_stamp(first_ms)} --> {_stamp(last_ms)}", *lines, ""]))
    return "\n".join(blocks)


def write_captions(video: Path, cues: Iterable[Cue], clip: Clip) -> None:
    """Write the video's captions, or remove those of an earlier render if it has none now."""
    path = video.with_suffix(".vtt")
    text = webvtt(cues, clip.start_s, clip.duration_s)
    if path.exists() and not (path.is_file() and path.read_bytes().startswith(_HEADER.encode())):
        if text != _HEADER:
            warnings.warn(
                f"{path} is not petalreel's, so no captions were written", RenderWarning, stacklevel=2
            )
    elif text == _HEADER:
        path.unlink(missing_ok=True)
    else:
        with replacing(path) as part:
            part.write_bytes(text.encode())


def _stamp(time_ms: int) -> str:
    minutes, rest_ms = divmod(time_ms, 60_000)
    return f"{minutes // 60:02}:{minutes % 60:02}:{rest_ms / 1000:06.3f}"
