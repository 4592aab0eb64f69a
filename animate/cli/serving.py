"""What the commands that serve a page share: the port, the browser, and Ctrl-C."""

import argparse
import errno
import html
import os
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Awaitable, Callable
from contextlib import ExitStack
from pathlib import Path

from animate.errors import InputError
from animate.parsing.kinds import Number

_PORT = Number(0, 65_535, whole=True)


def add_serving_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port", default="0", metavar="P", help="the port to listen on (default: a free one)"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")


def serve_until_interrupted(
    serving: Awaitable[None],
    address: str,
    notice: str,
    args: argparse.Namespace,
    unsaved_work: Callable[[], object] = list,
) -> None:
    import asyncio

    with ExitStack() as leaving:
        if not args.no_browser:
            leaving.callback(_open_browser(address).unlink, missing_ok=True)
        stop = _stopper(unsaved_work, leaving.close)
        leaving.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, stop))
        print(address, flush=True)
        print(notice, file=sys.stderr)
        asyncio.new_event_loop().run_until_complete(serving)


def _stopper(unsaved_work: Callable[[], object], tidy_up: Callable[[], None]) -> Callable[..., None]:
    """Return a handler for Ctrl-C, which first warns once of work that would be lost."""
    warned_of: object = None

    def stop(*_: object) -> None:
        nonlocal warned_of
        if (work := unsaved_work()) and work != warned_of:
            warned_of = work
            os.write(2, b"There are unsaved changes. Save them in the page, or press Ctrl-C again.\n")
            return
        tidy_up()
        os.write(2, b"interrupted\n")
        # An orderly exit would wait for a compilation or a kernel to finish. A render stops by itself.
        os._exit(130)

    return stop


def _open_browser(address: str) -> Path:
    """Go through a private file, because other users of the machine can read a browser's command line."""
    import webbrowser

    descriptor, name = tempfile.mkstemp(".html", "petalreel-")
    with os.fdopen(descriptor, "w", encoding="utf-8") as page:
        page.write(f'<!doctype html><meta http-equiv="refresh" content="0; url={html.escape(address)}">')
    # Opening waits for the browser to close on some systems.
    threading.Thread(target=webbrowser.open, args=[Path(name).as_uri()], daemon=True).start()
    return Path(name)


def listen(written: str) -> socket.socket:
    try:
        port = _PORT.read(written)
        return socket.create_server(("127.0.0.1", port))
    except InputError as error:
        raise error.at("--port") from None
    except OSError as error:
        state = "is in use" if error.errno == errno.EADDRINUSE else "is not allowed to this user"
        raise InputError(f"port {port} {state}", "Give another, or leave --port out.", "--port") from None
