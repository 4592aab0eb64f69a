"""Recognising camera moves: runs of frames that show the same orbits through a changing view.

Times here are counted in frames. Whether a frame is in a move follows from the timeline alone, never from
what was drawn before.
"""

import math
from functools import cached_property, lru_cache
from typing import NamedTuple

from animate.errors import InputError
from animate.model.depth import in_camera_move
from animate.model.frame import CameraMove, Rest, ZoomLevel, with_look_of
from animate.model.scene import Scene, Size
from animate.parsing.digits import difference
from animate.timeline.folding import Folding
from animate.timeline.tracks import Tracks

LEVELS_PER_OCTAVE = 2
# The shared samples cost as much as about nine frames, so they pay only in a move of at least so many.
_FEWEST_FRAMES = 10
# In each frame, the view moves by less than this share of its height, and zooms by fewer octaves than this.
_FASTEST_PAN, _FASTEST_ZOOM = 0.1, 0.06
# A move fades from the picture beside it within so many frames, or sooner once it has gone so many pixels.
_FADE_FRAMES, _FADE_PIXELS = 12, 2
# A zoom's levels have the iterations of their own times. As logarithms, those may differ by so much, and
# their mean by so much from the frame's own.
_LEVELS_APART, _MEAN_APART = 0.15, 0.03
# A faster zoom is a dive if it is below this height, where orbits are costly, and slower than this.
_DIVE_HEIGHT, _FASTEST_DIVE = 1e-4, 0.5
# A dive reads samples that were taken for so many levels, whose iterations may lie so far from the frame's.
_DIVE_LEVELS, _DIVE_APART = 12, 0.35
# A zoom that is a little slower is a dive too, if it has enough octaves to repay the strip's first rings.
_SLOWEST_DIVE, _LONG_DIVE = 0.04, 24
_KEPT_FRAMES = 512


class _Motion(NamedTuple):
    """How the view changes from one frame to the next. Each kind has lattices of its own."""

    zooms: bool
    pans: bool
    target: complex | None = None
    """The point at the deep end, if this is a fast dive."""


