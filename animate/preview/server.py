"""The web server: the page's own files and one WebSocket, for pages of this machine and nothing else.

Any such page may look at the editor. Editing, saving, rendering, fetching the result, and all of a talk that
is presented need the secret.
"""

import asyncio
import re
import secrets
import socket
from collections.abc import Coroutine, Sequence
from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from animate.film.segments import Clip
from animate.preview.connection import PageConnection
from animate.preview.controls import declarations
from animate.preview.document import TimelineDocument
from animate.preview.editor import Editor
from animate.preview.examples import listing, thumbnail
from animate.preview.sound import Sound
from animate.preview.warmup import keep_warm
from animate.timeline import Timeline

MAX_PAGES = 8
MAX_REQUEST_BYTES = 8192
MAX_EDIT_BYTES = 1 << 20

_PAGE = Path(__file__).with_name("page")
# Not left to `mimetypes`, which on Windows can take scripts for plain text.
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'self'",
    "X-Content-Type-Options": "nosniff",
}
_PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer"}
# Any port, since an SSH tunnel may change it.
_LOOPBACK = re.compile(r"(127\.0\.0\.1|localhost)(:[0-9]+)?")


class Listener:
    """A listening socket, and the secret that its pages need in order to edit."""

    def __init__(self, listening: socket.socket) -> None:
        self.socket, self.secret = listening, secrets.token_hex(16)
        # A browser does not send the part after #. The page reads it there.
        self.address = "http://{}:{}/#{}".format(*listening.getsockname(), self.secret)
        self.deck_address = self.address.replace("#", "talk?secret=")

    def is_known_to(self, request: web.Request) -> bool:
        given = request.query.get("secret", "")
        return given.isascii() and secrets.compare_digest(given, self.secret)

    def admit(self, request: web.Request) -> None:
        if not self.is_known_to(request):
            raise web.HTTPForbidden(text="Use the address that petalreel printed.")

    def close(self) -> None:
        self.socket.close()


async def serve(document: TimelineDocument, listener: Listener) -> None:
    """Serve `document` until cancelled."""
    editor = Editor(document)
    document.board.post(declarations())
    if document.path is None:
        document.board.post(listing(document.examples))
    sound = Sound(document)
    try:
        routes = _editor_routes(editor, sound, listener)
        await _run(routes, listener, document.watch(), keep_warm(document), sound.follow())
    finally:
        await editor.render.close()


async def present(timeline: Timeline, slides: Sequence[Clip], deck: bytes, listener: Listener) -> None:
    """Serve the web `deck` of `timeline`, and live pictures of its `slides`, until cancelled."""
    document = TimelineDocument.of_talk(timeline, slides)
    document.board.post(declarations())

    async def talk(request: web.Request) -> web.StreamResponse:
        listener.admit(request)
        headers = _PRIVATE | {"Content-Security-Policy": "frame-ancestors 'none'"}
        return web.Response(body=deck, content_type="text/html", charset="utf-8", headers=headers)

    routes = {"/talk": talk, "/live": _conversation(document, None, listener)}
    await _run(routes, listener, keep_warm(document))


async def _run(routes: dict[str, Handler], listener: Listener, *work: Coroutine[None, None, None]) -> None:
    """Serve the routes and the page's own files, for as long as the background `work` goes on."""
    files = {f"/{file.name}": _sender(file) for file in _PAGE.iterdir() if file.suffix in _TYPES}
    del files["/index.html"]
    application = web.Application(middlewares=[_own_page_only])
    application.add_routes(web.get(path, handler) for path, handler in (files | routes).items())
    runner = web.AppRunner(application, shutdown_timeout=0.1)
    await runner.setup()
    try:
        await web.SockSite(runner, listener.socket).start()
        async with asyncio.TaskGroup() as tasks:
            for each in work:
                tasks.create_task(each)
    finally:
        await runner.cleanup()
        listener.close()


@web.middleware
async def _own_page_only(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Refuse other sites, since any in the browser can call loopback, or point a name of its own at it."""
    host = request.headers.get("Host", "")
    if not _LOOPBACK.fullmatch(host) or request.headers.get("Origin") not in (None, f"http://{host}"):
        raise web.HTTPForbidden(text="This preview answers only its own page.")
    return await handler(request)


def _conversation(document: TimelineDocument, editor: Editor | None, listener: Listener) -> Handler:
    places = asyncio.Semaphore(MAX_PAGES)

    async def live(request: web.Request) -> web.StreamResponse:
        if editor is None:
            listener.admit(request)
        if places.locked():
            raise web.HTTPServiceUnavailable(text=f"{MAX_PAGES} pages are open already.")
        async with places:
            has_secret = listener.is_known_to(request)
            limit = MAX_EDIT_BYTES if has_secret else MAX_REQUEST_BYTES
            websocket = web.WebSocketResponse(compress=False, max_msg_size=limit)
            await websocket.prepare(request)
            await PageConnection(document, editor, websocket, has_secret).run()
        return websocket

    return live


def _editor_routes(editor: Editor, sound: Sound, listener: Listener) -> dict[str, Handler]:
    one_thumbnail = asyncio.Lock()

    async def result(request: web.Request) -> web.StreamResponse:
        listener.admit(request)
        if editor.render.result is None:
            raise web.HTTPNotFound(text="Nothing has been rendered yet.")
        return web.FileResponse(editor.render.result, headers=_PRIVATE)

    async def mix(request: web.Request) -> web.StreamResponse:
        listener.admit(request)
        if sound.file is None or sound.file.name != request.match_info["name"]:
            raise web.HTTPNotFound(text="The film has no such sound.")
        return web.FileResponse(sound.file, headers=_PRIVATE)

    async def example(request: web.Request) -> web.StreamResponse:
        async with one_thumbnail:
            path = editor.document.examples.get(request.match_info["name"])
            # Once a film is chosen, its pictures come first.
            if path is None or editor.document.path:
                raise web.HTTPNotFound()
            return web.Response(body=await asyncio.to_thread(thumbnail, path), content_type="image/png")

    return {
        "/": _sender(_PAGE / "index.html"),
        "/live": _conversation(editor.document, editor, listener),
        "/result/{name}": result,
        "/sound/{name}": mix,
        "/examples/{name}.png": example,
    }


def _sender(file: Path) -> Handler:
    async def send(request: web.Request) -> web.StreamResponse:
        return web.Response(
            body=file.read_bytes(), content_type=_TYPES[file.suffix], charset="utf-8", headers=_HEADERS
        )

    return send
