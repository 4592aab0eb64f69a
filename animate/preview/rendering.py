"""The Render button: one film or deck at a time, made by a process of its own so that it can be cancelled."""

import asyncio
import json
import os
import re
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress
from pathlib import Path
from typing import Any

from animate.errors import InputError
from animate.film.outputs import default_path
from animate.preview.document import Version
from animate.preview.messages import MessageBoard

# By what follows the timeline's name in the output's: the words in the menu, and the function that makes it.
OUTPUTS = {
    ".mp4": ("MP4 film", "render"),
    ".webm": ("WebM film", "render"),
    ".mov": ("ProRes film", "render"),
    ".gif": ("GIF", "render"),
    ".srt": ("Subtitles", "render"),
    ".html": ("Web deck", "deck"),
    ".pptx": ("PowerPoint deck", "deck"),
    "-editable.pptx": ("Editable PowerPoint", "deck"),
    ".pdf": ("PDF handout", "deck"),
    "-clips": ("Quarto and Beamer", "deck"),
    "-figure.pdf": ("This frame, PDF", "figure"),
    "-figure.svg": ("This frame, SVG", "figure"),
}

_PROGRESS = re.compile(r"([0-9]+)/([0-9]+) \[[0-9:]+<([0-9:]+)?")
_LOG_BYTES = 8192


class BackgroundRender:
    """Posts `render` with its state: "running", "done", "failed" or "cancelled"."""

    def __init__(self, board: MessageBoard) -> None:
        self.result: Path | None = None
        self._board = board
        self._task: asyncio.Task[None] | None = None
        self._process: Process | None = None
        self._count, self._cancelled = 0, False

    async def start(self, version: Version, ending: str, t: float) -> None:
        if ending not in OUTPUTS:
            raise ValueError("unknown kind of output")
        if self._task and not self._task.done():
            raise InputError("a render is under way", "Wait for it, or cancel it.")
        out = default_path(version.timeline.name, ending)
        maker = OUTPUTS[ending][1]
        options = {"at": t} if maker == "figure" else {"editable": True} if "editable" in ending else {}
        target = f"{out}/" if ending == "-clips" else str(out)
        order = {
            "text": version.text,
            "name": version.name,
            "out": target,
            "maker": maker,
            "options": options,
        }
        self._count, self._cancelled = self._count + 1, False
        self._process = process = await _spawn()
        self._task = asyncio.create_task(self._follow(process, json.dumps(order), out))

    def cancel(self) -> None:
        if self._process and self._process.stdin:
            self._cancelled = True
            self._process.stdin.close()

    async def close(self) -> None:
        self.cancel()
        if self._task:
            await self._task

    async def _follow(self, process: Process, order: str, out: Path) -> None:
        assert process.stdin and process.stdout and process.stderr
        said = asyncio.create_task(process.stdout.read())
        self._post("running", out)
        log = b""
        with suppress(ConnectionError):
            process.stdin.write(order.encode() + b"\n")
            await process.stdin.drain()
        while piece := await process.stderr.read(_LOG_BYTES):
            log = (log + piece)[-_LOG_BYTES:]
            if found := _PROGRESS.findall(log.decode(errors="replace")):
                done, total, left = found[-1]
                self._post("running", out, done=int(done), total=int(total), left=left)
        warnings = list(dict.fromkeys(filter(None, (await said).decode(errors="replace").split("\0"))))
        if await process.wait() == 0:
            self.result = out.absolute() if out.is_file() else None
            self._post("done", out, warnings=warnings)
        elif self._cancelled:
            self._post("cancelled", out)
        else:
            lines = log.decode(errors="replace").strip().splitlines()
            self._post("failed", out, fault=lines[-1] if lines else "The render stopped without a message.")

    def _post(self, state: str, out: Path, **details: Any) -> None:
        self._board.post(
            {"type": "render", "state": state, "number": self._count, "out": str(out), **details}
        )


async def _spawn() -> Process:
    # It imports this very package, and nothing from the user's folder.
    folders = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-P", "-m", "animate.preview.render_process"),
        stdin=PIPE,
        stdout=PIPE,
        stderr=PIPE,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(folders)},
        start_new_session=True,
    )
