"""Running imageio's ffmpeg for all but encoding frames, with its exit status checked."""

import subprocess
from fractions import Fraction
from pathlib import Path

from animate.errors import RenderError


def url(path: Path) -> str:
    """`path` in a form that ffmpeg cannot take for an option or a protocol."""
    return f"file:{path.absolute()}"


def source(path: Path) -> list[str]:
    """Arguments that read a user's file. Should it be a playlist, it cannot lead to the network."""
    return ["-protocol_whitelist", "file", "-i", url(path)]


def run(*arguments: str, folder: Path | None = None) -> str:
    """Run ffmpeg in `folder` and return what it printed."""
    from imageio_ffmpeg import get_ffmpeg_exe

    # Without -xerror, a missing or cut input still ends with status 0.
    command = [get_ffmpeg_exe(), "-nostdin", "-y", "-xerror", "-v", "error", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if done.returncode:
        complaints = done.stderr.decode(errors="replace").strip().splitlines()
        cause = complaints[0].split("] ")[-1] if complaints else f"it ended with status {done.returncode}"
        raise RenderError(f"ffmpeg failed: {cause.rstrip('.')}")
    return done.stdout.decode(errors="replace")


def packets(path: Path, stream: str = "v") -> list[tuple[Fraction, Fraction]]:
    """The start and end, in seconds, of each packet of the first video (v) or audio (a) stream."""
    listing = run(*source(path), "-map", f"0:{stream}:0", "-c", "copy", "-f", "framecrc", "-").splitlines()
    tick_s = next(Fraction(line.split()[-1]) for line in listing if line.startswith("#tb"))
    rows = (map(int, line.split(",")[2:4]) for line in listing if not line.startswith("#"))
    return sorted((start * tick_s, (start + length) * tick_s) for start, length in rows)
