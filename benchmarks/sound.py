"""The time that ten minutes of speech and music add to a render, beside that of encoding them as AAC."""

import os
import resource
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from animate import ffmpeg
from animate.film.formats import MP4
from animate.film.soundtrack import mix_file
from animate.timeline import parse

MUSIC = Path(__file__).parents[1] / "timelines" / "narrated.opus"
VOICES, SECONDS = 100, 6


def timed(label: str, work: Callable[[], object]) -> None:
    def spent() -> float:
        return sum(
            sum(resource.getrusage(who)[:2]) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
        )

    before = spent()
    work()
    print(f"{label}: {spent() - before:.2f} s of CPU time")


with tempfile.TemporaryDirectory() as folder:
    os.environ["PETALREEL_CACHE"] = folder
    ffmpeg.run("-f", "lavfi", "-i", f"anoisesrc=d={SECONDS}:c=pink:r=44100:s=1", f"{folder}/take.wav")
    takes = [shutil.copyfile(f"{folder}/take.wav", f"{folder}/{n}.wav") for n in range(VOICES)]
    text = f"[video]\nmusic = '{MUSIC}'\n" + "".join(f"[[voice]]\nfile = '{take}'\n" for take in takes)
    timed(f"reading {VOICES} new recordings", lambda: parse(text))
    timed("reading them again", lambda: parse(text))
    timed("finding the loudness, and mixing", lambda: mix_file(parse(text)))
    timed(
        "encoding",
        lambda: ffmpeg.run("-i", str(mix_file(parse(text))), *MP4.audio.split(), "-f", "null", "-"),
    )
