"""Other programs' location files, as timelines that zoom to the place."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

from animate.errors import InputError, RenderWarning
from animate.locations.fractint import read_par
from animate.locations.fraktaler import read_f3, read_kfr
from animate.locations.location import Location
from animate.locations.ultra_fractal import read_upr
from animate.locations.zoom import zoom_to
from animate.timeline.decoding import read_text

__all__ = ["import_zoom", "is_location_file"]

_READERS: dict[str, Callable[[str, str | None], Location]] = {
    ".kfr": lambda text, _: read_kfr(text),
    ".f3.toml": lambda text, _: read_f3(text),
    ".par": read_par,
    ".upr": read_upr,
}
_NAME = re.compile(rf"(.+?)({'|'.join(map(re.escape, _READERS))})(?:#([^/\\]+))?", re.IGNORECASE | re.DOTALL)


def is_location_file(name: str) -> bool:
    """Whether `name` has the ending of a location file, which `#entry` may follow."""
    return _NAME.fullmatch(name) is not None


def import_zoom(name: str) -> tuple[str, str]:
    """The file's name without its ending, and the text of a timeline that zooms to its place."""
    found = _NAME.fullmatch(name)
    assert found, "is_location_file comes first"
    path, stem = Path(found[1] + found[2]), Path(found[1]).name
    try:
        location = _READERS[found[2].lower()](_text_of(path), found[3])
        text = zoom_to(location, stem)
    except InputError as error:
        place = f"{path}:{error.place}" if error.place.isdigit() else error.place or str(path)
        raise InputError(error.fault, error.remedy, place) from None
    for note in location.notes:
        warnings.warn(f"{path}: {note}", RenderWarning, stacklevel=2)
    return stem, text


def _text_of(path: Path) -> str:
    try:
        text = read_text(path)
    except InputError as error:
        if not error.place:  # Only a fault of encoding has a line.
            raise
        # These programs write the system's code page. Only names and comments can be misread.
        text = path.read_bytes().decode("cp1252", "replace")
    # DOS ends a text with Ctrl-Z.
    return re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff").partition("\x1a")[0])
