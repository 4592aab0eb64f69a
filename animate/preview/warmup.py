"""Compiling, in the background, the kernels and formulas that a film and a zoom into it will need."""

import asyncio
import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from animate.api import still
from animate.compose import Renderer
from animate.errors import InputError
from animate.film.series import sketched_frame
from animate.kernel import make_job
from animate.model.frame import Frame
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.overlay import draw_marks
from animate.preview.document import TimelineDocument
from animate.preview.picking import julia_inset, value_at
from animate.preview.requests import render_settings_for
from animate.sampling.precision import loses_orbits
from animate.shading.look import style_of
from animate.timeline import Timeline

_POLL_S = 0.1
_TIMES = 30
_WIDTH = 1280
"""The picture has so many pixels across on a typical screen."""

_SIDE, _MAX_ITERATIONS = 128, 20_000
_FAR = 1e4


class _Compilation(NamedTuple):
    """One use of one kind of scene, for which kernels are compiled once."""

    use: str
    kind: Hashable


async def keep_warm(document: TimelineDocument) -> None:
    """Post `warming` with what is being compiled, and with nothing once all is ready.

    The opening picture is compiled while the browser starts. All else waits whenever a page wants a picture.
    """
    warm: set[_Compilation] = set()

    async def run(words: str, work: Callable[[], object]) -> None:
        document.board.post({"type": "warming", "text": f"Compiling for {words}"})
        # Whatever fails here fails again, and is shown, when its picture is asked for.
        with suppress(Exception):
            await asyncio.to_thread(work)

    async for message in document.board.subscribe():
        if message["type"] != "film" or document.version is None:
            continue
        timeline = document.version.timeline
        if not warm:
            with document.drawing():
                await run("the first picture", partial(_draw_opening, timeline))
        await _rest(document)
        jobs = await asyncio.to_thread(_jobs, timeline, bool(document.version.slides))
        cold = [job for job in jobs if job not in warm]
        count = len(cold)
        for number in range(1, count + 1):
            await _rest(document)
            job = _most_pressing(cold, document.on_screen, timeline)
            await run(f"{job.use}, {number} of {count}", jobs[job])
            cold.remove(job)
            warm.add(job)
        document.board.post({"type": "warming", "text": ""})


async def _rest(document: TimelineDocument) -> None:
    while document.pictures_under_way:
        await asyncio.sleep(_POLL_S)


def _most_pressing(cold: list[_Compilation], on_screen: Frame | None, timeline: Timeline) -> _Compilation:
    """Return the first job that the picture on screen needs, or else the first of all. Zooms come last."""
    near = _jobs_for(on_screen.parts() if on_screen else (), timeline)
    return min(cold, key=lambda job: (job.use.endswith("zooms"), job not in near))


def _jobs(timeline: Timeline, is_talk: bool = False) -> dict[_Compilation, Callable[[], object]]:
    """Return a job for each use of each kind of scene that has its own kernels, and one for the text."""
    parts = list(_parts(timeline))
    asked = [Frame(each) for part in parts if is_talk and not part.grid for each in _asked_of(part.scene)]
    return _jobs_for(parts + asked, timeline) | {_Compilation("text", None): partial(_typeset, parts)}


def _asked_of(scene: Scene) -> Iterator[Scene]:
    """Yield a scene of each kind that a question from the room leads to: another α or φ, or a Julia set."""
    for julia in dict.fromkeys([scene.julia, 0j]):
        for name in ("alpha", "phi"):
            moved = np.add(getattr(scene, name), 0.01).tolist()
            yield Scene(**vars(scene) | {name: moved, "julia": julia})
        yield Scene(**vars(scene) | {"julia": julia})


def _jobs_for(parts: Iterable[Frame], timeline: Timeline) -> dict[_Compilation, Callable[[], object]]:
    scenes = dict.fromkeys(part.scene for part in parts if not part.grid)
    jobs: dict[_Compilation, Callable[[], object]] = {}
    for use, (work, pixels) in _uses(render_settings_for(timeline.video, _WIDTH)).items():
        for scene in scenes:
            double = _is_double(scene)
            job = make_job(scene, ("step",), double=double, points=pixels)
            kind = job.program, job.is_large, double, scene.method, style_of(scene, False)
            jobs[_Compilation(use, kind)] = partial(work, scene)
    return jobs


def _draw_opening(timeline: Timeline) -> None:
    Renderer(render_settings_for(timeline.video, _WIDTH)).render(sketched_frame(timeline.frame(0)))


def _uses(settings: RenderSettings) -> dict[str, tuple[Callable[[Scene], object], int]]:
    """Return the work that compiles each use, and its pixels, in the order in which a user meets them."""
    pixels = math.prod(settings.size)
    return {
        "sketches": (partial(_draw, pixels=1, samples=1), 1),
        "pictures": (partial(_draw, pixels=pixels, samples=settings.samples), pixels),
        "values under the cursor": (lambda scene: value_at(_trivial(scene), 0j), 1),
        "Julia sets": (lambda scene: julia_inset(_trivial(scene), 0j), 1),
        "zooms": (partial(_draw, pixels=pixels, samples=settings.samples, double=True), pixels),
        "deep zooms": (partial(_draw_deep, samples=settings.samples), 1),
    }


def _is_double(scene: Scene) -> bool:
    return loses_orbits(scene, scene.height)


def _trivial(scene: Scene) -> Scene:
    return replace(scene, center=0, height=4, iterations=8)


def _draw(scene: Scene, pixels: int, samples: int, double: bool = False) -> None:
    """Compile what a picture of so many pixels needs, at little cost.

    The kernel is specialised when pixels times iterations is large. A small picture with more iterations gets
    the same kernel, and far from the set its orbits end at once.
    """
    precision = "double" if double or _is_double(scene) else "single"
    iterations = min(math.ceil(pixels * scene.iterations / _SIDE**2), _MAX_ITERATIONS)
    far = replace(_trivial(scene), center=_FAR * (1 + 1j), iterations=iterations)
    # Adaptive sampling would take only a coarse look at the far view, and that has a kernel of its own.
    for each, adaptive in (_trivial(scene), True), (far, True), (far, False):
        still(each, size=(_SIDE, _SIDE), samples=samples, adaptive=adaptive, precision=precision)


def _draw_deep(scene: Scene, samples: int) -> None:
    """Compile a deep zoom. A scene that cannot be drawn so deep raises InputError, and needs nothing."""
    still(replace(_trivial(scene), center=0.3 + 0.9j, height=1e-30), size=(2, 2), samples=samples)


def _parts(timeline: Timeline) -> Iterator[Frame]:
    even = (timeline.duration * index / _TIMES for index in range(_TIMES + 1))
    for t in (*even, *timeline.key_times[:_TIMES]):
        with suppress(InputError):
            yield from sketched_frame(timeline.frame(t)).parts()


def _typeset(parts: list[Frame]) -> None:
    for part in parts:
        draw_marks(np.zeros((90, 160, 3), np.uint8), part.scene, part.marks)
