"""The web server: the page's own files and one WebSocket, for pages of this machine and nothing else."""

import asyncio
import re
import socket
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from animate.preview.document import Document
from animate.preview.viewer import Viewer
from animate.preview.warmup import keep_warm

MOST_PAGES = 8
MOST_REQUEST_BYTES = 8192

_PAGE = Path(__file__).with_name("page")
# Not left to `mimetypes`, which on Windows can take scripts for plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}
# Any port, since an SSH tunnel may change it.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?")


async def serve(path: Path, listener: socket.socket) -> None:
    """Preview the timeline at `path` until cancelled."""
    document = Document(path)
    runner = web.AppRunner(_application(document), shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener).start()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(document.watch())
            tasks.create_task(keep_warm(document))
    finally:
        await runner.cleanup()


@web.middleware
async def _own_page_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Any site open in the browser can call loopback, or point a name of its own at it."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host) or request.headers.get("Origin") not in (None, f"http://{host}"):
        raise web.HTTPForbidden(text="This preview answers only its own page.")
    return await handler(request)


def _application(document: Document) -> web.Application:
    places = asyncio.Semaphore(MOST_PAGES)

    async def live(request: web.Request) -> web.StreamResponse:
        if places.locked():
            raise web.HTTPServiceUnavailable(text=f"{MOST_PAGES} pages are open already.")
        async with places:
            line = web.WebSocketResponse(compress=False, max_msg_size=MOST_REQUEST_BYTES)
            await line.prepare(request)
            await Viewer(document, line).attend()
        return line

    application = web.Application(middlewares=[_own_page_only])
    application.router.add_get("/live", live)
    for file in _PAGE.iterdir():
        if file.suffix in _TYPES:
            application.router.add_get(f"/{file.name}".removesuffix("index.html"), _sender(file))
    return application


def _sender(file: Path) -> Handler:
    async def send(request: web.Request) -> web.StreamResponse:
        return web.Response(
            body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8", headers=_HEADERS
        )

    return send
