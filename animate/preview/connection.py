"""The conversation with one open page. Of its requests for pictures, only the latest is answered."""

import asyncio
import json

import numpy as np
from aiohttp import WSCloseCode, web
from PIL import Image

from animate import limits
from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.scene import Size
from animate.parsing.kinds import Number
from animate.preview.controls import to_written
from animate.preview.diving import dive
from animate.preview.document import TimelineDocument, Version, describe
from animate.preview.drawing import ProgressiveRenderer
from animate.preview.editor import Editor
from animate.preview.messages import Latest, Message
from animate.preview.outline import worded
from animate.preview.picking import JULIA_VIEW, handles, plane_point, probe, view_message, views_of
from animate.preview.rendering import OUTPUTS
from animate.preview.requests import PictureRequest, render_settings_for
from animate.preview.screen_keys import key_to_paste
from animate.preview.viewing import for_viewer

_REST_S = 0.12
# Dropping every stale sketch would show nothing at all during a scrub.
_SKETCH_PATIENCE_S = 0.5
_SHARE = Number(0, 1)


class PageConnection:
    """`may_edit` says that the page has the secret. A talk has no `editor`, so it takes no command."""

    def __init__(
        self, document: TimelineDocument, editor: Editor | None, socket: web.WebSocketResponse, may_edit: bool
    ) -> None:
        self._editor, self._document, self._socket, self._may_edit = editor, document, socket, may_edit
        self._renderer = ProgressiveRenderer()
        self._requests: Latest[PictureRequest] = Latest()
        self._probes: Latest[tuple[float, float, bool]] = Latest()
        self._dives: Latest[tuple[Version, PictureRequest]] = Latest()
        self._shown: tuple[int, Frame, Size] | None = None

    async def run(self) -> None:
        """Answer the page until it is closed, or sends what no page of ours would."""
        welcome = {
            "type": "welcome",
            "editing": self._may_edit,
            "outputs": {ending: words for ending, (words, _) in OUTPUTS.items()},
            "julia": JULIA_VIEW,
            "leastHeight": limits.LEAST_HEIGHT,
        }
        try:
            await self._socket.send_json(welcome)
            async with asyncio.TaskGroup() as group:
                loops = self._relay, self._draw, self._probe, self._dive
                tasks = [group.create_task(loop()) for loop in loops]
                async for message in self._socket:
                    await self._receive(json.loads(message.data))
                for task in tasks:
                    task.cancel()
        except* ConnectionError:
            pass
        except* (ValueError, TypeError, LookupError, RecursionError):
            await self._socket.close(code=WSCloseCode.POLICY_VIOLATION)
        finally:
            self._document.held.pop(self, None)

    async def _receive(self, message: Message) -> None:
        match message:
            case {"type": "picture"}:
                self._requests.put(PictureRequest.read(message, self._may_edit))
            case {"type": "probe", "across": across, "down": down}:
                self._probes.put((_SHARE.read(across), _SHARE.read(down), bool(message.get("inset"))))
            case {"type": "point", "view": int(view), "point": str(written)}:
                point = self._shown and plane_point(*self._shown[1:], view, written)
                await self._socket.send_json({"type": "point", "point": point})
            case {"type": "key"} if version := self._document.version:
                await self._send_key(version, PictureRequest.read(message, self._may_edit))
            case {"type": "dive"} if self._may_edit and (version := self._document.version):
                self._dives.put((version, PictureRequest.read(message)))
            case {"type": "held", "work": str(work)} if self._may_edit:
                self._document.held[self] = work
            case {"type": "command"} if self._may_edit and self._editor:
                # Shielded, so that a page that closes cannot leave the document half changed.
                await self._socket.send_json(await asyncio.shield(self._editor.perform(message)))
            case _:
                raise ValueError("unknown request")

    async def _relay(self) -> None:
        async for message in self._document.board.subscribe():
            await self._send(message)

    async def _send(self, message: Message) -> None:
        await self._socket.send_json(message if self._may_edit else for_viewer(message))

    async def _draw(self) -> None:
        while True:
            request = await self._requests.take()
            if version := self._document.version:
                try:
                    with self._document.drawing():
                        await self._answer(version, request)
                except Exception as error:
                    fault = describe(error, version.name, version.text)
                    await self._send({"type": "refusal", "serial": request.serial, "fault": fault})

    async def _answer(self, version: Version, request: PictureRequest) -> None:
        """Send a sketch at once. If the user then rests, send the marks' handles and the finished picture."""
        settings = render_settings_for(version.timeline.video, request.width)
        frame = await asyncio.to_thread(request.frame, version)
        self._document.on_screen = frame
        if rough := not self._renderer.has_finished(frame):
            sketch = await self._requests.unless_replaced(
                self._renderer.sketch(frame, settings), _SKETCH_PATIENCE_S
            )
            await self._send_picture(sketch, request, frame, settings.size, settled=False)
        if rough and await self._requests.comes_within(_REST_S):
            return
        if self._may_edit and self._editor:
            found = await asyncio.to_thread(handles, version.timeline, request.t, frame, settings.size)
            await self._socket.send_json({"type": "handles", "serial": request.serial, "handles": found})
        picture = await self._requests.unless_replaced(
            self._renderer.finish(frame, settings), 0 if rough else _REST_S
        )
        await self._send_picture(picture, request, frame, settings.size, settled=True)

    async def _send_picture(
        self, picture: np.ndarray | None, request: PictureRequest, frame: Frame, size: Size, *, settled: bool
    ) -> None:
        if picture is None:
            return
        values = [(each, getattr(frame.scene, name)) for name, each in PARAMETERS.items()]
        message = {
            "type": "picture",
            "serial": request.serial,
            "settled": settled,
            "full": size,
            "views": [
                view_message(*view, frame, size) | {"index": n}
                for n, view in enumerate(views_of(frame, size))
            ],
            "words": {each.name: worded(each, value) for each, value in values},
            "values": {each.name: to_written(each, value) for each, value in values},
        }
        self._shown = request.serial, frame, size
        await self._send_with_pixels(message, picture)

    async def _send_with_pixels(self, message: Message, picture: np.ndarray) -> None:
        """Send a line of JSON and then bare RGBA. Over loopback, encoding costs more than it saves."""
        image = Image.fromarray(picture).convert("RGBA")
        await self._socket.send_bytes(
            json.dumps(message | {"size": image.size}).encode() + b"\n" + image.tobytes()
        )

    async def _probe(self) -> None:
        while True:
            spot = await self._probes.take()
            if self._shown is None:
                continue
            serial, frame, size = self._shown
            try:
                message, inset = await asyncio.to_thread(probe, frame, size, *spot)
            except InputError as error:
                message, inset = {"type": "probe", "point": "", "value": error.fault}, None
            if inset is None:
                await self._socket.send_json(message | {"serial": serial})
            else:
                await self._send_with_pixels(message | {"serial": serial}, inset)

    async def _dive(self) -> None:
        while True:
            version, request = await self._dives.take()
            try:
                scene = await asyncio.to_thread(request.scene, version)
                answer = await asyncio.to_thread(dive, scene)
            except InputError as error:
                answer = {"type": "dive", "text": f"Cannot dive: {error.fault}. {error.remedy}"}
            await self._socket.send_json(answer)

    async def _send_key(self, version: Version, request: PictureRequest) -> None:
        try:
            answer = await asyncio.to_thread(key_to_paste, version, request)
        except InputError as error:
            answer = {"type": "key", "text": "", "notes": [describe(error, version.name, "")["text"]]}
        await self._socket.send_json(answer)
