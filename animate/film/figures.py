"""`figure`: one moment of a timeline at a size on paper, as a PDF, an SVG or a picture."""

import math
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from animate.errors import InputError
from animate.film import metadata, outputs, stills
from animate.film.arguments import as_timeline
from animate.film.outputs import Embed
from animate.film.redaction import Shown
from animate.film.segments import Clip
from animate.model.scene import Size
from animate.model.settings import SIZE, read_render_settings
from animate.parsing.kinds import Custom, Number, Setting
from animate.parsing.spelling import plain_word, shown
from animate.timeline import Timeline, seconds_in
from animate.timeline.vetting import Vetter

VECTOR_ENDINGS = (".pdf", ".svg")
USUAL_WIDTH = "170mm"

_INCH_MM, _INCH_PT = 25.4, 72
_UNITS_MM = {"mm": 1, "cm": 10, "in": _INCH_MM, "pt": _INCH_MM / _INCH_PT}
_WIDTHS_MM = (10, 5000)  # A PDF's page is at most 200 inches wide.


def _read_width(value: Any) -> float:
    """Return a length such as "170mm" or "6.5 in" in millimetres."""
    found = re.fullmatch(r"([0-9]{1,9}\.?[0-9]*|\.[0-9]+) *(mm|cm|in|pt)", plain_word(str(value)))
    if not found:
        raise InputError(f"{shown(value)} is not a length", "Write it with mm, cm, in or pt, as in 170mm.")
    if not _WIDTHS_MM[0] <= (width := float(found[1]) * _UNITS_MM[found[2]]) <= _WIDTHS_MM[1]:
        raise InputError(
            f"a figure cannot be {value} wide", "Give a width from {}mm to {}mm.".format(*_WIDTHS_MM)
        )
    return width


_WIDTH = Setting("width", Custom(_read_width, {"type": "string"}), None, "")
_DPI = Setting("dpi", Number(10, 10_000), None, "")


def figure(
    timeline: Timeline | str | os.PathLike[str],
    out: str | os.PathLike[str] | None = None,
    *,
    at: float | str = 0,
    width: str = USUAL_WIDTH,
    dpi: float | str | None = None,
    size: Size | str | None = None,
    samples: int | None = None,
    fold: bool = True,
    adaptive: bool = True,
    precision: Literal["auto", "single", "double"] = "auto",
    device: Literal["auto", "cpu", "gpu"] = "auto",
    force: bool = False,
    embed: Embed = "film",
    plain: bool = False,
) -> Path:
    """Draw a timeline's frame at `at` seconds as a figure for print, and return its path.

    The ending of `out` picks the kind: .pdf, .svg, .png or .jpg. The figure is `width` wide and has the
    frame's shape. Its pictures have `dpi` pixels to the inch, or else as many pixels as the frame. The other
    arguments are those of `render`.
    """
    timeline = as_timeline(timeline, size=size, samples=samples)
    width_mm, time = _WIDTH.read(width), seconds_in(timeline, at)
    if dpi is not None:
        timeline = timeline.with_video(size=_size_at(_DPI.read(dpi), width_mm, timeline.video.size))
    video = timeline.video
    drawing = {"fold": fold, "adaptive": adaptive, "precision": precision, "device": device, "plain": plain}
    settings = read_render_settings(
        size=video.size, samples=video.samples, transparent=video.transparent, **drawing
    )
    out = outputs.default_path(timeline.name, ".pdf") if out is None else Path(out)
    guard, embed = outputs.guard_of(timeline, force), outputs.read_embed(embed)
    frame = Vetter(timeline, settings.size).frame(timeline, time)
    stills.check_still(out, (*VECTOR_ENDINGS, *stills.PICTURE_ENDINGS), guard, settings.transparent)

    # These are late, so that a refusal does not wait for JAX.
    from animate.compose import Renderer, check_frames
    from animate.compose.printing import printed
    from animate.film.blanks import warn_of_blanks
    from animate.shapes.pdf import Document
    from animate.shapes.svg import write_svg

    check_frames([frame], settings)
    warn_of_blanks(timeline, [time], lambda _: frame, settings)
    embedded = metadata.text_of(timeline, embed, Shown([Clip(timeline, [time])]))
    width_pt = width_mm * _INCH_PT / _INCH_MM
    # No frame follows that could use the samples again, and a page of them would take a gigabyte.
    renderer = Renderer(replace(settings, without=("kept samples",)))
    frame = printed(frame, settings.size, width_pt)
    if out.suffix.lower() not in VECTOR_ENDINGS:
        pixels_per_inch = settings.size[0] * _INCH_MM / width_mm
        stills.save_picture(renderer.render(frame), out, guard, embedded, pixels_per_inch)
        return out
    [shapes] = renderer.shapes_of_all([frame])
    with guard.writing(out) as part, part.open("wb") as file:
        if out.suffix.lower() == ".svg":
            write_svg(file, shapes, settings.size, width_mm, metadata.pack(embedded))
        else:
            document = Document(settings.size, width_pt)
            document.add_page(shapes)
            document.write(file, {"Creator": "petalreel", "Keywords": metadata.pack(embedded)})
    return out


def _size_at(dpi: float, width_mm: float, shape: Size) -> Size:
    """Return the frame of this shape that has at least `dpi` pixels to the inch."""
    across = math.ceil(round(dpi * width_mm / _INCH_MM, 6))
    try:
        return SIZE.read((across, max(1, round(across * shape[1] / shape[0]))))
    except InputError as error:
        fault = f"{width_mm:g}mm at {dpi:g} dpi is too large a picture: {error.fault}"
        raise InputError(fault, "Lower the width or the dpi.") from None
