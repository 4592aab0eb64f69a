"""The tables of panels and diagrams, as the pictures that they stand for."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from animate.errors import InputError
from animate.model.marks import Text, parse_text
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.tex.preamble import Preamble
from animate.timeline.each import Variant
from animate.timeline.format import BIFURCATION, PANEL
from animate.timeline.macros import expanded, preamble_of
from animate.timeline.params import merged
from animate.timeline.schedule import span_of
from animate.timeline.tables import Entry, Varying, timed
from animate.timeline.tracks import Tracks
from animate.timeline.wording import worded

_SYMBOLS = {"alpha": "α", "phi": "φ", "branch": "θ", "julia": "c", "escape_radius": "R", "iterations": "N"}
_LIVE = {"alpha": "α = {alpha}", "phi": "φ = {phi}", "branch": "θ ∈ {range}", "julia": "Julia set"}
_NOT_LABELLED = ("center", "height", "rotation", "palette")
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True, eq=False)
class Panel:
    """One of the pictures in a frame. A [[panel]] with `each` makes one for each set of `variants`."""

    entry: Entry
    at: float
    gone: float
    main: Tracks
    variants: Sequence[Variant] = ()
    preamble: Preamble | None = None

    @property
    def name(self) -> str | None:
        return self.entry.values.get("name")

    @cached_property
    def tracks(self) -> Tracks:
        opening, keys = self.entry, self.entry.entries("key")
        if keys and keys[0].values["at"] < self.at:
            fault = f"the key at {keys[0].values['at']:g} s is before its panel comes at {self.at:g} s"
            raise InputError(fault, "Count from the start of the film.", str(keys[0].place_of("at")))
        for name, number, value in sorted(self.variants, key=lambda variant: variant.map or 0):
            value = value if number is None else self._with_map(opening, name, number, value)
            opening = merged(opening, Entry({name: value}, places={name: opening.place_of("each")}))
        return Tracks(opening, keys, self.main, self.at)

    @cached_property
    def label(self) -> Text:
        """The text above the panel. Unless one is given, it tells what sets the panel apart."""
        if "label" in self.entry.values:
            return expanded(self.entry, PANEL, self.preamble).values["label"]
        parts = [_fixed(*variant) for variant in self.variants]
        keyed = {name for key in self.entry.entries("key") for name in key.values}
        for name in () if parts else PARAMETERS:
            if name in keyed or isinstance(self.entry.values.get(name), Varying):
                if name in _LIVE:
                    parts.append(_LIVE[name])
            elif name in self.entry.values and name not in _NOT_LABELLED:
                parts.append(_fixed(name, None, self.entry.values[name]))
        return parse_text(",  ".join(parts)[:300])

    def _with_map(self, opening: Entry, name: str, number: int, value: Any) -> Any:
        column = [getattr(f, name) for f in Tracks(opening, (), self.main, self.at).at(self.at).maps]
        if number > len(column):
            fault = f"{name}{number} names a map that the scene does not have"
            remedy = f"Number the maps from 1 to {len(column)}."
            raise InputError(fault, remedy, str(opening.place_of("each")))
        column[number - 1] = value
        return tuple(column) if len(column) > 1 else value


def _fixed(name: str, number: int | None, value: Any) -> str:
    symbol = _SYMBOLS.get(name, name) + str(number or "").translate(_SUBSCRIPTS)
    if name in ("method", "palette"):
        return worded(name, value)
    if name == "map":
        return "The built-in family" if value is None else f"z ↦ {_typeset(name, value)}"
    if name == "params":
        return _typeset(name, value).strip("{ }")
    if name == "julia" and value is None:
        return "The plane of c"
    if name != "branch":
        return f"{symbol} = {_typeset(name, value)}"
    ends = value if isinstance(value, tuple) else (value,)
    return f"{symbol} ∈ " + ", ".join(_typeset(name, (b, b + math.tau))[:-1] + ")" for b in ends)


def _typeset(name: str, value: Any) -> str:
    return worded(name, value).replace("pi", "π").replace("-", "−")


def panels(file: Entry, main: Tracks) -> Iterator[Panel]:
    preamble = preamble_of(file)
    for entry in file.entries("panel"):
        for variants in itertools.product(*entry.values.get("each", ())):
            yield Panel(entry, *span_of(entry), main, variants, preamble)


def columns_of(shown: Sequence[Panel]) -> int | None:
    """Return the number of columns if the panels come from several lists. The last list runs across."""
    each = shown[0].entry.values.get("each", ())
    return len(each[-1]) if len(each) > 1 and shown[0].entry is shown[-1].entry else None


@dataclass(frozen=True)
class BifurcationInterval:
    """A bifurcation diagram, under the panel of a name or under every picture."""

    entry: Entry
    at: float
    gone: float

    @property
    def panel(self) -> str | None:
        return self.entry.values.get("panel")

    def span(self, t: float, scene: Scene) -> float:
        """Return the largest |x| shown. Near x = 0 a cascade shrinks about as the root of its width in c."""
        span = self.entry.values.get("span") or min(4 * math.sqrt(scene.height), 3.0)
        try:
            _check_real(scene)
            return span.at(BIFURCATION.setting("span"), t) if isinstance(span, Varying) else span
        except InputError as error:
            raise timed(error, t, self.entry.place) from None


def _check_real(scene: Scene) -> None:
    f, *others = scene.maps
    needs = {
        "the built-in family, with no map": scene.map is None,
        "one map": not others,
        "a whole alpha": f.alpha % 1 == 0,
        "phi = 0": f.phi % math.tau == 0,
        "c_power = 1": f.c_power == 1,
        "rotation = 0": scene.rotation % math.tau == 0,
        "the plane of c": scene.julia is None,
    }
    if missing := [need for need, met in needs.items() if not met]:
        remedy = "Change the scene, or give the diagram an 'until' or a 'panel'."
        raise InputError(f"the bifurcation diagram needs {' and '.join(missing)}", remedy)
