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
from animate.shading.look import ShaderStyle, table_of, uniforms_of
from animate.shading.resolve import Resolver

# Up to this many samples in a cell, chaotic cells are denoised fully. With more, their own mean is steadier.
_DENOISED_SAMPLES = 4


@dataclass(frozen=True, eq=False)
class Measuring:
    """All that decides a tile's samples, besides its place."""

    scenes: tuple[Scene, ...]
    """The scene at each shutter time, with only the parameters of the orbit."""
    steps: tuple[complex, ...]
    """The lattice's step at each of those times."""
    anchor: Anchor | None
    channels: tuple[str, ...]
    contrast: Contrast
    samples: int
    double: bool
    pools_in_double: bool
    """Whether the further samples need float64, if the chaotic ones are pooled."""
    points: int
    settings: RenderSettings
    dive: Dive | None

    @cached_property
    def sampling(self) -> Sampling:
        def job(scene: Scene, double: bool) -> Job:
            return make_job(scene, self.channels, double=double, points=self.points, anchor=self.anchor)

        jobs = [job(scene, self.double) for scene in self.scenes]
        # A small job is not worth compiling a further kernel.
        may_mix = jobs[0].is_large and self.settings.uses("mixed precision")
        mixed = may_mix and self.pools_in_double != self.double
        pooled = job(self.scenes[0], self.pools_in_double) if mixed else jobs[0]
        return Sampling(jobs, pooled, self.samples, self.contrast, self.settings)


@dataclass(frozen=True, eq=False)
class Shading:
    """All that decides a tile's texels, besides its samples."""

    scene: Scene
    """The scene without the parameters of the view."""
    style: ShaderStyle
    rows: int
    """The picture's height in pixels."""
    pixel: float
    """A pixel's width in the plane."""
    strength: float
    """The strength of the denoising. At 1, neighbours trade up to a quarter of their light."""

    def resolver(self, measuring: Measuring, backend: Backend) -> Resolver:
        stretch_limit = measuring.sampling.stretch_limit
        uniforms = uniforms_of(self.scene, self.rows, measuring.steps[0], self.pixel, stretch_limit)
        return Resolver(backend, self.style, uniforms, table_of(self.scene), self.strength)


class TilePlace(NamedTuple):
    """Where a tile lies in the plane."""

    origins: tuple[complex, ...]
    """The lattice's origin at each shutter time."""
    tile: Tile


class TileKey(NamedTuple):
    """All that decides a tile's texels."""

    measuring: Measuring
    shading: Shading
    place: TilePlace


# Equal values give the same object again. These hold more than the pictures of any frame need.
_measuring, _shading = lru_cache(512)(Measuring), lru_cache(512)(Shading)


def tile_keys(
    scene: Scene,
    style: ShaderStyle,
    plan: Plan,
    level: Level,
    settings: RenderSettings,
    points: int,
    dive: Dive | None,
) -> dict[tuple[int, int], TileKey]:
    """Return the key of each tile of a level, by row and column, for a picture in the colours of `scene`."""
    scenes = tuple(each.only("orbit") for each in level.exposure)
    rows = settings.size[1]
    cell = abs(level.steps[0])
    pixel = cell * (FINE if plan.fine else 1)
    contrast = Contrast(math.log2(cell), style.bands, style.log_pooled(math.log2(cell)))
    # Far from a dive's target, several of a pixel's samples are the same one of the strip.
    distinct = (plan.samples + settings.samples) / 2 if dive else plan.samples
    strength = min(_DENOISED_SAMPLES / distinct, 1) * style.denoising(plan.fine)
    look = with_look_of(scenes[0], scene.only("shading"))
    shading = _shading(look, style, rows, pixel, strength * settings.uses("denoising"))
    precision = settings.precision if settings.uses("float32") else "double"
    height = pixel * rows * scene.view.in_plane.height / scene.height
    reach = min(float32_reach(each, precision, cell, height) for each in scenes)
    pooled_reach = min(float32_reach(each, precision, cell, height, gives_up=True) for each in scenes)

    @lru_cache
    def measuring(double: bool, pools_in_double: bool) -> Measuring:
        what = scenes, level.steps, level.anchor, style.channels, contrast, plan.samples
        return _measuring(*what, double, pools_in_double, points, settings, dive)

    def key_of(origins: tuple[complex, ...], tile: Tile) -> TileKey:
        distance = abs(origins[0])
        return TileKey(
            measuring(distance >= reach, distance >= pooled_reach), shading, TilePlace(origins, tile)
        )

    return {place: key_of(*tile) for place, tile in level.tiles.items()}
