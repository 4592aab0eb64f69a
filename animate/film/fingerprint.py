"""The versions of all the code that decides a frame's pixels."""

import hashlib
import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from animate.version import VERSION

_PACKAGE = Path(__file__).parents[1]
# Every part of the package, every extra and every library counts, unless it is named here as drawing nothing.
_OTHER_PARTS = {"cli", "preview", "slides", "sound", "timeline", "gallery"}
_OTHER_EXTRAS = {
    "all",
    "benchmarks",
    "cluster",
    "cuda",
    "dev",
    "preview",
    "slides",
    "test",
    "voice",
    "notebook",
}
_OTHER_LIBRARIES = {
    "filelock",
    "imageio-ffmpeg",
    "langcodes",
    "packaging",
    "platformdirs",
    "pysubs2",
    "tqdm",
    "typing-extensions",
}


@cache
def fingerprint() -> dict[str, str]:
    """Return the versions, by name, of petalreel's drawing code and of the libraries that it rests on.

    It is the same on every platform. ffmpeg's version is not, so it is left out.
    """
    versions: dict[str, str] = {}
    waiting = list(_names(_own_requirements()))
    while waiting:
        name = waiting.pop()
        if name not in versions and name not in _OTHER_LIBRARIES:
            with suppress(metadata.PackageNotFoundError):
                library = metadata.metadata(name)
                versions[name] = library["Version"]
                waiting += _names(line for line in library.get_all("Requires-Dist", []) if _is_common(line))
    return {"petalreel": f"{VERSION}+{_code_digest()}", **dict(sorted(versions.items()))}


def _code_digest() -> str:
    digest = hashlib.sha256()
    for parts in sorted(path.relative_to(_PACKAGE).parts for path in _PACKAGE.rglob("*") if path.is_file()):
        if parts[0] not in _OTHER_PARTS and not any(part.startswith((".", "__pycache__")) for part in parts):
            # git may change line ends on Windows.
            digest.update(_PACKAGE.joinpath(*parts).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]


def _own_requirements() -> list[str]:
    """Return what petalreel and its drawing extras require. A checkout's installed list may be stale."""
    with suppress(OSError, KeyError, tomllib.TOMLDecodeError):
        project = tomllib.loads((_PACKAGE.parent / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        if project["name"] == "petalreel":
            extras = project["optional-dependencies"]
            optional = [line for extra in extras.keys() - _OTHER_EXTRAS for line in extras[extra]]
            return [*project["dependencies"], *optional]
    return [line for line in metadata.requires("petalreel") or () if not _is_of_other_extra(line)]


def _is_of_other_extra(requirement: str) -> bool:
    if (marker := Requirement(requirement).marker) is None or marker.evaluate({"extra": ""}):
        return False
    return any(marker.evaluate({"extra": extra}) for extra in _OTHER_EXTRAS)


def _is_common(requirement: str) -> bool:
    """Tell whether a library needs this without any extra, and on every platform."""
    return not re.search(r";.*\b(extra|platform_\w+|sys_platform|os_name)\b", requirement)


def _names(requirements: Iterable[str]) -> Iterator[str]:
    return (canonicalize_name(Requirement(each).name) for each in requirements)
