"""The signs by which an audio file that ffmpeg can still decode is known to be damaged.

Whole-number PCM has no checksum and no forbidden value, so bytes that were changed inside it cannot be told.
"""

import os
import re
from pathlib import Path
from typing import BinaryIO

from animate import ffmpeg

CHECKSUMS = ("-err_detect", "crccheck")
"""With these options before an input, ffmpeg complains of each frame that fails its checksum."""
PEAKS = (
    "astats=metadata=1:measure_perchannel=none:measure_overall=Peak_level+Number_of_NaNs,"
    "ametadata=print:file=peaks"
)
"""These filters leave in ffmpeg's folder what shows garbage among floating-point samples."""

# A program that streams a WAV cannot know its size, and declares one above this.
_STREAMED_BYTES = 0x7F00_0000
# Some programs count a header twice in the size that they declare.
_MISCOUNTED_BYTES = 256
# An MP3's declared length includes its encoder's delay and padding, of up to three frames of 1152 samples.
_PADDING_SAMPLES = 3 * 1152
# Floats that were saved on the scale of 32-bit integers reach 187 dB, and random bytes about 700 dB.
_HIGHEST_PEAK_DB = 200
_OGG_HEADER_BYTES, _ID3V1_BYTES = 27, 128


def damage_of(path: Path, log: str, length_s: float, folder: Path) -> str:
    """Say what is wrong with a file, or nothing. It was decoded in `folder`, with this `log` and length."""
    if _is_cut_short(path) or "filesize and duration" in log:
        return "it is cut short"
    if _holds_garbage((folder / "peaks").read_text()):
        return "some of its samples are no sound"
    errors = [line.split("] ")[-1].rstrip(".!") for line in log.splitlines() if "[error]" in line]
    return errors[0] if errors and not _come_from_a_tag(errors, path, length_s) else ""


def _is_cut_short(path: Path) -> bool:
    """Tell whether a WAV, AIFF or Ogg file ends before it says that it does, which ffmpeg lets pass."""
    size = path.stat().st_size
    with path.open("rb") as file:
        head = file.read(28)
        if head.startswith(b"OggS"):
            return _end_of_pages(file) > size
    declared = {
        b"RIFF": int.from_bytes(head[4:8], "little"),
        b"RF64": int.from_bytes(head[20:28], "little"),
        b"FORM": int.from_bytes(head[4:8], "big"),
    }
    return size + _MISCOUNTED_BYTES < declared.get(head[:4], 0) < _STREAMED_BYTES


def _end_of_pages(file: BinaryIO) -> int:
    """Return where an Ogg file's last page should end. Many recorders do not flag that page as the last."""
    end = file.seek(0)
    while (header := file.read(_OGG_HEADER_BYTES)).startswith(b"OggS"):
        end = file.seek(end + _OGG_HEADER_BYTES + header[-1] + sum(file.read(header[-1])))
    return end


def _holds_garbage(peaks: str) -> bool:
    """Tell whether the report of `PEAKS` has a sample that is not a number, or is far too large."""
    last = dict(re.findall(r"astats\.(?:Overall\.)?(.+)=(\S+)", peaks))
    return float(last["Number of NaNs"]) > 0 or float(last["Peak_level"]) > _HIGHEST_PEAK_DB


def _come_from_a_tag(errors: list[str], path: Path, length_s: float) -> bool:
    """Tell whether ffmpeg only took a tag for one packet of an MP3, or for the last of a FLAC file."""
    if len(errors) == 2 and errors[0] == "Header missing":
        return not _has_lost_sound(path, length_s)
    if len(errors) <= 4 and errors[0] == "invalid sync code":
        with path.open("rb") as file:
            file.seek(max(0, file.seek(0, os.SEEK_END) - _ID3V1_BYTES))
            return file.read(3) == b"TAG"
    return False


def _has_lost_sound(path: Path, length_s: float) -> bool:
    """Tell whether an MP3 declares a greater length than it has. Some declare none."""
    options = ["-t", "0", "-map", "0:a:0", "-f", "null", "-", "-v", "info"]
    log = ffmpeg.finished(*ffmpeg.source(path), *options, strict=False).stderr.decode(errors="replace")
    found = re.search(r"(?s)\n  Duration: (\d+):(\d+):([\d.]+),.*? Audio: .*?(\d+) Hz", log)
    if not found or "Estimating duration" in log:
        return False
    hours, minutes, seconds, rate = map(float, found.groups())
    return 3600 * hours + 60 * minutes + seconds - length_s > _PADDING_SAMPLES / rate
