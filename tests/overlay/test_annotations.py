"""Annotations are found in the drawn pixels, and their features in pictures measured by the plain route."""

import cmath
import itertools
from dataclasses import replace

import numpy as np
import pytest
import reference

from animate import theory
from animate.errors import RenderWarning
from animate.model import marks
from animate.model.frame import Frame
from animate.model.scene import Scene
from animate.overlay import check_film, draw_marks
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of
from animate.shapes import Stroke
from animate.shapes.pixels import draw

SIZE = (240, 160)
FRAME = (1920, 1080)
SATELLITES = Scene(alpha=-5.5, phi=np.pi / 2, branch=0.3, conjugate=True, height=3.2, iterations=4)
PETALS = Scene(alpha=-5.0, phi=0.7, conjugate=True, iterations=4)
BUDS = Scene(alpha=-2.0, method="period")
TEXT = marks.parse_text("here")
EVERY = [
    marks.Axes(), marks.Cut(), marks.Mirrors(), marks.Wedge(), marks.Boundary(), marks.Planet(),
    marks.Satellites(), marks.Satellites(step=3), marks.Periods(), marks.Orbit(point=0),
    marks.Orbit(point=0.4 + 0.9j, steps=30.5), marks.Arrow(start=-1, end=1j), marks.Arrow(start=0, end=0),
    marks.Label(text=TEXT, point=0, arrow=True), marks.Legend(), marks.ScaleBar(), marks.Dial(),
]  # fmt: skip


def ink(mark, scene):
    """How much of each pixel the mark's own colour covers, at the line widths of 1080p."""
    picture = np.zeros((SIZE[1], SIZE[0], 3), np.uint8)
    draw_marks(picture, replace(scene, palette="paper-inverted"), [mark], frame_size=FRAME)
    return picture[..., 0] / max(picture.max(), 1)


def centroid(weights):
    rows, columns = np.indices(weights.shape)
    return ((columns + 0.5 + 1j * (rows + 0.5)) * weights).sum() / weights.sum()


def near(scene, point, height, rotation=0.4):
    """A turned view that holds `point`, away from its centre."""
    return replace(scene, center=point + height * (0.043 - 0.029j), height=height, rotation=rotation)


def pixel_of(scene, point):
    offset = np.abs(reference.grid(scene, SIZE) - point)
    return centroid(offset == offset.min())


def miss(line, region):
    """How far a line strays from a region's edge, in pixels, where both cross each column once."""
    rows = np.arange(len(line))[:, None] + 0.5
    whole = (line[0] == 0) & (line[-1] == 0) & line.any(axis=0)
    assert whole.sum() > 50
    edge = (region == region[0]).sum(axis=0)
    return np.abs((line * rows).sum(axis=0)[whole] / line.sum(axis=0)[whole] - edge[whole]).max()


@pytest.mark.parametrize("height", [0.05, 1e-6, 1e-11])
@pytest.mark.parametrize(
    "scene",
    [SATELLITES, replace(SATELLITES, julia=0.3j), Scene(alpha=(2.5, 3.5), branch=(0, 0.6), c_power=(2, -1))],
    ids=["map", "julia", "system"],
)
def test_the_cut_lies_where_the_first_step_jumps(scene, height):
    scene = near(scene, cmath.rect(0.9, 0.3), height, rotation=-0.1)
    first, _ = next(reference.orbit(scene, reference.grid(scene, SIZE)))
    jumps = np.abs(np.diff(first, axis=0, prepend=first[:1])) > 0.1
    assert miss(ink(marks.Cut(), scene), jumps.cumsum(axis=0)) < 1


@pytest.mark.parametrize(
    ("parameters", "on_cut"),
    [
        ({"map": "z^2.5 + c", "branch": 0.3, "c_power": 3}, cmath.rect(0.9, 0.3)),
        ({"map": "(z - i)^2.5 + c", "julia": 0.1}, -0.9 + 1j),
        ({"map": "log(z^2 + 0.3i) + c", "julia": 0.1, "branch": 0}, cmath.sqrt(1 - 0.3j)),
        ({"map": "z^2.5 + c^2 - i", "branch": 0}, cmath.sqrt(4 + 1j)),
    ],
)
def test_a_typed_maps_cut_lies_where_its_first_step_jumps(parameters, on_cut):
    scene = near(Scene(**parameters), on_cut, 0.05, rotation=-0.1)
    _, first = itertools.islice(scene.formula.orbit(reference.grid(scene, SIZE)), 2)
    jumps = np.abs(np.diff(first, axis=0, prepend=first[:1])) > 0.5
    assert miss(ink(marks.Cut(), scene), jumps.cumsum(axis=0)) < 1


