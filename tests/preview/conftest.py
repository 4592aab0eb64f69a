"""A preview served from a thread of the tests, so that it shares their compiled kernels."""

import asyncio
import socket
import threading
from contextlib import suppress

import pytest
from browsers import need_extra

FILM = """\
title = "A <b>bold</b> petal"

[video]
size = "320x180"
fps = 10

[scene]
alpha = 2
iterations = 60
rotation = 0.4

[[key]]
at = 2
alpha = 3

[[key]]
at = 4
height = 3

[[chapter]]
at = 0
title = "<img src=x onerror=alert(1)>"

[[chapter]]
at = 3
title = "Closer"
"""


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "talk.toml"
    path.write_text(FILM, encoding="utf-8")
    return path


@pytest.fixture
def start(file):
    """A function that starts the preview of `file`, and returns its address."""
    need_extra("aiohttp", "preview")
    from animate.preview.server import serve

    listener, loop = socket.create_server(("127.0.0.1", 0)), asyncio.new_event_loop()
    serving = loop.create_task(serve(file, listener))

    def run():
        with suppress(asyncio.CancelledError):
            loop.run_until_complete(serving)
        loop.run_until_complete(loop.shutdown_default_executor())

    def start():
        thread.start()
        return "http://{}:{}".format(*listener.getsockname())

    thread = threading.Thread(target=run)
    yield start
    loop.call_soon_threadsafe(serving.cancel)
    thread.join()
    loop.close()
