"""The pipeline from scenes to their pictures. From points to finished pixels, it runs on the device."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from animate.backend import find_backend
from animate.backend.memory import empty
from animate.colour.palettes import colours
from animate.colour.srgb import channels
from animate.compose.keys import Measuring, Shading, TileKey, TilePlace
from animate.compose.planning import Drawing, Fractal, plan_drawing
from animate.compose.rings import Rings
from animate.kernel import Engine, Grid
from animate.model.settings import RenderSettings
from animate.sampling.patches import Patch, patches
from animate.sampling.sampler import TileSamples, sample
from animate.sampling.stats import Stats
from animate.sampling.strip import StripReader
from animate.sampling.tiles import spans_of
from animate.shading.atlas import Atlas
from animate.shading.pixels import pixel_maker


class _Batch(NamedTuple):
    """Tiles that are sampled and shaded together."""

    measuring: Measuring
    shading: Shading
    slots: dict[TileKey, int]
    """Each tile's slot in the atlas."""
    keeps_samples: bool

    @property
    def places(self) -> tuple[TilePlace, ...]:
        return tuple(key.place for key in self.slots)


class Pictures:
    """This draws the pictures of one frame after another, and reuses the tiles of the frame before."""

    def __init__(self, settings: RenderSettings, stopped: threading.Event) -> None:
        self._settings = settings
        self._stopped = stopped
        self._backend = find_backend(settings.device)
        self._atlas = Atlas[TileKey](self._backend)
        self._rings = Rings(self._backend)
        self._samples: dict[tuple[Measuring, tuple[TilePlace, ...]], TileSamples] = {}
        self._seconds: dict[complex, float] = {}

    def draw(
        self, fractals: Sequence[Fractal], coming: Sequence[Fractal] | None = None
    ) -> tuple[list[np.ndarray], Stats]:
        """Return the pictures, each (H, W, 3) uint8 or with alpha, and the work that they took."""
        backend = self._backend
        engine = Engine(backend, self._stopped)
        resolver_of = cache(partial(Shading.resolver, backend=backend))

        def make_texels(batch: _Batch) -> None:
            samples = self._sample(strips.get(batch.measuring.dive, engine), batch)
            texels = resolver_of(batch.shading, batch.measuring).resolve(samples)
            self._atlas.put(batch.slots, texels)

        with backend.explaining_failures():
            drawings = [plan_drawing(each, self._settings, coming) for each in fractals if each.scene.dim < 1]
            strips = self._rings.readers(engine, [each.dive for each in drawings if each.dive])
            rings_s = engine.seconds
            texels_s = self._run_batches(engine, make_texels, self._missing_batches(drawings))
            pictures = {each: self._blank(each) for each in fractals}
            pixels_s = self._make_pixels(drawings, pictures)
        return [pictures[each] for each in fractals], Stats(
            pictures=len(fractals),
            measured=len(fractals) if engine.orbits else 0,
            plain_orbits=self._settings.samples * sum(math.prod(each.size) for each in fractals),
            orbits=engine.orbits,
            orbits_s=engine.seconds,
            texels_s=rings_s + texels_s - engine.seconds,
            pixels_s=pixels_s,
        )

    def _missing_batches(self, drawings: list[Drawing]) -> list[_Batch]:
        """Drop the tiles that these drawings do not read, and return batches of the missing ones."""
        keeps = {
            key: each.keeps_samples for each in drawings for level in each.keys for key in level.values()
        }
        read = {(key.measuring, key.place) for key in keeps}
        self._samples = {
            (measuring, places): samples
            for (measuring, places), samples in self._samples.items()
            if all((measuring, place) in read for place in places)
        }
        alike: dict[tuple[Measuring, Shading], list[tuple[TileKey, int]]] = {}
        planes = max((each.style.planes for each in drawings), default=0)
        for key, slot in self._atlas.keep(keeps, planes).items():
            alike.setdefault((key.measuring, key.shading), []).append((key, slot))
        return [
            _Batch(measuring, shading, dict(batch), keeps[tiles[0][0]])
            for (measuring, shading), tiles in alike.items()
            for batch in self._backend.batches(tiles)
        ]

    def _run_batches(self, engine: Engine, work: Callable[[_Batch], None], batches: list[_Batch]) -> float:
        """Do the work on each batch, and return the seconds that it took, summed over the batches.

        The tiles that took longest last time go first, so that no core is left alone with one at the end.
        """

        def timed(batch: _Batch) -> float:
            engine.check_running()
            return _seconds_of(work, batch)

        batches.sort(key=lambda batch: -self._seconds.get(batch.places[0].tile.corner, 0))
        seconds = self._backend.each(timed, batches)
        self._seconds = {
            batch.places[0].tile.corner: own for batch, own in zip(batches, seconds, strict=True)
        }
        return sum(seconds)

    def _sample(self, source: Engine | StripReader, batch: _Batch) -> TileSamples:
        """Return a batch's samples, which are measured unless they were kept."""
        measuring, places = batch.measuring, batch.places
        if kept := self._samples.get((measuring, places)):
            return kept
        tiles = [place.tile for place in places]
        grids = [
            Grid([place.origins[time] for place in places], [tile.first_centre for tile in tiles], step)
            for time, step in enumerate(measuring.steps)
        ]
        spans = spans_of(tiles, self._backend)
        samples = sample(source, measuring.sampling, grids, spans, batch.keeps_samples)
        if batch.keeps_samples:
            self._samples[measuring, places] = samples
        return samples

    def _blank(self, fractal: Fractal) -> np.ndarray:
        """Make an array for the picture, which is filled only if the scene is dimmed away."""
        width, height = fractal.size
        depth = 3 + self._settings.transparent
        picture = empty((height, width, depth), np.uint8)
        if fractal.scene.dim == 1:
            ground = (*channels(colours(fractal.scene.palette).ground), 0)
            picture[:] = np.tile(np.array(ground[:depth], np.uint8), (width, 1))
        return picture

    def _make_pixels(self, drawings: list[Drawing], pictures: dict[Fractal, np.ndarray]) -> float:
        """Fill the pictures from the atlas. Returns the seconds that this took, summed over the patches."""
        work = [each for drawing in drawings for each in self._patch_work(drawing, pictures[drawing.fractal])]
        return sum(self._backend.each(_seconds_of, work))

    def _patch_work(self, drawing: Drawing, picture: np.ndarray) -> Iterable[Callable[[], None]]:
        """Return a function for each patch, which makes its pixels and puts them into the picture."""
        fractal, style, plan, keys, *_ = drawing
        scene, size = fractal.scene, fractal.size
        shape = self._backend.patch(*size[::-1])
        pages = [{place: self._atlas.slots[key] for place, key in level.items()} for level in keys]
        make = pixel_maker(self._backend, shape, scene, size, style, plan, pages, self._atlas.planes)

        def fill(patch: Patch) -> None:
            patch.put(make(patch), picture)

        # A lit picture is not mirrored, since its light comes from one side.
        is_lit = style.lit or scene.view.projection.globe
        mirrored = plan.levels[0] if self._backend.mirrors_pixels and not is_lit else None
        return (partial(fill, patch) for patch in patches(size, shape, mirrored))


def _seconds_of(work: Callable[..., None], *arguments: object) -> float:
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began
