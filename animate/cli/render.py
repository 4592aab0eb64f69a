"""Render a timeline as a film.

After an interruption or an edit, the same command draws only what is missing.
"""

import argparse

from animate.cli.options import add_picture_options, drawing_of, timeline_of, times_of
from animate.cli.writing import add_writing_options, out_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--out",
        help="ending in .mp4, .webm, .mov (ProRes) or .gif, a folder for PNGs, or .srt or .vtt for subtitles"
        " (default renders/STEM.mp4, STEM-draft.mp4 for a draft, or STEM-part.mp4 with --from or --to)",
    )
    parser.add_argument("--from", dest="start", metavar="T", help="the first time, such as 2.5 or 1:30")
    parser.add_argument("--to", dest="stop", metavar="T", help="the last time")
    add = parser.add_mutually_exclusive_group().add_argument
    add("-q", "--quiet", action="store_true", help="show no progress bar and no summary")
    add("-v", "--verbose", action="store_true", help="after the summary, show where the time went")
    add_picture_options(parser)
    add_writing_options(parser)
    add = parser.add_argument_group("workers").add_mutually_exclusive_group().add_argument
    add("--workers", type=int, metavar="N", help="draw in N processes (default: to suit the machine)")
    add("--scheduler", metavar="ADDRESS", help="draw on a Dask cluster at tcp://HOST:PORT (extra 'cluster')")


def run(args: argparse.Namespace) -> None:
    timeline = timeline_of(args)
    start, stop = times_of(args, timeline)

    from animate.film import render

    cluster = {"workers": args.workers, "scheduler": args.scheduler}
    writing = {"force": args.force, "embed": args.embed, "quiet": args.quiet, "verbose": args.verbose}
    out = out_of(args, timeline, ".mp4") if args.draft else args.out
    print(render(timeline, out, start=start, stop=stop, **writing, **drawing_of(args), **cluster))
