"""Compiling, in the background, the kernels and formulas that a film and a zoom into it will need."""

import asyncio
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from animate.api import still
from animate.errors import InputError
from animate.model.frame import Frame
from animate.model.scene import Scene
from animate.overlay import draw_marks
from animate.preview.document import Document
from animate.preview.picking import julia_inset, value_at
from animate.timeline import Timeline

_TIMES = 30
# In the order in which a user meets them.
_USES: dict[str, Callable[[Scene], object]] = {
    "pictures": partial(still, size=(2, 2), samples=1, precision="single"),
    "values under the cursor": partial(value_at, point=0j),
    "Julia sets": partial(julia_inset, point=0j),
    "deep zooms": partial(still, size=(2, 2), samples=1, precision="double"),
}


class _Compilation(NamedTuple):
    use: str
    kind: Hashable


async def keep_warm(document: Document) -> None:
    """Posts `warming` with what is being compiled, and with nothing once all is ready."""
    warm: set[_Compilation] = set()
    async for message in document.board.subscribe():
        if message["type"] != "film" or document.version is None:
            continue
        jobs = await asyncio.to_thread(_jobs, document.version.timeline)
        cold = [job for job in jobs if job not in warm]
        for number, job in enumerate(cold, 1):
            document.board.post(
                {"type": "warming", "text": f"Compiling for {job.use}, {number} of {len(cold)}"}
            )
            # Whatever fails here fails again, and is shown, when its picture is asked for.
            with suppress(Exception):
                await asyncio.to_thread(jobs[job])
            warm.add(job)
        document.board.post({"type": "warming", "text": ""})


def _jobs(timeline: Timeline) -> dict[_Compilation, Callable[[], object]]:
    """One for each use of each kind of scene that has kernels of its own, and one for the formulas."""
    parts = list(_parts(timeline))
    kinds = {(p.scene.method, len(p.scene.maps), p.scene.julia is None): p.scene for p in parts if not p.grid}
    jobs: dict[_Compilation, Callable[[], object]] = {
        _Compilation(use, kind): partial(work, replace(scene, center=0, height=4, iterations=8))
        for use, work in _USES.items()
        for kind, scene in kinds.items()
    }
    return jobs | {_Compilation("text", None): partial(_typeset, parts)}


def _parts(timeline: Timeline) -> Iterator[Frame]:
    even = (timeline.duration * index / _TIMES for index in range(_TIMES + 1))
    for t in (*even, *timeline.key_times[:_TIMES]):
        with suppress(InputError):
            yield from timeline.frame(t).parts()


def _typeset(parts: list[Frame]) -> None:
    for part in parts:
        draw_marks(np.zeros((90, 160, 3), np.uint8), part.scene, part.marks)
