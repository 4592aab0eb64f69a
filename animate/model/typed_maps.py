"""Reading the parameters `map`, `params` and `critical`, and making a formula of them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NoReturn

from animate import limits
from animate.errors import InputError
from animate.formulas.graph import COMPLEX_FUNCTIONS, MAP_FUNCTIONS, Graph, graph_of
from animate.formulas.power_map import Map
from animate.formulas.typed import TypedFormula
from animate.formulas.typed_map import TypedMap
from animate.model.plane import Point
from animate.parsing.arithmetic import FUNCTIONS
from animate.parsing.grammar import vocabulary
from animate.parsing.kinds import Kind, Schema, Setting, String, array, is_list
from animate.parsing.spelling import shown
from animate.parsing.tokens import tokenize

MOST_PARAMS = 32
MOST_COST = 200
"""The most code that a scene's maps may make, in multiplications. See `Graph.cost`."""

_OWN_NAMES = ("z", "c", "alpha", "phi")


class Params(dict[str, complex]):
    """The values of a map's own names, in alphabetical order. It cannot be changed, and so can be hashed.

    A timeline adds the film's time as `t` if the map uses it.
    """

    def __init__(self, values: Mapping[str, complex]) -> None:
        super().__init__(sorted(values.items()))

    def written(self) -> dict[str, float | str]:
        """Return the values as a timeline file holds them, which is without the time."""
        named = ((name, z) for name, z in self.items() if name != "t")
        return {name: f"{z.real!r}{z.imag:+}i" if z.imag else z.real for name, z in named}

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(tuple(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Params, (dict(self),)

    def _refuse(self, *arguments: Any, **named: Any) -> NoReturn:
        raise TypeError("a scene's params cannot be changed; make a new scene")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse


def _is_none(value: Any) -> bool:
    return value is None or (isinstance(value, str) and value.strip().lower() == "none")


class ParamsKind(Kind):
    """A table of complex numbers."""

    def read(self, value: Any, t: float | None = None) -> Params | None:
        if _is_none(value):
            return None
        if not isinstance(value, Mapping):
            raise InputError(f"{shown(value)} is not a table", 'Write params = { w = "2+0.1i", k = 0.01 }.')
        limits.check_count(len(value), MOST_PARAMS, "params")
        values = {_param_name(name): Setting(name, Point(), None, "").read(z, t) for name, z in value.items()}
        return Params(values) if values else None

    def schema(self) -> Schema:
        table = {"additionalProperties": Point().schema(), "maxProperties": MOST_PARAMS}
        return {"type": "object", **table}


@lru_cache(maxsize=256)
def _param_name(name: Any) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-zα-ορσυ-ω][A-Za-z0-9_]{0,23}", name):
        raise InputError(f"{shown(name)} is not a name", "Use a letter and then letters or digits, as in a1.")
    # A param may hide one of the rarer functions, such as sec.
    if name in (*_OWN_NAMES, "α", "φ", "i", "pi", *FUNCTIONS, *COMPLEX_FUNCTIONS):
        raise InputError(f"'{name}' already has a meaning in a map", "Choose another name.")
    return name


class MapKind(Kind):
    """An expression, a list of them, or "none". A scene parses them, since it knows the params."""

    def read(self, value: Any, t: float | None = None) -> str | tuple[str, ...] | None:
        if _is_none(value):
            return None
        texts = tuple(String().read(text).strip() for text in (value if is_list(value) else [value]))
        if not texts:
            raise InputError("the list is empty", 'Give an expression, such as "z^2 + c".')
        limits.check_count(len(texts), limits.MAPS, "maps")
        return texts if len(texts) > 1 else texts[0]

    def schema(self) -> Schema:
        text = {"type": "string", "maxLength": limits.EXPRESSION_LENGTH}
        return {"anyOf": [text, array(text, 1, limits.MAPS)]}


class CriticalKind(Kind):
    """An expression or a number, held as text."""

    def read(self, value: Any, t: float | None = None) -> str:
        if isinstance(value, str):
            return "auto" if value.strip().lower() == "auto" else String().read(value).strip()
        z = Point().read(value)
        return f"{z.real!r}{z.imag:+}i" if z.imag else repr(z.real)

    def schema(self) -> Schema:
        return {"type": ["string", "number"]}


def texts_of(maps: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (maps,) if isinstance(maps, str) else maps or ()


def variables_of(params: Mapping[str, Any] | None) -> tuple[str, ...]:
    """Return the names that a map may use."""
    return tuple(dict.fromkeys((*_OWN_NAMES, "t", *(params or ()))))


@lru_cache(maxsize=256)
def names_in(texts: tuple[str, ...], variables: tuple[str, ...]) -> frozenset[str]:
    """Return those of the `variables` that these expressions use. It refuses no text."""
    words = vocabulary(variables, MAP_FUNCTIONS)
    return frozenset(each.text for text in texts for each in tokenize(text, words) if each.kind == "variable")


@lru_cache(maxsize=256)
def typed_formula(
    texts: tuple[str, ...],
    settings: tuple[Map, ...],
    params: Params | None,
    critical: str,
    julia: complex | None,
    by_basin: bool,
    followed: tuple[complex | None, ...],
) -> TypedFormula:
    """Return a scene's formula. `settings` gives each map its α, φ and range. A single text serves all."""
    variables = variables_of(params)
    with _blaming("map"):
        graphs = [_graph(text, variables) for text in texts] * (len(settings) // len(texts))
        _check_cost(graphs)

    def bound(graph: Graph, f: Map) -> TypedMap:
        return TypedMap.of(graph, {"alpha": f.alpha, "phi": f.phi, "t": 0, **(params or {})}, f.branch)

    start = None
    if critical != "auto":
        with _blaming("critical"):
            graph = graph_of(critical, tuple(name for name in variables if name != "z"))
            _check_cost([graph])
        start = bound(graph, settings[0])
    maps = tuple(map(bound, graphs, settings))
    return TypedFormula(maps, julia, start, by_basin and julia is not None, followed)


def _graph(text: str, variables: tuple[str, ...]) -> Graph:
    try:
        graph = graph_of(text, variables)
    except InputError as error:
        if not error.fault.startswith("unknown name"):
            raise
        slip = f"{error.remedy} " if error.remedy.endswith("?") else ""
        raise InputError(error.fault, f"{slip}A name of your own needs a value in params.") from None
    if "z" not in graph.names:
        raise InputError(f"{shown(text)} does not depend on z", 'Write the image of z, such as "z^2 + c".')
    return graph


def _check_cost(graphs: Sequence[Graph]) -> None:
    if (cost := sum(graph.cost for graph in graphs)) > MOST_COST:
        fault = f"it is too large to compile: its size is {cost:,}, and the limit is {MOST_COST}"
        raise InputError(fault, "Simplify it. A sum or product counts 1, and a function or power 8 to 18.")


@contextmanager
def _blaming(name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{name}: {error.fault}", error.remedy) from None
