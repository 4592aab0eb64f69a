"""Cutting a function of one element into stages, each of which is a loop with a single result."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.extend.core import Jaxpr, JaxprEqn, Literal, Var

# A value is stored if computing it again for each reader would cost more than this many instructions.
_STORE_COST = 6
_CALLS = {"jit": "jaxpr", "custom_jvp_call": "call_jaxpr"}
# These stay in the loop of a gather, so that the compiler sees the bounds of its index.
_INDEXING = {"broadcast_in_dim", "and", "convert_element_type", "add"}
_COSTS = {"broadcast_in_dim": 0, "bitcast_convert_type": 0, "select_n": 2, "div": 8, "sqrt": 8}


def in_stages(stored: Callable[..., Any], function: Callable[..., Any], *arrays: Any) -> Any:
    """Return `jax.vmap(function)(*arrays)`, with each stage run by `stored`."""
    leaves = jax.tree.leaves(arrays)
    traced, shapes = jax.make_jaxpr(jax.vmap(function), return_shape=True)(*arrays)
    jaxpr = _flattened(traced.jaxpr)
    known = dict(zip([*jaxpr.constvars, *jaxpr.invars], [*traced.consts, *leaves], strict=True))
    for stage in _stages(jaxpr):
        names = list(dict.fromkeys(name for each in stage for name in _names(each.invars) if name in known))
        part = Jaxpr([], names, stage[-1].outvars, stage, debug_info=jaxpr.debug_info.with_unknown_names())
        results = stored(partial(_evaluate, part), *(known[name] for name in names))
        known |= zip(stage[-1].outvars, results, strict=True)
    loaded = {name: _loaded(name, known[name]) for name in _names(jaxpr.outvars)}
    return jax.tree.unflatten(jax.tree.structure(shapes), _values(jaxpr.outvars, loaded))


def _flattened(whole: Jaxpr) -> Jaxpr:
    """Return the same function with its calls inlined, and with each distinct equation only once."""
    equations: dict[Hashable, JaxprEqn] = {}

    def write(jaxpr: Jaxpr, inputs: list[Any]) -> list[Any]:
        known = dict(zip([*jaxpr.constvars, *jaxpr.invars], inputs, strict=True))
        for equation in jaxpr.eqns:
            arguments = [each if isinstance(each, Literal) else known[each] for each in equation.invars]
            callee = equation.params.get(_CALLS.get(equation.primitive.name, ""))
            if callee and not callee.consts:
                results = write(callee.jaxpr, arguments)
            else:
                key = equation.primitive, *map(_identity, arguments), *equation.params.items()
                results = [Var(each.aval) for each in equation.outvars]
                results = equations.setdefault(key, equation.replace(arguments, results)).outvars
            known |= zip(equation.outvars, results, strict=True)
        return [each if isinstance(each, Literal) else known[each] for each in jaxpr.outvars]

    results = write(whole, [*whole.constvars, *whole.invars])
    return whole.replace(eqns=[*equations.values()], outvars=results)


def _identity(atom: Var | Literal) -> Hashable:
    return (atom.aval, np.asarray(atom.val).tobytes()) if isinstance(atom, Literal) else atom


def _stages(jaxpr: Jaxpr) -> list[list[JaxprEqn]]:
    """Return the equations of each stage, in running order. A stage stores the result of its last one."""
    results = _always_stored(jaxpr)
    readers = _count_readers(jaxpr)
    repeated: dict[Var, set[int]] = {}  # For a value that is not stored: the equations that make it.
    stages = []
    for index, equation in enumerate(jaxpr.eqns):
        needed = {index}.union(*(repeated.get(name, ()) for name in _names(equation.invars)))
        stage = [jaxpr.eqns[each] for each in sorted(needed)]
        spared = (readers[index] - 1) * (sum(map(_cost, stage)) - 1)
        if spared > _STORE_COST or results.intersection(equation.outvars):
            stages.append(stage)
        else:
            repeated |= dict.fromkeys(equation.outvars, needed)
    return stages


def _always_stored(jaxpr: Jaxpr) -> set[Var]:
    """Return the values that are stored whatever they cost.

    They are the results; the indices and the result of a gather, whose loop may not be vectorised; and any
    mask by which several results keep their arguments' values, so that those can be `_blended`.
    """
    results, arguments = {*_names(jaxpr.outvars)}, {*jaxpr.invars}
    gathered, indices = set[Var](), set[Var]()
    masks = Counter[Var]()
    for equation in reversed(jaxpr.eqns):
        kind = equation.primitive.name
        inputs, output = _names(equation.invars), equation.outvars[0]
        if kind == "gather":
            gathered.add(output)
            indices.update(inputs)
        elif kind in _INDEXING and output in indices:
            indices.remove(output)
            indices.update(inputs)
        elif kind == "select_n" and output in results and arguments.intersection(inputs[1:]):
            masks[inputs[0]] += 1
    return results | gathered | indices | {mask for mask, uses in masks.items() if uses > 1}


def _count_readers(jaxpr: Jaxpr) -> list[int]:
    """Count, for each equation, the stages that would read its result if every shared one were stored."""
    readers: dict[Var, set[Any]] = {name: {name} for name in _always_stored(jaxpr)}
    counts = []
    for equation in reversed(jaxpr.eqns):
        own = set().union(*(readers.get(name, ()) for name in equation.outvars))
        counts.append(len(own))
        for name in _names(equation.invars):
            readers.setdefault(name, set()).update(own if len(own) < 2 else equation.outvars[:1])
    return counts[::-1]


def _cost(equation: JaxprEqn) -> int:
    """Return an equation's cost in vector instructions. A scalar, which a whole block shares, is free."""
    return _COSTS.get(equation.primitive.name, 1) if equation.outvars[0].aval.ndim else 0  # type: ignore[attr-defined]


