"""The web server: the page's own files and one WebSocket, for pages of this machine and nothing else.

Any such page may look. Editing, saving, rendering and fetching the result need the secret.
"""

import asyncio
import re
import secrets
import socket
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from animate.preview.connection import PageConnection
from animate.preview.controls import declarations
from animate.preview.document import Document
from animate.preview.editor import Editor
from animate.preview.examples import listing, thumbnail
from animate.preview.warmup import keep_warm

MAX_PAGES = 8
MAX_REQUEST_BYTES = 8192
MAX_EDIT_BYTES = 1 << 20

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


class Listener:
    """A listening socket, and the secret that its pages need in order to edit."""

    def __init__(self, listening: socket.socket) -> None:
        self.socket, self.secret = listening, secrets.token_hex(16)
        # A browser does not send the part after #. The page reads it there.
        self.address = "http://{}:{}/#{}".format(*listening.getsockname(), self.secret)

    def close(self) -> None:
        self.socket.close()


async def serve(document: Document, listener: Listener) -> None:
    """Serve `document` until cancelled."""
    editor = Editor(document)
    document.board.post(declarations())
    if document.path is None:
        document.board.post(listing(document.examples))
    runner = web.AppRunner(_application(editor, listener.secret), shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener.socket).start()
        async with asyncio.TaskGroup() as tasks:
            tasks.create_task(document.watch())
            tasks.create_task(keep_warm(document))
    finally:
        await editor.render.close()
        await runner.cleanup()
        listener.close()


@web.middleware
async def _own_page_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Any site open in the browser can call loopback, or point a name of its own at it."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host) or request.headers.get("Origin") not in (None, f"http://{host}"):
        raise web.HTTPForbidden(text="This preview answers only its own page.")
    return await handler(request)


def _application(editor: Editor, secret: str) -> web.Application:
    places, one_thumbnail = asyncio.Semaphore(MAX_PAGES), asyncio.Lock()

    def has_secret(request: web.Request) -> bool:
        given = request.query.get("secret", "")
        return given.isascii() and secrets.compare_digest(given, secret)

    async def live(request: web.Request) -> web.StreamResponse:
        if places.locked():
            raise web.HTTPServiceUnavailable(text=f"{MAX_PAGES} pages are open already.")
        async with places:
            may_edit = has_secret(request)
            limit = MAX_EDIT_BYTES if may_edit else MAX_REQUEST_BYTES
            websocket = web.WebSocketResponse(compress=False, max_msg_size=limit)
            await websocket.prepare(request)
            await PageConnection(editor, websocket, may_edit).run()
        return websocket

    async def result(request: web.Request) -> web.StreamResponse:
        if not has_secret(request):
            raise web.HTTPForbidden(text="Use the address that petalreel preview printed.")
        if editor.render.result is None:
            raise web.HTTPNotFound(text="Nothing has been rendered yet.")
        headers = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
        return web.FileResponse(editor.render.result, headers=headers)

    async def example(request: web.Request) -> web.StreamResponse:
        async with one_thumbnail:
            path = editor.document.examples.get(request.match_info["name"])
            # Once a film is chosen, its pictures come first.
            if path is None or editor.document.path:
                raise web.HTTPNotFound()
            return web.Response(body=await asyncio.to_thread(thumbnail, path), content_type="image/png")

    application = web.Application(middlewares=[_own_page_only])
    application.router.add_get("/live", live)
    application.router.add_get("/result/{name}", result)
    application.router.add_get("/examples/{name}.png", example)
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
