"""Measuring each area once. The numbers are kept in memory, and beside the compiled programs on disk."""

import hashlib
import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress

from animate.backend import find_backend
from animate.backend.executables import entry_of
from animate.kernel import Engine
from animate.model.marks.unmeasured import ViewArea
from animate.sampling.areas import measure_area

_MOST_REMEMBERED = 20_000
_BATCH = 16
"""This many areas are measured between two writes to the cache, so that an interruption loses few."""

_remembered: dict[ViewArea, float] = {}
_remembering = threading.Lock()


def areas_of(
    wanted: Iterable[ViewArea], on_area: Callable[[], object] = lambda: None
) -> dict[ViewArea, float]:
    """Return the value of each area. `on_area` is called as each becomes known, and may raise to stop.

    They are measured on the CPU, so a film's numbers do not depend on the device that draws it.
    """
    with _remembering:
        known = {area: _remembered.get(area) for area in wanted}
    found = {area: value for area, value in known.items() if value is not None}
    missing = [area for area in known if area not in found]
    for _ in found:
        on_area()
    for first in range(0, len(missing), _BATCH):
        found |= _stored_or_measured(missing[first : first + _BATCH], on_area)
    if missing:
        with _remembering:
            if len(_remembered) > _MOST_REMEMBERED:
                _remembered.clear()
            _remembered.update(found)
    return found


def are_known(areas: Iterable[ViewArea]) -> bool:
    """Tell whether this process has all these areas at hand."""
    with _remembering:
        return all(area in _remembered for area in areas)


def forget_areas() -> None:
    """Drop the areas that this process holds in memory."""
    with _remembering:
        _remembered.clear()


def _stored_or_measured(areas: list[ViewArea], on_area: Callable[[], object]) -> dict[ViewArea, float]:
    names = [hashlib.sha256(repr(area).encode()).digest()[:16] for area in areas]
    stored: dict[bytes, float] = {}
    with _database() as database:
        stored |= database.execute(f"SELECT * FROM areas WHERE name IN ({','.join('?' * len(names))})", names)
    backend = find_backend("cpu")

    def value(named: tuple[ViewArea, bytes]) -> float:
        area, name = named
        found = stored[name] if name in stored else measure_area(area, Engine(backend))
        on_area()
        return found

    with backend.explaining_failures():
        values = backend.each(value, zip(areas, names, strict=True))
    if len(stored) < len(names):
        with _database() as database:
            database.executemany(
                "INSERT OR REPLACE INTO areas VALUES (?, ?)", zip(names, values, strict=True)
            )
    return dict(zip(areas, values, strict=True))


@contextmanager
def _database() -> Iterator[sqlite3.Connection]:
    """Open the stored areas of this version of the code. After a fault they are only measured again."""
    path = entry_of("areas")
    try:
        database = _opened(str(path or ":memory:"))
    except sqlite3.Error as error:
        if path and not isinstance(error, sqlite3.OperationalError):  # It is damaged, and not just busy.
            with suppress(OSError):
                path.unlink()
        database = _opened(":memory:")
    with suppress(sqlite3.Error), closing(database), database:
        yield database


def _opened(name: str) -> sqlite3.Connection:
    database = sqlite3.connect(name)
    try:
        database.execute("CREATE TABLE IF NOT EXISTS areas (name BLOB PRIMARY KEY, value REAL)")
    except sqlite3.Error:
        database.close()
        raise
    return database
