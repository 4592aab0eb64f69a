"""Where an output goes, and writing it so that it is complete or absent."""

import os
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from animate.errors import InputError, RenderError

_STAGE = ".petalreel-part-"
_ABANDONED_S = 24 * 3600


def default_path(name: str, ending: str) -> Path:
    """Where the output of the timeline called `name` goes unless the user says otherwise."""
    return Path("renders", name + ending)


def check_folder(folder: Path) -> None:
    """Make `folder`, or say before any work that nothing can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with stage(folder):
            pass
    except OSError as error:
        cause = "a file is in the way" if isinstance(error, FileExistsError) else error.strerror
        raise InputError(f"cannot write in this folder ({cause})", "Choose another.", str(folder)) from error


def check_file(path: Path) -> None:
    check_folder(path.parent)
    try:
        taken = path.exists() and not path.is_file()
    except OSError as error:
        raise InputError(f"cannot use this name ({error.strerror})", "Choose another.", str(path)) from error
    if taken:
        raise InputError("this is not an ordinary file", "Choose another name for the output.", str(path))


def unwritten(out: str | os.PathLike[str], error: Exception) -> RenderError:
    """What to tell the user when `error` has stopped the render of `out`."""
    cause = getattr(error, "strerror", None) or error
    return RenderError(
        f"{out} was not written: {cause}. Finished segments are kept, so the same command carries on."
    )


@contextmanager
def stage(folder: Path) -> Iterator[Path]:
    """A hidden folder for unfinished work inside `folder`, so that a rename can publish it."""
    for leftover in folder.glob(f"{_STAGE}*"):
        with suppress(OSError):
            newest = max(path.stat().st_mtime for path in (leftover, *leftover.iterdir()))
            if time.time() - newest > _ABANDONED_S:
                shutil.rmtree(leftover)
    hidden = folder / f"{_STAGE}{secrets.token_hex(6)}"
    hidden.mkdir()
    try:
        yield hidden
    finally:
        shutil.rmtree(hidden, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A file to write, which takes the place of `path` only if the block ends well."""
    path = path.resolve()
    with stage(path.parent) as hidden:
        part = hidden / f"part{path.suffix}"
        yield part
        with part.open("r+b") as file:
            os.fsync(file.fileno())
        part.replace(path)
