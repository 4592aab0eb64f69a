"""The smooth step, the derivative and the distance, against what is known of them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import reference

from animate import InputError, Scene, measure
from animate.formulas.stepper import columns
from animate.kernel.channels import CHANNELS, Channel
from animate.model.settings import RenderSettings
from animate.sampling.centres import measure_channels

SIZE = (48, 36)


def channels(scene, *names):
    return measure_channels(scene, RenderSettings(SIZE, samples=1, fold=False), ("step", *names))


def entry_of_jacobian(column, row, end):
    """Return an entry of the derivative of the last z = u + iv with respect to the point x + iy."""
    return columns(end.orbit.jacobian)[column][row]


def at_step(scene, points, steps):
    """Return each point's orbit after its own number of steps."""
    found = np.zeros(points.shape, complex)
    for k, (z, _) in zip(range(1, steps.max() + 1), reference.orbit(scene, points), strict=False):
        found = np.where(steps == k, z, found)
    return found


@pytest.mark.parametrize(
    "scene",
    [
        Scene(alpha=2.5, conjugate=True, phi=1, height=3),
        Scene(alpha=-3.3, conjugate=True, branch=1, height=3),
        pytest.param(Scene(alpha=[3, 2], c_power=[2, -1], conjugate=[True, False]), marks=pytest.mark.slow),
        pytest.param(Scene(alpha=2.5, julia=0.3 + 0.5j, height=3), marks=pytest.mark.slow),
    ],
)
def test_the_derivative_is_that_of_finite_differences(scene, monkeypatch):
    for name, column, row in [("du_dx", 0, 0), ("dv_dx", 0, 1), ("du_dy", 1, 0), ("dv_dy", 1, 1)]:
        monkeypatch.setitem(CHANNELS, name, Channel(partial(entry_of_jacobian, column, row), ("jacobian",)))
    scene = replace(scene, iterations=6, center=0.01 + 0.02j)
    found, points = channels(scene, "du_dx", "dv_dx", "du_dy", "dv_dy"), reference.grid(scene, SIZE)
    gone = found["step"] > 0
    for axis, h in (("x", 1e-8), ("y", 1e-8j)):
        expected = (
            at_step(scene, points + h, found["step"]) - at_step(scene, points - h, found["step"])
        ) / 2e-8
        column = found[f"du_d{axis}"] + 1j * found[f"dv_d{axis}"]
        assert gone.mean() > 0.05 and np.abs(column[gone] / expected[gone] - 1).max() < 1e-4


@pytest.mark.parametrize("radius", [2, 20, 1000])
def test_the_smooth_step_is_continuous_and_near_the_step(radius):
    found = measure(Scene(center=0.9, height=1e-3, escape_radius=radius), (900, 1))
    assert np.ptp(found.escape) >= 2 and np.abs(np.diff(found.smooth)).max() < 0.06
    assert np.abs(found.smooth - found.escape + 0.5).max() < (1.5 if radius == 2 else 0.501)


@pytest.mark.parametrize("radius", [2, 20])
def test_the_distance_to_the_unit_circle_and_to_the_tip(radius):
    scene = Scene(julia=0, height=3, escape_radius=radius)
    size, found = np.abs(reference.grid(scene, SIZE)), measure(scene, SIZE).distance
    assert found[size > 1] == pytest.approx((size * np.log(size))[size > 1], rel=1e-4)
    assert not found[size < 1].any()
    # By Koebe's theorem the true distance is within a factor of 2.
    assert 0.5e-3 <= measure(Scene(center=-2.001, escape_radius=radius), (1, 1)).distance <= 2.01e-3


def test_the_extent_is_that_of_imshow():
    found = measure(Scene(center=1 + 2j, height=2, method="period"), (40, 20))
    assert (found.extent, found.smooth, found.distance) == ((-1, 3, 1, 3), None, None)


def test_a_turned_view_gives_its_points_and_no_extent():
    scene = Scene(center=1 + 2j, height=2, rotation=0.4, iterations=3)
    found = measure(scene, (8, 4))
    np.testing.assert_allclose(found.points, reference.grid(scene, (8, 4)))
    with pytest.raises(InputError, match="pcolormesh"):
        _ = found.extent
