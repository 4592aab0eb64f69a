"""A small talk to make decks of, and a way to tell which of its frames a picture shows."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from films import SIZE, sweep
from PIL import Image

import animate
from animate.cli import main

AWKWARD = "</script><script>document.title = 1</script><!-- \"'&amp; 100% %s {0} $title \\bar ]]> 周期"
# Frames 0 to 5, a loop of 5 to 9, and 10 to 15.
TALK = sweep(
    seconds=3,
    more=f"""
[[chapter]]
at = 0
title = "Growing"
notes = "First line\\nSecond line"
[[chapter]]
at = 1
title = '''{AWKWARD}'''
notes = '''{AWKWARD}'''
loop = true
[[chapter]]
at = 2
""",
).replace('"A sweep"', f"'''{AWKWARD}'''")


def deck(out, *options, text=TALK):
    """Run the command as a user would."""
    file = Path(out).with_name("talk.toml")
    file.write_text(text, encoding="utf-8")
    assert main(["slides", str(file), "-o", str(out), "--quiet", *options]) == 0
    return Path(out)


@cache
def stills():
    with TemporaryDirectory() as folder:
        (file := Path(folder, "talk.toml")).write_text(TALK, encoding="utf-8")
        timeline = animate.load(file)
    return np.array([animate.still(timeline.at(t), size=SIZE, samples=1) for t in timeline.times()], int)


def frame_in(picture):
    """The number of the talk's frame that is nearest to `picture`, or None if none is near."""
    if isinstance(picture, Image.Image):
        picture = np.asarray(picture.convert("RGB").resize(SIZE, Image.Resampling.BOX))
    # By brightness, since video keeps colour at half the resolution.
    errors = np.abs((stills() - picture) @ [0.2126, 0.7152, 0.0722]).mean(axis=(1, 2))
    return int(errors.argmin()) if errors.min() < 8 else None
