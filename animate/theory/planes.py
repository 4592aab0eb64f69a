"""The plane of c that belongs to a scene, also when the scene shows a Julia set."""

from dataclasses import dataclass
from typing import Any, cast

from animate.formulas.power_map import Map
from animate.theory.checks import Dynamics, single_map


@dataclass(frozen=True)
class _WithoutJulia:
    scene: Dynamics
    julia: None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.scene, name)


def one_map(scene: Dynamics, subject: str) -> Map:
    """`single_map` for a subject that a Julia set may ask for too."""
    return single_map(cast(Dynamics, _WithoutJulia(scene)), subject)