def _evaluate(stage: Jaxpr, *arrays: Array) -> list[Array]:
    """Run one stage on its stored inputs, and return its result in the form in which it is stored."""
    last = stage.eqns[-1]
    inputs = [*map(_loaded, stage.invars, arrays)]
    for name, array in zip(stage.invars, arrays, strict=True):
        if last.primitive.name == "select_n" and last.invars[0] is name and array.dtype != _dtype(name):
            cases = stage.replace(eqns=stage.eqns[:-1], outvars=last.invars[1:])
            return [_blended(array, *map(_widened, jax.core.eval_jaxpr(cases, [], *inputs)))]
    return [*map(_widened, jax.core.eval_jaxpr(stage, [], *inputs))]


def _widened(value: Any) -> Array:
    """Return a value in its stored form. A mask becomes 32 equal bits, since booleans load slowly."""
    array = jnp.asarray(value)
    return -array.astype(np.int32) if array.dtype == np.bool_ else array


def _blended(mask: Array, otherwise: Array, chosen: Array) -> Array:
    """Select by bits. LLVM would turn a plain selection into a masked store, which is slow on AMD's cores."""
    bits = np.dtype(f"i{chosen.dtype.itemsize}")
    old, new = (lax.bitcast_convert_type(each, bits) for each in (otherwise, chosen))
    return lax.bitcast_convert_type(old ^ (old ^ new) & mask.astype(bits), chosen.dtype)


def _loaded(name: Var, array: Array) -> Array:
    """Undo `_widened`."""
    return array != 0 if _dtype(name) == np.bool_ else array


def _dtype(name: Var) -> np.dtype:
    return name.aval.dtype  # type: ignore[attr-defined]


def _names(atoms: Sequence[Var | Literal]) -> list[Var]:
    return [atom for atom in atoms if isinstance(atom, Var)]


def _values(atoms: Sequence[Var | Literal], known: dict[Var, Any]) -> list[Any]:
    return [atom.val if isinstance(atom, Literal) else known[atom] for atom in atoms]
