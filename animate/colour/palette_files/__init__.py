"""Reading the palette files of Fractint, Ultra Fractal and GIMP. Opacity is ignored in all of them."""

import codecs
import re
from pathlib import Path

from animate import limits
from animate.colour.palette_files.colour_lists import read_gpl, read_map
from animate.colour.palette_files.gimp_gradient import read_ggr
from animate.colour.palette_files.lines import Line
from animate.colour.palette_files.ultra_fractal import read_ugr
from animate.errors import InputError

_SINGLE_READERS = {".map": read_map, ".ggr": read_ggr, ".gpl": read_gpl}
SUFFIXES = (".ugr", *_SINGLE_READERS)


def read_palette(path: Path, entry: str | None = None) -> tuple[str, ...]:
    """From 2 to 256 evenly spaced `#rrggbb` stops. `entry` names a gradient of a .ugr, if not its first."""
    suffix = path.suffix.lower()
    try:
        if suffix not in SUFFIXES:
            raise InputError("this is no kind of palette file", f"Use one of: {', '.join(SUFFIXES)}.")
        if suffix != ".ugr" and entry is not None:
            raise InputError(f"a {suffix} file holds only one palette", "Leave out the name of the entry.")
        lines = _read_lines(path)
        colours = read_ugr(lines, entry) if suffix == ".ugr" else _SINGLE_READERS[suffix](lines)
    except InputError as error:
        raise error.at(str(path)) from None
    count = min(max(len(colours), 2), limits.COLOURS)
    stops = (colours[round(index * (len(colours) - 1) / (count - 1))] for index in range(count))
    return tuple("#" + bytes(int(255 * level + 0.5) for level in stop).hex() for stop in stops)


def _read_lines(path: Path) -> list[Line]:
    """The lines that are not blank, of which there is at least one."""
    try:
        if not path.is_file():
            raise InputError("there is no such palette file", "Check the path, which starts at the timeline.")
        with path.open("rb") as file:
            data = file.read(limits.PALETTE_BYTES + 1)
    except OSError as error:
        raise InputError(f"the file cannot be read ({error.strerror})", "Check its permissions.") from None
    if len(data) > limits.PALETTE_BYTES:
        fault = f"the file is longer than the limit of {limits.PALETTE_BYTES:,} bytes"
        raise InputError(fault, "Save the palette in a file of its own.")
    # DOS marks the end of a file with Ctrl-Z, and what follows is padding.
    text = _decode(data).partition("\x1a")[0].rstrip("\0")
    if "\0" in text or data.startswith(b"\x89PNG"):
        raise InputError("this is not a text file", f"Export the palette as {', '.join(SUFFIXES)}.")
    numbered = enumerate(map(str.strip, re.split(r"\r*\n|\r", text)), 1)
    if lines := [Line(line, str(path), number) for number, line in numbered if line]:
        return lines
    raise InputError("the file is empty", "Save the palette again.")


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if data[:2].count(0) == 1:  # The first character is ASCII, so a zero beside it means UTF-16.
        return data.decode("utf-16-le" if data[0] else "utf-16-be", "replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        # Most of these files are older than UTF-8. A wrong guess spoils only names, never a colour.
        return data.decode("cp1252", "replace")
