"""Where an output goes, how it is written, and whether it can be."""

import os
from pathlib import Path
from typing import Literal

from animate.errors import InputError, RenderError
from animate.files import Guard, scratch_folder
from animate.parsing.kinds import Choice, Flag, Setting
from animate.timeline import Timeline, manuscript_of

Embed = Literal["film", "source", "none"]
EMBED: tuple[Embed, ...] = ("film", "source", "none")


def guard_of(timeline: Timeline, force: bool) -> Guard:
    return Guard(manuscript_of(timeline).inputs, Setting("force", Flag(), False, "").read(force))


def read_embed(embed: str) -> Embed:
    return Setting("embed", Choice(EMBED), "film", "").read(embed)


def default_path(name: str, ending: str) -> Path:
    """Return where the output of the timeline called `name` goes unless the user says otherwise."""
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


def opaque_only(kind: str, remedy: str) -> InputError:
    """Return the refusal of a transparent ground by a `kind` of output that has no alpha channel."""
    return InputError(
        f"the {kind} format cannot hold a transparent ground",
        f"{remedy}, or remove 'transparent' from [video].",
    )


def unwritten(out: str | os.PathLike[str], error: Exception) -> RenderError:
    """Return what to tell the user when `error` has stopped the render of `out`."""
    cause = getattr(error, "strerror", None) or error
    return RenderError(
        f"{out} was not written: {cause}. Finished segments are kept, so the same command carries on."
    )
