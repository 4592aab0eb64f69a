"""Whatever `check` passes is drawn, in random combinations of all that chooses a route."""

import numpy as np
import pytest

from animate import InputError
from animate.compose import Renderer
from animate.model.settings import RenderSettings
from animate.timeline import parse, vet

MAPS = [
    "alpha = -2.5",
    "alpha = 2",
    "alpha = 1.2",
    "alpha = -4\nconjugate = true",
    "alpha = [3, 2]\nc_power = [2, -1]",
    'map = "z^2 + c"',
    'map = "z - (z^3 - 1)/(3z^2)"',
    'map = "c sin(z)"',
]


def random_timeline(seed):
    rng = np.random.default_rng(seed)
    formula = rng.choice(MAPS)
    height = rng.choice([3, 3, 1e-6, 1e-6 if "map" in formula else 1e-25])
    julia = 'julia = "-0.4+0.6i"' if rng.random() < 0.4 else ""
    panels = '[[panel]]\n[[panel]]\npalette = "paper"' if rng.random() < 0.3 else ""
    return f"""
[video]
size = [{rng.integers(40, 80)}, {rng.integers(30, 60)}]
samples = {rng.choice([1, 2, 4, 9])}
shutter = {rng.choice([0, 0.5])}
transparent = {rng.choice(["true", "false"])}
[scene]
{formula}
{julia}
method = "{rng.choice(["escape", "period", "basin", "lyapunov"])}"
shading = "{rng.choice(["auto", "smooth", "flat", "relief", "stripes"])}"
escape_radius = {rng.choice([2, 20])}
iterations = 60
center = "0.01+0.99i"
height = {height}
[[key]]
at = 1
height = {height * rng.choice([0.6, 1e-3])}
{panels}
"""


@pytest.mark.filterwarnings("ignore::animate.errors.RenderWarning")
@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(1, 24))])
def test_whatever_check_passes_is_drawn(seed):
    try:
        timeline = parse(random_timeline(seed))
        vet(timeline)
    except InputError as error:
        pytest.skip(f"check refuses it: {error}")
    video = timeline.video
    renderer = Renderer(RenderSettings(video.size, video.samples, transparent=video.transparent, reuse=True))
    for picture in renderer.render_all(map(timeline.frame, (0, 0.5, 0.55))):
        assert picture.shape == (*video.size[::-1], 3 + video.transparent) and picture.dtype == np.uint8
