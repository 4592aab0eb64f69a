"""How a mark is declared: one class gives its table's name, its help and its options."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, TypeVar, dataclass_transform

from animate.model.marks.unmeasured import Areas, ViewArea, Waiting, areas_in, citing, measured
from animate.parsing.kinds import Flag, Kind, Setting


@dataclass(frozen=True)
class Option:
    """Makes a mark's field a setting of its table: `steps: Annotated[float, Option(...)] = 12`.

    A field with no default is required. A field with no `Option` is filled in by the timeline.
    """

    kind: Kind
    help: str
    moves: bool = False
    """Whether it may be an expression in `t` and the film's other quantities."""


@dataclass(frozen=True)
class TimeOption:
    """An `Option` that is a time of the film, and may use the names of keys."""

    help: str


@dataclass(frozen=True)
class UnmeasuredOption(Waiting):
    """The expression of an option, or the list of them, that waits for an area."""

    name: str
    written: Any
    where: tuple[str, float] = field(default=("", 0.0), compare=False, repr=False)
    """For errors: the option's place, and the time."""

    def areas(self) -> Iterator[ViewArea]:
        return areas_in(self.written)

    def measured(self, areas: Areas) -> Any:
        return measured(self.written, areas)


@dataclass(frozen=True)
class FileOption:
    """An `Option` that is written as a path, and whose field holds what `read` makes of the file."""

    read: Callable[[Path], Any]
    help: str


class Margins(NamedTuple):
    """Shares of the frame's height and width, along its edges."""

    top: float
    right: float
    bottom: float
    left: float

    def inside(self, size: tuple[int, int]) -> tuple[int, int, tuple[int, int]]:
        """Return the left, the top and the size in pixels of what they leave of a frame."""
        left, top = round(self.left * size[0]), round(self.top * size[1])
        width, height = round((1 - self.right) * size[0]) - left, round((1 - self.bottom) * size[1]) - top
        return left, top, (max(width, 1), max(height, 1))


NO_MARGINS = Margins(0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True, kw_only=True)
class Mark(Waiting):
    """Something drawn over the picture. A mark and a scene together decide the mark's pixels."""

    table: ClassVar[str]
    help: ClassVar[str]
    whole_frame: ClassVar[bool] = False
    """Whether among panels it shows once, and not in each of them."""
    until_next: ClassVar[bool] = False
    """Whether, with no `until`, it lasts until the next of its table in the same position."""
    may_rest: ClassVar[bool] = False
    """Whether it draws nothing in some scenes, for which its drawing function raises InputError."""

    is_text: ClassVar[bool] = False
    """Whether it is among the words of a slide, which `text = false` leaves out."""

    plate: Annotated[bool, Option(Flag(), "Put a plate of the ground's colour behind its text.")] = True
    opacity: float = 1.0
    lifted: int = 0
    """Unless 0, the number by which a deck sets this card itself. It keeps its room, and is not drawn."""
    safe_area: Margins = NO_MARGINS
    """The margins of the frame that its text keeps out of."""
    place: str = field(default="", compare=False, repr=False)
    """For warnings: where an annotation's table was written."""
    lost: str = field(default="", compare=False, repr=False)
    """For warnings: the point that it can no longer show, in words that follow its table's name."""
    unmeasured: tuple[UnmeasuredOption, ...] = ()
    """The options that hold a stand-in until their areas are measured."""
    panel_aspect: float | None = None
    """On a panel, the width by the height of the view in which its areas are measured."""

    def areas(self) -> Iterator[ViewArea]:
        return areas_in(tuple(vars(self).values()))

    def measured(self, areas: Areas) -> "Mark":
        values = {name: measured(value, areas) for name, value in vars(self).items() if any(areas_in(value))}
        for option in self.unmeasured:
            declared = self.options()[option.name]
            assert isinstance(declared, Option)
            with citing(*option.where):
                values[option.name] = Setting(option.name, declared.kind, None, "").read(
                    option.measured(areas)
                )
        return replace(replace(self, **values), unmeasured=(), panel_aspect=None) if values else self

    @classmethod
    def options(cls) -> dict[str, Option | FileOption | TimeOption]:
        notes = ((each.name, note) for each in fields(cls) for note in getattr(each.type, "__metadata__", ()))
        return {name: note for name, note in notes if isinstance(note, Option | FileOption | TimeOption)}

    @classmethod
    def takes_font(cls) -> bool:
        """Say whether the mark sets words or numbers, and so is given the film's `font`."""
        return "font" in cls.__dataclass_fields__

    @classmethod
    def check_options(cls, options: dict[str, Any]) -> None:
        """Raise InputError if options that are each right do not go together."""

    @classmethod
    def completed(cls, options: dict[str, Any]) -> dict[str, Any]:
        """Return the options as the mark holds them, given them with their files read."""
        return options


MARK_TYPES: dict[str, type[Mark]] = {}
"""Each mark's class by the name of its table. Marks are drawn in this order, which is that of declaring."""

M = TypeVar("M", bound=Mark)


@dataclass_transform(frozen_default=True, kw_only_default=True)
def declare(table: str, help: str) -> Callable[[type[M]], type[M]]:
    """Make a class a frozen dataclass, and the timeline's table `[[table]]`."""

    def declared(mark: type[M]) -> type[M]:
        mark.table, mark.help = table, help
        MARK_TYPES[table] = dataclass(frozen=True, kw_only=True)(mark)
        return mark

    return declared
