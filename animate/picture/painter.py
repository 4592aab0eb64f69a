"""From frames to pictures: the one path of stills, films, the preview and workers."""

from collections.abc import Iterable, Iterator

import numpy as np

from animate.frame import Canvas, Frame, check_depth
from animate.kernel import Engine
from animate.picture.develop import develop
from animate.picture.folding import choose_plan
from animate.picture.overlay import draw_marks
from animate.picture.survey import survey
from animate.picture.tally import Tally


class Painter:
    def __init__(self, canvas: Canvas) -> None:
        self.canvas = canvas
        self.tally = Tally()
        self._engine = Engine(canvas.device)

    def paint(self, frame: Frame) -> np.ndarray:
        moments = frame.moments or (frame.scene,)
        check_depth(frame.scene, self.canvas.size)
        plan = choose_plan(self._engine, moments, self.canvas)
        found = survey(self._engine, plan, moments, self.canvas)
        picture = develop(self._engine, found, frame.scene.palette, frame.scene.method)
        draw_marks(picture, frame.scene, frame.marks)
        return picture

    def paint_all(self, frames: Iterable[Frame]) -> Iterator[np.ndarray]:
        return map(self.paint, frames)
