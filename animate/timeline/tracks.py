"""A scene and its keys, turned into one track for each parameter: its value as a function of time."""

from bisect import bisect_right
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from animate.errors import InputError
from animate.formulas.power_map import Map
from animate.model.parameters import (
    AUTO,
    FIT,
    MAP_PARAMETERS,
    PARAMETERS,
    TARGETS,
    Iterations,
)
from animate.model.plane import FOLLOW, NamedPoint
from animate.model.scene import Scene
from animate.model.typed_maps import names_in, texts_of, variables_of
from animate.timeline.directions import Directed, directed, is_directed, is_fitted
from animate.timeline.easing import BIRTHS, Lingering
from animate.timeline.keys import check_key, start_of
from animate.timeline.landmarks import FOLLOWED, LandmarkTracker
from animate.timeline.moves import Move
from animate.timeline.parameter_tracks import IterationsTrack, ParamsTrack, Track, ZoomTrack
from animate.timeline.source import Place
from animate.timeline.stretches import GROWING, ORBITS, Stretch
from animate.timeline.tables import Entry, Varying, blame, timed

if TYPE_CHECKING:
    from animate.timeline.director import Director
    from animate.timeline.growth import Growth
    from animate.timeline.room import Room

_PLAIN = Scene()
_AIMS = {"center", FOLLOW.name}
_CAMERA = (*_AIMS, "height")
_UNFRAMED = (*ORBITS, "method", "projection", "tilt")


