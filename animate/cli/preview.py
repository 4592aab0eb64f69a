"""Show a timeline in the browser, and follow each save of its file.

Scrub, play, pan and zoom, then copy the view as a key. The page is served to this machine only, until Ctrl-C.
"""

import argparse
import errno
import os
import socket
import sys
import threading
from pathlib import Path

from animate.errors import InputError
from animate.extras import require
from animate.parsing.kinds import Number

_PORT = Number(0, 65_535, whole=True)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the timeline")
    parser.add_argument(
        "--port", default="0", metavar="P", help="the port to listen on (default: a free one)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def run(args: argparse.Namespace) -> None:
    import asyncio
    import webbrowser

    require("aiohttp", "preview", "the preview")
    if not args.file.is_file():
        raise InputError(
            "there is no such file", "Check the path, or start one with: petalreel new", str(args.file)
        )
    listener = _listen(args.port)

    from animate.film.cache import keep_compilations
    from animate.preview.server import serve

    keep_compilations()
    address = "http://{}:{}/".format(*listener.getsockname())
    try:
        print(address, flush=True)
        print(f"Previewing {args.file}. Save it to see changes; Ctrl-C stops.", file=sys.stderr)
        if not args.no_browser:
            # Opening waits for the browser to close on some systems.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        asyncio.new_event_loop().run_until_complete(serve(args.file, listener))
    except KeyboardInterrupt:
        # Nothing is unsaved, and an orderly exit would wait for a compilation or a kernel to finish.
        print("interrupted", file=sys.stderr, flush=True)
        os._exit(130)


def _listen(written: str) -> socket.socket:
    try:
        port = _PORT.read(written)
        return socket.create_server(("127.0.0.1", port))
    except InputError as error:
        raise error.at("--port") from None
    except OSError as error:
        state = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed to this user"
        raise InputError(f"port {port} {state}", "Give another, or leave --port out.", "--port") from None
