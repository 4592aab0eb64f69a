"""Finished segments and compiled kernels, kept between runs.

segments/CHECKSUM-NAME   shared by all renders; any of them may be deleted at any moment
compiled/                programs and measured areas, which are as disposable
sound/HASH-sound.*       spoken lines, what was measured of recordings, and mixes
written/CHECKSUM-output  says that petalreel wrote a file with this checksum, in a format that takes no seal
runs/ID/NAME             one render's own hard links to its segments, which outlive such a deletion
runs/ID.lock             held while that render lives
"""

import hashlib
import math
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from animate.caching import home, subfolder
from animate.errors import InputError

_DEFAULT_GB = 5.0
# Only files named in these ways are ever deleted, even if the cache is pointed at a folder in use.
_HEX = "[0-9a-f]" * 16
_SEGMENTS = f"segments/{_HEX}-{_HEX * 2}.*"
_COMPILED = f"compiled/*{_HEX * 2}-cache"
_WRITTEN = f"written/{_HEX}-output"
_SOUND = f"sound/{_HEX * 2}-sound.*"
_RUN = "petalreel-"
_LOCKS = f"runs/{_RUN}{_HEX}.lock"


def limit_bytes() -> int:
    text = os.environ.get("PETALREEL_CACHE_GB") or str(_DEFAULT_GB)
    with suppress(ValueError):
        if 0 <= (limit := float(text) * 1e9) < math.inf:
            return round(limit)
    raise InputError(f"{text!r} is not a number of gigabytes", "Set one such as 20.", "PETALREEL_CACHE_GB")


def note_written(path: Path) -> None:
    """Remember an output that has no room for a seal, such as a CSV file, so that it may be replaced."""
    with suppress(InputError, OSError):
        (subfolder("written") / f"{_checksum(path)}-output").write_bytes(b"\n")


def was_written(path: Path) -> bool:
    """Tell whether a file is byte for byte one that `note_written` was given."""
    try:
        return path.is_file() and (home() / "written" / f"{_checksum(path)}-output").exists()
    except OSError:
        return False


def size_bytes() -> int:
    return sum(status.st_size for _, status in _entries())


def trim(limit: int, spared: frozenset[Path] = frozenset()) -> None:
    """Delete what dead renders left behind, then the least recently used entries beyond `limit` bytes."""
    _remove_dead_runs()
    total = 0
    for path, status in sorted(_entries(), key=lambda entry: -entry[1].st_mtime):
        total += status.st_size
        if total > limit and path not in spared:
            _discard(path)


class RunFolder:
    """One render's own folder, which holds the segments that it has claimed or drawn."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._shared = subfolder("segments")
        self._known = {path.name.partition("-")[2]: path for path in home().glob(_SEGMENTS)}

    def claim(self, names: set[str]) -> set[str]:
        """Bring in those of the named segments that the cache holds intact, and make room for the rest."""
        claimed = {name for name in names & self._known.keys() if self._claim(name)}
        trim(limit_bytes(), spared=frozenset(self._known[name] for name in claimed))
        return claimed

    def share(self, name: str) -> None:
        """Put a segment that was just written to this folder in the cache."""
        own = self.folder / name
        link = self.folder / f"{name}.link"
        _link(own, link)
        link.replace(self._shared / f"{_checksum(own)}-{name}")

    def _claim(self, name: str) -> bool:
        shared, own = self._known[name], self.folder / name
        with suppress(OSError):
            os.utime(shared)
            _link(shared, own)
            if shared.name.startswith(_checksum(own)):
                return True
            _discard(shared)
        _discard(own)
        return False


@contextmanager
def open_run() -> Iterator[RunFolder]:
    from filelock import FileLock

    folder = subfolder("runs") / f"{_RUN}{secrets.token_hex(8)}"
    lock = folder.with_suffix(".lock")
    try:
        with FileLock(lock):
            folder.mkdir()
            yield RunFolder(folder)
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        _discard(lock)


def _remove_dead_runs() -> None:
    from filelock import FileLock

    for lock in home().glob(_LOCKS):
        folder = lock.with_suffix("")
        # A run makes its folder only once it holds the lock; a lock that is held raises an OSError here.
        with suppress(OSError):
            if folder.exists():
                with FileLock(lock, blocking=False):
                    shutil.rmtree(folder)
                _discard(lock)


def _entries() -> Iterator[tuple[Path, os.stat_result]]:
    for path in [path for kind in (_SEGMENTS, _COMPILED, _WRITTEN, _SOUND) for path in home().glob(kind)]:
        with suppress(FileNotFoundError):
            yield path, path.stat()


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]


def _link(source: Path, target: Path) -> None:
    try:
        target.hardlink_to(source)
    except OSError:
        # Memory sticks and some network disks have no hard links.
        shutil.copyfile(source, target)


def _discard(path: Path) -> None:
    # Another render may have been quicker, and Windows keeps a file that is open.
    with suppress(OSError):
        path.unlink()
