"""Areas agree with a plain count, are measured once, and are the same on screen and in a CSV file."""

import csv
import pickle
import subprocess
import sys
from concurrent.futures import CancelledError
from pathlib import Path
from threading import Event

import numpy as np
import pytest
import reference
from films import saved
from PIL import Image

import animate
from animate import InputError, Scene, Timeline
from animate.backend.executables import entry_of
from animate.cli import main
from animate.compose.panes import panes
from animate.film import pipeline
from animate.film.series import measure_ahead, measured_frame, sketched_frame
from animate.overlay.measuring import with_numbers
from animate.sampling import area_cache
from animate.theory.growth import sectors_of
from animate.timeline import parse

slow = pytest.mark.slow
FILM = """[video]
size = "128x72"
fps = 2
samples = 1
readout = false
[scene]
alpha = -5.2
conjugate = true
[[key]]
at = 1
alpha = -5.7
[[caption]]
text = "{= area(1):.3f}"
"""


def area(scene, k, **video):
    [value] = animate.series(Timeline(scene).with_video(**{"size": "square"} | video), f"area({k})")
    return value


@pytest.fixture
def measured(monkeypatch):
    """The areas that are measured from now on."""
    area_cache.forget_areas()
    entry_of("areas").unlink(missing_ok=True)
    found, measure = [], area_cache.measure_area
    monkeypatch.setattr(area_cache, "measure_area", lambda a, engine: found.append(a) or measure(a, engine))
    return found


@pytest.mark.parametrize(
    ("scene", "side"),
    [
        (Scene(alpha=-5.3, conjugate=True, center=0.9, height=1.4, rotation=0.4, iterations=3), 700),
        pytest.param(Scene(alpha=-3.5, height=3, iterations=4), 2500, marks=slow),
        pytest.param(Scene(alpha=2.5, julia=0.3 + 0.5j, height=3, iterations=8), 1500, marks=slow),
        pytest.param(Scene(alpha=[3, 2], c_power=[2, -1], iterations=4), 1500, marks=slow),
    ],
)
def test_areas_by_step_agree_with_a_plain_count(scene, side):
    counts = np.bincount(reference.escape(scene, reference.grid(scene, (side, side))).ravel())
    assert [area(scene, k) for k in range(len(counts))] == pytest.approx(
        counts * (scene.height / side) ** 2, rel=0.01
    )


@pytest.mark.parametrize(
    ("start", "alpha", "sectors", "k"),
    [
        # The sectors are in turns, as `theory.groups` gives their centres and shares.
        (Scene(alpha=-5, conjugate=True, branch=0), -5.7, [(4 / 4.7, 1)], 2),
        pytest.param(Scene(alpha=-5, conjugate=True, branch=0), -5.03, [(4 / 4.03, 1)], 0, marks=slow),
        pytest.param(
            Scene(alpha=-5, conjugate=True), -5.9, [(2 / 4.9, 0.5), (-0.5, -2 / 4.9)], 2, marks=slow
        ),
        pytest.param(Scene(alpha=3, branch=0), 3.6, [(2 / 2.6, 1)], 0, marks=slow),
    ],
)
def test_the_newborns_area_agrees_with_a_plain_count_of_its_sector(start, alpha, sectors, k):
    film = Timeline(start.with_values({"iterations": 3})).with_video(fps=1).move(1, alpha=alpha)
    [(inner, outer)] = {each.radii for each in sectors_of(film.at(1).maps[0]).values()}
    shares, expected = (np.arange(700) + 0.5) / 700, 0
    for first, last in sectors:
        sizes = np.sqrt(inner**2 + shares * (outer**2 - inner**2))
        points = np.outer(sizes, np.exp(2j * np.pi * (first + shares * (last - first))))
        expected += (
            (reference.escape(film.at(1), points) == k).mean()
            * np.pi
            * (outer**2 - inner**2)
            * (last - first)
        )
    assert expected > 0
    assert animate.series(film, f"2 newborn_area({k})")[-1] == pytest.approx(2 * expected, rel=0.01)


