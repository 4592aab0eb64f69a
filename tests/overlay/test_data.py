"""A user's own points and words: where they are drawn, and how they are saved, embedded and cached."""

import math
from pathlib import Path

import numpy as np
import pytest
from films import contents, forget_segments

import animate
from animate import InputError, Timeline
from animate.errors import RenderWarning
from animate.film.metadata import recover
from animate.film.redaction import Shown, redacted
from animate.film.segments import Clip
from animate.model.marks.points import MAX_POINTS, MAX_WRITTEN
from animate.overlay import shapes_of
from animate.shapes.pixels import draw
from animate.timeline import parse, vet

SIZE = (480, 360)
UNIT = SIZE[1] / 1080
FAR = np.full(30_000, 100 + 100j)
"""So many points, out of sight, that a mark takes the route for dense ones."""


def blank(**scene):
    return Timeline(palette=["black", "white"], **scene).with_video(
        size="64x36", fps=4, samples=1, readout=False
    )


def ink(table, t=0, scene=None, **settings):
    """Return the share of each pixel that a white mark covers."""
    frame = blank(**scene or {}).show(table, colour="white", **settings).frame(t)
    picture = np.zeros((*SIZE[::-1], 3), np.uint8)
    draw(picture, shapes_of(frame.marks, frame.scene, SIZE))
    return picture[..., 0] / 255


def middle_of(covered):
    rows, columns = np.indices(covered.shape) + 0.5
    return complex((columns * covered).sum(), (rows * covered).sum()) / covered.sum()


def points_of(timeline, t=0):
    return timeline.frame(t).marks[0].points.array


@pytest.mark.parametrize("others", [[], FAR], ids=["few", "many"])
@pytest.mark.parametrize("point", [0.503 + 1.004j, -1.2345 - 0.321j])
def test_a_dot_has_its_place_and_its_area(point, others):
    covered = ink("dots", points=np.append(others, point), radius=12)
    assert abs(middle_of(covered) - (240 + 180j + 90 * point.conjugate())) < 0.03
    assert covered.sum() == pytest.approx(math.pi * (12 * UNIT) ** 2, rel=0.02)


def test_many_dots_have_the_area_of_all_and_a_pile_that_of_one():
    grid = np.add.outer(np.linspace(-2.5, 2.5, 200), 1j * np.linspace(-1.9, 1.9, 150)).ravel()
    assert ink("dots", points=grid, radius=1.5).sum() == pytest.approx(30_000 * math.pi / 4, rel=0.01)
    assert np.count_nonzero(ink("dots", points=np.zeros(200_000), radius=6)) < 40


def test_a_dot_is_placed_in_a_deep_zoom():
    scene = {"center": "0.25000000000000000000001", "height": 3.6e-22}
    assert abs(middle_of(ink("dots", scene=scene, points=[0.25], radius=12)) - (230 + 180j)) < 0.03


@pytest.mark.parametrize(
    ("points", "drawn", "length", "middle"),
    [
        ([-1, 1], 1, 180, 240 + 180j),
        ([0, 1, 1 + 1j], 0.25, 45, 262.5 + 180j),
        ([-1e9 + 1j, 1e9 + 1j], 1, 480, 240 + 90j),
        ([-2, -1, math.nan, 1, 2], 1, 180, 240 + 180j),
        (np.linspace(-1, 1, 300_000), 1, 180, 240 + 180j),
    ],
)
def test_a_curve_joins_its_points(points, drawn, length, middle):
    covered = ink("curve", points=points, drawn=drawn)
    assert covered.sum() == pytest.approx(length * 3.5 * UNIT, rel=0.04)
    assert abs(middle_of(covered) - middle) < 0.1


def test_a_dense_curve_covers_what_a_sparse_one_does():
    square = np.array([1, 1j, -1, -1j])
    sparse, dense = (ink("curve", points=[*np.tile(square, laps), 1], thickness=4) for laps in (1, 6000))
    assert dense[sparse > 0.9].min() == 1 and dense.sum() < 1.5 * sparse.sum()


def test_a_curve_bends_with_a_projection_and_breaks_at_the_cut():
    # The line Re c = 1 is the circle of radius 1/2 about 1/2 in the plane of 1/c.
    covered = ink("curve", scene={"projection": "inverse"}, points=[1 - 9j, 1 + 9j])
    rows, columns = np.nonzero(covered > 0.5)
    assert len(rows) > 200 and np.abs(np.hypot(columns + 0.5 - 285, rows + 0.5 - 180) - 45).max() < 1
    across = ink("curve", scene={"projection": "strip", "height": 8}, points=[-1 - 0.5j, -1 + 0.5j])
    assert across.any() and not across[:, 200:280].any()


@pytest.mark.parametrize(("table", "points"), [("dots", []), ("curve", []), ("curve", [0]), ("dots", FAR)])
def test_nothing_to_show_draws_nothing(table, points):
    assert not ink(table, points=points).any()


