"""The plane as a fan of wedges about 0, each a turned or mirrored copy of the first."""

import math
from dataclasses import dataclass, replace

import numpy as np

from animate.model.scene import Scene
from animate.theory import symmetry

# Thinner wedges than this are mostly margin.
_MOST_WEDGES = 62


@dataclass(frozen=True)
class Fan:
    """Wedge k lies between the angles start + k·width and start + (k + 1)·width."""

    start: float
    width: float
    mirrored: bool
    """Whether the odd wedges are mirror images."""
    cut: float | None = None
    """None if the wedges are exact copies. Otherwise the branch, in the first wedge: see `certified`."""
    paired: bool = False
    """Whether, despite a cut, the wedges from the last backwards are exact copies of those from the first."""

    @property
    def count(self) -> int:
        return math.ceil((self._first_angle + math.tau - self.start) / self.width - 1e-9)

    @property
    def kinds(self) -> int:
        """How many wedges, from the first, it takes for all others to be exact copies."""
        return 1 if self.cut is None else self.count // (1 + self.paired)

    def kind_of(self, wedge: np.ndarray) -> np.ndarray:
        """The first wedge of which each is an exact copy."""
        if self.cut is None:
            return np.zeros_like(wedge)
        return np.minimum(wedge, self.count - 1 - wedge) if self.paired else wedge

    @property
    def _first_angle(self) -> float:
        return self.start if self.cut is None else self.cut

    @property
    def edges(self) -> np.ndarray:
        """The angle at which each wedge begins to serve."""
        return np.maximum(self.start + self.width * np.arange(self.count), self._first_angle)

    def motion(self, wedge: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sign and turn that take the angle ψ within a wedge to sign·ψ + turn in the plane."""
        flipped = wedge % 2 * self.mirrored
        return 1 - 2 * flipped, self.start + (wedge + flipped) * self.width

    def wedge_of(self, points: np.ndarray) -> np.ndarray:
        angles = self._first_angle + np.mod(np.angle(points) - self._first_angle, math.tau)
        return np.minimum(((angles - self.start) / self.width).astype(int), self.count - 1)

    def carry(self, points: np.ndarray, source: np.ndarray, target: np.ndarray) -> np.ndarray:
        """Points or directions of the plane, turned or mirrored as the wedge `source` is onto `target`."""
        sign, turn = self.motion(np.arange(self.count))
        spin = np.exp(1j * turn)
        within = points * spin.conj()[source]
        return (within.real + 1j * (sign[source] * sign[target] * within.imag)) * spin[target]


def exact_fan(scene: Scene) -> Fan | None:
    order, axes = symmetry(scene)
    order = max(n for n in range(1, _MOST_WEDGES // 2 + 1) if order % n == 0)
    if axes:
        return Fan(axes[0], math.pi / order, mirrored=True)
    return Fan(0.0, math.tau / order, mirrored=False) if order > 1 else None


def certified_fan(scene: Scene) -> Fan | None:
    """The symmetry that one fractional map would have but for its cut."""
    f, *others = scene.maps
    if others or scene.julia is not None or f.c_power != 1 or f.alpha.is_integer():
        return None
    q = 1 - f.sign * f.alpha
    if not 2 < 2 * abs(q) < _MOST_WEDGES:
        return None
    width = math.pi / abs(q)
    fan = Fan(f.branch - (f.branch - f.phi / q) % width, width, mirrored=True, cut=f.branch)
    # An exact mirror lies opposite the cut, on an edge. Rounding may leave a sliver at one end alone.
    halves = fan.count == 2 * round((f.branch + math.pi - fan.start) / width)
    return replace(fan, paired=halves and bool(symmetry(scene).axes))
