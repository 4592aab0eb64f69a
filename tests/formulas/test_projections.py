"""Projections, judged by their definitions in plain float64."""

import numpy as np
import pytest
import reference
from pictures import drawn

from animate import InputError, Scene, load, measure, still
from animate.colour.palettes import Blend

SIZE = (160, 90)
PETALS = {"alpha": -5.5, "conjugate": True, "iterations": 60}
slow = pytest.mark.slow


def on_sphere(w, tilt):
    """Turn the globe in space about its horizontal axis, and project it from the point that shows ∞."""
    with np.errstate(all="ignore"):
        y, towards = w.imag, np.sqrt(1 - abs(w) ** 2)
        y, towards = y * np.cos(tilt) + towards * np.sin(tilt), towards * np.cos(tilt) - y * np.sin(tilt)
        return (w.real + 1j * y) / (1 + towards)


def escape(scene, w):
    """Return the escape steps at points of the view, by the table in the manual."""
    if scene.projection != "strip":
        points = 1 / w if scene.projection == "inverse" else on_sphere(w, scene.tilt)
        return np.where(np.isnan(points), 0, reference.escape(scene, np.nan_to_num(points)))
    sheets, steps = np.floor((w.real - scene.branch) / reference.TURN), np.zeros(w.shape, int)
    for sheet in np.unique(sheets):
        own = Scene(**vars(scene) | {"branch": scene.branch + reference.TURN * sheet})
        steps[sheets == sheet] = reference.escape(own, np.exp(w.imag + 1j * w.real)[sheets == sheet])
    return steps


@pytest.mark.parametrize("precision", ["double", pytest.param("single", marks=slow)])
@pytest.mark.parametrize(
    "values",
    [
        pytest.param(PETALS | {"projection": "inverse", "phi": 0.4}, marks=slow),
        PETALS | {"projection": "strip", "height": 8, "branch": 1, "center": "2+0.5i"},
        PETALS | {"projection": "sphere", "tilt": 1.2, "height": 2.2},
        pytest.param({"projection": "inverse", "center": 1.3}, marks=slow),
        pytest.param({"projection": "sphere", "tilt": np.pi, "alpha": 3, "height": 2}, marks=slow),
        pytest.param({"projection": "strip", "alpha": 2.5, "julia": 0.3j, "height": 7}, marks=slow),
        pytest.param(
            {"projection": "strip", "alpha": [-3.5, -2.5], "height": 7, "rotation": 0.2}, marks=slow
        ),
    ],
)
def test_a_projection_equals_plain_float64_at_the_steady_pixels(values, precision):
    scene = Scene(**values)
    nudge = 1e-9 if precision == "double" else 3e-5
    wanted, steady = reference.steady(escape, scene, reference.grid(scene, SIZE), nudge)
    found = measure(scene, SIZE, precision=precision).escape
    assert len(np.unique(wanted[steady])) > 4 and steady.mean() > 0.8
    assert (found == wanted)[steady].mean() >= 0.999


@slow
def test_a_typed_map_has_the_sheets_of_the_built_in_one():
    view = {"projection": "strip", "height": 8, "iterations": 30}
    typed, built_in = (Scene(**view, **own) for own in ({"map": "z^2.5 + c"}, {"alpha": 2.5}))
    assert (measure(typed, SIZE).escape == measure(built_in, SIZE).escape).mean() > 0.999


BENDS = [("plane", "strip"), ("strip", "sphere"), ("inverse", "strip"), ("sphere", "inverse")]


