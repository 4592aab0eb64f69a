"""The groups of satellites, petals or lobes, each in an outline with its number."""

import cmath
from dataclasses import replace

import numpy as np

from animate.errors import InputError
from animate.model.marks import Groups
from animate.overlay import clipping
from animate.overlay.canvas import Canvas, draw_on
from animate.theory.checks import single_map
from animate.theory.growth import Group, order, sectors_of

_MOST_GROUPS = 100
_NUMBER_EM = 34


@draw_on.register
def groups(mark: Groups, canvas: Canvas) -> None:
    """Outline the part of each group's sector that is in the range. Those that are whole take the ink."""
    f = single_map(canvas.scene, "drawing the groups")
    if abs(order(f)) > _MOST_GROUPS:
        raise InputError(f"the groups are drawn up to {_MOST_GROUPS} of them", "Choose another alpha.")
    for group, sector in sectors_of(f).items():
        radii, angles = sector.radii, sector.angles
        # A group's outline fades in as it leaves the cut, and loses the accent as it becomes whole.
        shown = canvas.opacity * min(group.share / 0.08, 1)
        accent = min((1 - group.share) / 0.08, 1) if group.index in mark.growing else 0.0
        outline = _outline(canvas, radii, angles)
        if accent < 1:
            ink = mark.colour or canvas.style.palette.ink
            replace(canvas, colour=ink, opacity=0.55 * shown * (1 - accent)).lines(outline, 2)
        if accent:
            replace(canvas, opacity=shown * accent).lines(outline, 4)
        _number(mark, canvas, group, cmath.rect(radii[1], sum(angles) / 2))


def _outline(canvas: Canvas, radii: tuple[float, float], angles: tuple[float, float]) -> list[np.ndarray]:
    """Return a piece of a ring, which keeps a little way from its neighbours."""
    gap = min(0.015, (angles[1] - angles[0]) / 4)
    first, last = angles[0] + gap, angles[1] - gap
    turns, sizes = [first, last, last, first, first], [*[radii[1]] * 2, *[radii[0]] * 2, radii[1]]

    def point_at(share: np.ndarray) -> np.ndarray:
        size, turn = (np.interp(share, np.linspace(0, 1, 5), values) for values in (sizes, turns))
        return canvas.pixel(size * np.exp(1j * turn))

    return clipping.curve(point_at, canvas.size, 256)


def _number(mark: Groups, canvas: Canvas, group: Group, point: complex) -> None:
    """Write the group's number, which appears as the group nears its birth."""
    if (number := dict(mark.numbers).get(group.index)) and (opacity := min((group.share - 0.3) / 0.2, 1)) > 0:
        em = _NUMBER_EM * canvas.style.unit * mark.size
        canvas.number(str(number), canvas.pixel(point), em, opacity)
