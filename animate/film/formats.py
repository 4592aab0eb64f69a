"""The formats a film can take, and the encoder's settings for each."""

import math
import os
import warnings
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from animate.errors import InputError, RenderWarning
from animate.film.outputs import opaque_only
from animate.model.scene import Size

# With fewer frames x264 reorders differently, and joined timestamps go wrong.
FEWEST_FRAMES = 3

_FULL_HD = 1920 * 1080
_FULL_HD_BITS_PER_S = 30_000_000
# x264 starts a segment with the bits of so many seconds, but at most this share, and gains the rest evenly.
# With more, it would spend them on the first frames of a detailed move and blur the next, so that sharpness
# pulsed with each segment. With less, a detailed hold would be blurred.
_BUFFER_S, _MOST_BUFFERED_SHARE = 7 / 30, 0.3
_GIF_MOST_FPS = 50

# The documented limits of Windows' own H.264 decoder. The rate is that of level 5.1, in 16 x 16 blocks.
_SMALLEST_MP4, _LARGEST_MP4 = (48, 48), (4096, 2304)
_MOST_BLOCKS_PER_S = 983_040

# Players take each chroma sample to lie on the left pixel of its pair, so it is computed there.
_TO_YUV = "scale=out_color_matrix=bt709:out_range=tv:out_chroma_loc=left:flags=area+accurate_rnd"
_YUV_TAGS = "setparams=colorspace=bt709:color_primaries=bt709:color_trc={}:range=tv"
# The pixels are sRGB, which shares all but its transfer with BT.709. Apple's players follow the tag, and
# would show BT.709's transfer paler than a poster or a still of the same frame.
_SRGB = "iec61966-2-1"


@dataclass(frozen=True)
class SegmentFormat:
    """How segments are stored: ffmpeg's codec, pixel format and options, and the file's ending."""

    codec: str
    pixels: str
    options: str
    ending: str
    transfer: str = _SRGB


@dataclass(frozen=True)
class FilmFormat:
    """A kind of output."""

    name: str
    opaque: SegmentFormat
    transparent: SegmentFormat | None = None
    """It is None if the format has no alpha channel."""
    muxer: str = ""
    """ffmpeg is given these options when it joins the segments."""
    audio: str = ""
    """These options encode the sound. A silent format has none."""
    track: tuple[str, str] = (".srt", "mov_text")
    """The kind of file from which it takes a subtitle track with every character intact, and the codec."""

    @property
    def is_video(self) -> bool:
        return self.opaque.pixels.startswith("yuv")


# The first three parameters spend bits on smooth, dark areas and on chroma, so that the dither survives.
# Under a bitrate limit x264 repeats itself exactly only on one thread, so more cores encode more segments
# at once instead. The faster presets save at most a quarter of a render, and treble the file.
_X264 = (
    "-preset veryfast -crf 19 -profile:v high -threads 1"
    " -x264-params aq-mode=3:aq-strength=1.3:chroma-qp-offset=-6:stitchable=1:cpu-independent=1:vbv-init=1"
)
_VP9 = "-crf 24 -b:v 0 -deadline good -cpu-used 5 -row-mt 1 -threads 2"
_PRORES = "-vendor apl0"
_PNG = "-pred up -compression_level 3 -threads 1"

MP4 = FilmFormat(
    "MP4",
    SegmentFormat("libx264", "yuv420p", _X264, ".mp4"),
    muxer="-f mp4 -movflags +faststart",
    # Where AAC puts noise of its own in place of a recording's, its peaks can clip.
    audio="-c:a aac -b:a 192k -aac_pns 0",
)
WEBM = FilmFormat(
    "WebM",
    # An MP4 keeps exact times, where a WebM rounds to milliseconds. But only a WebM holds VP9's alpha.
    SegmentFormat("libvpx-vp9", "yuv420p", _VP9, ".mp4"),
    SegmentFormat("libvpx-vp9", "yuva420p", _VP9, ".webm"),
    muxer="-f webm -avoid_negative_ts disabled",
    audio="-c:a libopus -b:a 128k",
    track=(".vtt", "copy"),
)
PRORES = FilmFormat(
    "ProRes",
    # A ProRes frame has no code for sRGB's transfer.
    SegmentFormat("prores_aw", "yuv422p10le", f"{_PRORES} -profile:v 3", ".mov", "bt709"),
    SegmentFormat("prores_aw", "yuva444p10le", f"{_PRORES} -profile:v 4", ".mov", "bt709"),
    # QuickTime's own tags end at 64 kB, less than a long timeline.
    muxer="-f mov -movflags +faststart+use_metadata_tags",
    audio="-c:a pcm_s16le",
)
PNGS = FilmFormat(
    "PNG sequence", SegmentFormat("png", "rgb24", _PNG, ".mov"), SegmentFormat("png", "rgba", _PNG, ".mov")
)
# A GIF's palette depends on the whole film, so its segments are lossless, and the same as a sequence's.
GIF = FilmFormat("GIF", PNGS.opaque)

