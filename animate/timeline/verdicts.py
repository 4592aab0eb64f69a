"""What is known to be good from earlier runs, so that only what has changed is checked again."""

import hashlib
import sysconfig
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

from animate.caching import subfolder
from animate.errors import InputError

_MOST_BYTES = 2**20
_DIGEST_BYTES = 16


class Passed:
    """A set of values, each known by its `repr`. Without a cache it is empty, and checks are only slower."""

    def __init__(self) -> None:
        self._path, data = None, b""
        with suppress(InputError, OSError):
            self._path = subfolder("compiled") / f"{_installation()}-cache"
            data = self._path.read_bytes()
        self._known = {data[n : n + _DIGEST_BYTES] for n in range(0, len(data), _DIGEST_BYTES)}

    def __contains__(self, value: object) -> bool:
        return _digest(value) in self._known

    def add(self, values: Iterable[object]) -> None:
        if self._path and (new := set(map(_digest, values)) - self._known):
            is_full = len(self._known) * _DIGEST_BYTES > _MOST_BYTES
            with suppress(OSError), self._path.open("wb" if is_full else "ab") as file:
                file.write(b"".join(new))
            self._known = new if is_full else self._known | new


def _digest(value: object) -> bytes:
    return hashlib.sha256(repr(value).encode(errors="replace")).digest()[:_DIGEST_BYTES]


@cache
def _installation() -> str:
    """Return a name that changes with petalreel's code, and whenever a library or a font comes or goes."""
    package = Path(__file__).parents[1]
    paths = [Path(sysconfig.get_path("purelib")), *package.rglob("*.py"), *package.glob("tex/*.js")]
    return _digest(sorted((str(path), path.stat().st_mtime_ns) for path in paths)).hex()
