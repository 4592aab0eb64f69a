"""A recording that is missing or damaged is refused with its line, and one that is only untidy is not."""

import random
from pathlib import Path

import pytest
from films import cached_segments, output_of, saved
from sounds import recorded, tone

from animate import InputError, ffmpeg, load
from animate.cli import main
from animate.sound import damage
from animate.sound.recordings import recording
from animate.timeline import parse

pytestmark = pytest.mark.usefixtures("folder")

ID3V1 = b"TAG" + bytes(125)
ID3V2 = b"ID3\x03\0\0\0\0\0\x40" + bytes(64)


def written(name, change, *options):
    """Write three seconds of a tone in the format of `name`, and change its bytes."""
    ffmpeg.run("-i", tone("tone.wav", 3), "-ar", "44100", *options, name)
    Path(name).write_bytes(change(Path(name).read_bytes()))
    return Path(name).absolute()


def cut(data):
    return data[: len(data) * 9 // 10]


def garbled(data):
    third = len(data) // 3
    return data[:third] + random.Random(1).randbytes(third) + data[2 * third :]


def zeroed(data):
    middle = len(data) // 2
    return data[:middle] + bytes(2000) + data[middle + 2000 :]


def flipped(data):
    middle = len(data) * 3 // 4
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


@pytest.mark.parametrize(
    ("name", "change", "options", "fault"),
    [
        ("x.wav", None, "", "there is no such"),
        ("x.wav", lambda _: b"", "", "the file is empty"),
        ("x.wav", lambda _: b"<html>Not found</html>", "", "holds no sound"),
        ("x.wav", lambda data: data[:44], "-bitexact", "holds no sound"),
        ("x.wav", lambda data: data[:-1000], "", "cut short"),
        ("x.wav", cut, "-rf64 always", "cut short"),
        ("x.wav", garbled, "-c:a pcm_f32le", "are no sound"),
        ("x.aiff", cut, "", "cut short"),
        ("x.ogg", lambda data: data[:-20], "", "cut short"),
        ("x.flac", garbled, "", "damaged"),
        ("x.flac", flipped, "", "damaged"),
        ("x.mp3", garbled, "", "damaged"),
        ("x.mp3", zeroed, "", "damaged"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(name, change, options, fault, capsys):
    if change:
        written(name, change, *options.split())
    with pytest.raises(InputError, match=rf"toml:2: {name}: .*{fault}"):
        parse(f'[[voice]]\nfile = "{name}"')
    for setting in "music", "narration":
        assert main(["check", saved(f'[video]\n{setting} = "{name}"')]) == 2
        assert f"sweep.toml:2: {name}: " in capsys.readouterr().err


def test_a_timeline_opens_without_its_narration_but_is_not_rendered_with_a_damaged_one(capsys):
    name = saved('[video]\nnarration = "x.ogg"\nduration = 4')
    assert load(name).duration == 4
    written("x.ogg", lambda data: data[:-20])
    assert main(["render", name]) == 2
    assert "sweep.toml:2: x.ogg: the file is damaged" in capsys.readouterr().err
    assert not cached_segments()


@pytest.mark.parametrize(
    ("name", "change", "length_s"),
    [
        ("x.flac", lambda data: data + ID3V1, 3),
        ("x.ogg", lambda data: data + ID3V1, 3),
        ("x.mp3", lambda data: data + ID3V2, 3),
        ("x.mp3", lambda data: data * 2, 6),
    ],
)
def test_a_tag_is_no_damage(name, change, length_s):
    assert recording(written(name, change)).length_s == pytest.approx(length_s, abs=0.1)


def test_a_streamed_wav_and_a_silent_one_are_not_damaged():
    Path("streamed.wav").write_bytes(output_of(tone("tone.wav", 0.5), "-f", "wav"))
    assert recording(Path("streamed.wav").absolute()).length_s == 0.5
    assert recording(Path(recorded("silent.wav", [0] * 9600, rate=8000)).absolute()).length_s == 1.2


def test_an_ogg_file_is_cut_short_unless_it_ends_with_a_page():
    whole = written("x.ogg", bytes).read_bytes()
    for length in random.Random(3).sample(range(4, len(whole)), 200):
        Path("x.ogg").write_bytes(whole[:length])
        is_between_pages = b"OggS" in whole[length - 3 : length + 4]
        assert damage._is_cut_short(Path("x.ogg")) != is_between_pages
