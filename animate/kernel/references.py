"""Reference orbits, each followed once: kept in memory, lengthened on demand, and stored for a later run."""

import hashlib
import os
import zipfile
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import cache
from pathlib import Path

import numpy as np

from animate import limits
from animate.backend import executables
from animate.files import replacing
from animate.formulas import power_reference, precise
from animate.formulas.power_reference import Reference, ReferencePoints

_CHUNK = 4096
# A shorter orbit is followed about as fast as it is read.
_WORTH_STORING = 2 * _CHUNK
_PROGRESS_AFTER_S = 2
_KEPT_ORBITS = 2 * limits.MAPS


class _Followed:
    """As much of a reference orbit as is known."""

    def __init__(self) -> None:
        self.points = ReferencePoints(np.empty(0, complex), np.empty(0), np.empty(0))
        self.state: bytes | None = None
        """See `Reference.follow`. It is None before the orbit has begun, and empty once it has ended."""

    def lacks(self, length: int) -> bool:
        return self.state != b"" and len(self.points.z) < length

    def lengthen(self, reference: Reference, length: int, check_running: Callable[[], None]) -> None:
        from tqdm import tqdm  # Late, since a still that needs no reference starts sooner without it.

        known = len(self.points.z)
        state = self.state
        chunks = []
        # The bar shows only on a terminal.
        with tqdm(
            desc="reference orbit", total=length, initial=known, unit=" steps", unit_scale=True,
            leave=False, delay=_PROGRESS_AFTER_S, disable=None,
        ) as progress:  # fmt: skip
            while state != b"" and known < length:
                check_running()
                chunk, state = reference.follow(known, state, min(_CHUNK, length - known))
                chunks.append(chunk)
                known += len(chunk.z)
                progress.update(len(chunk.z))
        self.points, self.state = self.points.joined(*chunks), state

    def load(self, path: Path) -> None:
        """Take what is stored, if it is whole and longer."""
        with ExitStack() as stack, suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile):
            stored = np.load(stack.enter_context(path.open("rb")))
            points = ReferencePoints(*(stored[name] for name in ReferencePoints._fields))
            state = stored["state"].tobytes()
            if len(points.z) > len(self.points.z):
                self.points, self.state = points, state
            os.utime(path)  # The cache drops the entries that have been unused for longest.

    def store(self, path: Path) -> None:
        # Without its entry, the next run is only slower.
        with suppress(OSError), replacing(path) as part, part.open("wb") as file:
            np.savez(file, state=np.frombuffer(self.state or b"", np.uint8), **self.points._asdict())


_kept: dict[Reference, _Followed] = {}
"""The orbits that are kept in memory. The most recently used comes last."""


def _followed(reference: Reference) -> _Followed:
    """Return the kept orbit of a reference, or a new one. The oldest are dropped to make room."""
    followed = _kept.pop(reference, None) or _Followed()
    while (
        len(_kept) >= _KEPT_ORBITS
        or sum(len(each.points.z) for each in _kept.values()) > limits.REFERENCE_STEPS
    ):
        del _kept[next(iter(_kept))]
    return _kept.setdefault(reference, followed)


def reference_points(
    reference: Reference, length: int, check_running: Callable[[], None], *, kept: bool
) -> ReferencePoints:
    """Return the first `length` points, or fewer if the orbit ends. Calls with `kept` must not overlap."""
    followed = _followed(reference) if kept else _Followed()
    path = _path(reference) if kept and length >= _WORTH_STORING else None
    if path and followed.lacks(length):
        followed.load(path)
    if followed.lacks(length):
        # It goes further than asked, so that a slowly rising limit does not store it anew for every frame.
        followed.lengthen(reference, max(length, len(followed.points.z) * 5 // 4), check_running)
        if path:
            followed.store(path)
    return ReferencePoints(*(column[:length] for column in followed.points))


def _path(reference: Reference) -> Path | None:
    """Return the orbit's file. It lies beside the compiled programs, so that the cache's limit covers it."""
    name = hashlib.sha256(_source() + repr(reference).encode()).hexdigest()[:32]
    folder = executables.cache_folder()
    return folder and folder / f"{name}-orbit-cache"


@cache
def _source() -> bytes:
    """Return the code that computes reference orbits, so that a change of it outdates the stored ones."""
    return b"".join(Path(module.__file__ or "").read_bytes() for module in (power_reference, precise))
