import math
import pickle
import random
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from animate import InputError, RenderError, Scene, Timeline, load, theory
from animate.errors import RenderWarning
from animate.timeline import parse

SAMPLE = Path(__file__).with_name("format_1.toml")


def test_python_and_the_file_say_the_same():
    built = (
        Timeline(title="A", alpha=-5, phi=math.pi).chapter("Go", notes="Slowly").move(6, alpha=-6).hold("1s")
    )
    assert built == parse("""
        title = "A"
        scene = {alpha = -5, phi = "pi"}
        key = [{at = 6, alpha = -6}, {at = 7}]
        chapter = [{at = 0, title = "Go", notes = "Slowly"}]
    """)
    assert built not in (built.hold(1), built.with_video(fps=60), built.chapter("Stop"))


def test_a_timeline_is_immutable_even_if_a_given_list_changes():
    alphas = [3, 2]
    first = Timeline(alpha=alphas)
    first.move(1, alpha=5)
    alphas[0] = 9
    assert (first.duration, parse(first.to_toml()).at(0).alpha) == (0, (3, 2))
    with pytest.raises(AttributeError):
        first.video = None


def test_a_scene_can_open_a_timeline():
    scene = Scene(alpha=[3, 2], julia=1j, palette=["red", "blue"])
    assert Timeline(scene, phi=1).at(0) == Scene(**vars(scene) | {"phi": 1})


def test_keys_in_a_loop_land_on_frames():
    timeline = Timeline()
    for alpha in np.linspace(3, 5, 30):
        timeline = timeline.move(0.1, alpha=alpha)
    assert list(timeline.key_times) == timeline.times()[3::3]
    assert parse(timeline.to_toml()) == timeline


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda start: start.move(1, alhpa=3), "Did you mean 'alpha'"),
        (lambda start: start.move(-1), "out of range"),
        (lambda start: start.key(1), "order of time"),
        (lambda start: start.key(3, start=1, alpha=4), "two keys move alpha"),
        (lambda start: start.chapter("A").chapter("B"), "later time"),
        (lambda start: start.chapter("\bar z"), "raw string"),
        (lambda start: start.with_video(size="big"), "not a frame size"),
        (lambda start: start.with_video(duration=1) + start, "after its duration"),
        (lambda start: start.move(1, phi=math.sin).to_toml(), "phi is a Python function"),
        (lambda start: start.move(1, phi=lambda t: 1 / (t - 3)).at(3), "failed .* at t = 3 s"),
    ],
)
def test_faults(build, cause):
    with pytest.raises(InputError, match=cause):
        build(Timeline().move(2, alpha=3))


def test_functions_of_time():
    timeline = Timeline(alpha=[lambda t: 2 + t, 2], center=lambda t: 1j * t).hold(2)
    assert timeline.at(1.5) == Scene(alpha=[3.5, 2], center=1.5j)
    assert (Timeline().hold(4) + timeline).at(5.5) == timeline.at(1.5)


def random_timeline(rng):
    def some():
        choices = {
            "alpha": rng.choice([rng.uniform(-8, 8), "2 + t/4", [3, "2 - sin(t)"]]),
            "center": complex(rng.gauss(0, 1), rng.gauss(0, 1e-9)),
            "height": 10 ** rng.uniform(-6, 1),
            "branch": rng.choice(["[0, 2pi)", "[t, t + 2pi)"]),
            "julia": rng.choice([None, 0.3j, [0, "t"]]),
            "palette": rng.choice(["day", ["red", "#00f"]]),
            "conjugate": rng.random() < 0.5,
        }
        return dict(rng.sample(list(choices.items()), rng.randrange(4)))

    timeline = Timeline(**some())
    for _ in range(rng.randrange(1, 5)):
        if rng.random() < 0.5:
            timeline = timeline.chapter("".join(rng.choices("'\"\\\n#[周😀 ", k=6)))
        timeline = timeline.move(rng.randrange(1, 9) / 4, ease=rng.choice(["in", "spline"]), **some())
    return timeline.with_video(fps=rng.choice([24, Fraction(30000, 1001)]), size=(64, 48))