def test_too_many_satellites_are_left_out_with_a_warning_until_the_view_holds_few():
    whole, mark = Scene(alpha=-200), marks.Satellites(step=3)
    close = replace(whole, center="satellite(20000, 3)", height=1e-3)
    with pytest.warns(RenderWarning, match="limit is 5,000"):
        check_film([Frame(scene, marks=(mark,)) for scene in (close, whole)])
    assert ink(mark, close).any() and not ink(mark, whole).any()


@pytest.mark.parametrize("panel", [(345, 345), (170, 110)])
def test_the_axes_of_a_small_panel_have_numbers_and_end_inside_it(panel):
    scene = Scene(height=3.2)
    canvas = canvas_of(marks.Axes(), scene, panel, style_of(scene, (1050, 750)))
    assert len(canvas.cards) >= 4
    ends = np.concatenate([np.ravel(path) for stroke in canvas.strokes for path in stroke.paths])
    assert min(map(canvas.inset, ends)) > 0


def along_boundary(scene, height):
    curve = theory.period_one_boundary(scene)[0]
    return near(scene, curve[300], height, rotation=0.1 - cmath.phase(curve[301] - curve[299]))


@pytest.mark.parametrize("height", [0.1, 1e-3, 1e-10])
@pytest.mark.parametrize("f", [Scene(alpha=-2.0, phi=0.7), Scene(alpha=2.5), Scene(alpha=2.0)])
def test_the_boundary_lies_where_the_fixed_point_loses_stability(f, height):
    scene = along_boundary(f, height)
    c, f = reference.grid(scene, SIZE), scene.maps[0]
    z = np.full_like(c, cmath.rect(abs(f.alpha) ** (1 / (1 - f.alpha)), f.branch + 2 * np.pi * 300 / 1023))
    for _ in range(6):
        image = reference.apply(f, z, c)
        multiplier = f.alpha * (image - c) / z
        z -= (image - z) / (multiplier - 1)
    assert miss(ink(marks.Boundary(), scene), np.abs(multiplier) < 1) < 1


@pytest.mark.parametrize("alpha", [-5.0, -5.3])
def test_a_conjugate_maps_boundary_lies_where_orbits_stop_settling(alpha):
    scene = along_boundary(replace(PETALS, alpha=alpha), 0.3)
    steps = itertools.islice(reference.orbit(scene, reference.grid(scene, SIZE)[:, 60:180:2]), 150, 152)
    (before, _), (after, _) = steps
    assert miss(ink(marks.Boundary(), scene)[:, 60:180:2], np.abs(after - before) < 1e-4) < 1


@pytest.mark.parametrize("height", [0.5, 1e-4, 1e-10])
@pytest.mark.parametrize("radius", [2.0, 20.0])
def test_the_planets_outline_lies_on_the_edge_of_the_first_step(radius, height):
    scene = replace(SATELLITES, escape_radius=radius, iterations=1)
    inside, outside = 0j, cmath.rect(1, 1.2)
    for _ in range(50):
        middle = (inside + outside) / 2
        inside, outside = (
            (middle, outside) if reference.escape(scene, np.array([middle])) else (inside, middle)
        )
    scene = near(scene, inside, height)
    planet = reference.escape(scene, reference.grid(scene, SIZE)) == 1
    assert miss(ink(marks.Planet(), scene)[:, 70:170], planet[:, 70:170]) < 1


@pytest.mark.parametrize("height", [0.02, 1e-9])
@pytest.mark.parametrize("step", [2, 3])
def test_a_satellites_ring_is_round_the_pixel_that_comes_nearest_to_the_pole(step, height):
    scene = near(SATELLITES, theory.satellites(SATELLITES, step)[1], height)
    z, _ = next(itertools.islice(reference.orbit(scene, reference.grid(scene, SIZE)), step - 2, None))
    assert abs(centroid(ink(marks.Satellites(step=step), scene)) - centroid(abs(z) == abs(z).min())) < 1


