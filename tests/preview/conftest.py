"""A preview served from a thread of the tests, so that it shares their compiled kernels."""

import asyncio
import socket
import threading
from contextlib import suppress

import pytest
from browsers import chromium, need_extra, page_in

FILM = """\
title = "A <b>bold</b> petal"

[video]
size = "320x180"
fps = 10
readout = false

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
def serving(tmp_path, monkeypatch):
    """A function that runs a server's coroutine in the test's folder, until the test ends."""
    need_extra("aiohttp", "preview")
    monkeypatch.chdir(tmp_path)
    loop, tasks = asyncio.new_event_loop(), []

    def run():
        with suppress(asyncio.CancelledError):
            loop.run_until_complete(*tasks)
        loop.run_until_complete(loop.shutdown_default_executor())

    def serving(coroutine):
        tasks.append(loop.create_task(coroutine))
        thread.start()

    thread = threading.Thread(target=run)
    yield serving
    for task in tasks:
        loop.call_soon_threadsafe(task.cancel)
        thread.join()
    loop.close()


@pytest.fixture
def start(file, serving):
    """A function that serves `file`, or else a choice of examples, and returns the address that may edit.

    It then has the `document` that it serves.
    """
    from animate.preview.document import TimelineDocument
    from animate.preview.server import Listener, serve

    def start(examples=None):
        listener = Listener(socket.create_server(("127.0.0.1", 0)))
        start.document = TimelineDocument(None if examples else file, examples)
        serving(serve(start.document, listener))
        return listener.address

    return start


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    rights = ["clipboard-read", "clipboard-write"]
    with page_in(browser, viewport={"width": 1366, "height": 768}, permissions=rights) as page:
        page.set_default_timeout(90_000)
        yield page
