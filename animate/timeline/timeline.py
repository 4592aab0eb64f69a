"""A timeline: what a film shows at each time, read from a file or built step by step."""

import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from animate import limits
from animate.errors import InputError
from animate.files import Guard
from animate.model.frame import Frame
from animate.model.parameters import PARAMETERS
from animate.model.scene import Scene
from animate.parsing.spelling import choose
from animate.sound.subtitles import Cue
from animate.timeline.birth_times import Times
from animate.timeline.clock import later
from animate.timeline.cues import cues
from animate.timeline.format import (
    CHAPTER,
    FILE,
    KEY,
    PANEL,
    PASSING,
    SCENE,
    VERSION,
    VIDEO,
    Chapter,
    Video,
    video_of,
)
from animate.timeline.joining import joined
from animate.timeline.keys import check_key
from animate.timeline.macros import chapters_of, title_of
from animate.timeline.manuscript import Manuscript
from animate.timeline.paths import rebasing, with_files_changed
from animate.timeline.readers import read_relative_time, seconds_of
from animate.timeline.reading import read_table
from animate.timeline.relative import end_of
from animate.timeline.resolving import named_times, resolved, resolved_entry, unresolved
from animate.timeline.schedule import check_chapter_order, check_starts, span_of
from animate.timeline.sound_format import VOICE
from animate.timeline.source import Place
from animate.timeline.storing import store
from animate.timeline.storyboard import Storyboard
from animate.timeline.subtitling import drawn
from animate.timeline.tables import Entry, Table, blame
from animate.timeline.tracks import Tracks
from animate.timeline.upright import reshaped
from animate.timeline.voices import Voice, voices, with_length

if TYPE_CHECKING:
    from animate.timeline.room import Room

_IN_PYTHON = Place("")
_CLOSING_CHAPTER_S = 1.0


