"""Compiling, in the background, the kernels that a film and a zoom into it will need."""

import asyncio
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from animate.errors import InputError
from animate.picture import still
from animate.preview.document import Document
from animate.preview.panes import value_at
from animate.scene import Scene
from animate.timeline import Timeline

_MOST_TIMES = 100
# In the order in which a user meets them.
_USES: dict[str, Callable[[Scene], object]] = {
    "pictures": partial(still, size=(2, 2), samples=1, precision="single"),
    "values under the cursor": partial(value_at, point=0j),
    "deep zooms": partial(still, size=(2, 2), samples=1, precision="double"),
}


async def keep_warm(document: Document) -> None:
    """Posts `warming` with what is being compiled, and with nothing once all is ready."""
    warm: set[Hashable] = set()
    async for message in document.board.follow():
        if message["type"] != "film" or document.version is None:
            continue
        scenes = await asyncio.to_thread(_kinds_in, document.version.timeline)
        cold = [(use, kind) for use in _USES for kind in scenes if (use, kind) not in warm]
        for number, (use, kind) in enumerate(cold, 1):
            document.board.post({"type": "warming", "text": f"Compiling for {use}, {number} of {len(cold)}"})
            # Whatever fails here fails again, and is shown, when its picture is asked for.
            with suppress(Exception):
                await asyncio.to_thread(_USES[use], scenes[kind])
            warm.add((use, kind))
        document.board.post({"type": "warming", "text": ""})


def _kinds_in(timeline: Timeline) -> dict[Hashable, Scene]:
    """A cheap scene for each kind that has kernels of its own."""
    return {
        (scene.method, len(scene.maps), scene.julia is None): replace(scene, center=0, height=4, iterations=8)
        for scene in _scenes(timeline)
    }


def _scenes(timeline: Timeline) -> Iterator[Scene]:
    times = (0, *timeline.key_times, *(chapter.at for chapter in timeline.chapters))
    for t in times[:_MOST_TIMES]:
        with suppress(InputError):
            yield from (part.scene for part in timeline.frame(t).parts() if part.grid is None)