@pytest.mark.parametrize("height", [1.0, 1e-8])
def test_a_mirror_lies_where_the_first_step_stays_in_line_with_c(height):
    angle = theory.symmetry(PETALS).axes[1]
    scene = near(PETALS, cmath.rect(1.5, angle), height / 2, rotation=0.2 - angle)
    c = reference.grid(scene, SIZE)
    first, _ = next(reference.orbit(scene, c))
    assert miss(ink(marks.Mirrors(), scene), (first / c).imag > 0) < 1


@pytest.mark.parametrize(
    ("scene", "copies"), [(PETALS, 8), (Scene(alpha=2.0), 2), (Scene(alpha=2.0, julia=0.3 + 0.2j), 2)]
)
def test_the_wedge_is_one_copy_of_the_picture(scene, copies):
    scene = replace(scene, rotation=0.3)
    c = reference.grid(scene, SIZE)
    first = (*theory.symmetry(scene).axes, 0)[0]
    inside = np.mod(np.angle(c) - first, 2 * np.pi) < 2 * np.pi / copies
    cover = ink(marks.Wedge(), scene)
    assert (cover[inside] > 0).all()
    assert np.count_nonzero(cover[~inside]) < 3 * sum(SIZE)


@pytest.mark.parametrize("height", [0.2, 0.03])
def test_a_number_sits_on_the_superstable_centre_of_its_bud(height):
    scene = near(BUDS, -1.0, height)
    z, _ = next(reference.orbit(scene, reference.grid(scene, SIZE)))
    picture = np.full((SIZE[1], SIZE[0], 3), 255, np.uint8)
    draw_marks(picture, scene, [marks.Periods(up_to=3)], frame_size=FRAME)
    assert abs(centroid((picture < 255).any(axis=2)) - centroid(abs(z) == abs(z).min())) < 1


def test_a_measured_period_is_the_number_that_theory_gives():
    scene = near(replace(BUDS, method="escape"), -1.0, 0.2)
    by_theory, measured = (ink(mark, scene) for mark in (marks.Periods(up_to=3), marks.Periods(points=(-1,))))
    assert np.ptp(measured) > 0.9 and np.abs(by_theory - measured).max() < 0.02


@pytest.mark.parametrize("scene", [SATELLITES, Scene(alpha=(3.5, 2.5), c_power=(2, -1)), Scene(julia=0.3j)])
def test_an_orbit_ends_where_the_plain_route_does(scene):
    point = 0.8 + 0.5j
    *_, (before, _), (end, _) = itertools.islice(reference.orbit(scene, np.complex128(point)), 3)
    scene = near(scene, end, 1e-6)
    line = ink(marks.Orbit(point=point, steps=3), scene)
    # The leg is thinner than the dot, and wears away.
    dot = np.min([np.roll(line, shift, (0, 1)) for shift in itertools.product((-2, 0, 2), repeat=2)], axis=0)
    assert abs(before - end) > 1e-3 and abs(centroid(dot) - pixel_of(scene, end)) < 1


def test_a_labels_ring_glides_by_fractions_of_a_pixel():
    found = []
    for tenth in range(5):
        scene = replace(PETALS, center=1j + tenth / 10 * 4 / SIZE[1])
        found.append(centroid(ink(marks.Label(text=TEXT, point=0, side="top"), scene)[105:]) + 105j)
    assert np.abs(np.array(found) - (120 + 120j - np.arange(5) / 10)).max() < 0.1


def test_an_arrow_from_far_away_ends_on_its_point():
    scene = near(PETALS, 0.5j, 1e-10, rotation=0)
    columns = np.flatnonzero(ink(marks.Arrow(start=-3 + 0.5j, end=0.5j), scene).max(axis=0) > 0.05)
    assert columns[0] == 0 and abs(columns[-1] + 0.5 - pixel_of(scene, 0.5j).real) <= 1


