"""Choosing how to fold a frame."""

from collections.abc import Sequence

from animate.frame import Canvas
from animate.kernel import Engine
from animate.picture.folding.grid import flips, grid_plan
from animate.picture.folding.plan import Plan
from animate.scene import Scene


def choose_plan(engine: Engine, moments: Sequence[Scene], canvas: Canvas) -> Plan:
    if not canvas.fold:
        return grid_plan(canvas.size)
    return grid_plan(canvas.size, frozenset.intersection(*(flips(scene, canvas.size) for scene in moments)))
