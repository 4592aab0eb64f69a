"""The polynomials z^n + c, and the curves on which their potential is constant.

The potential of a point outside the set is the limit of log|z_k| / n^k. Far away it is log|z|.
"""

import cmath
import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from animate.errors import InputError
from animate.theory.checks import Dynamics, one_map

MAX_DEGREE = 32

LOG_FAR = 20.0
"""Once log|z^n| is this large, adding c changes the potential by less than 1e-8 of a step."""

_MIN_POINTS, _POINTS_TIMES_LEVEL = 512, 24
_RUNGS_PER_HALVING = 3


@dataclass(frozen=True)
class Polynomial:
    """z^degree + c in the plane of c, or of z0 if `julia` is c. A scene shows it multiplied by `turn`."""

    degree: int
    julia: complex | None
    turn: complex = 1

    def standard(self) -> "Polynomial":
        """Return the same polynomial, not turned."""
        return replace(self, turn=1)

    def iterate(self, point: Any, steps: int) -> tuple[Any, Any]:
        """Return z after this many steps from a point or an array, and its derivative by the point."""
        c, by_c = (point, 1) if self.julia is None else (self.julia, 0)
        z, slope = point, 1
        degree = self.degree
        for _ in range(steps):
            power = z if degree == 2 else z ** (degree - 1)
            z, slope = power * z + c, degree * power * slope + by_c
        return z, slope


def polynomial(scene: Dynamics, subject: str) -> Polynomial:
    """Return the scene's map if it is e^{iφ}·z^n + c, or raise an InputError that begins with `subject`."""
    f = one_map(scene, subject)
    if f.alpha % 1 or not 2 <= f.alpha <= MAX_DEGREE:
        fault = f"{subject} needs a polynomial z^n + c, and alpha is {f.alpha:g}"
        raise InputError(fault, f"Make alpha a whole number from 2 to {MAX_DEGREE}.")
    if f.conjugate:
        raise InputError(f"{subject} needs a polynomial z^n + c, not its conjugate", "Set conjugate = false.")
    turn = cmath.rect(1, f.phi / (1 - f.alpha))
    return Polynomial(int(f.alpha), None if scene.julia is None else complex(scene.julia) / turn, turn)


def equipotential(scene: Dynamics, level: float) -> list[np.ndarray]:
    """Return the closed curves on which the potential is `level`. Only a Julia set in pieces has several."""
    f = polynomial(scene, "an equipotential")
    return [np.append(loop, loop[0]) * f.turn for loop in _loops(f.standard(), level)]


def continuous_root(values: np.ndarray, degree: int) -> np.ndarray:
    """Return a root of each value, on a branch that does not jump along the last axis."""
    return np.abs(values) ** (1 / degree) * np.exp(1j * np.unwrap(np.angle(values)) / degree)


@lru_cache(maxsize=32)
def _loops(f: Polynomial, level: float) -> list[np.ndarray]:
    if f.julia is None:
        rung = math.floor(_RUNGS_PER_HALVING * math.log2(LOG_FAR / level))
        return [_lowered(f, _rung(f, rung), level)]
    steps = _steps_to_far(f, level)
    count = max(16, math.ceil(max(_MIN_POINTS, _POINTS_TIMES_LEVEL / level) / f.degree**steps))
    loops = [np.exp(level * f.degree**steps + 1j * math.tau * np.arange(count) / count)]
    for _ in range(steps):
        loops = [preimage for loop in loops for preimage in _preimages(f, loop)]
    return loops


def _preimages(f: Polynomial, loop: np.ndarray) -> list[np.ndarray]:
    """Return the preimages of a loop: one if it goes round c, and otherwise `degree` of them."""
    roots = continuous_root(np.append(loop, loop[0]) - f.julia, f.degree)
    copies = roots[:-1] * np.exp(1j * math.tau * np.arange(f.degree) / f.degree)[:, None]
    closes = abs(roots[-1] - roots[0]) <= abs(roots[0]) / f.degree
    return list(copies) if closes else [copies.ravel()]


def _steps_to_far(f: Polynomial, level: float) -> int:
    """Return the steps after which an orbit of this potential is nearly as far out as `LOG_FAR`."""
    far = LOG_FAR + math.log1p(abs(f.julia or 0))
    return max(0, math.ceil(math.log(far / level, f.degree)) - 1)


@lru_cache(maxsize=128)
def _rung(f: Polynomial, number: int) -> np.ndarray:
    """Return one of a fixed ladder of equipotentials in the plane of c. Each is found from the one above."""
    if number == 0:
        return np.exp(LOG_FAR + 1j * math.tau * np.arange(_MIN_POINTS) / _MIN_POINTS)
    return _lowered(f, _rung(f, number - 1), LOG_FAR * 2 ** (-number / _RUNGS_PER_HALVING))


def _lowered(f: Polynomial, loop: np.ndarray, level: float) -> np.ndarray:
    """Move points at even external angles down their rays to a slightly lower level. It may add points."""
    if len(loop) * level < _POINTS_TIMES_LEVEL:
        loop = np.stack([loop, (loop + np.roll(loop, -1)) / 2], axis=1).ravel()
    steps = _steps_to_far(f, level)
    count = len(loop)
    angles = np.arange(count) * pow(f.degree, steps, count) % count / count
    # The angle is matched where log|z| is about 1, since further out a step can be off by whole turns.
    for ahead in range(max(0, math.floor(math.log(1 / level, f.degree))) + 1, steps):
        early = np.arange(count) * pow(f.degree, ahead, count) % count / count
        loop = _newton_step(f, loop, ahead, level, early)
    for _ in range(3):
        loop = _newton_step(f, loop, steps, level, angles)
    return loop


def _newton_step(f: Polynomial, c: np.ndarray, steps: int, level: float, angles: np.ndarray) -> np.ndarray:
    z, slope = f.iterate(c, steps)
    miss = np.log(z * np.exp(-level * f.degree**steps - 1j * math.tau * angles))
    # Far out c grows like exp(level), so the step is taken in log c.
    return c * np.exp(-miss * z / (slope * c))
