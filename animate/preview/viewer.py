"""The conversation with one open page. Of all that it asks for, only the latest is answered."""

import asyncio
import json

import numpy as np
from aiohttp import WSCloseCode, web
from PIL import Image

from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.scene import Size
from animate.parsing.kinds import Number
from animate.preview.document import Document, Version, describe
from animate.preview.easel import Easel
from animate.preview.keys import key_for
from animate.preview.news import Latest, Message
from animate.preview.outline import worded
from animate.preview.panes import pane_message, panes_of, probe
from animate.preview.wishes import Wish, changed, render_settings_for

_REST_S = 0.12
# Dropping every stale sketch would show nothing at all during a scrub.
_SKETCH_PATIENCE_S = 0.5
_SHARE = Number(0, 1)


class Viewer:
    def __init__(self, document: Document, line: web.WebSocketResponse) -> None:
        self._document, self._line, self._easel = document, line, Easel()
        self._wishes: Latest[Wish] = Latest()
        self._points: Latest[tuple[float, float]] = Latest()
        self._shown: tuple[Frame, Size] | None = None

    async def attend(self) -> None:
        """Until the page is closed, or sends what no page of ours would."""
        try:
            async with asyncio.TaskGroup() as group:
                tasks = [group.create_task(job()) for job in (self._relay, self._draw, self._probe)]
                async for message in self._line:
                    await self._receive(json.loads(message.data))
                for task in tasks:
                    task.cancel()
        except* ConnectionError:
            pass
        except* (ValueError, TypeError, RecursionError):
            await self._line.close(code=WSCloseCode.POLICY_VIOLATION)

    async def _receive(self, message: Message) -> None:
        match message:
            case {"type": "picture"}:
                self._wishes.put(Wish.read(message))
            case {"type": "probe", "across": across, "down": down}:
                self._points.put((_SHARE.read(across), _SHARE.read(down)))
            case {"type": "key"} if version := self._document.version:
                await self._send_key(version, Wish.read(message))
            case _:
                raise ValueError("unknown request")

    async def _relay(self) -> None:
        async for message in self._document.board.follow():
            await self._line.send_json(message)

    async def _draw(self) -> None:
        while True:
            wish = await self._wishes.take()
            if version := self._document.version:
                try:
                    await self._grant(version, wish)
                except Exception as error:
                    fault = describe(error, version.name, version.text)
                    await self._line.send_json({"type": "refusal", "serial": wish.serial, "fault": fault})

    async def _grant(self, version: Version, wish: Wish) -> None:
        """A sketch at once, and the finished picture if the user then rests."""
        settings = render_settings_for(version.timeline.video, wish.width)
        with self._document.right_of_way():
            frame = await asyncio.to_thread(lambda: changed(version, wish.changes).frame(wish.t))
            if rough := not self._easel.has_finished(frame):
                sketch = await self._wishes.unless_replaced(
                    self._easel.sketch(frame, settings), _SKETCH_PATIENCE_S
                )
                await self._send_picture(sketch, wish, frame, settings.size, settled=False)
        if not (rough and await self._wishes.comes_within(_REST_S)):
            picture = await self._wishes.unless_replaced(
                self._easel.finish(frame, settings), 0 if rough else _REST_S
            )
            await self._send_picture(picture, wish, frame, settings.size, settled=True)

    async def _send_picture(
        self, picture: np.ndarray | None, wish: Wish, frame: Frame, size: Size, *, settled: bool
    ) -> None:
        """A line of JSON, then bare RGBA: over loopback, encoding costs more than it saves."""
        if picture is None:
            return
        image, scene = Image.fromarray(picture).convert("RGBA"), frame.scene
        head = {
            "type": "picture",
            "serial": wish.serial,
            "settled": settled,
            "size": image.size,
            "full": size,
            "panes": [pane_message(*pane, frame, size) for pane in panes_of(frame, size)],
            "words": {name: worded(each, getattr(scene, name)) for name, each in PARAMETERS.items()},
            "maps": [vars(each) for each in scene.maps],
        }
        self._shown = frame, size
        await self._line.send_bytes(json.dumps(head).encode() + b"\n" + image.tobytes())

    async def _probe(self) -> None:
        while True:
            point = await self._points.take()
            if self._shown:
                try:
                    await self._line.send_json(await asyncio.to_thread(probe, *self._shown, *point))
                except InputError as error:
                    await self._line.send_json({"type": "probe", "point": "", "value": error.fault})

    async def _send_key(self, version: Version, wish: Wish) -> None:
        try:
            answer = await asyncio.to_thread(key_for, version, wish)
        except InputError as error:
            answer = {"type": "key", "text": "", "notes": [describe(error, version.name, "")["text"]]}
        await self._line.send_json(answer)
