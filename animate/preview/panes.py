"""Where a frame shows the plane, and what is measured at a point of it."""

import math
from dataclasses import dataclass, replace

from animate.frame import Frame
from animate.picture import measure
from animate.preview.news import Message
from animate.scene import Scene, Size


@dataclass(frozen=True)
class Pane:
    scene: Scene
    left: int
    top: int
    size: Size


def panes_of(frame: Frame, size: Size) -> list[Pane]:
    return [Pane(frame.scene, 0, 0, size)]


def pane_message(pane: Pane, frame: Frame, size: Size) -> Message:
    """The page needs a pane's view to move its picture at once; `box` is in shares of the frame."""
    scene, (width, height) = pane.scene, size
    return {
        "box": (pane.left / width, pane.top / height, pane.size[0] / width, pane.size[1] / height),
        "center": (scene.center.real, scene.center.imag),
        "height": scene.height,
        "rotation": scene.rotation,
        "follows": (scene.center, scene.height) == (frame.scene.center, frame.scene.height),
    }


def probe(frame: Frame, size: Size, across: float, down: float) -> Message:
    """The point and its measurement, so far across and down the frame."""
    for pane in panes_of(frame, size):
        x, y = across * size[0] - pane.left, down * size[1] - pane.top
        if 0 <= x <= pane.size[0] and 0 <= y <= pane.size[1]:
            scene = pane.scene
            point, pixel = scene.view.to_plane(pane.size, x, y), scene.height / pane.size[1]
            digits = max(0, 1 - math.floor(math.log10(pixel)))
            place = f"{point.real:.{digits}f} {'+-'[point.imag < 0]} {abs(point.imag):.{digits}f}i"
            return {
                "type": "probe",
                "point": f"{'c' if scene.julia is None else 'z₀'} = {place}".replace("-", "−"),
                "value": _worded(scene, value_at(scene, point)),
            }
    return {"type": "probe", "point": "", "value": ""}


def value_at(scene: Scene, point: complex) -> float:
    found = measure(replace(scene, center=point), (1, 1), fold=False, precision="double")
    return getattr(found, scene.method).item()


def _worded(scene: Scene, value: float) -> str:
    match scene.method:
        case "escape":
            return f"escapes at step {value:,}" if value else f"no escape in {scene.iterations:,} steps"
        case "lyapunov":
            return "escapes" if value == math.inf else f"Lyapunov exponent {value:.3f}".replace("-", "−")
    return f"{scene.method} {value:,}" if value else f"no period up to {scene.max_period:,}"
