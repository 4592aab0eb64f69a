"""`takes`, `lasts` and the names of keys."""

import random
from fractions import Fraction
from pathlib import Path

import jsonschema
import pytest

from animate import InputError, Timeline, load
from animate.errors import RenderWarning
from animate.timeline import parse, seconds_in, storyboard_of
from animate.timeline.schema import json_schema

SAMPLE = Path(__file__).with_name("format_1_times.toml")
TEXT = SAMPLE.read_text(encoding="utf-8")


def spans(timeline):
    board = storyboard_of(timeline)
    return [(each.at, each.until) for each in board.intervals] + [(p.at, p.gone) for p in board.panels]


def test_the_frozen_sample():
    timeline = load(SAMPLE)
    assert (timeline.key_times, timeline.duration, timeline.chapters[0].at) == ((2, 8, 12), 13, 9)
    assert spans(timeline) == [(8, 10), (10, 12.5)]
    assert [timeline.at(t).phi for t in (7.99, "birth")] == [0, 1]
    assert [timeline.at(t).height for t in (8.5, 10.25, "closer")] == [4, pytest.approx(2), 1]
    assert [timeline.frame(t).grid.frames[0].scene.alpha for t in (10.5, 11)] == [-1.5, 3]
    assert timeline.times("birth", "birth + 0.05") == [8, 241 / 30]


def test_a_longer_move_shifts_all_that_hangs_on_it():
    timeline = parse(TEXT.replace("takes = 6", "takes = 7.5"))
    assert (timeline.key_times, timeline.duration, timeline.chapters[0].at) == ((2, 9.5, 13.5), 14.5, 10.5)
    assert spans(timeline) == [(9.5, 11.5), (11.5, 14)]


@pytest.mark.parametrize("fps", [Fraction(30), Fraction(11), Fraction(30000, 1001)], ids=str)
def test_a_shift_of_whole_frames_changes_no_bit_of_a_later_frame(fps):
    def frames(shift):
        film = (
            Timeline()
            .with_video(fps=fps, shutter=0.5)
            .hold(float(1 + shift / fps))
            .caption("Closer", 0.9)
            .move(0.7, center=-0.7 + 0.1j, height=0.01, palette="day", iterations=900)
            .move(0.3, alpha=3, ease="spline")
            .move(0.45, alpha=3.5, ease="spline", method="period")
        )
        return [repr(film.frame(t)) for t in film.times()[shift:]]

    assert frames(0) == frames(7) == frames(10_001)


@pytest.mark.parametrize(
    ("time", "seconds"),
    [
        ("birth-1", 5),
        ("birth − 0.1", 5.9),
        ("1:30 + birth", 96),
        ("zoom-in", 0.3),
        ("zoom-in-0.1", 0.2),
        ("step 2 + 1 s", 8),
        ("max(birth, step 2)", 7),
        ("größer", 8),
    ],
)
def test_forms(time, seconds):
    film = Timeline().hold(0.1).hold(0.2, name="zoom-in").key(6, name="birth").hold(1, name="step 2")
    assert film.hold(1, name="größer").hold(99).chapter("", at=time).chapters[0].at == seconds


def test_a_key_may_count_back_from_a_later_one():
    assert parse('key = [{at = "end - 2"}, {takes = 1}, {at = 9, name = "end"}]').key_times == (7, 8, 9)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('at = 1\nname = "birth"\n[[chapter]]\nat = "brith + 1"', r":5: unknown key name 'brith'.*'birth'\?"),
        ('at = "soon"', ":2: unknown key name 'soon'. Write seconds"),
        ('at = "a"\nname = "a"', ":2: a time depends on itself"),
        ('at = "b - 1"\n[[key]]\ntakes = 1\nname = "b"', r":2: .*cycle.*toml:2\), takes = 1 \(.*toml:4\)"),
        ('at = 1\n[[panel]]\nat = "p"\n[[panel.key]]\ntakes = 1\nname = "p"', ":4: a time depends on itself"),
        ('at = 1\nname = "a"\n[[key]]\nat = 2\nname = "a"', r":6: an earlier key \(.*:3\) is already named"),
        ("at = 1\ntakes = 1", ":3: .*both 'at' and 'takes'"),
        ("at = 4\n[[dial]]\nuntil = 1\nlasts = 1", ":5: .*both 'until' and 'lasts'"),
        ("at = 4\n[[dial]]\nlasts = 0", ":4: this goes at 0 s"),
        ("lasts = 4", ":2: .*Did you mean 'takes'"),
        ("alpha = 4", ":1: .*no 'at'.*takes"),
        ("takes = -1", ":2: takes: -1 is out of range"),
        ("takes = 80000\n[[key]]\ntakes = 80000", ":4: .*out of range"),
        ('at = 1\nname = "pi"', ":3: .*already has a meaning"),
        ('at = 1\nname = "a+b"', ":3: .*cannot name a key"),
        ('at = 1\nname = "a"\nfrom = "a - 2"', ":4: in 'a - 2', -1.0 is out of range"),
        ('at = 1\nname = "a"\nfrom = "a +"', ":4: 'a \\+' is not a time"),
    ],
)
def test_faults_have_their_lines(lines, message):
    with pytest.raises(InputError, match=message):
        parse(f"[[key]]\n{lines}")