class Tracks:
    """The scene at any time, from an opening scene and its keys. Every error names the line behind it.

    A panel's tracks start at `since`, and are those of `main` for every parameter that it does not name.
    The film lasts until `end`, and `room` gives what its cards leave free.
    """

    def __init__(
        self,
        scene: Entry,
        keys: Sequence[Entry],
        main: "Tracks | None" = None,
        since: float = 0.0,
        *,
        end: float = 0.0,
        room: "Callable[[], Room] | None" = None,
        loops: bool = False,
    ) -> None:
        self._since: float = since
        self._main = main
        self._room = room
        self._loops: bool = main._loops if main else loops
        self.end: float = max(main.end if main else end, keys[-1].values["at"] if keys else 0.0)
        self.whole = self
        """The tracks that the director reads. A clip that lacks later moves takes the whole film's."""
        if main is None:
            opening = {
                name: setting.default for name, setting in (PARAMETERS | {FOLLOW.name: FOLLOW}).items()
            }
        else:
            named = {name for entry in (scene, *keys) for name in entry.values}
            if named & _AIMS or scene.values.get("height") == FIT:
                named |= _AIMS
            opening = {name: main.value(name, since) for name in PARAMETERS if name in named}
            opening |= dict.fromkeys(named & {FOLLOW.name})
            if "params" in opening:  # Those that the panel does not name go on following the film's.
                opening["params"] = None
        moves = _moves(opening, scene, keys, since)
        self._linger(moves, scene, keys)
        self._direct(moves, scene)
        self._tracks: dict[str, Track] = {}
        for name in (*(name for name in PARAMETERS if name not in TARGETS), *TARGETS):
            track = main._tracks[name] if main and name not in moves else self._track(name, moves)
            if name == "params" and name in moves:
                track = ParamsTrack(name, track.moves, main._tracks[name] if main else None)
            if isinstance(track.parameter.kind, Iterations):
                # Also when inherited, since a panel may have a height of its own.
                track = IterationsTrack(name, track.moves, partial(self.value, "height"))
            self._tracks[name] = track
        self._check_keys(moves)

    def _linger(self, moves: dict[str, list[Move]], scene: Entry, keys: Sequence[Entry]) -> None:
        """Give each move whose ease is "births" the curve that slows it round the births on its way."""
        lingering = {key.values["at"]: key for key in keys if key.values.get("ease") == BIRTHS}
        if not lingering:
            return
        even = Entry({"ease": "linear"})
        steady = [growing_part(key.merged(even) if key.values.get("ease") == BIRTHS else key) for key in keys]
        growth = Tracks(growing_part(scene), steady, self._main, self._since, end=self.end).growth
        for own in moves.values():
            for index, move in enumerate(own):
                if move.ease == BIRTHS and move.seconds:
                    with blame(lingering[move.end].place_of("ease")):
                        times = growth.births_between(move.start, move.end)
                    shares = sorted({round(move.share(t), 7) for t in times})
                    own[index] = replace(move, ease=Lingering(tuple(shares)))

    def _direct(self, moves: dict[str, list[Move]], scene: Entry) -> None:
        """Put the director's values in place of `follow` and of a fitted height."""
        own = {name: moves.pop(name) for name in _CAMERA if name in moves}
        if scene.values.get("height") == FIT and "center" not in scene.values:
            own["center"][0] = replace(own["center"][0], value=FIT)
        # A panel that inherits the film's directions carries them out on its own picture.
        self._camera: dict[str, list[Move]] = (self._main._camera if self._main else {}) | own
        self.is_fitted = is_fitted(self._camera)
        if not is_directed(self._camera):
            moves.update({name: own[name] for name in own.keys() - {FOLLOW.name}})
            return
        moves["center"], moves["height"] = directed(
            self._camera,
            lambda: self.whole._director,
            lambda index, t: self._tracks["center"].value_of(index, t),
        )

    @cached_property
    def _director(self) -> "Director":
        from animate.theory.framing import SQUARE
        from animate.timeline.director import Director  # Late, because the theory loads NumPy.

        return Director(self, self._room().at if self._room else lambda *_: SQUARE, self._loops)

    def at(self, t: float) -> Scene:
        t = max(t, self._since)
        scene = self._plain(t)
        return scene if scene.map is None else self._landmarks.followed(scene, t)

    @cached_property
    def _landmarks(self) -> LandmarkTracker:
        film = self._main.at(self._since) if self._main else None
        return LandmarkTracker(self.unframed, self.changes(FOLLOWED), film)

    @cached_property
    def growth(self) -> "Growth":
        """The births of this picture's groups, and its newborn at any time."""
        from animate.timeline.growth import Growth  # Late, because the theory loads NumPy.

        if self.whole is not self:
            return self.whole.growth
        return Growth(self._one_map, self.stretches(GROWING), [self._since, *self.cuts(GROWING)])

    def _one_map(self, t: float) -> Map:
        """Return the one built-in map at `t`, and refuse a scene that has no groups."""
        from animate.theory.checks import one_map

        values = {name: self.value(name, t) for name in GROWING}
        try:
            return one_map(_PLAIN.with_values(values), "finding groups and births")
        except InputError as error:
            causes = (
                name for name in ("map", "c_power", *GROWING) if values[name] != PARAMETERS[name].default
            )
            cause = next((name for name in GROWING if isinstance(values[name], tuple)), None) or next(causes)
            where = self.place(t, cause).in_brackets()
            raise InputError(error.fault + where, error.remedy) from None

    def stretches(self, names: Collection[str]) -> list[Stretch]:
        """Cut the film wherever a move of any of these parameters starts or ends."""
        times = [*self.changes(names), max(self.end, self._since)]
        return [
            Stretch(start, stop, *self.motion(names, start, stop))
            for start, stop in pairwise(times)
            if start < stop
        ]

    def motion(self, names: Collection[str], start: float, stop: float) -> tuple[bool, bool]:
        """Say whether these parameters move in a stretch, and whether one of them has a formula there."""
        during = [self._tracks[name].during(start, stop) for name in names]
        varies = any(isinstance(move.value, Varying) for moves in during for move in moves)
        if "params" in names and self.value("map", start) is not None:
            varies = varies or "t" in self.unframed(start).map_names
        return varies or any(moves[0].value != moves[-1].value for moves in during), varies

    def cuts(self, names: Collection[str]) -> list[float]:
        """Return the times, in order, at which any of these parameters jumps."""
        tracks = [self._tracks[name] for name in names]
        pairs = (pair for track in tracks for pair in pairwise(track.moves))
        jumps = {move.end for last, move in pairs if move.jumps and move.value != last.value}
        return sorted(t for t in jumps.union(*(track.switches for track in tracks)) if t > self._since)

    def changes(self, names: Collection[str]) -> list[float]:
        """Return the times, in order, at which a move of any of these parameters starts or ends."""
        moves = [move for name in names for move in self._tracks[name].moves]
        if "params" in names:
            moves += [move for own in self.param_moves().values() for move in own]
        return sorted({max(t, self._since) for move in moves for t in (move.start, move.end)})

    def unframed(self, t: float) -> Scene:
        """Return a scene that has the formula of the time `t`, which is known before the view is."""
        return self._plain(max(t, self._since), _UNFRAMED)

    def _plain(self, t: float, names: Collection[str] = PARAMETERS) -> Scene:
        """Return the scene that the parameters at `t` make, with no regard to what came before."""
        values = {name: track.at(t) for name, track in self._tracks.items() if name in names}
        if values.get("map") is not None:
            params = values["params"] or {}
            if "t" in names_in((*texts_of(values["map"]), values["critical"]), variables_of(params)):
                values["params"] = {"t": t} | params
        try:
            return Scene(**values)
        except InputError as error:
            named = [name for name in values if error.fault.startswith(f"{name}:")]
            lists = [name for name in (*MAP_PARAMETERS, "map") if isinstance(values[name], tuple)]
            raise timed(error, t, self.place(t, *(named or lists))) from None

    @cached_property
    def resting(self) -> tuple[str, ...]:
        """The live values that never move in this picture, and so may be written exactly."""
        first, *later = (move.value for move in self._tracks["branch"].moves)
        return () if isinstance(first, Varying) or any(value != first for value in later) else ("range",)

    def value(self, name: str, t: float) -> Any:
        return self._tracks[name].at(max(t, self._since))

    def switches(self, start: float, stop: float) -> list[float]:
        """Return the times after `start`, up to `stop`, at which the picture may change into another sort."""
        every = (track.switches for track in self._tracks.values())
        return sorted({t for ts in every if ts for t in ts[bisect_right(ts, start) : bisect_right(ts, stop)]})

    def moves(self) -> dict[str, Sequence[Move]]:
        return {name: self._tracks[name].moves for name in PARAMETERS}

    def param_moves(self) -> dict[str, Sequence[Move]]:
        return {name: each.moves for name, each in self._param_tracks.items()}

    def moves_during(self, name: str, start: float, stop: float) -> Sequence[Move]:
        """Return `Track.during` of a parameter, or of one param such as "params.w"."""
        track = self._tracks.get(name) or self._param_tracks[name.removeprefix("params.")]
        return track.during(start, stop)

    @property
    def _param_tracks(self) -> dict[str, Track]:
        track = self._tracks["params"]
        assert isinstance(track, ParamsTrack)
        return track.tracks

    def place(self, t: float, *names: str) -> Place:
        """Return the place of the latest change to any of these parameters by the time `t`."""
        moves = [self._tracks[name].move_at(max(t, self._since)) for name in names]
        return max(reversed(moves), key=lambda move: move.end).place

    def _track(self, name: str, moves: dict[str, list[Move]]) -> Track:
        aimed = [self._aimed(name, move) for move in moves[name]]
        zooms = PARAMETERS[name].between == "zoom path"
        return ZoomTrack(name, aimed, self._tracks["height"]) if zooms else Track(name, aimed)

    def _aimed(self, name: str, move: Move) -> Move:
        if not isinstance(move.value, NamedPoint):
            return move
        with blame(move.place):
            return replace(move, value=self.unframed(move.end).aimed_at(name, move.value))

    def _check_keys(self, own: Collection[str]) -> None:
        """Try each formula on its key, and the number of maps wherever it could change."""
        for track in (self._tracks[name] for name in own):
            for index, move in enumerate(track.moves):
                if not isinstance(move.value, Directed):
                    track.value_of(index, move.end)
        typed = [move for name in ("map", "critical") if name in own for move in self._tracks[name].moves]
        for move in typed:
            if move.value not in (None, AUTO):
                self.unframed(move.end)
        moves = [move for name in MAP_PARAMETERS if name in own for move in self._tracks[name].moves]
        if len({len(move.value) for move in moves if isinstance(move.value, tuple)}) > 1:
            times = sorted({t for move in moves for t in (move.start, move.end)})
            for t in sorted([*times, *((a + b) / 2 for a, b in pairwise(times))]):
                self.unframed(t)


def _moves(
    defaults: dict[str, Any], scene: Entry, keys: Sequence[Entry], since: float
) -> dict[str, list[Move]]:
    moves = {
        name: [Move(since, since, scene.values.get(name, default), "step", scene.place_of(name))]
        for name, default in defaults.items()
    }
    for index, key in enumerate(keys):
        check_key(keys, index)
        for name in key.values.keys() & moves.keys():
            start, ease = max(start_of(keys, index), since), key.values.get("ease", "smooth")
            moves[name].append(Move(start, key.values["at"], key.values[name], ease, key.place_of(name)))
    return moves


def growing_part(entry: Entry) -> Entry:
    """Return a scene or a key with only what its births depend on."""
    return entry.without(*entry.values.keys() - {*GROWING, "params", "at", "from", "ease"})
