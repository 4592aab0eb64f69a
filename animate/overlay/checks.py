"""Annotations that would never show, found before anything is drawn."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from animate.errors import InputError, RenderWarning
from animate.model.frame import Frame
from animate.model.marks import Mark, Periods, Pinned, Placed
from animate.model.scene import Scene
from animate.overlay.card import Room, make_card
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of

_SIZE = (1920, 1080)


def check_film(frames: Iterable[Frame]) -> None:
    """An annotation rests in a scene that it does not apply to. Warn of one that rests in every frame."""
    faults: dict[Mark, InputError | None] = {}
    for part in (part for frame in frames for part in frame.parts()):
        for mark in (replace(mark, opacity=1) for mark in part.marks if mark.may_rest):
            if mark not in faults or faults[mark]:
                faults[mark] = _fault(mark, part.scene)
    for fault in filter(None, faults.values()):
        warnings.warn(f"an annotation is left out: {fault}", RenderWarning, stacklevel=2)


@lru_cache(maxsize=64)
def _fault(mark: Mark, scene: Scene) -> InputError | None:
    style = style_of(scene, _SIZE)
    try:
        if isinstance(mark, Placed):
            make_card(mark, scene, style, Room(*_SIZE, _SIZE))
        # Any scene's periods can be measured, and that would take a kernel.
        elif isinstance(mark, Pinned) and not (isinstance(mark, Periods) and mark.points):
            canvas_of(mark, scene, _SIZE, style)
    except InputError as error:
        return error
    return None
