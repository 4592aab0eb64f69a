"""What an audio file holds, found by decoding it once: its length, its loudness, and when it speaks."""

import json
import math
import re
import stat
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import lru_cache
from itertools import groupby
from pathlib import Path

from animate import ffmpeg, limits
from animate.caching import kept_sound
from animate.errors import InputError, RenderError
from animate.sound.damage import CHECKSUMS, PEAKS, damage_of

RATE = 48_000
"""Every mix has so many samples a second. Windows decodes AAC at no higher rate."""
SILENCE_LUFS = -70.0
"""The loudness that EBU R 128 gives to all that it takes for silence."""
METER = "ebur128=metadata=1,ametadata=print:file=meter"
"""These filters leave `readings` in ffmpeg's folder."""

_VERSION = 2
"""It goes up when `_measured` changes, so that nothing stale is taken from the cache."""
# The meter reports every tenth of a second on the four tenths before.
_STEP_S, _WINDOW_STEPS = 0.1, 4
# A recording speaks while it is within this many LU of its own loudness.
_SPEAKING_LU = 15
_LONGEST_NAME = 100
_FORMATS = "Name a WAV, MP3, M4A, FLAC or Ogg file."


@dataclass(frozen=True)
class Recording:
    """What was measured of an audio file."""

    samples: int
    """This is its length at `RATE`."""
    loudness_lufs: float
    """It is measured by EBU R 128, in stereo."""
    speaking: Sequence[Sequence[float]]
    """The start and the end, in seconds, of each stretch between its pauses."""

    @property
    def length_s(self) -> float:
        return self.samples / RATE


def standard(layouts: str = "stereo") -> str:
    """Return the filters that give any recording our rate, one of `layouts`, and times that count samples."""
    resampled = f"aresample={RATE}:async=1:rematrix_maxval=1"
    return f"{resampled},aformat=sample_fmts=flt:channel_layouts={layouts},asetpts=N/SR/TB"


def source(path: Path) -> list[str]:
    """Return ffmpeg's arguments to read a recording. Left to guess, it takes some steady tones for video."""
    with path.open("rb") as file:
        head = file.read(12)
    is_wav = head[:4] in (b"RIFF", b"RF64") and head[8:] == b"WAVE"
    return ["-f", "wav"] * is_wav + ffmpeg.source(path)


def stamp(path: Path, kind: str = "audio") -> tuple[object, ...]:
    """Return what changes whenever the file does. Refuse one that is missing or empty."""
    try:
        status = path.stat()
    except (OSError, ValueError) as error:
        is_missing = isinstance(error, FileNotFoundError)
        cause = f"there is no such {kind} file" if is_missing else "it cannot be read"
        raise _refusal(path, cause, "Give its path from the timeline's folder.") from None
    if not stat.S_ISREG(status.st_mode) or not status.st_size:
        cause = "the file is empty" if stat.S_ISREG(status.st_mode) else "this is not an ordinary file"
        raise _refusal(path, cause, f"Name a whole {kind} file.")
    # A file that the cache named by its contents is touched at each use.
    is_kept = re.fullmatch(r"[0-9a-f]{32}-sound", path.stem)
    changed = None if is_kept else (status.st_mtime_ns, status.st_ctime_ns)
    return str(path), status.st_size, status.st_ino, changed


def recording(path: Path, kind: str = "audio") -> Recording:
    """Measure an audio file. Refuse one that is missing, empty or damaged, and call it a `kind` file."""
    return _remembered(path, stamp(path, kind))


@lru_cache(maxsize=8192)
def _remembered(path: Path, stamp: tuple[object, ...]) -> Recording:
    def measure(part: Path) -> None:
        part.write_text(json.dumps(asdict(_measured(path))))

    return Recording(**json.loads(kept_sound((_VERSION, stamp), ".json", measure).read_text()))


def readings(folder: Path) -> tuple[float, list[float]]:
    """Return the loudness that `METER` found in `folder`: that of the whole, and that of each moment."""
    text = (folder / "meter").read_text()
    whole, moments = ([float(n) for n in re.findall(rf"r128\.{key}=(\S+)", text)] for key in "IM")
    return whole[-1] if whole and math.isfinite(whole[-1]) else SILENCE_LUFS, moments


def _decoded(path: Path, folder: Path) -> tuple[int, str]:
    """Run a file through the meter in `folder`, and return its samples and ffmpeg's complaints about it."""
    # The padding lets a sound that is shorter than the meter's window be heard.
    meter = f"apad=pad_dur={_STEP_S * _WINDOW_STEPS},{METER},{PEAKS},anullsink"
    graph = f"[0:a:0]{standard()},atrim=end={limits.SECONDS + 1},asplit[out][meter];[meter]{meter}"
    options = ["-filter_complex", graph, "-map", "[out]", "-f", "framecrc", "-", "-v", "level+warning"]
    try:
        done = ffmpeg.finished(*CHECKSUMS, *source(path), *options, folder=folder, strict=False)
    except (OSError, RenderError) as error:
        return 0, str(error)
    samples = sum(int(row.split(b",")[3]) for row in done.stdout.splitlines() if not row.startswith(b"#"))
    return samples, done.stderr.decode(errors="replace")


def _measured(path: Path) -> Recording:
    with tempfile.TemporaryDirectory() as folder:
        samples, complaints = _decoded(path, Path(folder))
        if not samples and "Rematrix" in complaints:
            raise _refusal(path, "its channels cannot be mixed down", "Save it as mono or stereo.")
        if not samples:
            raise _refusal(path, "the file holds no sound that ffmpeg can read", _FORMATS)
        if samples > limits.SECONDS * RATE:
            raise _refusal(path, f"it lasts more than {limits.SECONDS:,} s", "Cut it shorter.")
        if damage := damage_of(path, complaints, samples / RATE, Path(folder)):
            raise _refusal(path, f"the file is damaged ({damage})", "Export or copy it again.")
        loudness, moments = readings(Path(folder))
    return Recording(samples, loudness, list(_speaking(loudness, moments)))


def _speaking(loudness_lufs: float, moments: Sequence[float]) -> Iterator[tuple[float, float]]:
    """Yield the start and the end, in seconds, of each run of the meter's readings that is loud enough."""
    floor = max(loudness_lufs - _SPEAKING_LU, SILENCE_LUFS)
    for speaks, run in groupby(range(len(moments)), lambda step: moments[step] > floor):
        if speaks:
            steps = list(run)
            start = steps[0] * _STEP_S if steps[0] >= _WINDOW_STEPS else 0
            end = max(start + _STEP_S, (steps[-1] + 2 - _WINDOW_STEPS) * _STEP_S)
            yield round(start, 1), round(end, 1)


def _refusal(path: Path, fault: str, remedy: str) -> InputError:
    return InputError(f"{path.name[:_LONGEST_NAME]}: {fault}", remedy)
