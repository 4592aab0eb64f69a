"""Values that wait for an area to be measured.

A timeline makes its frames without following any orbit. So a frame holds what is to be measured, and a
stand-in by which it can be checked and laid out. `overlay.measuring` puts the numbers in.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from animate.errors import InputError
from animate.model.scene import Scene
from animate.parsing.expression import evaluate_quantity
from animate.parsing.spelling import shown

if TYPE_CHECKING:
    from animate.theory.growth import Sector


@dataclass(frozen=True)
class ViewArea:
    """The area of the points in view whose step or period is `k`. `aspect` is the view's width by height."""

    scene: Scene
    aspect: float
    k: int
    fits_shorter: bool = False
    """Whether the scene's `height` measures the view's shorter side."""
    sectors: "tuple[Sector, ...]" = ()
    """If there are any, they take the place of the view."""

    @classmethod
    def of(cls, scene: Scene, aspect: float, k: int, fits_shorter: bool = False) -> "ViewArea":
        """Return it with only what its value depends on, so that equal areas are measured once."""
        if scene.method != "escape":
            counted: dict[str, Any] = {"method": "period"}
        else:
            counted = {"iterations": min(k or scene.iterations, scene.iterations)}
        return cls(scene.only("orbit", "view").with_values(counted), aspect, k, fits_shorter)

    def shaped(self, aspect: float | None) -> "ViewArea":
        """Return the same area in a view of another shape, if one is given."""
        return replace(self, aspect=aspect) if aspect and not self.sectors else self


Areas = Mapping[ViewArea, float]


class Waiting(ABC):
    """A value that may hold areas which are still to be measured."""

    @abstractmethod
    def areas(self) -> Iterator[ViewArea]:
        """Yield those areas."""

    @abstractmethod
    def measured(self, areas: Areas) -> Any:
        """Return the value, given them."""


def areas_in(value: Any) -> Iterator[ViewArea]:
    """Yield the areas that a value waits for. It may be a tuple of values."""
    if isinstance(value, tuple):
        for entry in value:
            yield from areas_in(entry)
    elif isinstance(value, Waiting):
        yield from value.areas()


def measured(value: Any, areas: Areas) -> Any:
    """Return a value, or a tuple of them, with the areas put in."""
    if isinstance(value, tuple):
        return tuple(measured(entry, areas) for entry in value)
    return value.measured(areas) if isinstance(value, Waiting) else value


@contextmanager
def citing(place: str, t: float) -> Iterator[None]:
    """Give an error the place and the time of the value that is being worked out."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{error.fault} at t = {t:g} s", error.remedy, place) from None


def numeral(value: complex) -> str:
    """Write a number so that it can take the place of a name in an expression."""
    return f"({value.real!r}{value.imag:+}i)" if value.imag else f"({value.real!r})"


@dataclass(frozen=True)
class Substituted(Waiting):
    """An expression in which every name but those of areas has been replaced by its present value."""

    parts: tuple[str | ViewArea, ...]
    written: str = field(default="", compare=False, repr=False)
    """For errors: the expression as the user wrote it."""

    def areas(self) -> Iterator[ViewArea]:
        return (part for part in self.parts if isinstance(part, ViewArea))

    def measured(self, areas: Areas) -> str:
        return "".join(numeral(areas[part]) if isinstance(part, ViewArea) else part for part in self.parts)

    def value(self, areas: Areas) -> complex:
        """Return its value, which is a float if it is real."""
        text = self.measured(areas)
        try:
            value = evaluate_quantity(text)
        except InputError as error:
            raise self.reworded(error, text) from None
        return value if abs(value.imag) > 1e-15 * abs(value.real) else value.real

    def reworded(self, error: InputError, text: str) -> InputError:
        """Return an error about `text`, the measured expression, in the user's own words."""
        fault = error.fault.replace(shown(text), shown(self.written))
        return InputError(re.sub(",? at column [0-9]+", "", fault), error.remedy)
