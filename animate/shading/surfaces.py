"""What a projection adds to a picture's pixels: the light on the globe, and the shade on other sheets."""

import cmath
import math
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
from jax import Array

from animate.colour import srgb
from animate.colour.palettes import colours
from animate.formulas.projection import Fan
from animate.formulas.projection_step import Stages, project
from animate.model.scene import Scene, Size
from animate.numerics.fastmath import clamp, float32, maximum, minimum
from animate.numerics.pair import Pair
from animate.numerics.trees import mix

# The other sheets, and the globe's night side, keep this much of their red, green and blue. In a violet
# shade, yellow does not turn to olive.
_SHADE = (0.2, 0.13, 0.3)
# The sine of the lamp's height above the view.
_LAMP = 0.8
# The globe shines by this much where it faces the lamp, and at its limb. That sets a dark one off the ground.
_SHEEN, _RIM = 0.06, 0.7
# float32 places an edge well enough in pixels that are at least this share of their distance from 0.
_LEAST_PIXEL = 1e-5


class ViewSurface(NamedTuple):
    """The traced numbers of a picture that lies on a globe or on several sheets."""

    stages: Stages
    centre: Pair
    step: Pair
    """The change of the view's point from one pixel to its right-hand neighbour."""
    reach: Any
    """No point of the view is farther from 0 than this."""
    lamp: Pair
    """The part of the direction of the light that lies in the view."""
    ground: tuple[Any, ...]
    glow: tuple[Any, ...]
    """This colour and the ground's are in linear light."""


def surface_of(scene: Scene, size: Size) -> ViewSurface | None:
    """Return the scene's surface, or None if the picture lies flat, on one sheet."""
    view = scene.view
    palette = colours(scene.palette)
    if not (view.projection.globe or view.projection.unrolled):
        return None
    step = view.step(size)
    real = np.float32 if abs(step) > _LEAST_PIXEL * max(abs(view.center), 1) else np.float64
    return ViewSurface(
        Stages.of(view.projection, real),
        Pair.of(view.center, real),
        Pair.of(step, real),
        real(abs(view.center) + abs(step) * math.hypot(*size) / 2),
        Pair.of(cmath.rect((1 - _LAMP**2) ** 0.5, scene.light - scene.rotation), np.float32),
        *(tuple(map(np.float32, srgb.light(colour))) for colour in (palette.ground, palette.glow)),
    )


def on_surface(surface: ViewSurface, pixel: Pair, light: tuple[Array, ...]) -> tuple[Array, ...]:
    """Return the light of a pixel, which is given from the frame's centre, and its opacity if it has one."""
    stages = surface.stages
    width = jnp.sqrt(surface.step.abs2())
    w = surface.centre + surface.step * Pair(*(x.astype(width.dtype) for x in pixel))
    if stages.fan is not None:
        point, (right, up), turns = project(stages, w)
        inverse = point.inverse()
        turns_a_pixel = width * jnp.hypot((right * inverse).y, (up * inverse).y) / (2 * np.pi)
        beyond = clamp(0.5 + (jnp.abs(turns) - 0.5) / maximum(turns_a_pixel, 1e-30), 0.0, 1.0)  # type: ignore[arg-type]
        # Until the fan opens, its two edges meet.
        light = _shaded(light, float32(1 - beyond * minimum(50 * (1 - stages.fan.opening), 1.0)))
        light = _on_card(surface, stages.fan, w, light)
    return light if stages.globe is None else _on_globe(surface, w.scaled(stages.globe), width, light)


def _on_card(surface: ViewSurface, fan: Fan, w: Pair, light: tuple[Array, ...]) -> tuple[Array, ...]:
    """Fade what lay beyond the frame before the plane began to turn over.

    Edge on, an endless plane would fill the frame with the colour of ∞, which would be a flash.
    """
    distance = jnp.sqrt((fan.right.scaled(w.x) + fan.up.scaled(w.y)).abs2())
    return _over_ground(surface, light, float32(clamp(2 - distance / surface.reach, 0.0, 1.0)))


def _over_ground(surface: ViewSurface, light: tuple[Array, ...], cover: Array) -> tuple[Array, ...]:
    return mix((*surface.ground, jnp.float32(0))[: len(light)], light, cover)


def _on_globe(
    surface: ViewSurface, normal: Pair, width: Array, light: tuple[Array, ...]
) -> tuple[Array, ...]:
    """Light a pixel of the globe.

    What faces the viewer is unchanged, so a flat globe looks like the plane.
    """
    curvature = surface.stages.globe
    cover = float32(clamp(0.5 + (1 - jnp.sqrt(normal.abs2())) / (width * curvature), 0.0, 1.0))
    normal = Pair(*map(float32, normal))
    height = jnp.sqrt(maximum(1 - normal.abs2(), 0.0))
    facing = maximum(normal.dot(surface.lamp) + _LAMP * height, 0.0)
    shine = float32(curvature) * (_SHEEN * facing**6 + _RIM * (1 - height) ** 4)
    light = mix(_shaded(light, facing / _LAMP), (*surface.glow, jnp.float32(1))[: len(light)], shine)
    return _over_ground(surface, light, cover)


def _shaded(light: tuple[Array, ...], lit: Array) -> tuple[Array, ...]:
    """Return a light in the shade if `lit` is 0, and as it is if that is 1."""
    return tuple(own * (kept + (1 - kept) * lit) for own, kept in zip(light, (*_SHADE, 1), strict=False))