@pytest.mark.parametrize("seed", range(40))
def test_a_joined_film_is_one_then_the_other_and_loads_back_equal(seed):
    rng = random.Random(seed)
    first, second = random_timeline(rng), random_timeline(rng)
    both = first + second
    loaded = parse(both.to_toml())
    assert loaded == both == pickle.loads(pickle.dumps(both))
    assert hash(loaded) == hash(both)
    assert both.duration == first.duration + second.duration
    assert [chapter.at - first.duration for chapter in both.chapters[len(first.chapters) :]] == [
        chapter.at for chapter in second.chapters
    ]
    for t in np.arange(0, both.duration, 0.125):
        assert loaded.at(t) == (first.at(t) if t < first.duration else second.at(t - first.duration))


def test_the_users_text_is_kept_until_something_changes():
    timeline = load(SAMPLE)
    assert timeline.with_video(size="1280x720").to_toml() == SAMPLE.read_text(encoding="utf-8")
    changed = timeline.with_video(samples=1, duration=None)
    assert (changed.video.samples, changed.duration) == (1, 20)
    assert 'phi = "pi/2"' in changed.to_toml()
    assert parse(changed.to_toml(), str(SAMPLE)) == changed


def test_saving_elsewhere_keeps_the_narration(tmp_path):
    timeline = load(SAMPLE)
    timeline.save(tmp_path / "new" / "copy.toml")
    assert load(tmp_path / "new" / "copy.toml") == timeline


def test_a_failed_save_leaves_things_as_they_were(tmp_path):
    (tmp_path / "a.toml").write_text("old")
    with pytest.raises(InputError):
        Timeline(phi=math.sin).save(tmp_path / "a.toml")
    with pytest.raises(RenderError):
        Timeline().save(tmp_path / "a.toml" / "b.toml")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.filterwarnings("error")
def test_a_script_replaces_its_own_file_without_a_trace(tmp_path):
    (tmp_path / "a.toml").touch()
    for alpha in (3, 4, 4, 5):
        Timeline(alpha=alpha).save(tmp_path / "a.toml")
    assert [load(path).at(0).alpha for path in tmp_path.iterdir()] == [5]


def test_saving_keeps_a_backup_of_whatever_else_was_there(tmp_path):
    path, own = tmp_path / "a.toml", "# Mine\n[scene]\nalpha = 7\n"
    path.write_text(own)
    load(path).save(path)
    with pytest.warns(RenderWarning, match=r"kept as a\.toml\.1\.bak"):
        load(path).hold(1).save(path)
    path.write_text(edited := path.read_text().replace("7", "8"))
    with pytest.warns(RenderWarning, match=r"kept as a\.toml\.2\.bak"):
        Timeline(alpha=3).save(path)
    assert [each.read_text() for each in sorted(tmp_path.iterdir())] == [
        Timeline(alpha=3).to_toml(),
        own,
        edited,
    ]


def test_a_function_of_time_may_choose_the_shading():
    film = Timeline(shading=lambda t: "flat" if t < 1 else "relief").hold(2)
    assert [film.at(t).shading for t in (0, 2)] == ["flat", "relief"]
    assert (Timeline().hold(5) + film).at(5.5).shading == "flat"


@pytest.mark.parametrize(
    ("call", "fault"),
    [
        (lambda film: Timeline(film), "a Timeline is not a scene"),
        (lambda film: Timeline("talk.toml"), "animate.load"),
        (lambda film: film.at(None), "not a number"),
        (lambda film: film.times(math.nan), "out of range"),
        (lambda film: film.with_video(fsp=None), "Did you mean 'fps'"),
        (lambda film: film.panel(keys={"at": 1}), "key cannot be"),
        (lambda film: theory.births(film.at(0)), "a Scene is not a timeline"),
    ],
)
def test_a_wrong_argument_is_an_input_error(call, fault):
    with pytest.raises(InputError, match=fault):
        call(Timeline().hold(2))


def test_the_bounds_of_times_may_be_infinite():
    film = Timeline().hold(2)
    assert film.times(-math.inf, math.inf) == film.times()
    assert film.times(math.inf) == film.times(stop=-math.inf) == []


def test_a_default_is_restored_under_any_spelling():
    assert Timeline().with_video(fps=10).with_video(FPS=None).video.fps == 30
