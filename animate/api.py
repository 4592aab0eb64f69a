"""`animate.still`: one picture as an array."""

import numpy as np

from animate.compose.renderer import Renderer
from animate.model.frame import Frame
from animate.model.scene import Scene, Size
from animate.model.settings import read_render_settings
from animate.sampling.measuring import check_scene


def still(
    scene: Scene,
    size: Size | str = (960, 540),
    *,
    samples: int = 4,
    fold: bool = True,
    adaptive: bool = True,
    precision: str = "auto",
    device: str = "auto",
) -> np.ndarray:
    """The scene's picture, as (H, W, 3) uint8 sRGB."""
    check_scene(scene)
    settings = read_render_settings(
        size=size, samples=samples, fold=fold, adaptive=adaptive, precision=precision, device=device
    )
    return Renderer(settings).render(Frame(scene))
