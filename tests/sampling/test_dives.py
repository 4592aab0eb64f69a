"""Fast dives, whose frames take their samples from a log-polar strip."""

from dataclasses import replace

import numpy as np
import pytest
from deep_places import scene_of
from reference import error, linear

from animate import Scene, Timeline, still
from animate.compose import Renderer
from animate.model.settings import RenderSettings
from animate.sampling.strip import PAGES, plan_strip

FILM = RenderSettings((240, 136), reuse=True)
SPIRAL = Scene(center=-0.77568377 + 0.13646737j, height=2e-5, iterations=400, rotation=0.3)


def slow(*values, id):
    return pytest.param(*values, marks=pytest.mark.slow, id=id)


def frames(scene, octaves=3, **changes):
    timeline = Timeline(scene).with_video(size=FILM.size, readout=False)
    timeline = timeline.move(0.6, ease="linear", height=scene.height * 2.0**-octaves, **changes)
    return [timeline.frame(t) for t in timeline.times()]


@pytest.mark.parametrize(
    ("scene", "changes"),
    [
        pytest.param(SPIRAL, {}, id="float64"),
        slow(SPIRAL, {"center": SPIRAL.center + 8e-6j, "rotation": 1, "iterations": 440}, id="off centre"),
        slow(replace(SPIRAL, height=3e-6, shading="relief", escape_radius=2), {"octaves": -3}, id="outwards"),
        slow(Scene(center="i", height=2e-11), {}, id="into perturbation"),
        slow(Scene(center="i", height=1e-299, iterations=1200), {}, id="to the limit"),
        slow(
            replace(scene_of("conjugate -5.5"), height=1e-20), {"palette_offset": 0.2}, id="islands and cuts"
        ),
        slow(replace(SPIRAL, map="z^2 + c", method="period"), {}, id="a typed map"),
    ],
)
def test_a_frame_is_as_good_as_a_still_wherever_the_render_began(scene, changes):
    film = frames(scene, **changes)
    assert all(frame.camera.target is not None for frame in film)
    *_, picture = Renderer(FILM).render_all(film[8:16])
    assert np.array_equal(picture, Renderer(FILM).render(film[15]))
    ideal = still(film[15].scene, FILM.size, samples=36, plain=True)
    assert error(picture, ideal) < 1.05 * error(still(film[15].scene, FILM.size, fold=False), ideal)
    assert linear(picture).mean() == pytest.approx(linear(ideal).mean(), rel=0.01)


def test_a_frame_follows_far_fewer_orbits_than_a_still():
    film, counts = frames(SPIRAL), []
    for without in ((), ("strip",)):
        # In a smaller frame, one ring is as wide as most of this zoom.
        renderer = Renderer(replace(FILM, size=(480, 270), without=without))
        renderer.render(film[0])
        first = renderer.stats.orbits
        list(renderer.render_all(film[1:]))
        counts.append(renderer.stats.orbits - first)
    assert counts[0] < 0.5 * counts[1]


@pytest.mark.parametrize(
    "changes",
    [{"center": SPIRAL.center + 1e-3}, {"alpha": 2.001}, {"iterations": 4000}, {"octaves": 12}],
    ids=["a target far outside", "other orbits", "iterations that race", "too fast"],
)
def test_other_fast_zooms_are_drawn_frame_by_frame(changes):
    assert not any(frame.camera for frame in frames(SPIRAL, **changes))


def gentle(octaves, **changes):
    """Return a second of a zoom of 1.5 octaves a second."""
    timeline = Timeline(center="i", height=1e-5, iterations=400).with_video(size=FILM.size, readout=False)
    timeline = timeline.move(octaves / 1.5, ease="linear", height=1e-5 * 2.0**-octaves, **changes)
    return [timeline.frame(t) for t in timeline.times()[60:90]]


def test_a_gentler_zoom_is_a_dive_only_if_it_is_long_and_steady():
    assert all(frame.camera.target is not None for frame in gentle(30, iterations=800))
    assert all(frame.camera.target is None for frame in gentle(30, iterations=4000) + gentle(10))


@pytest.mark.slow
def test_a_gentle_dive_is_as_good_as_a_still():
    film = gentle(30, iterations=800)
    *_, picture = Renderer(FILM).render_all(film)
    ideal = still(film[-1].scene, FILM.size, samples=36, plain=True)
    assert error(picture, ideal) < 1.05 * error(still(film[-1].scene, FILM.size, fold=False), ideal)


@pytest.mark.parametrize("seed", range(20))
def test_the_rings_reach_every_corner_and_fit_their_pages(seed):
    rng = np.random.default_rng(seed)
    size, height = tuple(rng.integers(1, 8000, 2).tolist()), 10.0 ** -rng.uniform(4, 299)
    view = Scene(
        center=height * complex(*rng.uniform(-0.7, 0.7, 2)), height=height, rotation=rng.uniform(0, 7)
    ).view
    strip = plan_strip(view, size, int(rng.integers(2, 26)), 0j)
    corners = view.to_plane(size, *np.meshgrid([0, size[0]], [0, size[1]]))
    assert np.log(np.abs(corners).max()) < strip.rings.stop * strip.width
    assert 0 < len(strip.rings) * strip.sectors <= PAGES
