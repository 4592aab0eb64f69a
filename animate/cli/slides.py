"""Make a deck for a browser or PowerPoint, a PDF, or clips for Quarto and Beamer.

Each slide plays to the start of the next chapter, or to the next revealed bullet, and waits for the speaker.
"""

import argparse

from animate.cli.options import add_picture_options, drawing_of, timeline_of
from animate.cli.writing import add_writing_options, out_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--out",
        help="ending in .html, .pdf, .pptx (needs the 'slides' extra), or / for a folder of clips "
        "(default renders/STEM.html)",
    )
    parser.add_argument(
        "--editable", action="store_true", help="in a .pptx, set the words as PowerPoint's own text"
    )
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress bar and no summary")
    add_picture_options(parser)
    add_writing_options(parser)


def run(args: argparse.Namespace) -> None:

    timeline = timeline_of(args)

    from animate.slides.deck import deck

    out = out_of(args, timeline, ".html")
    switches = {name: getattr(args, name) for name in ("force", "embed", "editable", "quiet")}
    print(deck(timeline, out, **switches, **drawing_of(args)))
