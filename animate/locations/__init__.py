"""Other programs' location files, as timelines that zoom to the place."""

import re
import warnings
from collections.abc import Callable
from pathlib import Path

from animate.decoding import citing, foreign_text, read_bytes
from animate.errors import RenderWarning
from animate.locations.fractint import read_par
from animate.locations.fraktaler import read_f3, read_kfr
from animate.locations.location import Location
from animate.locations.ultra_fractal import read_upr
from animate.locations.zoom import zoom_to

__all__ = ["import_zoom", "is_location_file"]

_READERS: dict[str, Callable[[str, str | None, Path], Location]] = {
    ".kfr": lambda text, *_: read_kfr(text),
    ".f3.toml": lambda text, *_: read_f3(text),
    ".par": read_par,
    ".upr": lambda text, entry, _: read_upr(text, entry),
}
"""The reader for each ending. It takes the file's text, the wanted entry's name, and the file's folder."""
_NAME = re.compile(rf"(.+?)({'|'.join(map(re.escape, _READERS))})(?:#([^/\\]+))?", re.IGNORECASE | re.DOTALL)


def is_location_file(name: str) -> bool:
    """Tell whether `name` has the ending of a location file, which `#entry` may follow."""
    return _NAME.fullmatch(name) is not None


def import_zoom(name: str) -> tuple[str, str]:
    """Return the file's name without its ending, and the text of a timeline that zooms to its place."""
    found = _NAME.fullmatch(name)
    assert found, "is_location_file comes first"
    start, ending, entry = found.groups()
    path, stem = Path(start + ending), Path(start).name
    with citing(path):
        location = _READERS[ending.lower()](foreign_text(read_bytes(path, "location")), entry, path.parent)
        text = zoom_to(location, stem)
    for note in location.notes:
        warnings.warn(f"{path}: {note}", RenderWarning, stacklevel=2)
    return stem, text
