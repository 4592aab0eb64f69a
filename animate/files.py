"""Writing a file so that it is complete or absent."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_SCRATCH = ".petalreel-part-"
_ABANDONED_S = 24 * 3600


@contextmanager
def scratch_folder(folder: Path) -> Iterator[Path]:
    """A hidden folder for unfinished work inside `folder`, so that a rename can publish it."""
    for leftover in folder.glob(f"{_SCRATCH}*"):
        with suppress(OSError):
            newest = max(path.stat().st_mtime for path in (leftover, *leftover.iterdir()))
            if time.time() - newest > _ABANDONED_S:
                shutil.rmtree(leftover)
    hidden = folder / f"{_SCRATCH}{secrets.token_hex(6)}"
    hidden.mkdir()
    try:
        yield hidden
    finally:
        shutil.rmtree(hidden, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only if the block ends well."""
    path = path.resolve()
    with scratch_folder(path.parent) as hidden:
        part = hidden / f"part{path.suffix}"
        yield part
        with part.open("r+b") as file:
            os.fsync(file.fileno())
        part.replace(path)
