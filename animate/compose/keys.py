"""The keys under which a tile's samples and texels are kept from one frame to the next.

What many tiles have in common is one object, which is compared by identity. So looking up a tile hashes no
scene.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from animate.backend import Backend
from animate.compose.rings import Dive
from animate.kernel import Job, make_job
from animate.model.depth import Anchor
from animate.model.frame import with_look_of
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.sampling.contrast import Contrast
from animate.sampling.plan import FINE, Level, Plan
from animate.sampling.precision import float32_reach
from animate.sampling.sampler import Sampling
from animate.sampling.tiles import Tile
from animate.shading.look import Style, numbers_of, table_of
from animate.shading.resolve import Resolver

# Up to so many samples in a cell, chaotic cells are denoised fully. With more, their own mean is steadier.
_DENOISED_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class Measuring:
    """All that decides a tile's samples, besides its place."""

    scenes: tuple[Scene, ...]
    """One for each shutter time, with only the parameters of the orbit."""
    steps: tuple[complex, ...]
    """Of the lattice at each of those times."""
    anchor: Anchor | None
    channels: tuple[str, ...]
    contrast: Contrast
    samples: int
    double: bool
    pools_in_double: bool
    """The same for the further samples, if the chaotic ones are pooled."""
    points: int
    settings: RenderSettings
    dive: Dive | None

    @cached_property
    def sampling(self) -> Sampling:
        def job(scene: Scene, double: bool) -> Job:
            return make_job(scene, self.channels, double=double, points=self.points, anchor=self.anchor)

        jobs = [job(scene, self.double) for scene in self.scenes]
        # A small job is not worth compiling a further kernel.
        mixed = (
            self.pools_in_double != self.double and jobs[0].is_large and self.settings.uses("mixed precision")
        )
        pooled = job(self.scenes[0], self.pools_in_double) if mixed else jobs[0]
        return Sampling(jobs, pooled, self.samples, self.contrast, self.settings)


@dataclass(frozen=True, eq=False)
class Shading:
    """All that decides a tile's texels, besides its samples."""

    scene: Scene
    """With no parameters of the view."""
    style: Style
    rows: int
    pixel: float
    strength: float
    """Of the denoising."""

    def resolver(self, measuring: Measuring, backend: Backend) -> Resolver:
        numbers = numbers_of(
            self.scene, self.rows, measuring.steps[0], self.pixel, measuring.sampling.stretch_limit
        )
        return Resolver(backend, self.style, numbers, table_of(self.scene), self.strength)


class Place(NamedTuple):
    origins: tuple[complex, ...]
    """Of the lattice at each shutter time."""
    tile: Tile


class Key(NamedTuple):
    measuring: Measuring
    shading: Shading
    place: Place


# Equal values give the same object again. These hold more than the pictures of any frame need.
_measuring, _shading = lru_cache(512)(Measuring), lru_cache(512)(Shading)


def tile_keys(
    scene: Scene,
    style: Style,
    plan: Plan,
    level: Level,
    settings: RenderSettings,
    points: int,
    dive: Dive | None,
) -> dict[tuple[int, int], Key]:
    """Return the key of each tile of a level, by row and column, for a picture in the colours of `scene`."""
    scenes, rows = tuple(each.only("orbit") for each in level.exposure), settings.size[1]
    cell = abs(level.steps[0])
    pixel, contrast = (
        cell * (FINE if plan.fine else 1),
        Contrast(math.log2(cell), style.bands, style.log_pooled),
    )
    # Far from a dive's target, several of a pixel's samples are the same one of the strip.
    distinct = (plan.samples + settings.samples) / 2 if dive else plan.samples
    strength = min(_DENOISED_SAMPLES / distinct, 1) * (1 if plan.fine else style.denoising)
    look = with_look_of(scenes[0], scene.only("shading"))
    shading = _shading(look, style, rows, pixel, strength * settings.uses("denoising"))
    precision = settings.precision if settings.uses("float32") else "double"
    height = pixel * rows * scene.view.in_plane.height / scene.height
    reaches = [
        min(float32_reach(each, precision, cell, height, gives_up) for each in scenes)
        for gives_up in (False, True)
    ]

    @lru_cache
    def measuring(*doubles: bool) -> Measuring:
        return _measuring(
            scenes,
            level.steps,
            level.anchor,
            style.channels,
            contrast,
            plan.samples,
            *doubles,
            points,
            settings,
            dive,
        )

    return {
        place: Key(measuring(*(abs(origins[0]) >= each for each in reaches)), shading, Place(origins, tile))
        for place, (origins, tile) in level.tiles.items()
    }