@pytest.mark.parametrize("height", [0.3, 1e-9])
def test_the_axes_lie_where_a_part_changes_sign(height):
    scene = near(PETALS, 1.23456789, height, rotation=-0.2)
    line = ink(marks.Axes(), scene)
    across = reference.grid(scene, SIZE).imag / (height / SIZE[1])
    close = np.abs(across) < 3
    assert line[close].sum() > 300 and abs(np.average(across[close], weights=line[close])) < 0.1


@pytest.mark.parametrize(
    ("mark", "scene", "message"),
    [
        (marks.Satellites(), replace(SATELLITES, julia=1j), "Julia"),
        (marks.Boundary(), Scene(alpha=(2.0, 3.0)), "one map"),
        (marks.Periods(), PETALS, "no buds"),
        (marks.Legend(), Scene(method="lyapunov"), "no legend"),
        (marks.Cut(), Scene(c_power=0), "no cut"),
        (marks.Cut(), Scene(map="z^2 + c sin(z)"), "no cut"),
        (marks.Dial(), Scene(map="z^2 + c"), "no range"),
        (marks.Mirrors(), SATELLITES, "no known mirror"),
        (marks.Wedge(), SATELLITES, "no known symmetry"),
    ],
)
def test_an_annotation_for_another_kind_of_scene_is_left_out_with_a_warning(mark, scene, message):
    with pytest.warns(RenderWarning, match=message):
        check_film([Frame(scene, marks=(mark,))])
    assert not ink(mark, scene).any()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("mark", "scene", "message"),
    [
        (marks.Planet(), Scene(alpha=2.0), "needs a pole"),
        (marks.Planet(), replace(BUDS, escape_radius=1.2), "escape_radius"),
        (marks.Boundary(), Scene(alpha=1.0), "no boundary"),
        (marks.Periods(), Scene(alpha=-2.5), "buds are not known"),
    ],
)
def test_an_annotation_may_rest_in_mid_film_but_is_missed_if_it_never_shows(mark, scene, message):
    resting, showing = Frame(scene, marks=(replace(mark, opacity=0.5),)), Frame(BUDS, marks=(mark,))
    check_film([resting, showing, resting])
    assert not ink(mark, scene).any()
    with pytest.warns(RenderWarning, match=message):
        check_film([resting])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("alpha", [-40.5, -2.0, -1.0, -1e-9, 0.0, 1e-9, 1.0, 1 + 1e-9, 2.0])
def test_any_view_of_any_map_is_drawn_within_its_panel(alpha):
    for center, height, radius in [(0, 4, 20), (1, 1e-12, 0.5), (0, 1e-70, 20), (1e5j, 1e9, 1e9)]:
        scene = Scene(alpha=alpha, center=center, height=height, escape_radius=radius, rotation=alpha)
        frame = np.zeros((100, 200, 3), np.uint8)
        draw_marks(frame[3:, :131], scene, EVERY, frame_size=(640, 360))
        assert frame.any() and not frame[:3].any() and not frame[:, 131:].any()


def test_a_long_orbit_traces_its_curve_and_leaves_the_inside_clear():
    scene = Scene(julia=-0.390540870218 - 0.586787907347j, center=-0.37 - 0.34j, height=0.8)
    start = np.complex128(-0.2 - 0.3j)
    points = np.array([z for z, _ in itertools.islice(reference.orbit(scene, start), 1000)])
    away = np.abs(reference.grid(scene, SIZE)[..., None] - points[::2]).min(axis=2) * SIZE[1] / scene.height
    cover = ink(marks.Orbit(point=start, steps=1000), scene)
    far_from_the_start = np.abs(reference.grid(scene, SIZE) - start) > 0.1
    assert cover[away < 1].min() > 0.9 and not cover[(away > 5) & far_from_the_start].any()


@pytest.mark.parametrize("width", [0.4, 1, 3.5, 14])
@pytest.mark.parametrize("angle", [0, 0.3, np.pi / 4])
def test_a_line_covers_its_own_area(width, angle):
    picture = np.zeros((200, 200, 3), np.uint8)
    draw(picture, [Stroke([20.3 + 20.2j + cmath.rect(50, angle) * np.arange(4)], width, colour="#ffffff")])
    assert picture[..., 0].sum() / 255 == pytest.approx(150 * width + np.pi * width**2 / 4, rel=0.06)