@pytest.mark.parametrize("time", ['"+3"', "+3", '" +3"'])
def test_a_plus_sign_keeps_its_meaning_and_earns_a_warning(time):
    with pytest.warns(RenderWarning, match="timeline.toml:4: .*takes = 3"):
        assert parse(f"[[key]]\nat = 2\n[[key]]\nat = {time}").key_times == (2, 3)


def test_the_builder_saves_relative_times():
    film = Timeline().move(6, name="birth", alpha=3).chapter("A").caption("B", 2).key(takes=3)
    text = film.with_video(duration="birth + 4").to_toml()
    longer = parse(text.replace("takes = 6", "takes = 7"))
    assert (longer.key_times, longer.chapters[0].at, longer.duration) == ((7, 10), 7, 11)
    assert spans(longer) == [(7, 9)]
    with pytest.raises(InputError, match="already named"):
        film.hold(1, name="birth")


def test_set_keeps_the_names():
    pinned = load(SAMPLE, {"alpha": "3", "video.duration": "birth + 5.5"})
    assert (pinned.key_times, pinned.duration) == ((2, 8, 12), 13.5)
    assert parse(pinned.to_toml()) == pinned
    assert 'at = "birth + 1"' in pinned.to_toml()


def test_joining_keeps_relative_times_and_tells_equal_names_apart():
    one = load(SAMPLE).chapter("Scaled", at="1.5 * birth")
    both = one + one
    assert [chapter.at for chapter in both.chapters] == [9, 12, 22, 25]
    assert spans(both) == [(8, 10), (21, 23), (10, 12.5), (23, 25.5)]
    assert both.at("closer_2 - 1") == one.at("closer - 1")
    assert 'at = "birth_2 + 1"' in both.to_toml()
    assert parse(both.to_toml()) == both
    opening = Timeline().hold(0, name="start").chapter("Go", at="start + 1").hold(2)
    assert seconds_in((Timeline().hold(3) + opening), "start") == 3


def test_the_schema_wants_one_of_at_and_takes():
    valid = jsonschema.Draft7Validator(json_schema()).is_valid
    keys = [{"at": "a + 1"}, {"takes": 1, "name": "a"}, {}, {"at": 1, "takes": 1}]
    assert [valid({"key": [key]}) for key in keys] == [True, True, False, False]
    assert [valid({"dial": [{"lasts": 1} | more]}) for more in ({}, {"until": 2})] == [True, False]


def test_a_long_chain_of_names_needs_no_recursion():
    keys = [f'{{at = "k{n + 1} - 0.1", name = "k{n}"}}' for n in range(1500)]
    film = parse(f'key = [{",".join(keys)}, {{at = 150, name = "k1500"}}]')
    assert film.key_times == tuple(n / 10 for n in range(1501))


@pytest.mark.filterwarnings("ignore::animate.errors.RenderWarning")
def test_any_text_is_a_time_or_a_clear_error():
    rng, film = random.Random(1), Timeline().hold(5, name="a").hold(50, name="a-b")
    pieces = [*"ab+-*/^(): .1９_é²\n", "a", "a-b", "pi", "1:30", "2s", "e", "i", "t", "max(", ",", "1e999"]
    read = 0
    for _ in range(3000):
        try:
            seconds = seconds_in(film, "".join(rng.choices(pieces, k=rng.randrange(1, 7))))
        except InputError:
            continue
        read += 1
        assert 0 <= seconds <= 86_400
    assert read > 50
