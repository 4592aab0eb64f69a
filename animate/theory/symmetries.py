"""The rotations and mirrors of a picture."""

from typing import Protocol

from animate.formulas.formula import Formula, Symmetry


class _HasFormula(Protocol):
    @property
    def formula(self) -> Formula: ...


def symmetry(scene: _HasFormula) -> Symmetry:
    """Return the exact symmetry of the scene's plane, whatever its view and method.

    A picture with every rotation is reported as order 4 with four mirrors.
    """
    return scene.formula.symmetry