@pytest.mark.parametrize(("start", "end"), BENDS)
def test_a_bend_takes_points_there_and_back_and_starts_and_ends_without_a_jump(start, end):
    def view(amount):
        value = Blend(start, end, amount) if 0 < amount < 1 else (start, end)[amount]
        return Scene(projection=value, tilt=0.7, branch=0.5).view

    points = np.array([0.3 + 0.5j, 0.8j, 0.1 + 0.9j, 1.1 + 0.6j])
    for amount in np.linspace(0.013, 0.987, 40):
        x, y = view(amount).to_frame(SIZE, points)
        assert view(amount).to_plane(SIZE, x, y)[np.isfinite(x)] == pytest.approx(points[np.isfinite(x)])
    for at, near in ((0, 1e-7), (1, 1 - 1e-7)):
        assert np.allclose(
            view(at).to_frame(SIZE, points), view(near).to_frame(SIZE, points), atol=1e-3, equal_nan=True
        )


@slow
@pytest.mark.parametrize(("start", "end"), BENDS)
@pytest.mark.parametrize("amount", [0.1, 0.55, 0.9])
def test_the_kernel_bends_a_view_as_the_marks_do(start, end, amount):
    scene = Scene(projection=Blend(start, end, amount), tilt=0.7, branch=0.5, iterations=30)
    found = measure(scene, SIZE)
    on = np.isfinite(found.points) & (abs(found.points) < 1e30)
    assert (found.escape[on] == reference.escape(scene, found.points[on])).mean() > 0.999


def test_the_far_side_of_the_globe_has_no_place_in_the_frame():
    view = Scene(projection="sphere", height=2).view
    assert view.to_frame(SIZE, 1) == pytest.approx((125, 45))
    assert np.isnan(view.to_frame(SIZE, 1.01)).all() and np.isnan(view.to_plane(SIZE, 126, 45))


@slow
@pytest.mark.parametrize(
    "view",
    [
        {"projection": "inverse", "phi": 0.9},
        {"projection": "strip"},
        {"projection": "sphere", "height": 2.3, "tilt": np.pi},
        {"projection": "sphere", "height": 2.3, "tilt": 1},
    ],
)
def test_the_shortcuts_add_no_more_error_than_four_plain_samples_have(view):
    scene, size = Scene(alpha=-5, conjugate=True, **view), (480, 270)
    ideal = drawn(scene, size, plain=True, samples=36)
    errors = [reference.error(drawn(scene, size, plain=plain), ideal) for plain in (False, True)]
    assert errors[0] < 1.1 * errors[1]


@slow
def test_the_frame_does_not_flash_as_the_plane_turns_over():
    views = (
        Scene(**PETALS, height=4, projection=Blend("plane", "strip", share)) for share in (0, 0.14, 0.15)
    )
    flat, *edge_on = (still(view, size=SIZE).mean() for view in views)
    assert max(edge_on) < flat


@slow
def test_other_sheets_are_dimmed_and_the_globe_stands_on_the_ground():
    strip = still(Scene(**PETALS, projection="strip", height=6), size=SIZE).astype(int)
    assert strip[-1, 80].sum() > 1.8 * strip[-1, 5].sum() > 0
    globe = drawn(Scene(**PETALS, projection="sphere", palette="paper"), SIZE, transparent=True)
    assert globe[0, 0, 3] == 0 and globe[45, 80, 3] > 0


def test_a_key_bends_the_view_and_a_named_centre_is_one_of_the_view(tmp_path):
    path = tmp_path / "bend.toml"
    path.write_text('[[key]]\nat = 2\nprojection = "inverse"\ncenter = "bud(1/2)"\nease = "linear"\n')
    film = load(path)
    assert film.at(1).view.projection.turn == pytest.approx(np.pi / 2)
    assert film.at(2).view.to_plane((2, 2), 1, 1) == pytest.approx(-1)
    assert (
        film.at(1).projection
        == Scene(projection={"start": "plane", "end": "inverse", "amount": 0.5}).projection
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"height": 1e-14}, "only projection = .plane. goes deeper. Keep the height above 3.2"),
        ({"height": "fit"}, 'height = "fit" needs projection'),
        ({"center": "bud(1/4)", "tilt": -2.5}, "does not show bud"),
    ],
)
def test_what_a_projection_cannot_draw_is_refused(values, words):
    with pytest.raises(InputError, match=words):
        still(Scene(projection="sphere", **values), size=SIZE)
