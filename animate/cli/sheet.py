"""Draw frames of a timeline side by side, as a labelled contact sheet.

Here --size is the size of each small picture.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from animate.cli.options import add_picture_options, render_settings_of, shrunk, time_of, timeline_of
from animate.cli.writing import add_writing_options, out_of
from animate.errors import InputError

if TYPE_CHECKING:
    from animate.timeline import Timeline

_PICTURES = 12
_SIDE = 640
_MOST_PIXELS = 80_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--at", metavar="T,T,...", help=f"the times (default: {_PICTURES}, from start to end, between fades)"
    )
    parser.add_argument(
        "-o", "--out", type=Path, help="ending in .png or .jpg (default renders/STEM-sheet.png)"
    )
    add_picture_options(parser)
    add_writing_options(parser)


def run(args: argparse.Namespace) -> None:
    from animate.film import metadata, outputs, stills
    from animate.film.redaction import Shown
    from animate.film.segments import Clip
    from animate.timeline import vet

    timeline = timeline_of(args)
    settings = render_settings_of(args, timeline)
    if args.size is None:
        settings = replace(settings, size=shrunk(settings.size, _SIDE))
    times = _times(args.at, timeline)
    if len(times) * settings.size[0] * settings.size[1] > _MOST_PIXELS:
        raise InputError(
            f"the sheet would have more than {_MOST_PIXELS:,} pixels", "Use fewer times or a smaller --size."
        )
    out, guard = out_of(args, timeline, "-sheet.png"), outputs.guard_of(timeline, args.force)
    vet(timeline, times, settings.size)
    stills.check_still(out, stills.PICTURE_ENDINGS, guard, settings.transparent)

    from animate.compose import Renderer, check_frames
    from animate.film.blanks import warn_of_blanks
    from animate.overlay.contact_sheet import contact_sheet

    frames = [timeline.frame(time) for time in times]
    check_frames(frames, settings)
    warn_of_blanks(timeline, times, frames.__getitem__, settings)
    labels = [f"{round(time, 3):g} s" for time in times]
    sheet = contact_sheet(list(Renderer(settings).render_all(frames)), labels)
    shown = Shown([Clip(timeline.with_video(size=settings.size), sorted(times))])
    stills.save_picture(sheet, out, guard, metadata.text_of(timeline, args.embed, shown))
    print(out)


def _times(listed: str | None, timeline: "Timeline") -> list[float]:
    if listed is not None:
        return [time_of("--at", text, timeline) for text in listed.split(",")]
    from animate.timeline.stopping import is_fading

    every = timeline.times()
    spacing = (len(every) - 1) / (_PICTURES - 1)
    reach = max(round(spacing), round(3 * timeline.video.fade * timeline.video.fps))

    def steady_near(place: int) -> float:
        nearby = range(max(place - reach, 0), min(place + reach + 1, len(every)))
        times = (every[other] for other in sorted(nearby, key=lambda other: abs(other - place)))
        return next((t for t in times if not is_fading(timeline, t)), every[place])

    return sorted({steady_near(round(index * spacing)) for index in range(_PICTURES)})
