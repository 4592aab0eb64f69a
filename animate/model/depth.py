"""Which zooms float64 can draw, which need perturbation about a reference orbit, and which are refused."""

import math
import sys
from itertools import cycle, islice, pairwise
from typing import NamedTuple

from animate import limits
from animate.errors import InputError
from animate.formulas.power import PowerFormula
from animate.model.projections import PLANE
from animate.model.scene import Scene, Size
from animate.model.view import FINE_HEIGHT
from animate.parsing.digits import Approach, difference, parts_of

# A pixel narrower than this many float64 steps would show rounding as blocks.
_STEPS_PER_PIXEL = 16
# Perturbation takes over well before that, so that no change shows.
_SEAMLESS_STEPS_PER_PIXEL = 256
# Errors grow with the distance from the reference, which therefore lies within so many heights of the view.
_REACH = 64
# A reference has this many bits more than the height needs: for the pixels, and for errors to add up in.
_SPARE_BITS = 80
_MOST_BITS = 1152
# A step that shrinks a view this much passes near a critical point. Milder steps settle on a cycle.
_SHARP_GAIN = 0.01
_FOLLOWED_STEPS = 400


class Anchor(NamedTuple):
    """The point whose orbit is a deep picture's reference, and the precision in which that is followed."""

    point: complex
    bits: int


def in_camera_move(scene: Scene, size: Size) -> Scene:
    """Return the scene in the form whose samples a move shares. Turning a deep one would round it."""
    return scene if anchor_of(scene, size) else scene.unturned()


def anchor_of(scene: Scene, size: Size) -> Anchor | None:
    """Return a deep scene's anchor, or None if float64 draws it. A zoom has one anchor, at its target."""
    wanted = _float64_fault(scene, size, _SEAMLESS_STEPS_PER_PIXEL) or _rounds_away(scene, size)
    if not wanted or _perturbation_fault(scene, size):
        return None
    point = scene.center
    if isinstance(point, Approach):
        near = abs(difference(point.target, point)) < _REACH * scene.height
        point = point.target if near else point.plain()
    if scene.julia is not None:  # Near a critical point, cells shrink as far as float64's range.
        return Anchor(point, _MOST_BITS)
    # A target's digits tell how deep its zoom will go, so the same precision serves all the way.
    places = max(-int(part.as_tuple().exponent) for part in parts_of(point))
    bits = _SPARE_BITS + places * math.log2(10)
    if bits < (needed := _SPARE_BITS - math.log2(scene.height)):
        bits = 256 * math.ceil(needed / 256)
    return Anchor(point, min(64 * math.ceil(bits / 64), _MOST_BITS))


def check_depth(scene: Scene, size: Size) -> None:
    """Refuse a zoom that neither float64 nor perturbation can draw."""
    if (shallow := _float64_fault(scene, size, _STEPS_PER_PIXEL)) and (
        deep := _perturbation_fault(scene, size)
    ):
        raise InputError(f"{shallow.fault}, and {deep.fault}", deep.remedy or shallow.remedy)


def _float64_fault(scene: Scene, size: Size, steps_per_pixel: int) -> InputError | None:
    # A projection adds numbers of about 1, and rounds as they do.
    smallest = sys.float_info.min**0.25 if scene.projection == PLANE else 1
    least, view = steps_per_pixel * math.ulp(max(abs(scene.center), smallest)) * size[1], scene.view.in_plane
    if scene.height < least:
        return InputError(
            f"height {scene.height:.3g} is a deeper zoom than float64 can draw in {size[1]} rows",
            f"Keep the height above {1.01 * least:.3g}, or use a smaller frame.",
        )
    pixel, reach = view.height / size[1], view.height * math.hypot(*size) / size[1] / 2
    blurs = scene.formula.blurs(view.center, reach, pixel / steps_per_pixel, scene.iterations)
    if blurs or (scene.height < FINE_HEIGHT and _rounds_away(scene, size)):
        return InputError(
            f"at height {scene.height:.3g}, float64 loses the detail as orbits pass a critical point",
            "Zoom less deeply here, or aim further from 0 and the points that are mapped to it.",
        )
    return None


def _rounds_away(scene: Scene, size: Size) -> bool:
    """Say whether a Julia view passes so near a critical point that adding c rounds its pixels together.

    `Formula.blurs` also asks whether they spread out again, but it asks the rounded orbit, which may escape
    long before the true one does.
    """
    formula = scene.formula
    if formula.julia is None or not isinstance(formula, PowerFormula) or scene.projection != PLANE:
        return False
    radius = scene.height * math.hypot(*size) / size[1] / 2
    detail = scene.height / size[1] / _SEAMLESS_STEPS_PER_PIXEL / radius
    steps = zip(pairwise(formula.orbit(complex(scene.center))), cycle(formula.maps), strict=False)
    for (z, image), f in islice(steps, min(scene.iterations, _FOLLOWED_STEPS)):
        # A view of the pole becomes huge, and the next step brings all of it close to c.
        spread = radius > 0.1 * max(abs(z), 1) and not (f.alpha < 0 and radius > 1e3 > scene.height)
        if spread or (formula.diverges and abs(z) > 1e10):
            break
        gain = abs(f.alpha) * math.exp(min((f.alpha - 1) * math.log(max(abs(z), radius)), 600))
        radius = max(radius * gain, 1e-300)
        if gain < _SHARP_GAIN and radius * detail < math.ulp(abs(image)):
            return True
    return False


def _perturbation_fault(scene: Scene, size: Size) -> InputError | None:
    """Return why perturbation cannot serve, or None. An empty remedy means to stay within float64."""
    formula = scene.formula
    if scene.projection != PLANE:
        return InputError(f'only projection = "{PLANE}" goes deeper', "")
    if not isinstance(formula, PowerFormula):
        return InputError("only the built-in powers go deeper", "")
    if scene.height < limits.LEAST_HEIGHT:
        return InputError("it is beyond the limit", f"Keep the height at {limits.LEAST_HEIGHT:g} or above.")
    most = limits.REFERENCE_STEPS // (len(formula.maps) + (formula.julia is not None))
    most //= 1 + (scene.method == "lyapunov")
    if scene.iterations > most:
        return InputError(f"so deep a zoom takes at most {most:,} iterations", "Use fewer.")
    if formula.julia is None:
        if any(f.c_power != 1 for f in formula.maps) and abs(scene.center) < max(1e9 * scene.height, 1e-6):
            return InputError("near c = 0 only c_power = 1 goes deeper", "")
        return None
    log_size = math.log(max(abs(scene.center), scene.height))
    log_image = math.log(scene.height / size[1]) + (formula.maps[0].alpha - 1) * log_size
    if log_size < 0 and log_image < math.log(limits.LEAST_DIFFERENCE):
        fault = f"one step shrinks its pixels below {limits.LEAST_DIFFERENCE:g}"
        return InputError(fault, "Zoom less deeply here, or aim further from 0.")
    return None