@slow
def test_the_newborns_area_owes_nothing_to_the_camera(measured):
    film = Timeline(alpha=-5, branch=0, conjugate=True, method="period").with_video(fps=1).move(1, alpha=-6)
    film = film.move(1, center=7, height=0.1, rotation=1).move(1, projection="sphere")
    first, *others = animate.series(film.with_video(size="portrait"), "newborn_area(3)")
    assert (first, len(set(others)), len(measured)) == (0, 1, 1)
    assert 5 * others[0] == pytest.approx(area(film.at(1), 3), rel=0.01)


@pytest.mark.parametrize(
    ("scene", "words"),
    [("julia = 0", "plane of c"), ("alpha = 0.5", "from 0 to 1"), ("alpha = [2, 3]", "needs one map")],
)
@pytest.mark.filterwarnings("ignore:.*between 0 and 1")
def test_the_newborns_area_is_refused_with_its_line_where_there_is_none(scene, words):
    with pytest.raises(InputError, match=f":4: .*{words}"):
        parse(f'[scene]\n{scene}\n[[caption]]\ntext = "{{= newborn_area(3)}}"').frame(0)


@slow
def test_areas_by_period_agree_with_their_closed_forms():
    plane = Scene(method="period", iterations=2000)
    assert [area(plane, 1), area(plane, 2)] == pytest.approx([3 * np.pi / 8, np.pi / 16], rel=0.01)
    assert area(Scene(map="c z (1 - z)", method="period", center=1, height=5), 1) == pytest.approx(
        2 * np.pi, rel=0.01
    )


@slow
def test_a_deep_zoom_has_areas():
    scene = Scene(center="i", height=1e-30, iterations=400)
    count = (animate.measure(scene, (500, 500)).escape == 84).sum()
    assert area(scene, 84) == pytest.approx(count * (1e-30 / 500) ** 2, rel=0.01, abs=0)


@slow
def test_an_island_of_a_few_pixels_has_its_area():
    # Step 1 is the disc in which |c|^-5.5 is at least the radius, but for the c that is added.
    assert area(Scene(alpha=-5.5, escape_radius=1e11, center=0.3), 1) == pytest.approx(
        np.pi * 1e-4, rel=0.01, abs=0
    )


@slow
def test_a_series_is_smooth():
    film = Timeline(alpha=-5.3, conjugate=True).with_video(fps=20).move(1, alpha=-5.32, ease="linear")
    values = animate.series(film, "area(3)")
    trend = np.polynomial.Polynomial.fit(film.times(), values, 3)
    assert abs(values / trend(np.array(film.times())) - 1).max() < 0.005


@slow
def test_only_the_shape_of_the_frame_matters():
    scene = Scene(alpha=-5.5, iterations=2)
    assert area(scene, 2, size="64x36") == area(scene, 2, size="4k", samples=16)
    for video, whole in (
        ({"size": "200x100"}, 32),
        ({"size": "100x200"}, 32),
        ({"size": "100x200", "fit": "height"}, 8),
        ({"size": "100x200", "fit": "shorter"}, 32),
    ):
        assert sum(area(scene, k, **video) for k in range(3)) == pytest.approx(whole, rel=1e-3)


@slow
def test_a_panel_measures_its_own_view():
    film = Timeline(alpha=-5.5, iterations=1).panel(each={"phi": [0, 1]}, label="{= area(0) + area(1):.2f}")
    frame = film.frame(0)
    [pane, _] = panes(frame.grid, (1920, 1080))
    shown = [with_numbers(pane.label), measured_frame(frame).grid.labels[0]]
    width, height = pane.picture.size
    assert [float(label.text.plain(frame.scene)) for label in shown] == pytest.approx(
        [16 * width / height] * 2, rel=0.002
    )


def test_an_area_is_measured_once(measured):
    film = Timeline(alpha=-5.2).with_video(fps=2).move(1, alpha=-5.4).move(3, light=0)
    first = animate.series(film, "area(1) / area(1)^2")
    area_cache.forget_areas()
    assert list(animate.series(film.with_video(size="720p"), "area(1) / area(1)^2")) == list(first)
    assert len(measured) == 3
    area_cache.forget_areas()
    entry_of("areas").write_bytes(b"damaged" * 100)
    assert list(animate.series(film, "area(1) / area(1)^2")) == list(first)


