"""What the readers of palette files share: the lines that they take, and the colours that they give."""

from typing import NamedTuple

from animate import limits
from animate.errors import InputError
from animate.parsing.spelling import shown

Levels = tuple[float, ...]
"""Red, green and blue as sRGB encodes them, from 0 to 1."""

POSITIONS = tuple(index / (limits.COLOURS - 1) for index in range(limits.COLOURS))
"""Where a continuous gradient is sampled, from 0 to 1."""


class NumberedLine(NamedTuple):
    text: str
    number: int

    def error(self, fault: str, remedy: str) -> InputError:
        return InputError(fault, remedy, str(self.number))


def lines_of(text: str) -> list[NumberedLine]:
    """Return the lines that are not blank."""
    return [
        NumberedLine(line, number) for number, line in enumerate(map(str.strip, text.split("\n")), 1) if line
    ]


def hexadecimal(colour: Levels) -> str:
    return "#" + bytes(int(255 * level + 0.5) for level in colour).hex()


def stops_of(colours: list[Levels]) -> tuple[str, ...]:
    """Return from 2 to 256 evenly spaced `#rrggbb` stops."""
    count = min(max(len(colours), 2), limits.COLOURS)
    return tuple(hexadecimal(colours[round(n * (len(colours) - 1) / (count - 1))]) for n in range(count))


def after_gimp_header(lines: list[NumberedLine], kind: str) -> list[NumberedLine]:
    """Return the lines of a GIMP "Gradient" or "Palette", without its header, fields and comments."""
    first, *rest = lines
    if first.text.lower().split()[1:2] != [kind.lower()]:
        raise first.error(
            f"{shown(first.text)} does not start a GIMP {kind.lower()}", f"Start with: GIMP {kind}"
        )
    skipped = ("#", "name:", "columns:", "channels:", "description:")
    return [line for line in rest if not line.text.lower().startswith(skipped)]
