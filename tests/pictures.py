"""Looking inside pictures."""

from animate.model.settings import RenderSettings
from animate.sampling.measuring import measure_channels
from animate.sampling.precision import float32_reach
from animate.shading.look import style_of


def as_in_pictures(scene, size):
    """The channels at the pixel centres, measured as for a picture and in its precision."""
    double = abs(scene.center) >= float32_reach(scene, "auto", scene.height / size[1], scene.height)
    settings = RenderSettings(size, samples=1, precision="double" if double else "single")
    return measure_channels(scene, settings, style_of(scene, transparent=False).channels)
