"""Writing a timeline's file, whole or not at all, without losing what was there.

A script must be able to save to one path again and again, so nothing is refused. A timeline has no place for
a seal, since its file is just the text of `to_toml()`. So the cache notes what was saved, and any other file
is copied first. A cache that was cleared costs only one needless copy.
"""

import hashlib
import shutil
import warnings
from itertools import count
from pathlib import Path

from animate.errors import RenderError, RenderWarning
from animate.files import replacing
from animate.timeline.verdicts import Passed


def store(path: Path, text: str) -> None:
    """Write `text` to `path`. A file there is backed up, unless an earlier call wrote it just as it is."""
    saved, backup = Passed(), None
    try:
        path.absolute().parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as part:
            part.write_text(text, encoding="utf-8")
            new = _checksum(part)
            old = _checksum(path) if path.exists() and path.stat().st_size else None
            if old not in (None, new) and ("saved", path.resolve(), old) not in saved:
                backup = _backed_up(path)
    except OSError as error:
        raise RenderError(f"cannot write {path}: {error.strerror}") from error
    if new != old:  # Otherwise it may be the user's own text, which was only loaded and saved.
        saved.add([("saved", path.resolve(), new)])
    if backup:
        warnings.warn(
            f"{path}: the file that was here is kept as {backup.name}.", RenderWarning, stacklevel=3
        )


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _backed_up(path: Path) -> Path:
    """Copy a file to the first free name such as `talk.toml.1.bak`, and return that."""
    names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
    backup = next(name for name in names if not name.exists() and not name.is_symlink())
    with replacing(backup) as part:
        shutil.copy2(path, part)
    return backup
