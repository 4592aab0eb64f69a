"""Typed maps in timelines: keys, panels, --set, joining, saving and the marks that show them."""

import json
import pickle

import pytest

import animate
from animate import Scene, Timeline
from animate.errors import InputError, RenderWarning
from animate.formulas.graph import tree_of
from animate.overlay.map_tex import map_tex
from animate.timeline import parse, vet
from animate.timeline.overrides import read_setting
from animate.timeline.summary import json_lines, text_lines

TEXT = """
[scene]
map = "z^w + k z^2 + c"
params = { w = "2+0.1i", k = 0.01 }

[[key]]
at = 4
params = { w = "3-0.3i" }
ease = "linear"

[[key]]
at = 6
params.k = "t/10"
"""


def test_params_move_in_a_line_and_those_not_named_hold():
    timeline = parse(TEXT, "film")
    assert timeline.at(2).params == pytest.approx({"w": 2.5 - 0.1j, "k": 0.01})
    assert timeline.at(6).params == pytest.approx({"w": 3 - 0.3j, "k": 0.6})


def test_time_reaches_only_a_map_that_uses_it():
    still, moving = (Timeline(map=text).hold(3) for text in ("z^2 + c", "z^2 + ct"))
    assert still.frame(1) == still.frame(2)
    assert moving.at(2).formula.maps[0](0, 1j) == 2j
    assert (still + moving).at(5).formula.maps[0](0, 1j) == 2j


def test_a_switch_of_map_cross_fades():
    timeline = Timeline().hold(1).move(1, map="c z (a - z)", params={"a": 1}).move(1, map="none")
    assert [timeline.frame(t).dissolves[0].frame.scene.map for t in (1.8, 2.8)] == ["c z (a - z)", None]
    assert [timeline.at(t).map for t in (1.8, 2.8)] == [None, "c z (a - z)"]


def test_a_panel_follows_the_params_that_it_does_not_name():
    timeline = parse(TEXT + "[[panel]]\neach.params = [{ k = 1 }, { k = 2 }]", "film")
    frames = timeline.frame(2).grid.frames
    assert [each.scene.params for each in frames] == [
        pytest.approx({"w": 2.5 - 0.1j, "k": k}) for k in (1, 2)
    ]


@pytest.mark.parametrize("setting", ["params.w=2+i", "params={w=2+i}"])
def test_set_pins_one_param(setting, tmp_path):
    (path := tmp_path / "film.toml").write_text(TEXT)
    timeline = animate.load(path, dict([read_setting(setting)]))
    assert timeline.at(6).params == pytest.approx({"w": 2 + 1j, "k": 0.6})
    assert parse(timeline.to_toml(), "film").at(5) == timeline.at(5)


def test_typed_maps_survive_saving_joining_and_pickling():
    first, scene = parse(TEXT, "film"), Scene(map=["a z^2 + c", "z^3"], params={"a": 1j}, critical=0)
    joined = parse((Timeline(scene).hold(2) + first).to_toml(), "film")
    assert joined.at(1) == scene and joined.at(7).formula == first.at(5).formula
    assert pickle.loads(pickle.dumps(joined.frame(7))) == joined.frame(7)


def test_check_reports_params_and_the_critical_point():
    frames = json.loads("".join(json_lines(parse(TEXT, "film"))))["frames"]
    assert frames[0]["params"] == {"k": [0.01, 0], "w": [2, 0.1]}
    assert "  the critical point is 0.5" in text_lines(Timeline(map="c z (1 - z)"))
    with pytest.warns(RenderWarning, match="several critical points, and 1 was taken"):
        vet(Timeline(map="z^3 - 3z + c"))


def test_a_mistake_has_its_line_and_column():
    with pytest.raises(InputError, match=r":14: map: .*column 7"):
        parse(TEXT + 'map = "z^2 + q"', "film")
    with pytest.raises(InputError, match=":2: map: its critical point"):
        vet(parse('[scene]\nmap = "e^z - c z"', "film"))


@pytest.mark.parametrize(
    ("text", "tex"),
    [
        ("c z (1 - z)", r"c\,z\,\left(1 - z\right)"),
        ("(z + 1)^(w + 1) - (c - 2)", r"{\left(z + 1\right)}^{w + 1} - \left(c - 2\right)"),
        ("2*3/(z + lambda1)", r"\frac{2 \cdot 3}{z + \lambda _{1}}"),
        ("(-z)^2", r"{\left( - z\right)}^{2}"),
    ],
)
def test_a_map_is_written_in_tex(text, tex):
    assert map_tex(tree_of(text, ("z", "c", "w", "lambda1"))) == tex
