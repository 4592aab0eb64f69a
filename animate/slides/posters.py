"""The picture that stands for a slide's clip."""

from pathlib import Path

from animate import ffmpeg
from animate.slides.outline import Slide


def write_poster(slide: Slide) -> Path:
    """Write the slide's poster beside its clip, as a player decodes it, and return its path."""
    poster = slide.video.with_suffix(".png")
    just_before_s = max(slide.poster - 0.5, 0) / slide.clip.fps
    # Left with the video's colour tags, the PNG would be shown with another gamma.
    plain = "format=rgb24,setparams=color_primaries=unknown:color_trc=unknown"
    options = ["-frames:v", "1", "-sws_flags", "accurate_rnd+full_chroma_int", "-vf", plain, "-update", "1"]
    ffmpeg.run("-ss", f"{just_before_s:f}", *ffmpeg.source(slide.video), *options, ffmpeg.url(poster))
    return poster
