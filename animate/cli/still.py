"""Draw one moment of a timeline, as a picture or as measurements."""

import argparse
from pathlib import Path

from animate.cli.options import add_picture_options, render_settings_of, time_of, timeline_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--at", default="0", metavar="T", help="the time, such as 2.5 or 1:30 (default 0)")
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        help="ending in .png or .jpg, or in .npz for each pixel's measurement (default renders/STEM.png)",
    )
    add_picture_options(parser)


def run(args: argparse.Namespace) -> None:
    from animate.film import cache, metadata, outputs, stills
    from animate.timeline.vetting import Vetter

    timeline = timeline_of(args)
    settings = render_settings_of(args, timeline)
    time = time_of("--at", args.at, timeline)
    out = args.out or outputs.default_path(timeline.name, ".png")
    frame = Vetter(timeline, settings.size).frame(timeline, time)
    stills.check_still(out, (*stills.PICTURE_ENDINGS, ".npz"), settings.transparent)
    cache.keep_compilations(args.file)

    from animate.compose import Renderer, check_frames
    from animate.film.blanks import warn_of_blanks
    from animate.sampling.measuring import measure

    embedded = metadata.text_of(timeline)
    if out.suffix.lower() == ".npz":
        scene = frame.fitted(settings.size).scene
        found = measure(
            scene, size=settings.size, fold=settings.fold, precision=args.precision, device=args.device
        )
        stills.save_measurements(found, out, embedded)
    else:
        check_frames([frame], settings)
        warn_of_blanks(timeline, [time], lambda _: frame, settings)
        stills.save_picture(Renderer(settings).render(frame), out, embedded)
    print(out)
