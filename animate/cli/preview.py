"""Edit a timeline in the browser, and follow each save of its file.

Without FILE, start from an empty film or a shipped one. The page is served to this machine only, until
Ctrl-C. Only the printed address, with its secret, can edit, save and render.
"""

import argparse
from pathlib import Path

from animate.cli.new import shipped
from animate.cli.serving import add_serving_options, listen, serve_until_interrupted
from animate.errors import InputError
from animate.extras import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE", help="the timeline")
    add_serving_options(parser)


def run(args: argparse.Namespace) -> None:
    for module in ("aiohttp", "tomlkit"):
        require(module, "preview", "the preview")
    if args.file and not args.file.is_file():
        raise InputError(
            "there is no such file", "Check the path, or start one with: petalreel new", str(args.file)
        )
    listening = listen(args.port)

    from animate.preview.document import TimelineDocument
    from animate.preview.server import Listener, serve

    document, listener = TimelineDocument(args.file, shipped()), Listener(listening)
    notice = f"Editing {args.file or 'a new film'} at this address. Ctrl-C stops."
    serve_until_interrupted(
        serve(document, listener), listener.address, notice, args, lambda: document.unsaved_work
    )
