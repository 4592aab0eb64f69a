"""A user's own points in the plane, for curves and dots."""

import math
from typing import TYPE_CHECKING, Any

from animate import limits
from animate.errors import InputError
from animate.model.marks.digested import Digested
from animate.model.plane import Point
from animate.parsing.kinds import Kind, Schema, array
from animate.parsing.spelling import shown

if TYPE_CHECKING:
    import numpy as np

MAX_POINTS = 2_000_000
MAX_WRITTEN = 20_000
"""The most points that are written into a timeline's text, which every output carries."""

_GAP = complex(math.nan, math.nan)
_REMEDY = "Give complex numbers, such as x + 1j * y, or a row [x, y] for each point."


class Points(Digested):
    """Points in order, with NaN for a gap. Their `data` is little-endian complex128."""

    @classmethod
    def of(cls, given: Any) -> "Points":
        """Copy an array of numbers, of shape (n,) or (n, 2). What is masked or not finite is a gap."""
        import numpy as np  # Late, since most timelines are read without it.

        values = np.asanyarray(given)
        is_pairs = values.ndim == 2 and values.shape[1] == 2 and values.dtype.kind != "c"
        if values.dtype.kind not in "iufc" or not (is_pairs or values.ndim < 2):
            raise InputError(f"an array of {values.dtype} of shape {values.shape} is not points", _REMEDY)
        limits.check_count(values.size // (1 + is_pairs), MAX_POINTS, "points")
        points = np.array(values, float if is_pairs else complex, order="C")
        if np.ma.is_masked(values):
            points[np.ma.getmaskarray(values)] = math.nan
        points = points.view(complex).ravel() if is_pairs else points.ravel()
        points[~np.isfinite(points)] = _GAP
        return cls(points.astype("<c16", copy=False).tobytes())

    @property
    def array(self) -> "np.ndarray":
        """The points as complex numbers, which cannot be changed."""
        import numpy as np

        return np.frombuffer(self.data, "<c16")

    @property
    def count(self) -> int:
        return len(self.data) // 16

    def written(self) -> list[list[float]]:
        """Return the pairs that a timeline file holds."""
        remedy = 'Save them as a CSV file, and give file = "points.csv".'
        limits.check_count(self.count, MAX_WRITTEN, "points written into a timeline", remedy)
        return self.array.view("<f8").reshape(-1, 2).tolist()


class PointsKind(Kind):
    """`Points`, from an array or from a list of points in any of their forms."""

    def read(self, value: Any, t: float | None = None) -> Any:
        if isinstance(value, Points):
            return value
        if isinstance(value, list | tuple):
            limits.check_count(len(value), MAX_POINTS, "points")
            return Points.of([_point(entry, t) for entry in value])
        return Points.of(value if hasattr(value, "__array__") else [_point(value, t)])

    def schema(self) -> Schema:
        return array(Point().schema(), 0, MAX_POINTS)


def packed(given: Any) -> Any:
    """Return a program's points as `Points`, and a function or expressions as they are."""
    if isinstance(given, list | tuple):
        return PointsKind().read(given) if all(map(_is_numeric, given)) else given
    return Points.of(given) if hasattr(given, "__array__") else given


def _is_numeric(entry: Any) -> bool:
    parts = entry if isinstance(entry, list | tuple) else (entry,)
    return not any(isinstance(part, str) or callable(part) for part in parts)


def _point(entry: Any, t: float | None) -> complex:
    entry = entry.tolist() if hasattr(entry, "tolist") else entry
    match entry:
        case bool():
            pass
        case float() | complex():
            return complex(entry)
        case [float(x), float(y)]:
            return complex(x, y)
        case "nan" | ["nan", _] | [_, "nan"]:
            return _GAP
        case str() | int() | [_, _]:
            return complex(Point().read(entry, t))
    raise InputError(f"{shown(entry)} is not a point", _REMEDY)
