"""What one picture shows: the maps, how orbits are measured, the view and the colours."""

import cmath
import importlib
import io
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from animate.errors import InputError
from animate.formulas.formula import NO_SYMMETRY, Formula, Symmetry
from animate.formulas.power import PowerFormula
from animate.formulas.power_map import Map
from animate.model.parameters import (
    AUTO,
    FIT,
    MAP_PARAMETERS,
    PARAMETERS,
    TARGETS,
    Affects,
    ParameterValues,
    automatic_iterations,
)
from animate.model.plane import NamedPoint
from animate.model.projections import PLANE, check_flat, projection_of
from animate.model.shaders import OwnShader
from animate.model.typed_maps import names_in, texts_of, typed_formula, variables_of
from animate.model.view import Size, View
from animate.parsing.spelling import choose

__all__ = ["Scene", "Size", "View"]

_DEFAULTS = {name: parameter.default for name, parameter in PARAMETERS.items()}


@dataclass(frozen=True, init=False)
class Scene(ParameterValues):
    """Every parameter's value at one moment. A map parameter is a tuple when each map has its own.

    Parameters are given by name, in any form that a timeline file takes, and the rest keep their defaults:
    `Scene(alpha=-5.5, phi="pi/2", branch="[0, 2pi)", center=[0.1, 0])`.
    """

    followed: tuple[complex | None, ...] = ()
    """It is no parameter: a timeline notes here where a typed map's `landmarks` were a moment ago."""

    def __init__(self, **parameters: Any) -> None:
        if followed := parameters.pop("followed", ()):
            vars(self)["followed"] = followed
        values = {}
        for written, value in parameters.items():
            name = choose(written, PARAMETERS, "parameter")
            if name in values:
                raise InputError(f"{name} is given twice", "Keep one spelling of it.")
            values[name] = value if value is _DEFAULTS[name] else PARAMETERS[name].read(value)
        _check_map_count(values)
        aimed = {name: values.pop(name) for name in TARGETS if isinstance(values.get(name), NamedPoint)}
        vars(self).update(_DEFAULTS, **values)
        if isinstance(self.shading, OwnShader):
            self.shading.check_method(self.method)
        if is_fitted := self.height == FIT:
            vars(self)["height"] = _DEFAULTS["height"]
        if self.iterations == AUTO:
            vars(self)["iterations"] = automatic_iterations(self.height)
        if self.map is not None:
            _ = self.formula  # A mistake in the map is reported now.
            if self.julia is None and "c" not in self.map_names:
                vars(self)["julia"] = 0j  # A map without c has only the plane of z0 to show.
        for name, point in aimed.items():
            vars(self)[name] = Scene(**vars(self)).aimed_at(name, point)
        if is_fitted:
            self._fit(self.center if "center" in values or "center" in aimed else None)

    @property
    def maps(self) -> tuple[Map, ...]:
        """Each map's values of the parameters that take lists. A typed map reads only α, φ and the range."""
        columns = [getattr(self, name) for name in MAP_PARAMETERS]
        count = max(len(column) if isinstance(column, tuple) else 1 for column in (*columns, self.map))
        full = [column if isinstance(column, tuple) else (column,) * count for column in columns]
        return tuple(Map(*row) for row in zip(*full, strict=True))

    @property
    def formula(self) -> Formula:
        """What is iterated."""
        if self.map is None:
            return PowerFormula(self.maps, self.julia)
        texts, by_basin = texts_of(self.map), self.method == "basin"
        return typed_formula(
            texts, self.maps, self.params, self.critical, self.julia, by_basin, self.followed
        )

    @property
    def map_names(self) -> frozenset[str]:
        """The variables that a typed map and its critical point use."""
        return names_in((*texts_of(self.map), self.critical), variables_of(self.params))

    @property
    def view(self) -> View:
        if self.projection == PLANE:
            return View(self.center, self.height, self.rotation)
        projection = projection_of(self.projection, self.tilt, self.maps[0].branch)
        return View(self.center, self.height, self.rotation, projection)

    @property
    def symmetry(self) -> Symmetry:
        """The rotations and mirrors of the view that leave the picture unchanged."""
        return NO_SYMMETRY if self._shows_places else self.view.projection.symmetry(self.formula.symmetry)

    @property
    def _shows_places(self) -> bool:
        shading = self.shading
        return self.breaks_symmetry(shading.latest.reads if isinstance(shading, OwnShader) else [shading])

    def breaks_symmetry(self, readings: Collection[object]) -> bool:
        """Tell whether any of these depends on where an orbit's points lie, which a symmetry changes."""
        return "z" in readings or ("trap" in readings and self.trap != 0)

    def only(self, *affected: Affects) -> "Scene":
        """Return this scene with defaults for every parameter that affects something else, as a cache key."""
        defaults = {p.name: p.default for p in PARAMETERS.values() if p.affects not in affected}
        return self.with_values(
            defaults if "orbit" in affected or not self.followed else defaults | {"followed": ()}
        )

    def unturned(self) -> "Scene":
        """Return the same picture, with every turn that the formula gives it made by the view."""
        if self.projection != PLANE or self._shows_places:
            return self
        standard, angle = self.formula.unturned()
        if not angle:  # Turning rounds the centre.
            return self.with_values(standard)
        view = {"center": self.center * cmath.rect(1, -angle), "rotation": self.rotation + angle}
        return self.with_values(standard | view)

    def _fit(self, center: complex | None) -> None:
        """Frame the whole set in a square, since a scene does not know the shape of its picture."""
        from animate.theory.extent import extent  # Late, because the theory loads NumPy.
        from animate.theory.framing import SQUARE, fitted

        check_flat(self.projection, f'height = "{FIT}"')
        found, height = fitted(extent(self.formula, self.escape_radius), self.rotation, SQUARE, center)
        vars(self).update(center=found if center is None else center, height=height)

    def aimed_at(self, name: str, point: NamedPoint) -> complex:
        """Return the value of a parameter that is aimed at a named point. The centre is one of the view."""
        found = self.locate(point)
        if name != "center" or self.projection == PLANE:
            return found
        if not cmath.isfinite(shown := complex(self.view.projection.to_view(found))):
            raise InputError(
                f"the projection does not show {point.name}()", "Change tilt, or the projection."
            )
        return shown

    def locate(self, point: NamedPoint) -> complex:
        """Return the place in the plane of a named point, such as a satellite."""
        if self.map is not None:
            fault = f"the point {point.name}() needs the built-in family, and this scene has its own map"
            raise InputError(fault, 'Give the point in digits, or set map = "none".')
        return point.locate(self)

    def with_values(self, values: dict[str, Any]) -> "Scene":
        """Return a copy with other values. Unlike `dataclasses.replace`, it does not read or check them."""
        scene = object.__new__(Scene)
        vars(scene).update(vars(self), **values)
        return scene

    def _repr_png_(self) -> bytes:
        """Return the picture that Jupyter shows."""
        from PIL import Image

        # By name, because pictures are a layer above scenes.
        pixels = importlib.import_module("animate").still(self, size=(640, 360))
        png = io.BytesIO()
        Image.fromarray(pixels).save(png, "PNG")
        return png.getvalue()


def _check_map_count(values: dict[str, Any]) -> None:
    names = (*MAP_PARAMETERS, "map")
    counts = {name: len(values[name]) for name in names if isinstance(values.get(name), tuple)}
    if len(set(counts.values())) > 1:
        lists = " but ".join(f"{name} has {count}" for name, count in counts.items())
        raise InputError(
            f"the lists disagree on the number of maps: {lists}",
            "Give each list one entry a map, or a single value for all maps.",
        )
