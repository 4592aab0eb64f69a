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


def run(*arguments: str, folder: Path | None = None, strict: bool = True) -> str:
    """Run ffmpeg in `folder` and return what it printed. Unless `strict`, it skips over damaged input."""
    from imageio_ffmpeg import get_ffmpeg_exe

    command = [get_ffmpeg_exe(), "-nostdin", "-y", *["-xerror"] * strict, "-v", "error", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    if done.returncode:
        complaints = done.stderr.decode(errors="replace").strip().splitlines()
        cause = complaints[0].split("] ")[-1] if complaints else f"it ended with status {done.returncode}"
        raise RenderError(f"ffmpeg failed: {cause.rstrip('.')}")
    return done.stdout.decode(errors="replace")


def packets(path: Path, stream: str = "v") -> list[tuple[Fraction, Fraction]]:
    """The start and end, in seconds, of each packet of the first video (v) or audio (a) stream."""
    options = ["-map", f"0:{stream}:0", "-c", "copy", "-f", "framecrc", "-"]
    listing = run(*source(path), *options, strict=stream == "v").splitlines()
    tick_s = next(Fraction(line.split()[-1]) for line in listing if line.startswith("#tb"))
    rows = (map(int, line.split(",")[2:4]) for line in listing if not line.startswith("#"))
    return sorted((start * tick_s, (start + length) * tick_s) for start, length in rows)
