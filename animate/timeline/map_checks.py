"""Warnings that a picture may not be the one that was meant: of unused parameters, and of typed maps."""

import math
from collections.abc import Iterator
from itertools import pairwise

from animate.errors import InputError
from animate.formulas.typed import FIXED_POINTS, TypedFormula
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.timeline.source import Place
from animate.timeline.storyboard import Storyboard

_SOMETIMES_UNUSED = (
    "alpha",
    "phi",
    "branch",
    "conjugate",
    "c_power",
    "critical",
    "julia",
    "max_period",
    "light",
)


def unused_parameters(storyboard: Storyboard, duration: float) -> Iterator[tuple[Place, str]]:
    """Yield a warning for each value that was written, but has no effect on any picture while it holds."""
    reasons: dict[tuple[str, Place], str | None] = {}
    measures = any(each.name == "periods" for each in storyboard.intervals)
    cuts = [t for t in storyboard.switches() if t <= duration]
    for start, stop in pairwise([*cuts, math.inf]):
        for tracks in storyboard.tracks_at(start):
            try:
                scene = tracks.at(start)
            except InputError:  # The frame at fault will report it, if it is drawn.
                continue
            unused = dict(_unused(scene))
            for name in (*_SOMETIMES_UNUSED, *(f"params.{name}" for name in tracks.param_moves())):
                default = PARAMETERS[name].default if name in PARAMETERS else None
                for move in tracks.moves_during(name, start, stop):
                    if move.value not in (default, None) and reasons.get((name, move.place), True):
                        used = name == "max_period" and measures
                        reasons[name, move.place] = None if used else unused.get(name)
    yield from ((place, f"{name} has no effect: {why}") for (name, place), why in reasons.items() if why)


def _unused(scene: Scene) -> Iterator[tuple[str, str]]:
    """Yield the name of each parameter that this scene takes no notice of, with the reason and a remedy."""
    if scene.method not in ("period", "basin"):
        yield "max_period", 'no periods are sought. Set method = "period".'
    if scene.shading != "relief":
        yield "light", 'only a relief is lit. Set shading = "relief".'
    formula = scene.formula
    if not isinstance(formula, TypedFormula):
        for name in ("critical", *(f"params.{name}" for name in scene.params or ())):
            yield name, "it belongs to a map of your own. Set map, or leave it out."
        return
    yield "conjugate", "it belongs to the built-in family. Write conj(z) in the map."
    yield "c_power", "it belongs to the built-in family. Write the power of c in the map."
    for name in {"alpha", "phi", *(scene.params or ())} - scene.map_names:
        label = name if name in ("alpha", "phi") else f"params.{name}"
        yield label, f"the map does not use it. Write {name} in the map, or leave it out."
    if not any(f.graph.has_branch for f in (*formula.maps, *filter(None, [formula.critical]))):
        yield "branch", "the map has no fractional power, root or logarithm, and so no cut. Leave it out."
    if scene.julia is not None:
        yield "critical", "in the plane of z0, each orbit starts at its own point. Leave it out."
    if scene.julia and not any("c" in f.graph.names for f in formula.maps):
        yield "julia", "the map has no c. Write c in the map, or leave it out."


def doubts_about(scene: Scene) -> Iterator[str]:
    """Yield the warnings that a typed map's critical point or fixed points call for."""
    from animate.formulas import critical, fixed_points  # Late, because they load NumPy.

    formula = scene.formula
    if not isinstance(formula, TypedFormula):
        return
    if formula.julia is not None and formula.by_basin:
        attracting = fixed_points.attracting_fixed_points(formula.maps, formula.julia, FIXED_POINTS)
        if len(attracting) > FIXED_POINTS:
            yield (
                f"the map has more than {FIXED_POINTS} attracting fixed points. Those that are further "
                f"from 0 share the colour of the nearest of the {FIXED_POINTS}."
            )
    elif formula.julia is None and formula.critical is None:
        found = formula.found_critical
        if not critical.has_free_orbit(formula.maps, found.point):
            yield (
                f"the orbit of {found.words} is the same for every c, and the map has no other critical "
                "point that can be found. Set critical to the point to start from."
            )
        elif found.several or critical.has_several_critical_points(formula.maps[0], formula.maps[1:]):
            yield (
                f"the map has several critical points, and {found.words} was taken. "
                "Set critical to choose one."
            )
