"""The values of the parameter `projection`: four names, and the bends between them."""

import math
from typing import Any

from animate.colour.palettes import Blend
from animate.errors import InputError
from animate.formulas.projection import FLAT, Projection
from animate.parsing.kinds import Choice, Number, Schema

PLANE = "plane"
_PARTS = {"start", "end", "amount"}


class ProjectionKind(Choice):
    """A projection's name. A scene that is caught between two keys is written as a blend of palettes is."""

    def read(self, value: Any, t: float | None = None) -> Any:
        if isinstance(value, dict) and value.keys() == _PARTS:
            return Blend(
                self.read(value["start"]), self.read(value["end"]), Number(0, 1).read(value["amount"])
            )
        return value if isinstance(value, Blend) else super().read(value, t)

    def schema(self) -> Schema:
        return {"anyOf": [super().schema(), {"type": "object", "required": sorted(_PARTS)}]}


def check_flat(value: Any, what: str) -> None:
    """Refuse something that is worked out in the plane, unless the view shows the plane or bends from it."""
    if value != PLANE and not isinstance(value, Blend):
        raise InputError(
            f'{what} needs projection = "{PLANE}", and here it is "{value}"', "Give the view in numbers."
        )


def projection_of(value: Any, tilt: float, branch: float) -> Projection:
    """Return the projection that a value stands for, in a scene whose range starts at `branch`."""
    if isinstance(value, Blend):
        start, end = (projection_of(each, tilt, branch) for each in (value.start, value.end))
        return start.towards(end, value.amount)
    return {
        PLANE: FLAT,
        "inverse": Projection(turn=math.pi),
        "strip": Projection(unrolled=1.0, middle=branch + math.pi),
        "sphere": Projection(globe=1.0, turn=tilt),
    }[value]
