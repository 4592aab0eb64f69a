"""The folder in which work is kept between runs. `film/cache.py` says what it holds, and trims it."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from animate.errors import InputError
from animate.files import replacing


def home() -> Path:
    from platformdirs import user_cache_path

    chosen = os.environ.get("PETALREEL_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("petalreel", appauthor=False)


def subfolder(name: str) -> Path:
    """Return a folder of the cache. Compiled kernels are code, so only the user may write there."""
    folder = home() / name
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"cannot keep the cache here ({error.strerror})", "Set PETALREEL_CACHE to a folder.", str(home())
        ) from error
    return folder


def kept_sound(recipe: object, ending: str, write: Callable[[Path], object]) -> Path:
    """Return the file that `recipe` decides. If the cache lacks it, `write` makes it."""
    path = subfolder("sound") / f"{hashlib.sha256(repr(recipe).encode()).hexdigest()[:32]}-sound{ending}"
    if not path.exists():
        with replacing(path) as part:
            write(part)
    with suppress(OSError):
        os.utime(path)  # The cache drops first what was used longest ago.
    return path
