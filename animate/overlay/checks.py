"""Annotations that would not show as they were written, found before anything is drawn."""

import warnings
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache

from animate.errors import InputError, RenderWarning
from animate.model.frame import Frame
from animate.model.marks import ImageMark, Mark, Periods, Pinned, Placed
from animate.model.scene import Scene
from animate.overlay.canvas import shortfall
from animate.overlay.card import CardSpace, make_card
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of

_SIZE = (1920, 1080)


def check_film(frames: Iterable[Frame]) -> None:
    """Warn of each annotation that never shows, that loses its point, or that meets a limit of ours.

    One that only rests for a while, in scenes that it does not apply to, is no fault.
    """
    for trouble in troubles_in(frames):
        warnings.warn(trouble, RenderWarning, stacklevel=2)


def troubles_in(frames: Iterable[Frame]) -> list[str]:
    """Return the warnings of `check_film`."""
    resting: dict[tuple[str, str], InputError | None] = {}
    troubles: dict[tuple[str, str], str] = {}
    images: set[Mark] = set()
    for part in (part for frame in frames for part in frame.parts()):
        for mark in part.marks:
            table = mark.place, mark.table
            if mark.may_rest and resting.get(table, True):
                resting[table] = _fault(replace(mark, opacity=1), part.scene)
            if isinstance(mark, ImageMark) and (image := replace(mark, opacity=1)) not in images:
                images.add(image)
                _fault(image, part.scene)  # A drawing warns of missing characters as it is drawn.
            if table not in troubles and (trouble := mark.lost or _shortfall(mark, part.scene)):
                troubles[table] = trouble
    troubles |= {table: f"is left out: {fault}" for table, fault in resting.items() if fault}
    return [f"{place}: [[{name}]] {words}".removeprefix(": ") for (place, name), words in troubles.items()]


def _shortfall(mark: Mark, scene: Scene) -> str | None:
    with suppress(InputError):  # The mark rests in this scene.
        return shortfall(mark, scene, _SIZE) if isinstance(mark, Pinned) else None
    return None


@lru_cache(maxsize=64)
def _fault(mark: Mark, scene: Scene) -> InputError | None:
    style = style_of(scene, _SIZE)
    try:
        if isinstance(mark, Placed):
            make_card(mark, scene, style, CardSpace(*_SIZE, _SIZE))
        # Any scene's periods can be measured, and that would take a kernel.
        elif isinstance(mark, Pinned) and not (isinstance(mark, Periods) and mark.points):
            canvas_of(mark, scene, _SIZE, style)
    except InputError as error:
        return error
    return None
