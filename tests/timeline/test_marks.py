"""Text, annotations, panels and cross-fades as a timeline gives them, without drawing."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from animate import InputError, Timeline, limits, load, theory
from animate.model.marks import Readout
from animate.timeline import parse, vet
from animate.typesetting.fonts import bundled

BARE = Timeline(alpha=-2).with_video(readout=False, fade=1)
END = "[[key]]\nat = 9\n"


def words(frame):
    return {mark.text.plain(frame.scene): mark.opacity for mark in frame.marks}


def test_a_caption_waits_for_the_one_that_it_replaces():
    talk = BARE.caption("one").hold(3).caption("two", 4).hold(9)
    shown = [words(talk.frame(t)) for t in (0, 3, 3.5, 4, 4.5, 5, 7, 7.5, 8)]
    one, two = [{"one": 1}, {"one": 1}, {"one": 0.5}], [{"two": 0.5}, {"two": 1}, {"two": 1}, {"two": 0.5}]
    assert shown == [*one, {}, *two, {}]
    assert talk.frame(5) == talk.frame(6.9)
    assert talk.cues() == [(0, 3, "one"), (3, 7, "two")]


def test_captions_in_other_places_stay():
    talk = BARE.caption("low").hold(1).caption("high", position="top", fade=0).hold(1)
    assert words(talk.frame(1)) == {"low": 1, "high": 1}


def test_subtitles_follow_live_values():
    talk = BARE.caption(r"$\alpha$ = {alpha:.1f}").move(1, alpha=-3, ease="linear").hold(5)
    assert talk.cues() == [(0, 0.5, "α = −2.0"), (0.5, 1, "α = −2.5"), (1, 6, "α = −3.0")]


def test_a_readout_table_replaces_the_standing_one():
    talk = Timeline().hold(1).show("readout", also="height", position="right").hold(1)
    assert (talk.frame(0).marks, talk.frame(2).marks) == ((), (Readout(also=("height",), position="right"),))


def test_a_named_point_follows_the_mathematics():
    talk = BARE.show("marker", point="satellite(0)").move(2, alpha=-4, phi=0.5)
    for t, number in ((0, 0), (2, 1)):  # Another satellite has come in at the range's lower end.
        assert talk.frame(t).marks[0].point == pytest.approx(theory.satellites(talk.at(t))[number])


def test_a_mark_may_fade_out_over_a_scene_that_it_was_not_meant_for():
    talk = BARE.move(0, julia=1j).caption("{julia:.0f}", 2).show("label", 2, point="bud(3)", text="3")
    talk = talk.move(2, julia="none").move(2, alpha=-2.5)
    vet(talk.with_video(fps=4))
    assert words(talk.frame(2.5)) == {"0 + 1i": 0.5, "3": 0.5}


@pytest.mark.parametrize(
    "switch",
    [
        {"method": "period"},
        {"conjugate": True},
        {"c_power": 2},
        {"julia": 1j},
        {"alpha": [2, 3], "ease": "step"},
    ],
    ids=str,
)
def test_a_switch_fades_in_before_its_key(switch):
    talk = BARE.move(4, phi="t", ease="step").move(2, **switch).hold(1)
    cut = talk.with_video(fade=0)
    assert all(talk.frame(t) == cut.frame(t) and not cut.frame(t).dissolves for t in (4, 5, 6, 6.5))
    (fade,) = talk.frame(5.5).dissolves
    assert talk.frame(5.5).scene == talk.at(5.5) == cut.at(5.5)
    name = next(iter(switch))
    assert (fade.amount, getattr(fade.frame.scene, name)) == (0.5, getattr(talk.at(6), name))
    assert fade.frame.scene.phi == (6 if name == "alpha" else 5.5)


def test_switches_in_quick_succession_each_fade_in_full():
    talk = BARE.move(2, method="period").move(0.5, method="lyapunov").move(0.25, method="lyapunov")
    assert [[each.amount for each in talk.frame(t).dissolves] for t in (2, 2.25, 2.6)] == [[], [0.5], []]


def test_panels_come_follow_the_film_and_go():
    talk = BARE.hold(2).panel(6, phi=1).panel(6, keys=[{"at": 6, "height": 1}]).move(4, alpha=-4).hold(4)
    assert [talk.frame(t).grid is not None for t in (2, 3, 8, 9)] == [False, True, True, False]
    assert [len(talk.frame(t).dissolves) for t in (2, 2.5, 3, 8.5, 9)] == [0, 1, 0, 1, 0]
    grid = talk.frame(4).grid
    assert [(f.scene.alpha, f.scene.phi, f.scene.height) for f in grid.frames] == [(-3, 1, 4), (-3, 0, 2)]
    assert (grid.labels[0].text.plain(talk.at(4)), grid.labels[1]) == ("φ = 1", None)
    assert talk.frame(6) == talk.frame(8) == pickle.loads(pickle.dumps(talk.frame(7)))


def test_set_reaches_every_panel_that_follows_the_film():
    talk = parse("[[panel]]\nalpha = 5\n[[panel]]\n[[key]]\nat = 1\nalpha = 3", overrides={"alpha": "4"})
    assert [frame.scene.alpha for frame in talk.frame(1).grid.frames] == [5, 4]


def test_sixteen_pairs_are_all_there():
    film = load(Path(__file__).parents[2] / "timelines/sixteen-pairs.toml")
    grid, four = film.frame(0).grid, film.frame(film.duration).grid
    assert (len({frame.scene.branch for frame in grid.frames}), grid.columns) == (16, 4)
    assert four.labels[1].text.plain(four.frames[1].scene) == "θ₁ ∈ [0, 2π),  θ₂ ∈ [−π, π)"


def test_joined_timelines_keep_their_own_marks_and_save(tmp_path):
    first = BARE.caption("one").show("axes").panel(each={"alpha": [2, 3]}).hold(3)
    second = BARE.show("orbit", point="t").panel(phi="t", keys=[{"at": 4, "height": 1}]).hold(4)
    both = first + second
    assert (both.frame(2), both.frame(6)) == (first.frame(2), second.frame(3))
    both.save(tmp_path / "both.toml")
    assert load(tmp_path / "both.toml") == both != first + second.caption("more").hold(0)


def test_the_font_is_found_from_wherever_the_timeline_is_saved(tmp_path):
    talk = BARE.with_video(font=bundled("DejaVuSerif")).caption("Petals")
    talk.save(tmp_path / "talk.toml")
    assert (
        load(tmp_path / "talk.toml").frame(0).marks[0].font.file.data == bundled("DejaVuSerif").read_bytes()
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[caption]]\ntext = "$\\bar z$"', r"2: .*\\b makes a control character.*single quotes"),
        ("[[caption]]\ntext = '$\\alhpa$'", r"2: .*alhpa"),
        ("[[caption]]\ntext = '{alhpa}'", r"2: .*Did you mean \{alpha\}"),
        ("[[caption]]\ntext = '{julia}'", r"2: .*no value"),
        ("[[caption]]\ntext = '\U00012000'", r"2: .*U\+12000"),
        ("[[panel]]\nlabel = '$x^{$'", r"2: .*cannot typeset"),
        ("[[caption]]\nat = 1", r"1: .*no 'text'"),
        ("[[title]]\ntext = 'A'", r"1: .*\[\[heading\]\]"),
        ("[video]\nfont = 'no.ttf'\n[[caption]]\ntext = 'A'", r"2: cannot read the font"),
        ("[[axes]]\nat = 3\nuntil = 2", r"3: .*later than 'at'"),
        ("[[axes]]\nat = 30", r"2: .*after the film ends"),
        ("[[axes]]\npanel = 'plain'\n[[panel]]\nname = 'plane'", r"2: .*Did you mean 'plane'"),
        ("[[legend]]\nup_to = 1e9", r"2: .*out of range"),
        ("[[legend]]\nsize = 1e9", r"2: .*out of range"),
        ("[[orbit]]\npoint = 0\nsteps = '200t'", r"3: .*out of range at t = 6 s"),
        ("[[orbit]]\npoint = 'julia'", r"2: .*no Julia set"),
        ("[[marker]]\npoint = 'satellite(0)'", r"2: .*needs a pole.* at t = 0 s"),
        ("[[bifurcation]]\n[scene]\nalpha = 2.5", r"1: .*needs a whole alpha"),
        ("[[panel]]\nheight = 1e-301\ncenter = 1", r"2: .*deeper zoom"),
        ("[[panel]]\neach.alhpa = [1]", r"2: .*Did you mean 'alpha'"),
        ("[[panel]]\neach.alpha = 2", r"2: .*not a list"),
        ("[[panel]]\neach.alpha2 = [2]", r"2: .*does not have"),
        ("[[panel]]\neach.height1 = [2]", r"2: .*same for all maps"),
        (f"[[panel]]\neach.phi = {[*range(7)]}\neach.alpha = {[*range(6)]}", r"\d: .*42 panels"),
        ("[[panel]]\nat = 5\n[[panel.key]]\nat = 2", r"4: .*before its panel"),
        ("[[panel]]\n" * (limits.PANELS + 1), r"37: 37 panels at once"),
        ("[[axes]]\n" * (limits.MARKS + 1), r"201: .*at once"),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_faults_give_their_line(text, message):
    with pytest.raises(InputError, match=r"^talk\.toml:" + message):
        vet(parse(f"{text}\n{END}", "talk.toml"), range(10))


def test_check_finds_bad_maths_without_jax(tmp_path):
    (tmp_path / "talk.toml").write_text("[[caption]]\ntext = '$\\nope$'")
    script = "import sys, animate.cli as c; assert c.main(['check', 'talk.toml']) == 2"
    script += " and 'jax' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
