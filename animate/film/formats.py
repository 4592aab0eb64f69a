"""The formats a film can take, and the encoder's settings for each."""

import math
import os
import warnings
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from animate.errors import InputError, RenderWarning
from animate.model.scene import Size

# With fewer frames x264 reorders differently, and joined timestamps go wrong.
FEWEST_FRAMES = 3

_FULL_HD = 1920 * 1080
_FULL_HD_BITS_PER_S = 20_000_000
_GIF_MOST_FPS = 50

# H.264 level 5.2, where hardware decoders end.
_MOST_BLOCKS = 36_864
_MOST_BLOCKS_PER_S = 2_073_600


@dataclass(frozen=True)
class Format:
    name: str
    codec: str
    pixels: str
    options: str
    """What ffmpeg is told when it encodes a segment."""
    muxer: str = ""
    """What it is told when it joins the segments."""
    audio: str = ""
    """How it encodes narration; empty in a silent format."""

    @property
    def is_video(self) -> bool:
        return self.pixels.startswith("yuv")


MP4 = Format(
    "MP4",
    "libx264",
    "yuv420p",
    # aq-mode 3 spends bits on dark gradients, where bands show first. Under a bitrate limit x264 repeats
    # itself exactly only on one thread, so more cores encode more segments at once instead.
    "-preset veryfast -crf 18 -profile:v high -threads 1"
    " -x264-params aq-mode=3:stitchable=1:cpu-independent=1",
    muxer="-f mp4 -movflags +faststart",
    audio="-c:a aac -b:a 192k",
)
WEBM = Format(
    "WebM",
    "libvpx-vp9",
    "yuv420p",
    "-crf 24 -b:v 0 -deadline good -cpu-used 5 -row-mt 1 -threads 2",
    muxer="-f webm -avoid_negative_ts disabled",
    audio="-c:a libopus -b:a 128k",
)
PRORES = Format(
    "ProRes",
    "prores_aw",
    "yuv422p10le",
    "-profile:v 3 -vendor apl0",
    # QuickTime's own tags end at 64 kB, less than a long timeline.
    muxer="-f mov -movflags +faststart+use_metadata_tags",
    audio="-c:a pcm_s16le",
)
# A GIF's palette depends on the whole film, so its segments are lossless, and the same as a sequence's.
GIF = Format("GIF", "png", "rgb24", "-pred up -compression_level 3 -threads 1")
PNGS = Format("PNG sequence", GIF.codec, GIF.pixels, GIF.options)

_BY_ENDING = {".mp4": MP4, ".webm": WEBM, ".mov": PRORES, ".gif": GIF}


def format_of(out: str | os.PathLike[str]) -> Format:
    path = Path(out)
    if os.fspath(out).endswith(("/", os.sep)):
        return PNGS
    if path.suffix.lower() in _BY_ENDING:
        return _BY_ENDING[path.suffix.lower()]
    if not path.suffix or path.is_dir():
        return PNGS
    raise InputError(
        f"cannot write a film as '{path.suffix}'",
        f"End the name in {', '.join(_BY_ENDING)}, or in / for a folder of numbered PNGs.",
        str(path),
    )


@dataclass(frozen=True)
class Encoding:
    """All that decides a segment's bytes, besides its pictures."""

    format: Format
    size: Size
    fps: Fraction

    @property
    def segment_frames(self) -> int:
        """A second's worth, or fewer of large frames, which bounds the work that an interruption loses."""
        return max(FEWEST_FRAMES, min(round(self.fps), 60 * _FULL_HD // math.prod(self.size)))

    @property
    def ending(self) -> str:
        return ".mp4" if self.format in (MP4, WEBM) else ".mov"

    @property
    def bits_per_s(self) -> int:
        """x264's limit. Each segment starts with a full buffer, so it may take half as much again."""
        load = math.prod(self.size) * float(self.fps) / (30 * _FULL_HD)
        return max(2_000_000, round(_FULL_HD_BITS_PER_S * load**0.75))

    def options(self) -> list[str]:
        options = self.format.options.split()
        if self.format.is_video:
            convert = "scale=out_color_matrix=bt709:out_range=tv:flags=area+accurate_rnd"
            tag = "setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv"
            options += ["-filter_threads", "1", "-vf", f"{convert},format={self.format.pixels},{tag}"]
        if self.format == MP4:
            buffer = round(self.bits_per_s * self.segment_frames / self.fps / 2)
            options += ["-maxrate", str(self.bits_per_s), "-bufsize", str(buffer)]
        return options

    def check(self) -> None:
        """Refuse what the format cannot hold, and warn of what it holds badly."""
        width, height = self.size
        if self.format.is_video and (width % 2 or height % 2):
            raise InputError(
                f"{self.format.name} needs an even width and height, not {width}x{height}",
                f"Use {width + width % 2}x{height + height % 2}, or write a folder of PNGs.",
            )
        if self.format == GIF and self.fps > _GIF_MOST_FPS:
            raise InputError(
                f"a GIF plays at most {_GIF_MOST_FPS} frames a second, not {float(self.fps):g}",
                "Use --fps 25 or --fps 50.",
            )
        blocks = math.ceil(width / 16) * math.ceil(height / 16)
        if self.format == MP4 and (blocks > _MOST_BLOCKS or blocks * self.fps > _MOST_BLOCKS_PER_S):
            warnings.warn(
                f"common players stall on {width}x{height} at {float(self.fps):g} fps;"
                " they are made for up to 3840x2160 at 60",
                RenderWarning,
                stacklevel=2,
            )
