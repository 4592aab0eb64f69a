"""What a page that has the secret may do: edit the document, save it and render it."""

import asyncio
from collections.abc import Callable
from functools import partial

from animate.errors import InputError
from animate.preview import edits
from animate.preview.document import TimelineDocument, Version
from animate.preview.messages import Message
from animate.preview.rendering import BackgroundRender
from animate.preview.requests import PictureRequest
from animate.timeline import read_time

_FROM_SCREEN = {"add key": edits.add_key, "keep": edits.keep_changes, "whole film": edits.set_for_whole_film}


class Editor:
    """It carries out the commands of all open pages, one at a time."""

    def __init__(self, document: TimelineDocument) -> None:
        self.document = document
        self.render = BackgroundRender(document.board)
        self._one_at_a_time = asyncio.Lock()

    async def perform(self, command: Message) -> Message:
        """Carry out a page's command. The reply has the `revision` to wait for, and a `fault` if refused."""
        async with self._one_at_a_time:
            text = self.document.text
            try:
                reply: Message = {
                    "index": await self._perform(command),
                    "changed": self.document.text != text,
                }
            except InputError as error:
                reply = {"fault": str(InputError(error.fault[:1].upper() + error.fault[1:], error.remedy))}
        version = self.document.version
        return {"type": "reply", "revision": version.revision if version else 0, **reply}

    async def _perform(self, command: Message) -> int | None:
        match command:
            case {"do": "undo" | "redo" | "save" | "load" as action}:
                await getattr(self.document, action)()
            case {"do": "start", "example": str() | None as example}:
                await self.document.start_from(example)
            case {"do": "render", "ending": str(ending)}:
                await self.render.start(self._present_version(), ending, read_time(command.get("t", 0)))
            case {"do": "cancel"}:
                self.render.cancel()
            case _:
                return await self._edit(_edit_for(command), command.get("revision"))
        return None

    async def _edit(self, edit: Callable[[Version], edits.Edited], revision: object) -> int | None:
        version = self._present_version()
        if revision == version.revision:
            edited = await asyncio.to_thread(lambda: edits.checked(version, edit(version)))
            if self.document.text == version.text:
                await self.document.change(edited.text)
                return edited.number
        raise InputError("the film has just changed elsewhere", "Look at it, and try again.")

    def _present_version(self) -> Version:
        version = self.document.version
        if version is None or version.text != self.document.text:
            raise InputError("the file has a mistake", "Mend it in your text editor, or press Undo.")
        return version


def _edit_for(command: Message) -> Callable[[Version], edits.Edited]:
    match command:
        case {"do": str(action)} if action in _FROM_SCREEN:
            return partial(_FROM_SCREEN[action], request=PictureRequest.read(command))
        case {"do": "add", "table": str(table), "at": at, "settings": dict(settings)}:
            return partial(edits.add, table=table, at=read_time(at), settings=settings)
        case {"do": "set", "table": str(table), "index": int() | None as index, "name": name, "value": value}:
            return partial(edits.change, table=table, index=index, name=name, value=value)
        case {"do": "move", "table": str(table), "index": int(index), "at": at}:
            until = read_time(command["until"]) if command.get("until") is not None else None
            return partial(edits.move, table=table, index=index, at=read_time(at), until=until)
        case {"do": "remove", "table": str(table), "index": int(index)}:
            return partial(edits.remove, table=table, index=index)
    raise ValueError("unknown command")
