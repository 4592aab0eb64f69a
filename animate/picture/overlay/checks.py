"""Faults in marks, found before anything is drawn."""

import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from animate.errors import InputError, RenderWarning
from animate.frame import Frame
from animate.marks import (
    Boundary,
    Caption,
    Cut,
    Font,
    Label,
    Legend,
    Mark,
    Periods,
    Planet,
    Satellites,
    Text,
    Title,
)
from animate.picture.overlay.keys import legend
from animate.picture.overlay.layout import style_of
from animate.picture.overlay.paragraph import lines
from animate.picture.overlay.pinned import chart_of
from animate.scene import Scene

_SIZE = (1920, 1080)
_Choosy = Cut | Boundary | Planet | Satellites | Periods | Legend


def check_marks(marks: Iterable[Mark], scene: Scene) -> None:
    """Raise InputError for bad maths, a missing glyph, or an annotation for another kind of scene.

    α and R are not held against an annotation, since a film may sweep through values where it rests.
    """
    for mark in marks:
        if isinstance(mark, Title | Caption | Label):
            _check_text(mark.text.of(scene), mark.font)
        elif isinstance(mark, _Choosy) and (fault := _fault(replace(mark, opacity=1), _kind_of(scene))):
            raise InputError(*fault.args)


def check_film(frames: Iterable[Frame]) -> None:
    """`check_marks` for every frame, and a warning for an annotation that rests in all of them."""
    faults: dict[_Choosy, InputError | None] = {}
    for frame in frames:
        check_marks(frame.marks, frame.scene)
        for mark in (replace(mark, opacity=1) for mark in frame.marks if isinstance(mark, _Choosy)):
            if mark not in faults or faults[mark]:
                faults[mark] = _fault(mark, frame.scene)
    for fault in filter(None, faults.values()):
        warnings.warn(f"an annotation is left out: {fault}", RenderWarning, stacklevel=2)


def _kind_of(scene: Scene) -> Scene:
    """Only what switches and never sweeps, at an α and R where every annotation has something to show."""
    alpha = (-2.0,) * len(scene.maps)
    julia = None if scene.julia is None else 1j
    return Scene(
        alpha=alpha, conjugate=scene.conjugate, c_power=scene.c_power, julia=julia, method=scene.method
    )


@lru_cache(maxsize=64)
def _check_text(text: Text, font: Font | None) -> None:
    lines(text, 40, font, _SIZE[0])


@lru_cache(maxsize=64)
def _fault(mark: _Choosy, scene: Scene) -> InputError | None:
    style = style_of(scene, _SIZE)
    try:
        if isinstance(mark, Legend):
            legend(mark, scene, style)
        elif not (isinstance(mark, Periods) and mark.points):  # Any scene's periods can be measured.
            chart_of(mark, scene, _SIZE, style)
    except InputError as error:
        return error
    return None
