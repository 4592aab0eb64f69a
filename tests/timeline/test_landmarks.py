"""Roots keep their numbers and critical points their identity as a film moves, and doubts are voiced."""

import cmath
import math
from dataclasses import replace

import pytest

from animate import Scene, Timeline
from animate.timeline import parse, storyboard_of
from animate.timeline.map_checks import doubts_about, unused_parameters

NEWTON = {"map": "z - (z^3 - w)/(3z^2)", "method": "basin"}


def cube_roots(angle):
    return tuple(cmath.rect(1, (angle + math.tau * k) / 3) for k in range(3))


def test_a_root_keeps_its_number_across_the_real_axis_and_in_the_hold_after():
    film = Timeline(**NEWTON, params={"w": "1+0.1i"}).move(1, params={"w": "1-0.1i"}).hold(1)
    for t in (2, 0, 0.4, 0.6, 1):
        w = film.at(t).params["w"]
        expected = [abs(w) ** (1 / 3) * z for z in cube_roots(cmath.phase(w))]
        assert film.at(t).formula.landmarks == pytest.approx(tuple(expected))
    assert film.frame(1.1).scene == film.frame(2).scene == replace(film.at(1))
    assert film.at(2).only("orbit").formula == film.at(2).formula


@pytest.mark.parametrize("speed", [2, 20])
def test_roots_are_followed_round_whole_turns_in_any_order_of_asking(speed):
    film, fresh = (Timeline(**NEWTON, params={"w": f"exp({speed}i t)"}).hold(4) for _ in range(2))
    for t in (0.3, 1.7, 3.5):
        assert film.at(t).formula.landmarks == pytest.approx(cube_roots(speed * t))
    assert fresh.at(3.5) == film.at(3.5) and fresh.at(0.3) == film.at(0.3)


def test_a_panel_and_a_cross_fade_keep_the_films_numbers():
    moving = Timeline(**NEWTON, params={"w": "exp(-i t)"})
    panel = moving.hold(1).panel(height=2).hold(1).frame(2).grid.frames[0]
    assert panel.scene.formula.landmarks == pytest.approx(cube_roots(-2))
    switched = Timeline(**NEWTON | {"method": "escape"}, params={"w": "exp(-i (t - 1.95))"}).move(
        2, method="basin"
    )
    coming = switched.frame(1.9).dissolves[0].frame.scene.formula.landmarks
    assert coming == pytest.approx(switched.at(2).formula.landmarks, abs=0.05)


def test_a_fixed_point_that_stops_attracting_leaves_the_others_their_numbers():
    # The fixed points are -1, 0 and 1. The outer two have the multipliers 1 - 2a and 1 - 2b.
    text = "z - z (z^2 - 1) (a (1 + z) + b (1 - z))/2"
    film = Timeline(map=text, method="basin", params={"a": 0.5, "b": 0.5}).move(1, params={"a": 1.2})
    assert film.at(0).formula.landmarks[:2] == pytest.approx((1, -1))
    assert film.at(1).formula.landmarks[:2] == (None, pytest.approx(-1))


def test_the_automatic_critical_point_never_jumps():
    film = Timeline(map="z^3 - 3w z + c", params={"w": "exp(i t)"}).hold(6)
    for t in (3, 3.3, 6):
        assert film.at(t).formula.found_critical.point(0, 0) == pytest.approx(cmath.rect(1, t / 2))


def test_a_still_map_needs_no_note():
    assert Timeline(**NEWTON, params={"w": 1}).hold(2).at(1) == Scene(**NEWTON, params={"w": 1})


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"map": "z^3 - 3z + c"}, "several critical points, and 1 was taken"),
        ({"map": "c conj(z) (1 - conj(z))"}, "the orbit of 0 is the same for every c"),
        ({"map": "z - tan(z)", "method": "basin"}, "more than 16"),
        ({"map": "c tan(z)"}, None),
        ({"map": "c z^2 (1 - z)"}, None),
    ],
)
def test_a_doubtful_choice_is_told(parameters, words):
    assert [words in each for each in doubts_about(Scene(**parameters))] == [True] * bool(words)


def unused(text):
    film = parse(text, "film")
    return [
        f"{place}: {words}".split(" has")[0]
        for place, words in unused_parameters(storyboard_of(film), film.duration)
    ]


@pytest.mark.parametrize(
    ("first", "line"),
    [
        *(('map = "z^2 + c"', line) for line in ("conjugate = true", "c_power = 2", "alpha = 3", "phi = 1")),
        *(('map = "z^2 + c"', line) for line in ("branch = 0", "params.w = 1")),
        *(("alpha = 3", line) for line in ("critical = 1", "params.w = 1", "max_period = 5", "light = 1")),
        ('map = "z^2 - 1"', "julia = 0.3"),
        ('map = "z^2 - 1"', "critical = 1"),
    ],
)
def test_an_unused_parameter_is_named_with_its_line(first, line):
    assert unused(f"[scene]\n{first}\n{line}") == [f"film:3: {line.split()[0]}"]


def test_a_parameter_that_counts_at_any_time_or_in_any_panel_is_not():
    typed = '[[key]]\nat = 1\nmap = "z^w + c"\nparams.w = 2\n'
    assert not unused(f"[scene]\nconjugate = true\nbranch = 0\n{typed}alpha = 3")
    assert not unused('[scene]\nconjugate = true\n[[panel]]\neach.map = ["z^2 + c", "none"]')
    assert unused(f"{typed}conjugate = true") == ["film:5: conjugate"]
    assert unused(f"{typed}[[key]]\nat = 2\nalpha = 3") == ["film:7: alpha"]
