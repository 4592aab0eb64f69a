"""Where an output goes, and whether it can be written there."""

import os
from pathlib import Path

from animate.errors import InputError, RenderError
from animate.files import scratch_folder


def default_path(name: str, ending: str) -> Path:
    """Where the output of the timeline called `name` goes unless the user says otherwise."""
    return Path("renders", name + ending)


def check_folder(folder: Path) -> None:
    """Make `folder`, or say before any work that nothing can be written there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with scratch_folder(folder):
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


def opaque_only(kind: str, remedy: str) -> InputError:
    """The refusal of a transparent ground by a `kind` of output that has no alpha channel."""
    return InputError(
        f"the {kind} format cannot hold a transparent ground",
        f"{remedy}, or remove 'transparent' from [video].",
    )


def unwritten(out: str | os.PathLike[str], error: Exception) -> RenderError:
    """What to tell the user when `error` has stopped the render of `out`."""
    cause = getattr(error, "strerror", None) or error
    return RenderError(
        f"{out} was not written: {cause}. Finished segments are kept, so the same command carries on."
    )
