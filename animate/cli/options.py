"""The options that every command which draws pictures shares."""

import argparse
import warnings
from typing import Any

from animate.errors import InputError, RenderWarning
from animate.model.scene import Size
from animate.model.settings import RenderSettings
from animate.timeline import Timeline, load, read_setting, seconds_in

_DRAFT_SIDE = 640


def add_set_option(parser: "argparse._ActionsContainer") -> None:
    """Add --set, which `loaded` reads."""
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="such as alpha=-3; may be repeated"
    )


def add_picture_options(parser: argparse.ArgumentParser) -> None:
    """Add FILE, and the flags that `timeline_of` and `render_settings_of` read."""
    parser.add_argument("file", metavar="FILE", help="the timeline")
    group = parser.add_argument_group("picture options", "Each overrules the timeline.")
    add = group.add_argument
    add("--size", metavar="WxH", help="in pixels, such as 1280x960; or 720p, 1080p, 4k, square, portrait")
    add("--fps", metavar="F", help="frames a second, such as 60, 29.97 or 30000/1001")
    add("--samples", metavar="N", help="anti-aliasing: at most this many a pixel, 1 to 256")
    add("--shutter", metavar="S", help="motion blur: the part of each frame's time that it shows, 0 to 1")
    add("--draft", action="store_true", help=f"a quick look: {_DRAFT_SIDE} pixels wide or high, one sample")
    add("--no-readout", action="store_true", help="leave out the live numbers in the corner")
    add(
        "--no-text",
        action="store_true",
        help="leave out headings, captions, bullets, text, equations, tables",
    )
    add_set_option(group)

    add = parser.add_argument_group("how pictures are computed").add_argument
    add("--plain", action="store_true", help="take no shortcut: float64, and all samples in every pixel")
    switch: dict[str, Any] = {"choices": ("on", "off"), "default": "on", "type": str.lower}
    add("--fold", **switch, help="compute the symmetric parts of a picture once (default on)")
    add("--adaptive", **switch, help="spend samples only where the picture varies (default on)")
    auto: dict[str, Any] = {"default": "auto", "type": str.lower}
    add("--precision", choices=("auto", "single", "double"), **auto, help="auto is double in deep zooms")
    add("--device", choices=("auto", "cpu", "gpu"), **auto, help="auto is a GPU if JAX has one")


def time_of(flag: str, text: str, timeline: Timeline) -> float:
    try:
        time = seconds_in(timeline, text)
    except InputError as error:
        raise error.at(flag) from error
    if 0 < timeline.duration < time:
        message = f"{flag}: {time:g} s is after the timeline's end at {timeline.duration:g} s"
        warnings.warn(message, RenderWarning, stacklevel=2)
    return time


def loaded(args: argparse.Namespace) -> Timeline:
    """Return the timeline in FILE, with the values of --set."""
    return load(args.file, dict(map(read_setting, args.set)))


def times_of(args: argparse.Namespace, timeline: Timeline) -> tuple[float | None, float | None]:
    """Return the times of --from and --to, with None for one that was not given."""
    start = None if args.start is None else time_of("--from", args.start, timeline)
    stop = None if args.stop is None else time_of("--to", args.stop, timeline)
    return start, stop


def timeline_of(args: argparse.Namespace) -> Timeline:
    """Return the timeline in FILE, as the flags change it."""
    timeline = loaded(args)
    if args.draft:
        timeline = timeline.with_video(size=shrunk(timeline.video.size, _DRAFT_SIDE), samples=1, shutter=0)
    if args.no_readout:
        timeline = timeline.with_video(readout=False)
    if args.no_text:
        timeline = timeline.with_video(text=False)
    return with_video_flags(timeline, args, "size", "fps", "samples", "shutter")


def with_video_flags(timeline: Timeline, args: argparse.Namespace, *names: str) -> Timeline:
    """Return the timeline with each of these settings of [video] for which its flag was given."""
    for name in names:
        if (text := getattr(args, name)) is not None:
            try:
                timeline = timeline.with_video(**{name: text})
            except InputError as error:
                raise InputError(error.fault, error.remedy, f"--{name}") from error
    return timeline


def drawing_of(args: argparse.Namespace) -> dict[str, Any]:
    """Return the flags that say how pictures are computed, as keywords of `RenderSettings` and `render`."""
    return {
        "fold": args.fold == "on",
        "adaptive": args.adaptive == "on",
        "precision": args.precision,
        "device": args.device,
        "plain": args.plain,
    }


def render_settings_of(args: argparse.Namespace, timeline: Timeline) -> RenderSettings:
    video = timeline.video
    return RenderSettings(video.size, video.samples, transparent=video.transparent, **drawing_of(args))


def shrunk(size: Size, side: int) -> Size:
    """Return a size of the same shape with no side longer than `side`. It is even, as video needs."""
    if max(size) <= side:
        return size
    width, height = (2 * max(1, round(length * side / max(size) / 2)) for length in size)
    return width, height
