"""Where a frame shows the plane, and what is measured at a point of it."""

import math
from dataclasses import replace

from animate.compose.panes import Area, panes
from animate.model.frame import Frame
from animate.model.scene import Scene, Size
from animate.preview.news import Message
from animate.sampling.measuring import measure


def panes_of(frame: Frame, size: Size) -> list[tuple[Scene, Area]]:
    """Each picture of the plane. In a cross-fade, those of the frame that shows most."""
    frame = next((each.frame for each in reversed(frame.dissolves) if each.amount > 0.5), frame)
    if frame.grid is None:
        return [(frame.scene, Area(0, 0, size))]
    return [(pane.frame.scene, pane.picture) for pane in panes(frame.grid, size)]


def pane_message(scene: Scene, area: Area, frame: Frame, size: Size) -> Message:
    """The page needs a pane's view to move its picture at once; `box` is in shares of the frame."""
    width, height = size
    return {
        "box": (area.left / width, area.top / height, area.size[0] / width, area.size[1] / height),
        "center": (scene.center.real, scene.center.imag),
        "height": scene.height,
        "rotation": scene.rotation,
        "follows": (scene.center, scene.height) == (frame.scene.center, frame.scene.height),
    }


def probe(frame: Frame, size: Size, across: float, down: float) -> Message:
    """The point and its measurement, so far across and down the frame."""
    for scene, area in panes_of(frame, size):
        x, y = across * size[0] - area.left, down * size[1] - area.top
        if 0 <= x <= area.size[0] and 0 <= y <= area.size[1]:
            point, pixel = scene.view.to_plane(area.size, x, y), scene.height / area.size[1]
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
