"""A user's function as a value: the program that it stands for now, with all the numbers that it reads."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np


@dataclass(frozen=True)
class Traced:
    """A traced function. Two of these are equal, and have the same `repr`, if they compute the same."""

    digest: str
    program: Any = field(compare=False, repr=False)
    reads: tuple[str, ...]
    """The inputs on which the result depends."""
    shape: tuple[int, ...]
    """The shape of the result."""

    def __call__(self, inputs: Mapping[str, Any]) -> Any:
        return jax.core.eval_jaxpr(self.program.jaxpr, self.program.consts, *map(inputs.get, self.reads))[0]


def trace(function: Callable[[Callable[[str], Any]], Any], types: Mapping[str, str]) -> Traced:
    """Trace a function that asks for scalars of these types by name, and returns an array or a tuple."""
    asked: dict[str, None] = {}

    def program_of(names: tuple[str, ...]) -> Any:
        def body(*values: Any) -> Any:  # It is new each time, so JAX has no earlier trace of it.
            def read(name: str) -> Any:
                asked[name] = None
                return values[names.index(name)]

            return jnp.asarray(function(read), np.float32)

        return jax.make_jaxpr(body)(*(jax.ShapeDtypeStruct((), types[name]) for name in names))

    with jax.enable_x64(False):
        program_of(tuple(types))  # The first trace only finds out which names the function asks for.
        reads = tuple(asked)
        program = program_of(reads)
    digest = hashlib.sha256(str(program).encode())
    for array in _constants(program):
        digest.update(np.asarray(array).tobytes())
    return Traced(digest.hexdigest()[:32], program, reads, program.out_avals[0].shape)


def _constants(closed: Any) -> list[Any]:
    """Return the arrays that a program holds, at any depth. Its text leaves their values out."""
    jaxpr = getattr(closed, "jaxpr", closed)
    found = list(getattr(closed, "consts", ()))
    for equation in jaxpr.eqns:
        found += [each.val for each in equation.invars if hasattr(each, "val")]
        for inner in jax.tree.leaves(list(equation.params.values())):
            found += _constants(inner) if hasattr(inner, "eqns") else []
    return found