@slow
def test_checking_measures_nothing(folder):
    code = "import sys; from animate.cli import main; "
    code += "sys.exit(main(sys.argv[1:]) or 'animate.sampling.areas' in sys.modules)"
    subprocess.run(
        [sys.executable, "-c", code, "check", saved(FILM + '[[graph]]\ny = "area(3)"')], check=True
    )


@slow
def test_an_option_can_wait_for_an_area():
    film = (
        Timeline(alpha=-5.2)
        .with_video(readout=False)
        .show("orbit", point=["area(1)", "t + 2"], steps="area(1)")
    )
    [orbit], [value] = measured_frame(film.frame(0)).marks, animate.series(film, "area(1)")
    assert (orbit.point, orbit.steps) == (pytest.approx(value + 2j), value)
    with pytest.raises(InputError, match="divides by zero at t = 0 s"):
        measure_ahead([film.caption("{= 1/area(999)}").frame(0)])


@slow
def test_a_sketch_measures_no_curve_and_measuring_can_be_stopped(measured):
    frame, stopped = Timeline(alpha=-5.2).show("graph", y="area(1)").move(1, alpha=-5.3).frame(1), Event()
    assert not any(area for mark in sketched_frame(frame).marks for area in mark.areas())
    stopped.set()
    with pytest.raises(CancelledError):
        measure_ahead([frame], stopped=stopped)
    assert len(measured) < 32


def test_the_command_writes_what_the_film_shows(folder, capsys):
    assert (
        main(
            ["measure", saved(FILM), "-o", "out.csv", "--columns", "alpha, -alpha, center + i, area(1), 1/t"]
        )
        == 0
    )
    header, *rows = csv.reader(Path("out.csv").read_text().splitlines())
    assert header == ["t", "alpha", "(-alpha)", "re(center + i)", "im(center + i)", "area(1)", "1/t"]
    assert [rows[0][:5] + rows[0][6:], rows[2][:2]] == [["0", "-5.2", "5.2", "0", "1", ""], ["1", "-5.7"]]
    areas, film = [float(row[5]) for row in rows], animate.load("sweep.toml")
    assert areas == list(animate.series("sweep.toml", "area(1)"))
    assert "3/3" in capsys.readouterr().err
    assert [cue[2] for cue in film.cues()] == [f"{value:.3f}" for value in areas[:2]]
    assert measured_frame(film.frame(1)).marks[0].text.plain(film.at(1)) == f"{areas[2]:.3f}"
    [trace] = film.show("graph", at=0, file="out.csv", x="-alpha", y="area(1)").frame(0).marks[1].traces
    assert trace.ys == tuple(areas)


def test_the_command_replaces_only_its_own_work(folder):
    command = ["measure", saved(FILM), "-o", "out.csv", "--columns"]
    assert main([*command, "alpha"]) == main([*command, "petals"]) == 0
    Path("out.csv").write_text("t,petals\n0,4\n")
    assert main([*command, "alpha"]) == 2
    saved(FILM + '[[graph]]\nfile = "out.csv"\ny = "petals"')
    assert main([*command, "alpha", "--force"]) == 2
    assert Path("out.csv").read_text() == "t,petals\n0,4\n"


@slow
def test_whoever_draws_gets_plain_numbers(folder, monkeypatch, measured):
    film, draw = animate.load(saved(FILM + '[[graph]]\ny = "area(2)"')), pipeline.draw_on_this_machine

    def draw_elsewhere(batch, workers):
        frames = pickle.loads(
            pickle.dumps([f for segment in batch.segments for f in batch.frames_of(segment)])
        )
        assert len(frames) == 3 and not any(any(mark.areas()) for frame in frames for mark in frame.marks)
        return draw(batch, workers)

    monkeypatch.setattr(pipeline, "draw_on_this_machine", draw_elsewhere)
    animate.render(film, "frames", quiet=True)
    assert len(measured) == len(set(measured)) == 3 + 33
    assert np.array_equal(Image.open("frames/frame-00001.png"), animate.still(film, at=0.5))
