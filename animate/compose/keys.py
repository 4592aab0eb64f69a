"""The keys under which a tile's samples and texels are kept from one frame to the next.

What all tiles of a level have in common is one object, which is compared by identity. So looking up a tile
hashes no scene.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from animate.model.depth import Anchor
from animate.model.scene import Scene
from animate.model.settings import RenderSettings
from animate.sampling.plan import FINE, Level, Plan, relative_to
from animate.sampling.precision import float32_reach
from animate.sampling.tiles import Lattice, Tile
from animate.shading.look import Style


@dataclass(frozen=True, eq=False)
class Orbits:
    """What is measured. Its scenes, one for each shutter time, have only the parameters of the orbit."""

    scenes: tuple[Scene, ...]
    anchors: tuple[Anchor | None, ...]
    channels: tuple[str, ...]
    samples: int
    bands: bool
    log_pooled: float
    points: int


class Measuring(NamedTuple):
    """All that decides a tile's samples."""

    orbits: Orbits
    lattices: tuple[Lattice, ...]
    """One for each shutter time."""
    tile: Tile
    double: bool
    pools_in_double: bool
    """The same for refined samples, if the chaotic ones are pooled."""


@dataclass(frozen=True, eq=False)
class Shading:
    """All that decides a tile's texels, besides its samples. Its scene has no parameters of the view."""

    scene: Scene
    style: Style
    rows: int
    step: complex
    pixel: float
    gathered: bool


Key = tuple[Measuring, Shading]

# Equal values give the same object again. These hold more than the pictures of any frame need.
_orbits, _shading = lru_cache(256)(Orbits), lru_cache(256)(Shading)


def tile_keys(
    scene: Scene,
    exposure: Sequence[Scene],
    anchors: Sequence[Anchor | None],
    style: Style,
    plan: Plan,
    settings: RenderSettings,
    points: int,
) -> list[dict[tuple[int, int], Key]]:
    """The key of each tile of each level, for `scene` drawn from samples of the scenes `exposure`."""
    size, scenes = settings.size, tuple(each.only("orbit") for each in exposure)
    orbits = _orbits(
        scenes, tuple(anchors), style.channels, plan.samples, style.bands, style.log_pooled, points
    )
    views = [relative_to(anchor, each.view) for anchor, each in zip(anchors, exposure, strict=True)]

    def exposed(lattice: Lattice) -> tuple[Lattice, ...]:
        """While the shutter is open, the lattice moves with each time's view."""
        if len(views) == 1:
            return (lattice,)
        turn = lattice.step / views[0].step(size)
        return tuple(Lattice(view.center, view.step(size) * turn) for view in views)

    def keys_of(level: Level) -> dict[tuple[int, int], Key]:
        [step] = {lattice.step for lattice, _ in level.tiles.values()}
        pixel = abs(step) * (FINE if plan.fine else 1)
        shading = _shading(scene.only("orbit", "shading"), style, size[1], step, pixel, plan.gathers)
        reaches = [
            min(
                float32_reach(each, settings.precision, abs(step), pixel * size[1], gives_up)
                for each in scenes
            )
            for gives_up in (False, True)
        ]
        return {
            place: (
                Measuring(orbits, exposed(lattice), tile, *(abs(lattice.origin) >= each for each in reaches)),
                shading,
            )
            for place, (lattice, tile) in level.tiles.items()
        }

    return [*map(keys_of, plan.levels)]
