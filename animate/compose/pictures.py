"""The pipeline from a scene to its picture: plan, sample, shade, and make the pixels."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from animate import limits
from animate.colour.palettes import colours
from animate.colour.srgb import channels
from animate.compose.figure import Figure, ground_of
from animate.compose.keys import Key, Measuring, Orbits, Shading, tile_keys
from animate.compose.rehearsal import rehearsals
from animate.kernel import Engine, Job, make_job
from animate.model.depth import anchor_of, check_depth, in_camera_move
from animate.model.frame import CameraMove
from animate.model.scene import Scene, Size
from animate.model.settings import RenderSettings
from animate.numerics.compiling import empty
from animate.sampling.adaptive import Sampler, TileSamples
from animate.sampling.contrast import Contrast
from animate.sampling.patches import EVERY_PLACE, PATCH, Patch, patches
from animate.sampling.plan import Plan, may_interpolate, plan_camera, plan_frame
from animate.sampling.stats import Stats
from animate.sampling.threads import dealt, on_all_cores
from animate.sampling.tiles import CELLS, Tile
from animate.shading.atlas import Atlas
from animate.shading.look import Style, numbers_of, style_of, table_of
from animate.shading.pixels import pixel_maker, planes_of
from animate.shading.resolve import packed_numbers, resolve

# Samples are kept for the next frame, in case only its colours differ, while they need no more than this.
_KEPT_BYTES = 900e6
# A sampler holds the corners of all its tiles' squares until the last is sampled.
_TILES_TOGETHER = 16


class Fractal(NamedTuple):
    """A picture of a scene, with no marks."""

    scene: Scene
    exposure: tuple[Scene, ...]
    size: Size
    camera: CameraMove | None = None
    miniature_of: Size | None = None
    """The size of a picture whose kernels this one should share."""


class _Drawing(NamedTuple):
    fractal: Fractal
    style: Style
    plan: Plan
    keys: list[dict[tuple[int, int], Key]]
    """For each level, by row and column."""
    keeps_samples: bool


class Pictures:
    """Draws the pictures of one frame after another. A tile that the frame before had is not made again."""

    def __init__(self, settings: RenderSettings, stopped: threading.Event) -> None:
        self._settings, self._stopped = settings, stopped
        self._atlas = Atlas[Key]()
        self._samples: dict[Measuring, TileSamples] = {}
        self._figures: dict[Fractal, Figure] = {}
        self._seconds: dict[Tile, float] = {}

    def draw(
        self, fractals: Sequence[Fractal], coming: Sequence[Fractal] | None = None
    ) -> tuple[list[np.ndarray], Stats]:
        """The pictures, each (H, W, 3) uint8 or with alpha, and the work that they took.

        `coming` are those of the next frame, if they are known. They change no picture.
        """
        engine = Engine(self._settings.device, self._stopped)
        drawings = {each: self._plan(each, coming) for each in fractals if each.scene.dim < 1}
        self._figures = {key: self._figures[key] for key in map(_ground, drawings) if key in self._figures}
        sampling_s, shading_s = self._fill_atlas(engine, list(drawings.values()))
        for each in {*(coming or ())}.difference(drawings):
            self._find_figure(_ground(each), drawings.values())
        pictures = [self._blank(each) for each in fractals]
        drawing_patches = [
            work
            for each, picture in zip(fractals, pictures, strict=True)
            if each in drawings
            for work in self._patch_work(drawings[each], picture)
        ]
        pixels_s = sum(on_all_cores(_timed, drawing_patches))
        return pictures, Stats(
            pictures=len(fractals),
            measured=len(fractals) if engine.orbits else 0,
            plain_orbits=self._settings.samples * sum(math.prod(each.size) for each in fractals),
            orbits=engine.orbits,
            orbits_s=engine.seconds,
            sampling_s=sampling_s - engine.seconds,
            colour_s=shading_s + pixels_s,
        )

    def _plan(self, fractal: Fractal, coming: Sequence[Fractal] | None) -> _Drawing:
        scene, exposure, size, camera, miniature_of = fractal
        points = math.prod(miniature_of or size)
        settings = replace(self._settings, size=size)
        check_depth(scene, size)
        style = style_of(scene, settings.transparent)
        anchors = [anchor_of(each, size) for each in exposure or [scene]]
        if camera and settings.reuse and not exposure and may_interpolate(settings):
            scene = in_camera_move(scene, size)
            plan = plan_camera(scene, camera, settings, anchors[0])
            reshades = camera.recolours or camera.deepens
            if not reshades or _fits(plan, style):
                measured = (
                    replace(scene, iterations=_rounded_up(scene.iterations)) if camera.deepens else scene
                )
                keys = tile_keys(scene, [measured], anchors, style, plan, settings, points)
                return _Drawing(fractal, style, plan, keys, reshades)
        plan = plan_frame(exposure or [scene], settings, next(filter(None, anchors), None))
        keys = tile_keys(scene, exposure or [scene], anchors, style, plan, settings, points)
        if figure := self._figures.get(_ground(fractal)):
            keys = [{place: keys[0][place] for place in figure.tiles}]
        needed = coming is None or _sampled(scene) in (_sampled(each.scene) for each in coming)
        return _Drawing(fractal, style, plan, keys, needed and _fits(plan, style))

    def _fill_atlas(self, engine: Engine, drawings: list[_Drawing]) -> tuple[float, float]:
        """Make the tiles that the atlas lacks. Gives the seconds spent on sampling and on shading."""
        kept = {key: each.keeps_samples for each in drawings for level in each.keys for key in level.values()}
        self._samples = {
            measuring: self._samples[measuring] for measuring, _ in kept if measuring in self._samples
        }
        missing: dict[Measuring, list[tuple[Shading, int]]] = {}
        for (measuring, shading), slot in self._atlas.keep(kept).items():
            missing.setdefault(measuring, []).append((shading, slot))
        self._atlas.deepen(max((planes_of(each.style, each.plan) for each in drawings), default=0))
        # The tiles that took longest last time go first, so that no core is left alone with one at the end.
        order = sorted(missing, key=lambda measuring: -self._seconds.get(measuring.tile, 0))
        samplers = self._samplers(engine, [each for each in order if each not in self._samples])
        look_of = cache(_look)

        def make(measuring: Measuring) -> tuple[float, float]:
            engine.check_running()
            began = time.perf_counter()
            samples = self._samples.get(measuring) or samplers.pop(measuring).sample(measuring.tile)
            sampled = time.perf_counter()
            for shading, slot in missing[measuring]:
                words = resolve(samples, shading.style, shading.gathered, *look_of(shading))
                self._atlas.put((measuring, shading), slot, words)
                if kept[measuring, shading]:
                    self._samples[measuring] = samples
            return sampled - began, time.perf_counter() - sampled

        early = [
            work
            for each in drawings
            for work in rehearsals(each.fractal.scene, each.style, each.plan, self._atlas.planes)
        ]
        seconds = on_all_cores(make, order, beside=early)
        self._seconds = {measuring.tile: sum(own) for measuring, own in zip(order, seconds, strict=True)}
        return sum(sampling for sampling, _ in seconds), sum(shading for _, shading in seconds)

    def _samplers(self, engine: Engine, order: list[Measuring]) -> dict[Measuring, Sampler]:
        """For tiles that will be sampled in this order. Those of one lattice share a few samplers."""
        alike: dict[Measuring, list[Measuring]] = {}
        for each in order:
            alike.setdefault(each._replace(tile=Tile(0j)), []).append(each)
        samplers, jobs_of = dict[Measuring, Sampler](), cache(_jobs)
        for (orbits, lattices, _, double, pools_in_double), all_own in alike.items():
            exposure = [*zip(jobs_of(orbits, double), lattices, strict=True)]
            contrast = Contrast(math.log2(abs(lattices[0].step)), orbits.bands, orbits.log_pooled)
            # A small job is not worth compiling a further kernel.
            [pooling, *_] = jobs_of(orbits, pools_in_double if exposure[0][0].is_large else double)
            for own in dealt(all_own, _TILES_TOGETHER):
                tiles, adaptive = [each.tile for each in own], self._settings.adaptive
                sampler = Sampler(engine, exposure, pooling, tiles, orbits.samples, contrast, adaptive)
                samplers |= dict.fromkeys(own, sampler)
        return samplers

    def _blank(self, fractal: Fractal) -> np.ndarray:
        """An array for the picture, which is filled only if the scene is dimmed away."""
        (width, height), depth = fractal.size, 3 + self._settings.transparent
        picture = empty((height, width, depth), np.uint8)
        if fractal.scene.dim == 1:
            ground = (*channels(colours(fractal.scene.palette).ground), 0)
            picture[:] = np.tile(np.array(ground[:depth], np.uint8), (width, 1))
        return picture

    def _pages(self, drawing: _Drawing) -> list[dict[tuple[int, int], int]]:
        return [{place: self._atlas.slots[key] for place, key in level.items()} for level in drawing.keys]

    def _find_figure(self, ground: Fractal, drawings: Iterable[_Drawing]) -> None:
        """Of a picture that has this ground, if there is one and all its samples are at hand."""
        for each in drawings:
            # Interpolated or dimmed, a cell may count for too little in a pixel to be found there.
            faint = each.plan.fine or ground.scene.dim > 0
            if faint or ground in self._figures or _ground(each.fractal) != ground:
                continue
            samples = {
                place: self._samples[of] for place, (of, _) in each.keys[0].items() if of in self._samples
            }
            if len(samples) == len(each.keys[0]):
                pages = self._pages(each)
                maker_for = partial(pixel_maker, each.fractal.scene, each.style, each.plan, pages)
                self._figures[ground] = Figure(
                    [*_patches(each)], samples, pages[0], self._atlas.planes, maker_for
                )

    def _patch_work(self, drawing: _Drawing, picture: np.ndarray) -> list[Callable[[], None]]:
        """Calls that fill the picture between them."""
        fractal, style, plan, *_ = drawing
        make = pixel_maker(fractal.scene, style, plan, self._pages(drawing), self._atlas.planes)
        figure = self._figures.get(_ground(fractal))

        def draw(patch: Patch) -> None:
            if figure:
                figure.draw(make, patch, picture)
            else:
                patch.put(make(patch.first, EVERY_PLACE, patch.length).reshape(*PATCH, -1), picture)

        return [partial(draw, patch) for patch in _patches(drawing)]


def _ground(fractal: Fractal) -> Fractal:
    return fractal._replace(scene=ground_of(fractal.scene))


def _patches(drawing: _Drawing) -> Iterator[Patch]:
    """Light from one side has no mirror image."""
    return patches(drawing.fractal.size, None if drawing.style.lit else drawing.plan.levels[0])


def _jobs(orbits: Orbits, double: bool) -> list[Job]:
    return [
        make_job(scene, orbits.channels, double=double, points=orbits.points, anchor=anchor)
        for scene, anchor in zip(orbits.scenes, orbits.anchors, strict=True)
    ]


def _look(shading: Shading) -> tuple[tuple, np.ndarray]:
    numbers = numbers_of(shading.scene, shading.rows, shading.step, shading.pixel)
    return packed_numbers(numbers), table_of(shading.scene)


def _sampled(scene: Scene) -> Scene:
    return scene.only("orbit", "view")


def _fits(plan: Plan, style: Style) -> bool:
    """Whether the plan's samples may be kept."""
    tiles = sum(len(level.tiles) for level in plan.levels)
    return tiles * CELLS * plan.samples * len(style.channels) * 4 <= _KEPT_BYTES


def _rounded_up(iterations: int) -> int:
    """The next power of 2, so that the same orbits serve while `iterations` moves."""
    return min(1 << (iterations - 1).bit_length(), limits.ITERATIONS)


def _timed(work: Callable[[], None]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began