class Timeline:
    """An immutable film. Each method that adds to it returns a new one:

        Timeline(alpha=-5, conjugate=True).chapter("A petal grows").move(6, alpha=-6).hold(1)

    Parameters take the same forms as in a file, and may also be functions of the time in seconds.
    """

    _manuscript: Manuscript

    def __init__(self, scene: Scene | None = None, /, *, title: str | None = None, **parameters: Any) -> None:
        if not isinstance(scene, Scene | None):
            remedy = "Give parameters by name, as in Timeline(alpha=3), or open a file with animate.load."
            raise InputError(f"a {type(scene).__name__} is not a scene", remedy)
        values = {name: getattr(scene, name) for name in PARAMETERS} if scene else {}
        given = {name: value for name, value in values.items() if value != PARAMETERS[name].default}
        folder = Path.cwd()
        first, changes = (read_table(SCENE, each, _IN_PYTHON, folder) for each in (given, parameters))
        head = {"format": VERSION.default} | ({"title": title} if title else {})
        file = read_table(FILE, head, _IN_PYTHON, folder).with_tables(scene=first.merged(changes))
        vars(self)["_manuscript"] = Manuscript(file, folder / "timeline")
        self._checked()

    @classmethod
    def _of(cls, manuscript: Manuscript) -> "Timeline":
        timeline = cls.__new__(cls)
        vars(timeline)["_manuscript"] = manuscript
        return timeline

    def _revised(self, file: Entry) -> "Timeline":
        return self._of(Manuscript(file, self._manuscript.path))

    @property
    def _file(self) -> Entry:
        return self._manuscript.file

    @property
    def name(self) -> str:
        """The file's name without its ending."""
        return self._manuscript.path.stem

    @cached_property
    def title(self) -> str:
        """The title with the preamble's macros written out, or else the file's name."""
        return title_of(self._file) or self.name

    @cached_property
    def video(self) -> Video:
        """The settings of [video]."""
        return video_of(self._file)

    @cached_property
    def duration(self) -> float:
        """The length in seconds, as given under [video] or else until the last key or voice is over."""
        if self.video.duration is not None:
            return self.video.duration
        return max([self._end, *(voice.end for voice in self.voices)])

    @cached_property
    def voices(self) -> tuple[Voice, ...]:
        """The voices, each of which has a `name`, a `start` and an `end`."""
        return voices(self._file)

    @cached_property
    def key_times(self) -> tuple[float, ...]:
        """The times that have a key, in order."""
        return tuple(dict.fromkeys(key.values["at"] for key in self._file.entries("key")))

    @cached_property
    def chapters(self) -> tuple[Chapter, ...]:
        """The chapters that start within the film."""
        return tuple(chapter for chapter in chapters_of(self._file) if chapter.at <= self.duration)

    def times(self, start: float | str | None = None, stop: float | str | None = None) -> list[float]:
        """Return the times of the film's frames, or of those from `start` to `stop` inclusive."""
        fps, last = self.video.fps, self._last_frame()
        start, stop = (None if t is None else self._bound(t) for t in (start, stop))
        # The slack keeps a frame whose time differs from a bound only by rounding.
        first = 0 if start is None else max(0, math.ceil(start * fps - 1e-6))
        if stop is not None and stop < self.duration:
            last = min(last, math.floor(stop * fps + 1e-6))
            return [self._time_of(index) for index in range(first, last + 1)]
        closing = [self._last_time] if first <= last or (start or 0) <= self._last_time else []
        return [*map(self._time_of, range(first, last)), *closing]

    def at(self, t: float | str) -> Scene:
        """Return the scene at `t`, which is in seconds or any time that a file takes, such as "birth + 1"."""
        return self._tracks.at(self._seconds(t))

    def frame(self, t: float | str) -> Frame:
        """Return all that is on show at `t`: the scene with its marks, panels and fades."""
        return self._storyboard.frame(self._seconds(t)).kept_out_of(self.video.safe_area)

    def cues(self) -> list[Cue]:
        """Return the captions and the voices' texts as (start, stop, plain text), in order of time."""
        return cues(self._file, self._storyboard.quantities)

    def key(
        self, at: float | str | None = None, *, start: float | str | None = None, **changes: Any
    ) -> "Timeline":
        """Add a key as in a file. `changes` are parameters, `takes`, `name` and `ease`; `start` is `from`."""
        times = {name: time for name, time in (("at", at), ("from", start)) if time is not None}
        timeline = self._adding(KEY, times | changes)
        keys = timeline._file.entries("key")
        check_key(keys, len(keys) - 1)
        return timeline

    def move(self, seconds: float | str, **changes: Any) -> "Timeline":
        """Move parameters to new values over the next `seconds`; in no time, it is a cut."""
        return self.key(takes=seconds, **changes)

    def hold(self, seconds: float | str, *, name: str | None = None) -> "Timeline":
        """Add a key that changes nothing, `seconds` after the last."""
        return self.move(seconds, **({} if name is None else {"name": name}))

    def chapter(self, title: str, **settings: Any) -> "Timeline":
        """Start a chapter here, at the last key. `settings` are `notes`, `loop` and another time `at`."""
        timeline = self._adding(CHAPTER, {"at": self._here, "title": title} | settings)
        check_chapter_order(timeline._file.entries("chapter")[-2:])
        return timeline

    def show(self, table: str, seconds: float | str | None = None, /, **settings: Any) -> "Timeline":
        """Add a table such as "formula" or "branch_cut", from the last key on or for `seconds`."""
        declared = PASSING[choose(str(table), PASSING, "table")]
        length = {} if seconds is None or "until" in settings else {"lasts": seconds}
        timeline = self._adding(declared, {"at": self._here} | length | settings)
        span_of(timeline._file.entries(declared.name)[-1])
        declared.try_functions(timeline._file.entries(declared.name)[-1])
        return timeline

    def caption(self, text: str, seconds: float | str | None = None, **settings: Any) -> "Timeline":
        """Show `text` from the last key, for `seconds` or else until the next caption."""
        return self.show("caption", seconds, text=text, **settings)

    def voice(self, text: str = "", **settings: Any) -> "Timeline":
        """Add a line at the last key, or after the voice before if that ends later. See [[voice]]."""
        follows = self.voices and self.voices[-1].end >= self._end
        return self._adding(VOICE, ({} if follows else {"at": self._here}) | {"text": text} | settings)

    def panel(
        self, seconds: float | str | None = None, keys: Iterable[Mapping[str, Any]] = (), **settings: Any
    ) -> "Timeline":
        """Add a panel from the last key on, or for `seconds`. `keys` are its own, each as in a file."""
        own = [dict(key) if isinstance(key, Mapping) else key for key in keys]
        return self.show(PANEL.name, seconds, **({"key": own} if own else {}), **settings)

    def with_video(self, **changes: Any) -> "Timeline":
        """Change settings of [video]. None restores a default."""
        given = self._read(VIDEO, {name: value for name, value in changes.items() if value is not None})
        names = [choose(name, VIDEO.members, "key") for name in changes]
        before = self._file.table("video")
        video = reshaped(self._file, before, before.without(*names).merged(given))
        if self.voices or self.video.subtitles or "subtitles" in names:
            # Their times depend on these settings, and on files that may have changed.
            file = resolved(unresolved(self._file.with_tables(video=video)))
            timeline = self._revised(file)
            if file.without("video") != self._file.without("video"):
                timeline._checked()
        else:
            video = resolved_entry(VIDEO, video, self._named_times)
            timeline = self._revised(self._file.with_tables(video=video))
        timeline._last_frame()
        if timeline.video != self.video:
            return timeline
        # Every output starts here, and a copy reads its files again, which may have changed.
        return (
            self._of(replace(self._manuscript, file=timeline._file)) if self._manuscript.named_files else self
        )

    def __add__(self, other: "Timeline") -> "Timeline":
        """Cut to `other` at the end of this timeline, whose title and [video] are kept."""
        if not isinstance(other, Timeline):
            return NotImplemented
        if self.duration < self._end:
            fault = "the first timeline has keys after its duration"
            raise InputError(fault, "Remove those keys, or its duration, before joining.")
        if (
            self.chapters
            and other.chapters
            and self.chapters[-1].at == self.duration
            and not other.chapters[0].at
        ):
            # A closing chapter has no length, and two chapters cannot start at one time.
            return self.with_video(duration=None).key(later(self.duration, _CLOSING_CHAPTER_S)) + other
        folder = self._manuscript.folder
        second = with_files_changed(other._file, rebasing(other._manuscript.folder, folder))
        return self._revised(joined(self._file, second, self.duration, folder))._checked()

    def to_toml(self) -> str:
        """Return the user's own text if nothing was changed, and otherwise a text that loads back equal."""
        return self._checked()._manuscript.to_toml()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a timeline file, from which the files that it names are still found.

        If another file is there, or one that was edited since it was saved, a backup of it is kept.
        """
        target, manuscript = Path(path), self._checked()._manuscript
        Guard(manuscript.named_files, force=True).check(target)
        store(target, manuscript.to_toml_with(rebasing(manuscript.folder, target.absolute().parent)))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Timeline) and self._content() == other._content()

    def __hash__(self) -> int:
        return hash((self.video, self.key_times))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Timeline is immutable; its methods return a changed copy")

    def __repr__(self) -> str:
        return f"<Timeline {self.title!r}: {self.duration:g} s, {len(self._file.entries('key'))} keys>"

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._manuscript,)

    @cached_property
    def _tracks(self) -> Tracks:
        scene, keys = self._file.table("scene"), self._file.entries("key")
        return Tracks(scene, keys, end=self.duration, room=self._room, loops=self.video.loop)

    def _room(self) -> "Room":
        from animate.timeline.room import Room  # Late, because the theory loads NumPy.

        return Room(self._drawn, self.video)

    @cached_property
    def _storyboard(self) -> Storyboard:
        return Storyboard(self._drawn, self._tracks, self.video, self.duration, self._manuscript.folder)

    @cached_property
    def _drawn(self) -> Entry:
        return drawn(self._file)

    @property
    def _end(self) -> float:
        keys = self._file.entries("key")
        return keys[-1].values["at"] if keys else 0.0

    @property
    def _here(self) -> float | str:
        """The last key's time, by its name if it has one."""
        keys = self._file.entries("key")
        return keys[-1].values.get("name", self._end) if keys else 0.0

    @cached_property
    def _named_times(self) -> Times:
        return Times(self._key_names, lambda: self._tracks)

    @cached_property
    def _key_names(self) -> dict[str, float]:
        return dict(named_times(self._file))

    def _seconds(self, t: float | str) -> float:
        """Return the seconds of a time in any of its forms."""
        if not isinstance(t, str) and hasattr(t, "__float__") and math.isfinite(t):
            return float(t)
        return seconds_of(read_relative_time(t), self._named_times)

    def _bound(self, t: float | str) -> float:
        """Return the seconds of a bound of `times`, which may be infinite."""
        if isinstance(t, float) and math.isinf(t):
            return math.copysign(2 * limits.SECONDS, t)
        return self._seconds(t)

    def _content(self) -> tuple[object, ...]:
        tables = self._file.without("format", "video").values
        return self.video, {name: value for name, value in tables.items() if value and value != Entry()}

    def _read(self, table: Table, settings: Mapping[str, Any]) -> Entry:
        return read_table(table, settings, _IN_PYTHON, self._manuscript.folder)

    def _adding(self, table: Table, settings: Mapping[str, Any]) -> "Timeline":
        earlier, entry = self._file.entries(table.name), self._read(table, settings)
        limits.check_count(len(earlier) + 1, table.most or 1, f"{table.header} tables")
        # The names are handed on, since finding them anew for each key would make a long loop quadratic.
        names = self._named_times
        name, previous = entry.values.get("name") if table in (KEY, VOICE) else None, self._end
        if table is VOICE:
            entry = with_length(entry, self._file)
            previous = earlier[-1].values["until"] if earlier else 0.0
        if name and name not in names:
            times = resolved_entry(table, entry.without("from"), names, previous).values
            own = {name: times["at"]} | ({end_of(name): times["until"]} if table is VOICE else {})
            names = Times(names | own, lambda: self._tracks)
        elif name or entry.entries("key"):
            names = named_times(self._file.with_tables(**{table.name: (*earlier, entry)}))
        entry = resolved_entry(table, entry, names, previous)
        timeline = self._revised(self._file.with_tables(**{table.name: (*earlier, entry)}))
        vars(timeline)["_key_names"] = dict(names)
        return timeline

    def _time_of(self, frame: int) -> float:
        return frame * self.video.fps.denominator / self.video.fps.numerator

    @cached_property
    def _last_time(self) -> float:
        """The time of the last frame: on the frame rate's beat, unless it would miss how the film ends."""
        regular = self._time_of(self._last_frame())
        if self.video.loop or regular == self.duration:
            return regular
        try:
            return regular if self.frame(regular) == self.frame(self.duration) else self.duration
        except InputError:
            return self.duration

    def _last_frame(self) -> int:
        last = math.floor(self.duration * self.video.fps + Fraction(1, 2))
        last = max(0, last - self.video.loop)
        video, keys = self._file.table("video"), self._file.entries("key")
        with blame(
            video.place_of("duration") if self.video.duration or not keys else keys[-1].place_of("at")
        ):
            limits.check_count(last + 1, limits.FRAMES, "frames", "Shorten the film, or lower its fps.")
        return last

    def _checked(self) -> "Timeline":
        """Apply the rules that span tables, and return the timeline."""
        self.at(0)
        self._last_frame()
        check_chapter_order(self._file.entries("chapter"))
        chapters_of(self._file)
        title_of(self._file)
        for panel in self._storyboard.panels:
            panel.tracks.at(panel.at)
        if self.video.duration is None:
            check_starts(self._file, self.duration)
        return self
