"""The files that go with a shipped timeline, such as its music."""

import filecmp
import shutil
from pathlib import Path

from animate.files import Guard
from animate.timeline.interface import manuscript_of
from animate.timeline.loading import load
from animate.timeline.sound_format import NO_SPEAKER


def copy_companions(example: Path, folder: Path, force: bool = False) -> list[Path]:
    """Copy into `folder` the files that a shipped timeline names, and return those that were not there."""
    copied = []
    for source in manuscript_of(load(example, {"speaker": NO_SPEAKER})).named_files:
        target = folder / source.name
        if not (target.is_file() and filecmp.cmp(source, target, shallow=False)):
            guard = Guard(force=force)
            guard.check(target)
            with guard.writing(target) as part:
                shutil.copyfile(source, part)
            copied.append(target)
    return copied
