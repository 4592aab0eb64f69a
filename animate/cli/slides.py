"""Make a deck with a clip for each chapter, for PowerPoint or a browser.

Each slide plays to the start of the next chapter, and waits there for the speaker.
"""

import argparse
from pathlib import Path

from animate.cli.options import add_picture_options, render_settings_of, timeline_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--out",
        type=Path,
        help="ending in .pptx (needs the 'slides' extra) or .html (default renders/STEM.html)",
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress bar and no summary")
    add_picture_options(parser)


def run(args: argparse.Namespace) -> None:
    from animate.film.cache import keep_compilations
    from animate.film.outputs import default_path

    timeline = timeline_of(args)
    out = args.out or default_path(timeline.name, ".html")

    from animate.slides.deck import make_deck

    keep_compilations()
    make_deck(timeline, render_settings_of(args, timeline), out, args.quiet)
    print(out)