_BY_ENDING = {".mp4": MP4, ".webm": WEBM, ".mov": PRORES, ".gif": GIF}


def format_of(out: str | os.PathLike[str]) -> FilmFormat:
    path = Path(out)
    if os.fspath(out).endswith(("/", os.sep)):
        return PNGS
    if path.suffix.lower() in _BY_ENDING:
        return _BY_ENDING[path.suffix.lower()]
    if not path.suffix or path.is_dir():
        return PNGS
    raise InputError(
        f"cannot write a film as '{path.suffix}'",
        f"End the name in {', '.join(_BY_ENDING)}, in .srt or .vtt for subtitles, or in / for numbered PNGs.",
        str(path),
    )


@dataclass(frozen=True)
class Encoding:
    """All that decides a segment's bytes, besides its pictures."""

    format: FilmFormat
    size: Size
    fps: Fraction
    transparent: bool = False

    @property
    def shape(self) -> tuple[int, int, int]:
        """Return the shape of a picture, which is RGB, or RGB with straight alpha."""
        return self.size[1], self.size[0], 4 if self.transparent else 3

    @property
    def segment_format(self) -> SegmentFormat:
        chosen = self.format.transparent if self.transparent else self.format.opaque
        if chosen is None:
            raise opaque_only(self.format.name, "Write a .webm, a .mov or a folder of PNGs")
        return chosen

    @property
    def segment_frames(self) -> int:
        """Return a segment's length. It is at most a second, so that an interruption loses little work."""
        return max(FEWEST_FRAMES, min(round(self.fps), 60 * _FULL_HD // math.prod(self.size)))

    @property
    def sends_planes(self) -> bool:
        """Tell whether ffmpeg is sent dithered planes of YUV, and not RGB that it must convert."""
        return self.format == MP4

    @property
    def ending(self) -> str:
        return self.segment_format.ending

    @property
    def bits_per_s(self) -> int:
        """Return the highest bitrate that x264 may take over a whole segment."""
        load = math.prod(self.size) * float(self.fps) / (30 * _FULL_HD)
        return max(3_000_000, round(_FULL_HD_BITS_PER_S * load**0.75))

    def options(self) -> list[str]:
        """Return ffmpeg's options for a segment, besides its codec and its pixel format."""
        stored = self.segment_format
        options = stored.options.split()
        if self.format.is_video:
            filters = [
                *([] if self.sends_planes else [_TO_YUV]),
                f"format={stored.pixels}",
                _YUV_TAGS.format(stored.transfer),
            ]
            options += ["-filter_threads", "1", "-vf", ",".join(filters), "-chroma_sample_location", "left"]
        if self.format == MP4:
            length_s = float(self.segment_frames / self.fps)
            buffer = self.bits_per_s * min(_BUFFER_S, _MOST_BUFFERED_SHARE * length_s)
            options += ["-maxrate", f"{self.bits_per_s - buffer / length_s:.0f}", "-bufsize", f"{buffer:.0f}"]
        return options

    def check(self) -> None:
        """Refuse what the format cannot hold, and warn of what it holds badly."""
        width, height = self.size
        if self.segment_format.pixels.startswith("yuv") and (width % 2 or height % 2):
            raise InputError(
                f"{self.format.name} needs an even width and height, not {width}x{height}",
                f"Use {width + width % 2}x{height + height % 2}, or write a folder of PNGs.",
            )
        if self.format == GIF and self.fps > _GIF_MOST_FPS:
            raise InputError(
                f"a GIF plays at most {_GIF_MOST_FPS} frames a second, not {float(self.fps):g}",
                "Use --fps 25 or --fps 50.",
            )
        if self.format == MP4 and (limit := self._limit_of_windows()):
            warnings.warn(
                f"PowerPoint and other players on Windows may not play {width}x{height} at"
                f" {float(self.fps):g} fps: their decoder takes {limit}",
                RenderWarning,
                stacklevel=2,
            )

    def _limit_of_windows(self) -> str | None:
        """Return the limit of Windows' H.264 decoder that this film breaks, if any."""
        if any(side < limit for side, limit in zip(self.size, _SMALLEST_MP4, strict=True)):
            return "at least {}x{}".format(*_SMALLEST_MP4)
        if any(side > limit for side, limit in zip(self.size, _LARGEST_MP4, strict=True)):
            return "at most {}x{}".format(*_LARGEST_MP4)
        highest_fps = _MOST_BLOCKS_PER_S // math.prod(math.ceil(side / 16) for side in self.size)
        return f"at most {highest_fps} fps at this size" if self.fps > highest_fps else None
