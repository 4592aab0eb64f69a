"""Groups of satellites, petals or lobes: which of them a range holds, and how much of each.

With q = 1 - sα, the group m has its centre on the unit circle at the angle (φ - π + 2πm) / q. So the number
(qθ - φ + π) / 2π, which we call the *rank* of the angle θ, is whole at each centre, and the group m owns the
ranks from m - 1/2 to m + 1/2.
"""

import importlib
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.theory.checks import Dynamics, single_map

if TYPE_CHECKING:
    from animate.timeline import Timeline

ON_CUT = 1e-11
"""A centre whose rank is this close to that of an end of the range is on the cut."""


@dataclass(frozen=True)
class Group:
    """One group of satellites, which by period is a petal, and at α > 1 a lobe."""

    index: int
    """Its identity, which it keeps while α, φ and the range move."""
    angle: float
    """The angle of its centre, in radians. It lies outside the range until the group is born."""
    share: float
    """The part of its sector that lies in the range, from 0 to 1."""


@dataclass(frozen=True)
class Sector:
    """The piece of a ring that holds a group, as far as that lies in the range."""

    radii: tuple[float, float]
    angles: tuple[float, float]


@dataclass(frozen=True)
class Birth:
    """The moment at which the centre of the group `index` enters the range."""

    t: float
    index: int
    scene: Any


def groups(scene: Dynamics) -> tuple[Group, ...]:
    """Return each group that has a share of the range, by angle from the range's lower end."""
    return groups_of(single_map(scene, "a group"))


def births(timeline: "Timeline") -> tuple[Birth, ...]:
    """Return the births of a film in order of time. The first is `birth(1)`."""
    # By name, because timelines are a layer above the theory.
    board = importlib.import_module("animate.timeline").storyboard_of(timeline)
    board.tracks.growth.check_defined()
    return tuple(Birth(t, index, timeline.at(t)) for t, index in board.births())


def order(f: Map) -> float:
    """Return q, which is the number of groups in a whole turn, with a sign."""
    return 1 - f.sign * f.alpha


def end_ranks(f: Map) -> tuple[float, float]:
    """Return the ranks of the range's lower and upper end."""
    lower = (order(f) * f.branch - f.phi + math.pi) / math.tau
    return lower, lower + order(f)


def born(f: Map) -> range:
    """Return the indices of the groups whose centre is in the range, which holds only its lower end."""
    lower, upper = end_ranks(f)
    if upper >= lower:
        return range(math.ceil(lower - ON_CUT), math.ceil(upper - ON_CUT))
    return range(math.floor(lower + ON_CUT), math.floor(upper + ON_CUT), -1)


def groups_of(f: Map) -> tuple[Group, ...]:
    """Return `groups` for a map."""
    low, high = sorted(end_ranks(f))
    indices = range(round(low) - 1, round(high) + 2)
    shares = {m: min(high - m, 0.5) - max(low - m, -0.5) for m in indices}
    return tuple(
        Group(m, (f.phi - math.pi + math.tau * m) / order(f), 1.0 if shares[m] > 1 - ON_CUT else shares[m])
        for m in (indices if order(f) > 0 else reversed(indices))
        if shares[m] > ON_CUT
    )


def sectors_of(f: Map) -> dict[Group, Sector]:
    """Return each group that has a share, with its sector."""
    if 0 <= f.alpha <= 1:
        raise InputError("the groups have no outlines for an alpha from 0 to 1", "Choose another alpha.")
    # Petals end at the period-1 boundary's widest radius. Lobes start at its narrowest, and end within 2.
    r = abs(f.alpha) ** (1 / (1 - f.alpha))
    petals = 1 / (r + r**f.alpha), r + r**f.alpha
    radii = petals if f.alpha < 0 else (r - r**f.alpha, 2 ** (1 / max(f.alpha - 1, 1)))

    def angles(group: Group) -> tuple[float, float]:
        half = math.pi / abs(order(f))
        return max(group.angle - half, f.branch), min(group.angle + half, f.branch + math.tau)

    return {group: Sector(radii, angles(group)) for group in groups_of(f)}


def reaches(f: Map) -> tuple[float, float]:
    """Return how far the range reaches at its lower and at its upper end, in groups.

    A reach rises while the group at that end grows. Its fractional part is that group's share.
    """
    lower, upper = end_ranks(f)
    sign = math.copysign(1, order(f))
    return 0.5 - sign * lower, 0.5 + sign * upper
