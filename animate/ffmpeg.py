"""Running the ffmpeg that imageio-ffmpeg brings, with its exit status checked."""

import subprocess
from fractions import Fraction
from functools import cache
from pathlib import Path

from animate.errors import RenderError

NO_DECODER = "none"
"""Given this list of allowed decoders, ffmpeg complains of each that it wanted, and goes on."""
UNDECODED = ("-skip_frame", "all")
"""These options suit a video that is only copied. Decoding its first picture would take most of the time."""


def url(path: Path) -> str:
    """Return `path` in a form that ffmpeg cannot take for an option or a protocol."""
    return f"file:{path.absolute()}"


def source(path: Path) -> list[str]:
    """Return the arguments that read a user's file. If it is a playlist, it cannot lead to the network."""
    return ["-protocol_whitelist", "file", "-i", url(path)]


def command(*arguments: str, strict: bool = True) -> list[str]:
    """Return a command line that runs ffmpeg quietly. Unless `strict`, it skips over damaged input."""
    from imageio_ffmpeg import get_ffmpeg_exe

    return [get_ffmpeg_exe(), "-nostdin", "-y", *["-xerror"] * strict, "-v", "error", *arguments]


@cache
def version() -> str:
    return run("-version").partition(" Copyright")[0]


def run(*arguments: str, folder: Path | None = None, strict: bool = True) -> str:
    """Run ffmpeg in `folder` and return what it printed."""
    return finished(*arguments, folder=folder, strict=strict).stdout.decode(errors="replace")


def finished(
    *arguments: str, folder: Path | None = None, strict: bool = True
) -> subprocess.CompletedProcess[bytes]:
    """Run ffmpeg in `folder`, and return the process with what it printed and complained of."""
    done = subprocess.run(command(*arguments, strict=strict), cwd=folder, capture_output=True, check=False)
    if done.returncode:
        raise RenderError(f"ffmpeg failed: {cause(done.stderr, done.returncode)}")
    return done


def cause(stderr: bytes, status: int) -> str:
    """Say why ffmpeg failed, by its first complaint or else by its exit status."""
    lines = stderr.decode(errors="replace").strip().splitlines()
    harmless = f"not on whitelist '{NO_DECODER}'", "Last message repeated"
    complaints = [line for line in lines if not any(words in line for words in harmless)]
    return complaints[0].split("] ")[-1].rstrip(".") if complaints else f"it ended with status {status}"


def packets(path: Path) -> list[tuple[Fraction, Fraction]]:
    """Return the start and the end, in seconds, of each packet of the first video stream."""
    listing = _listing(path)
    tick_s = next(Fraction(line.split()[-1]) for line in listing if line.startswith("#tb"))
    rows = (map(int, line.split(",")[2:4]) for line in listing if not line.startswith("#"))
    return sorted((start * tick_s, (start + length) * tick_s) for start, length in rows)


def video_header(path: Path) -> list[str]:
    """Return what joined files must share: the codec, size, time base and a checksum of the parameters."""
    return [line for line in _listing(path) if line.startswith("#") and not line.startswith("#software")]


def _listing(path: Path) -> list[str]:
    """Return lines that describe the video stream, each starting with #, and then one for each packet."""
    return run(*UNDECODED, *source(path), "-map", "0:v:0", "-c", "copy", "-f", "framecrc", "-").splitlines()
