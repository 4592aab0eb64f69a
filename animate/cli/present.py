"""Give a talk from its web deck, with a picture that goes live for the room's questions.

In the deck, L makes the picture live, and Esc returns to the slide. The deck is served to this machine only,
until Ctrl-C, and only at the printed address. Nothing is written but the cache.
"""

import argparse

from animate.cli.options import add_picture_options, drawing_of, timeline_of
from animate.cli.serving import add_serving_options, listen, serve_until_interrupted
from animate.extras import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_serving_options(parser)
    parser.add_argument("-q", "--quiet", action="store_true", help="show no progress bar and no summary")
    add_picture_options(parser)


def run(args: argparse.Namespace) -> None:

    require("aiohttp", "preview", "presenting")
    timeline = timeline_of(args)
    with listen(args.port) as listening:
        from animate.preview.server import Listener, present
        from animate.slides.deck import live_deck, with_captions_drawn

        timeline = with_captions_drawn(timeline)
        page, slides = live_deck(timeline, quiet=args.quiet, **drawing_of(args))
        listener = Listener(listening)
        notice = f"Presenting {args.file} at this address. L makes the picture live. Ctrl-C stops."
        serve_until_interrupted(
            present(timeline, slides, page, listener), listener.deck_address, notice, args
        )
