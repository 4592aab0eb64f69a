"""Running the shaders once on blank samples, so that other cores compile them while the kernel compiles."""

from collections.abc import Callable, Hashable

import numpy as np

from animate.kernel.channels import COUNTS
from animate.model.scene import Scene
from animate.sampling.adaptive import blank_samples
from animate.sampling.patches import EVERY_PLACE
from animate.sampling.plan import Plan
from animate.sampling.tiles import CELLS
from animate.shading.look import Style, numbers_of, table_of
from animate.shading.pixels import pixel_maker
from animate.shading.resolve import packed_numbers, resolve

_rehearsed: set[Hashable] = set()


def rehearsals(
    scene: Scene, style: Style, plan: Plan, planes: tuple[np.ndarray, ...]
) -> list[Callable[[], None]]:
    """Calls that change no picture. There are none if this process has met such a picture before."""
    kind = style, plan.samples, plan.fine, plan.gathers
    if kind in _rehearsed:
        return []
    _rehearsed.add(kind)

    def shade() -> None:
        names = set(style.channels) - {"clearance"}  # Only sampling reads that.
        first = {name: np.zeros(CELLS, np.int32 if name in COUNTS else np.float32) for name in names}
        samples = blank_samples(first, plan.samples)
        resolve(samples, style, plan.gathers, packed_numbers(numbers_of(scene, 1, 1, 1)), table_of(scene))

    def make_pixels() -> None:
        pixel_maker(scene, style, plan, [{}] * len(plan.levels), planes)(np.zeros(2), EVERY_PLACE, 0)

    return [shade, make_pixels]