@pytest.mark.parametrize(
    "given",
    [
        np.array([1 + 2j, np.nan, 3]),
        np.array([[1, 2], [0, np.inf], [3, 0]], np.float32),
        np.array([[1, 0, 3], [2, np.nan, 0]]).T,
        np.ma.masked_equal([[1, 2], [7, 7], [3, 0]], 7),
        [(1, 2), math.nan, 3],
        ["1+2i", "nan", [3, 0]],
        lambda t: np.array([1 + 2j, np.nan, 3 + t]),
        ["1+2i", math.nan, "alpha + 1 + t"],
    ],
)
def test_points_take_every_form(given):
    np.testing.assert_array_equal(points_of(blank().show("dots", points=given)), [1 + 2j, np.nan, 3])


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"points": np.zeros((2, 5))}, r"shape \(2, 5\)"),
        ({"points": (np.zeros(5), np.ones(5))}, r"x \+ 1j \* y"),
        ({"points": np.array(["a"])}, "is not points"),
        ({"points": [True]}, "is not a point"),
        ({"points": lambda t: None}, "is not a point"),
        ({"points": np.zeros(MAX_POINTS + 1, np.int8)}, "more than the limit"),
        ({}, "has no 'points'"),
        ({"points": [0], "file": "a.csv"}, "has both"),
        ({"points": [0], "x": "a", "y": "b"}, "columns of a 'file'"),
    ],
)
def test_bad_points_are_refused(settings, words):
    with pytest.raises(InputError, match=words):
        blank().show("dots", **settings).frame(0)


def test_a_timeline_keeps_its_own_copy_and_saves_every_digit():
    points = np.array([1 / 3 + 1e-200j, np.nan, -2])
    timeline = blank().show("curve", points=points)
    points[0] = 0
    assert points_of(timeline)[0] == 1 / 3 + 1e-200j
    assert parse(timeline.to_toml()) == timeline != blank().show("curve", points=points)


def test_too_many_points_for_a_file_are_refused_with_the_remedy(folder):
    with pytest.raises(InputError, match="as a CSV file"):
        blank().show("dots", points=[0j] * (MAX_WRITTEN + 1)).save("a.toml")
    assert not Path("a.toml").exists()


def test_an_output_carries_the_points_that_it_shows_and_no_others(folder):
    Path("a.csv").write_text("name,x,y\nsecret,1,2\n")
    np.savetxt("large.csv", np.zeros((MAX_WRITTEN + 1, 2)), "%d")
    timeline = blank().show("dots", file="a.csv").show("dots", file=folder / "large.csv").hold(5)
    timeline = timeline.show("curve", points=[12345.0, 0]).show("dots", file="a.csv").hold(1)
    text = redacted(timeline, Shown([Clip(timeline, [0])], deck=True))
    assert not any(word in text for word in ("secret", "a.csv", "12345", str(folder)))
    assert parse(text).frame(0) == timeline.frame(0)


def test_a_text_may_be_a_function_of_the_time():
    first = blank().caption(lambda t: f"Step {t:.0f} of {{alpha:.0f}}" * (t < 2)).hold(3)
    assert [cue[2] for cue in first.cues()] == ["Step 0 of 2", "Step 1 of 2", "Step 2 of 2"]
    assert first.frame(1).marks == blank().caption("Step 1 of {alpha:.0f}").frame(1).marks
    assert not first.frame(2.5).marks
    assert (blank().hold(5) + first).frame(6).marks == first.frame(1).marks
    with pytest.raises(InputError, match="live values"):
        first.to_toml()


def test_a_function_may_give_one_cell_and_use_the_preamble():
    def table(cell):
        timeline = blank().with_video(preamble=r"\newcommand{\C}{\mathbb C}")
        return timeline.show("table", rows=[["c", cell]]).frame(1).marks

    assert table(lambda t: rf"$\C^{t:.0f}$") == table(r"$\C^1$")


@pytest.mark.parametrize(
    ("text", "words"), [(lambda t: 1 / t, "failed"), (lambda t: 3, "not text"), (lambda t: r"$\nix$", "nix")]
)
def test_a_faulty_function_of_text_is_refused_before_any_work(text, words):
    with pytest.raises(InputError, match=words):
        vet(blank().caption(text).hold(1))


@pytest.mark.slow
def test_no_film_is_stale(folder):
    def film(timeline):
        made = animate.render(timeline.hold(1), "a.mp4", embed="none", quiet=True)
        return made.drawn > 0, contents(made)

    cloud = np.linspace(-1, 1, 5000).astype(complex)
    moving = blank().show("dots", points=lambda t: cloud + 1j * t, radius=50)
    before = film(moving)
    assert film(moving) == (False, before[1])
    cloud[2500] = -1j  # NumPy's repr would not show this point.
    assert film(moving)[1] != before[1]

    timeline = blank().show("dots", file="a.csv", radius=50)
    Path("a.csv").write_text("0,0\n")
    first = animate.still(timeline)
    Path("a.csv").write_text("1,0\n")
    assert not np.array_equal(animate.still(timeline), first)


@pytest.mark.slow
def test_other_processes_draw_what_a_function_gives(folder, monkeypatch):
    cloud = np.random.default_rng(0).normal(size=(30_000, 2))
    timeline = blank().show("dots", points=lambda t: cloud * t).caption(lambda t: f"{t:.2f}").hold(3)
    with pytest.warns(RenderWarning, match="will not carry its timeline"):
        alone = contents(animate.render(timeline, "a.mp4", quiet=True))
    with pytest.raises(InputError, match="carries no timeline"):
        recover("a.mp4")
    forget_segments()
    monkeypatch.setattr("animate.film.spool._MOST_HELD", 1_000_000)
    shared = animate.render(timeline, "b.mp4", workers=2, embed="none", quiet=True)
    assert shared.drawn == shared.frames and contents(shared) == alone
