"""The choice of a picture's route."""

from animate import Scene
from animate.compose.planning import Fractal, plan_drawing
from animate.model.settings import RenderSettings


def test_the_panels_of_a_frame_share_the_memory_for_kept_samples():
    panel = Fractal(Scene(), (), (3840, 2160))
    assert plan_drawing(panel, RenderSettings((3840, 2160)), None).keeps_samples
    assert not plan_drawing(panel, RenderSettings((7680, 4320)), None).keeps_samples
