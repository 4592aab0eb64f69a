"""The values of the parameter `shading`: the name of one of our shaders, or a user's own function."""

import pickle
import traceback
from collections.abc import Callable
from functools import lru_cache
from types import FunctionType
from typing import TYPE_CHECKING, Any

from animate.errors import InputError, RenderError
from animate.parsing.kinds import Choice

if TYPE_CHECKING:
    from animate.backend.tracing import Traced

_BY_CYCLES = "period", "basin"
_TYPES = {
    "escape": "int32",
    "smooth": "float32",
    "distance": "float32",
    "distance_in_pixels": "float32",
    "z": "complex64",
    "trap": "float32",
    "period": "int32",
    "basin": "int32",
    "multiplier": "float32",
    "lyapunov": "float32",
}
METHODS = {"period": _BY_CYCLES, "basin": ("basin",), "multiplier": _BY_CYCLES, "lyapunov": ("lyapunov",)}
"""The channels that only some methods measure, and those methods."""


class Sample:
    """What a user's shader is given. Each attribute is one number, and is measured only if it is read."""

    def __init__(self, read: Callable[[str], Any]) -> None:
        self._read = read

    def __getattr__(self, name: str) -> Any:
        if name not in _TYPES:
            raise AttributeError(f"a sample has no {name}, but it has {', '.join(_TYPES)}")
        return self._read(name)


class OwnShader:
    """A function from a `Sample` to linear red, green and blue.

    Its `repr` names cached work, so that is made from a fresh trace. A change to anything that the function
    reads then shows, even if the function itself is the same object.
    """

    def __init__(self, function: Callable[[Sample], Any]) -> None:
        self.function = function
        self.latest = self._trace()
        if self._trace() != self.latest:
            raise InputError(
                "the function computes something else at each call", "Draw random numbers first."
            )

    def traced(self) -> "Traced":
        self.latest = self._trace()
        return self.latest

    def check_method(self, method: str) -> None:
        for name in self.latest.reads:
            if method not in METHODS.get(name, [method]):
                fault = f'shading: the function reads {name}, which method = "{method}" does not measure'
                raise InputError(fault, f'Set method = "{METHODS[name][0]}".')

    def _trace(self) -> "Traced":
        from animate.backend.tracing import trace  # Late, because it loads JAX.

        try:
            traced = trace(lambda read: self.function(Sample(read)), _TYPES)
        except Exception as error:
            reason = str(error).strip().partition("\n")[0].rstrip(".")
            remedy = "Write it with jax.numpy, and choose between values with jnp.where."
            raise InputError(f"{_line_of(error)}{type(error).__name__}: {reason}", remedy) from error
        if traced.shape != (3,):
            raise InputError(f"the function returns the shape {traced.shape}", "Return red, green and blue.")
        return traced

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OwnShader) and self.function == other.function

    def __hash__(self) -> int:
        return hash(type(self))

    def __repr__(self) -> str:
        return f"OwnShader({self.traced().digest})"

    def __str__(self) -> str:
        return getattr(self.function, "__name__", "function")

    def __reduce__(self) -> tuple[Any, ...]:
        import cloudpickle

        function = self.function
        if isinstance(function, FunctionType):  # A copy travels whole, where the function would go by name.
            copy = FunctionType(
                function.__code__, function.__globals__, None, function.__defaults__, function.__closure__
            )
            copy.__kwdefaults__, function = function.__kwdefaults__, copy
        return _unpickled, (cloudpickle.dumps(function), self.traced().digest)


@lru_cache(maxsize=16)  # The frames of a film get one object, and so share their samples.
def _unpickled(function: bytes, digest: str) -> OwnShader:
    shader = OwnShader(pickle.loads(function))
    if shader.latest.digest != digest:
        raise RenderError(f"the shader {shader} differs in a worker, which imports its modules afresh")
    return shader


def _line_of(error: Exception) -> str:
    """Return the innermost place of an error that is in the file of the user's function."""
    frames = traceback.extract_tb(error.__traceback__)
    ours = [
        index for index, frame in enumerate(frames) if (frame.filename, frame.name) == (__file__, "<lambda>")
    ]
    called = frames[ours[0] + 1 :] if ours else []
    own = [frame for frame in called if frame.filename == called[0].filename]
    return f"{own[-1].filename}:{own[-1].lineno}: `{own[-1].line}` raised " if own else ""


class ShadingKind(Choice):
    def read(self, value: Any, t: float | None = None) -> Any:
        if isinstance(value, OwnShader):
            return value
        return OwnShader(value) if callable(value) else super().read(value, t)