class Camera:
    """It finds the camera moves in one picture of a film."""

    def __init__(self, tracks: Tracks, fps: float, duration: float, size: Size) -> None:
        self._tracks, self._fps, self._last, self._size = tracks, fps, round(duration * fps, 6), size
        self.folding = Folding(tracks, duration)
        self._scene = lru_cache(_KEPT_FRAMES)(self._find_scene)
        self._motion = lru_cache(_KEPT_FRAMES)(self._find_motion)
        self._levels = lru_cache(_KEPT_FRAMES)(self._find_levels)

    def move(self, t: float) -> CameraMove | None:
        """Return the move that the frame at `t` seconds is part of, if any."""
        frame = round(t * self._fps, 6)
        try:
            if (levels := self._levels(frame)) is None:
                return None
            before, after = (self._frames_to_rest(frame, side) for side in (-1, 1))
            if before + after <= _FEWEST_FRAMES:
                return None
            rests = self._rest(frame, -before), self._rest(frame, after)
            near = [self._scene(min(max(frame + side, 0), self._last)) for side in (-1, 1)]
        except InputError:  # The frame at fault will report it, if it is drawn.
            return None
        recolours = near[0].only("shading") != near[1].only("shading")
        [motion] = filter(None, self._motions(frame))
        return CameraMove(levels, recolours, motion.pans, motion.target, tuple(filter(None, rests)))

    @cached_property
    def _iterations_rest(self) -> bool:
        first, *later = (move.value for move in self._tracks.moves()["iterations"])
        return isinstance(first, int) and all(value == first for value in later)

    def _find_scene(self, frame: float) -> Scene:
        return self._tracks.at(frame / self._fps)

    def _find_motion(self, frame: float) -> _Motion | None:
        """Return the motion from this frame to the next, unless the two can share no samples."""
        here, later = (in_camera_move(self._scene(each), self._size) for each in (frame, _after(frame, 1)))
        shift = abs(difference(later.center, here.center))
        octaves = abs(math.log2(later.height / here.height))
        slow = shift < _FASTEST_PAN * here.height and octaves < _FASTEST_ZOOM
        may_dive = _SLOWEST_DIVE <= octaves < _FASTEST_DIVE and here.height < _DIVE_HEIGHT
        pays = may_dive and (octaves >= _FASTEST_ZOOM or self._is_long_and_steady(frame))
        if pays and (dive := self._dive(frame)):
            return dive
        if not slow or here.view == later.view or _orbits(here) != _orbits(later):
            return None
        return _Motion(octaves > 0, shift > 0) if octaves or here.iterations == later.iterations else None

    def _is_long_and_steady(self, frame: float) -> bool:
        """Say whether the zoom under way is long, and changes its iterations slowly enough for a dive."""
        t = (frame + 0.5) / self._fps
        move = self._tracks.moves_during("height", t, t)[-1]
        first, last = self._tracks.at(move.start), self._tracks.at(move.end)
        octaves = abs(math.log2(last.height) - math.log2(first.height))
        apart = abs(math.log(last.iterations / first.iterations)) * _DIVE_LEVELS / LEVELS_PER_OCTAVE
        return t < move.end and octaves >= _LONG_DIVE and apart < 0.8 * _DIVE_APART * octaves

    def _dive(self, frame: float) -> _Motion | None:
        """Return the motion from this frame to the next, if the deep end of their zoom is in or near them."""
        here, later, t = self._scene(frame), self._scene(_after(frame, 1)), (frame + 0.5) / self._fps
        target = here.center
        for move in self._tracks.moves_during("center", t, t) if difference(later.center, target) else ():
            target = self._tracks.at(move.end if later.height < here.height else move.start).center
        near = abs(difference(here.center, target)) < here.height
        return _Motion(True, True, target) if near and _orbits(here) == _orbits(later) else None

    def _motions(self, frame: float) -> set[_Motion | None]:
        starts = _after(frame, -1), frame
        return {self._motion(start) for start in starts if start >= 0 and start + 1 <= self._last}

    def _find_levels(self, frame: float) -> tuple[ZoomLevel, ...] | None:
        """Return the levels that a frame is drawn from, or None if it must be drawn by itself."""
        motion, *others = self._motions(frame) or [None]
        if motion is None or others:
            return None
        scene = self._scene(frame)
        if not motion.zooms:
            return ()
        finer, share = divmod(LEVELS_PER_OCTAVE * math.log2(scene.height), 1)
        if motion.target is not None:
            deeper = (2 ** ((finer + 2 - number) / LEVELS_PER_OCTAVE) for number in range(_DIVE_LEVELS))
            levels = tuple(ZoomLevel(height, self._iterations_at(height, frame), 0.0) for height in deeper)
            furthest = max(abs(math.log(each.iterations / scene.iterations)) for each in levels)
            return levels if furthest < _DIVE_APART else None
        heights = (2 ** (number / LEVELS_PER_OCTAVE) for number in (finer, finer + 1))
        levels = tuple(
            ZoomLevel(height, self._iterations_at(height, frame), weight)
            for height, weight in zip(heights, (1 - share, share), strict=True)
        )
        apart = [math.log(level.iterations / scene.iterations) for level in levels]
        mean = sum(level.weight * own for level, own in zip(levels, apart, strict=True))
        return levels if max(apart) - min(apart) < _LEVELS_APART and abs(mean) < _MEAN_APART else None

    def _iterations_at(self, height: float, frame: float) -> int:
        """Return the iterations of the frame that is nearest above this height, or else of the zoom's end."""
        here = self._scene(frame)
        if self._iterations_rest:
            return here.iterations
        rises = self._scene(min(frame + 1, self._last)).height > self._scene(max(frame - 1, 0)).height
        side = 1 if rises == (height > here.height) else -1

        def is_short_of_it(frames: int) -> bool:
            other = _after(frame, side * frames)
            if not 0 <= other <= self._last:
                return False
            motion = self._motion(_after(other, -1) if side > 0 else other)
            if not (motion and motion.zooms):
                return False
            return (self._scene(other).height >= height) == (here.height >= height)

        frames, stride = 0, 1
        while is_short_of_it(frames + stride):
            frames, stride = frames + stride, 2 * stride
        while stride := stride // 2:
            frames += stride * is_short_of_it(frames + stride)
        beyond = _after(frame, side * (frames + 1))
        if here.height < height and 0 <= beyond <= self._last and self._scene(beyond).height >= height:
            frames += 1
        return self._scene(_after(frame, side * frames)).iterations

    def _frames_to_rest(self, frame: float, side: int) -> int:
        """Count the frames on one side up to the first that is not in the move, or as many as matter."""
        for frames in range(1, _FADE_FRAMES):
            other = _after(frame, side * frames)
            if not 0 <= other <= self._last or self._levels(other) is None:
                return frames
        return _FADE_FRAMES

    def _rest(self, frame: float, frames: int) -> Rest | None:
        """Return the picture that is so many frames away, if it still shows in this one."""
        other = _after(frame, frames)
        if abs(frames) >= _FADE_FRAMES or not 0 <= other <= self._last:
            return None
        here, there = (in_camera_move(self._scene(each), self._size) for each in (frame, other))
        steps = [each.view.step(self._size) for each in (here, there)]
        shift = (
            abs(difference(there.center, here.center))
            + abs(steps[1] - steps[0]) * math.hypot(*self._size) / 2
        )
        amount = 1 - abs(frames) / _FADE_FRAMES - shift / abs(steps[0]) / _FADE_PIXELS
        if amount <= 0:
            return None
        scene = with_look_of(self._scene(other), self._scene(frame))
        return Rest(scene, self.folding.symmetry(scene, other / self._fps), amount)


def _after(frame: float, frames: int) -> float:
    """Return the frame so many later. It is rounded, so that it has one number however it is reached."""
    return round(frame + frames, 6)


def _orbits(scene: Scene) -> Scene:
    return scene.only("orbit").with_values({"iterations": 1})
