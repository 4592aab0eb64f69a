"""Draw one moment of a timeline, as a picture, a figure for print, or measurements."""

import argparse
from pathlib import Path

from animate.cli.options import add_picture_options, drawing_of, render_settings_of, time_of, timeline_of
from animate.cli.writing import add_writing_options, out_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--at", default="0", metavar="T", help="the time, such as 2.5 or 1:30 (default 0)")
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        help="ending in .png, .jpg, .pdf or .svg, or in .npz for each pixel's measurement "
        "(default renders/STEM.png)",
    )
    add = parser.add_argument_group(
        "a figure for print", "A PDF or SVG is one, and so is a picture with either of these."
    ).add_argument
    add("--width", metavar="LENGTH", help="on paper, in mm, cm, in or pt (default 170mm)")
    add(
        "--dpi",
        metavar="N",
        help="its pictures' pixels to the inch, such as 600 (default: the frame's pixels)",
    )
    add_picture_options(parser)
    add_writing_options(parser)


def run(args: argparse.Namespace) -> None:
    from animate.film import figures, metadata, outputs, stills
    from animate.film.redaction import Shown
    from animate.film.segments import Clip
    from animate.timeline.vetting import Vetter

    timeline = timeline_of(args)
    settings = render_settings_of(args, timeline)
    time = time_of("--at", args.at, timeline)
    out, guard = out_of(args, timeline, ".png"), outputs.guard_of(timeline, args.force)
    on_paper = {name: value for name in ("width", "dpi") if (value := getattr(args, name)) is not None}
    if on_paper or out.suffix.lower() in figures.VECTOR_ENDINGS:
        writing = {"force": args.force, "embed": args.embed}
        print(figures.figure(timeline, out, at=time, **on_paper, **writing, **drawing_of(args)))
        return
    frame = Vetter(timeline, settings.size).frame(timeline, time)
    stills.check_still(
        out, (*stills.PICTURE_ENDINGS, *figures.VECTOR_ENDINGS, ".npz"), guard, settings.transparent
    )

    from animate.compose import Renderer, check_frames
    from animate.compose.measuring import measure
    from animate.film.blanks import warn_of_blanks

    # Measurements show no mark.
    measures = out.suffix.lower() == ".npz"
    embedded = metadata.text_of(timeline, args.embed, Shown([Clip(timeline, [time])], marks=not measures))
    if measures:
        scene = frame.fitted(settings.size).scene
        found = measure(
            scene, size=settings.size, fold=settings.fold, precision=args.precision, device=args.device
        )
        stills.save_measurements(found, out, guard, embedded)
    else:
        check_frames([frame], settings)
        warn_of_blanks(timeline, [time], lambda _: frame, settings)
        stills.save_picture(Renderer(settings).render(frame), out, guard, embedded)
    print(out)
