"""A timeline cut down to what an output shows, from which that output can still be drawn."""

import math
import re
from bisect import bisect_left
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from animate import limits
from animate.decoding import check_length
from animate.errors import InputError
from animate.film.unheard import as_heard, unnamed_after
from animate.model.marks import Curve, Dots, Equation, Footer, GraphMark, ImageMark
from animate.model.marks.language import commonest_han
from animate.model.marks.points import MAX_WRITTEN, Points
from animate.timeline import Timeline, manuscript_of, revised, storyboard_of
from animate.timeline.expressions import KeyName
from animate.timeline.format import CHAPTER, FILE, KEY, PANEL, PASSING, VIDEO
from animate.timeline.graphs import CLOCK, columns_of
from animate.timeline.macros import holds_text, without_preamble
from animate.timeline.palette_forms import PaletteFile
from animate.timeline.passages import is_hold
from animate.timeline.paths import Change, inlined, with_files_changed
from animate.timeline.readers import TIME, read_path
from animate.timeline.saving import to_toml
from animate.timeline.schedule import span_of
from animate.timeline.tables import Entry, Table
from animate.timeline.usage import params_of, uses

if TYPE_CHECKING:
    from animate.film.segments import Clip

HIDDEN = "(not shown)"
"""It stands for a text that was taken out. Decks of every release are read by it, so it never changes."""

_RUN_FRAMES = 30
_PLOTTED = (Curve.table, Dots.table)
_NO_PICTURE = f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><desc>{HIDDEN}</desc></svg>'


@dataclass(frozen=True)
class Shown:
    """What an output shows of its timeline."""

    clips: Sequence["Clip"]
    title: bool = False
    chapters: Collection[int] = ()
    """The places in the timeline of the chapters whose titles it shows."""
    sound: bool = False
    """Whether it has sound."""
    marks: bool = True
    deck: bool = False
    """Whether it is part of a deck, where even a mark that is not shown can move a stop."""


_Slot = tuple[str, int]
"""The table of a mark, a panel or a diagram, and its place among those of that table."""


def redacted(timeline: Timeline, shown: Shown) -> str:
    """Return the text of a timeline that has no comments, notes, absolute paths or words beyond `shown`.

    A mark that is not shown can still end another, or make room among panels. So it loses its words, and goes
    altogether only if no frame changes by that.
    """
    file = without_preamble(manuscript_of(timeline).file)  # A preamble holds much that no text uses.
    seen = {slot: (clip, t) for clip in shown.clips for slot, t in _last_times(clip) if shown.marks}
    file = _with_chapters_as_seen(_with_marks_as_seen(file, seen), shown)
    if not shown.deck:
        times = sorted(t for clip in shown.clips for t in clip.times)
        file = _unless_frames_change(file, _only(seen, file), timeline, times if shown.marks else [])
        file = _without_later_words(file, timeline, times)
    file = as_heard(file, timeline, shown.clips if shown.sound else (), HIDDEN if shown.deck else None)
    video = file.table(VIDEO.name)
    if not (shown.marks and any(map(_shows_footer, shown.clips))):
        video = _rewritten(video, ["footer"], _hidden)
    file = (file if shown.title else file.without("title")).with_tables(video=video)
    file = with_files_changed(file, _portable(manuscript_of(timeline).folder))
    text, font = to_toml(FILE, file), storyboard_of(timeline).font
    # The data of graphs could make it too long to be read back.
    check_length(len(text.encode()), "timeline", limits.FILE_BYTES)
    # The words that went may have told the language of the Han characters that stay. The clips of a deck tell
    # it again when they are rejoined, for which they must have the same lines.
    is_slide = shown.deck and len(shown.clips) == 1
    if font and not (font.language or is_slide) and commonest_han(text.splitlines()) != font.han:
        language = Entry({"language": font.han}, {"language": font.han})
        return to_toml(FILE, file.with_tables(video=file.table(VIDEO.name).merged(language)))
    return text


def rejoined(texts: Sequence[str]) -> str:
    """Return the text of a deck's first slide, with the hidden words that its other slides show put back."""
    first, *others = (text.split("\n") for text in texts)
    versions = zip(first, *(lines for lines in others if len(lines) == len(first)), strict=True)
    return "\n".join(min(lines, key=lambda line: line.count(HIDDEN)) for lines in versions)


def _with_marks_as_seen(file: Entry, seen: Mapping[_Slot, tuple["Clip", float]]) -> Entry:
    """Return `file` with no words in its marks but those `seen`, each in a clip and up to a time."""

    def changed(entry: Entry, slot: _Slot) -> Entry:
        return _as_seen(entry, slot, *seen[slot]) if slot in seen else _wordless(entry, slot[0])

    marks = {
        name: tuple(changed(entry, (name, number)) for number, entry in enumerate(file.entries(name)))
        for name in PASSING
    }
    return file.with_tables(**marks)


def _with_chapters_as_seen(file: Entry, shown: Shown) -> Entry:
    """Return `file` with no notes, and with no title of a chapter but those that are shown."""
    titled = {*shown.chapters, *(n for clip in shown.clips if shown.marks for n in _titles_in_texts(clip))}
    chapters = (
        entry if number in titled else _rewritten(entry, ["title"], _hidden)
        for number, entry in enumerate(file.entries(CHAPTER.name))
    )
    return file.with_tables(chapter=tuple(entry.without("notes") for entry in chapters))


def _only(slots: Collection[_Slot], file: Entry) -> Entry:
    """Return `file` with only these marks, panels and diagrams."""
    marks = {
        name: tuple(entry for number, entry in enumerate(file.entries(name)) if (name, number) in slots)
        for name in PASSING
    }
    return file.with_tables(**marks)


def _without_later_words(file: Entry, timeline: Timeline, times: Sequence[float]) -> Entry:
    """Return `file` without the typed maps and the names that come after `times`, where no frame changes."""
    last = times[-1] + float(1 / timeline.video.fps)
    file = _unless_frames_change(file, _without_after(last, file, "map", "critical"), timeline, times)
    spared = _names_in_use(timeline, file)
    unnamed = unnamed_after(last, _without_after(last, file, "name", spared=spared), spared)
    return file if unnamed == file else _in_seconds(unnamed, FILE)


def _last_times(clip: "Clip") -> Iterator[tuple[_Slot, float]]:
    """Yield each mark, panel and diagram that the clip shows, with the last time at which it does."""
    file, fade_s = manuscript_of(clip.timeline).file, clip.timeline.video.fade
    marks = {id(mark.entry): mark for mark in storyboard_of(clip.timeline).intervals}

    def times_of(part: Entry, start: float = 0, stop: float = math.inf) -> Sequence[float]:
        """Return the clip's times between `start` and `stop` at which a panel or a diagram shows."""
        at, until = span_of(part)
        start = max(start, math.nextafter(at, math.inf) if at and fade_s else at)
        gone = bisect_left(clip.times, fade_s, key=partial(storyboard_of(clip.timeline).deck.elapsed, until))
        return clip.times[bisect_left(clip.times, start) : min(gone, bisect_left(clip.times, stop))]

    def last_time(entry: Entry) -> float | None:
        if (mark := marks.get(id(entry))) is None:
            return max(times_of(entry), default=None)
        if mark.hidden:
            return None
        panels = (panel for panel in file.entries(PANEL.name) if panel.values.get("name") == mark.panel)
        runs = [
            times_of(ground, mark.at, mark.gone) for ground in ([Entry()] if mark.panel is None else panels)
        ]
        return next((t for run in reversed(runs) for t in reversed(run) if mark.opacity(t)), None)

    for name in PASSING:
        for number, entry in enumerate(file.entries(name)):
            if (t := last_time(entry)) is not None:
                yield (name, number), t


def _shows_footer(clip: "Clip") -> bool:
    """Say whether the clip shows the footer of [video], which comes before those of tables."""
    first = next((each for each in storyboard_of(clip.timeline).intervals if each.name == Footer.table), None)
    return first is not None and not first.hidden and any(map(first.opacity, clip.times))


def _titles_in_texts(clip: "Clip") -> Iterator[int]:
    """Yield the place of each chapter whose title the clip shows through `{= chapter}`."""
    file, film = manuscript_of(clip.timeline).file, storyboard_of(clip.timeline).quantities
    marks = {id(mark.entry): mark for mark in storyboard_of(clip.timeline).intervals}
    for use in (use for use in uses(file) if use.where == "text" and film.is_title(use.written)):
        mark, (at, until) = marks.get(id(use.entry)), span_of(use.entry)
        if mark.hidden if mark else use.setting == "footer" and not _shows_footer(clip):
            continue
        times = (t for t in clip.times if (mark.opacity(t) if mark else at <= t < until + film.video.fade))
        # What fades out may keep the values of its last moment.
        yield from (film.chapter_at(t if mark else min(t, math.nextafter(until, 0))) for t in times)


def _with_data(entry: Entry, columns: Mapping[str, Sequence[float]]) -> Entry:
    """Return a graph with these columns written out, in place of its file or its own data."""
    data = {
        name: [int(n) if n.is_integer() and abs(n) < 1e15 else n for n in each]
        for name, each in columns.items()
    }
    return _inline(entry, "data", data)


def _with_points(entry: Entry, points: Points) -> Entry:
    """Return a curve or dots with these points written out, in place of their file or their own."""
    entry = _inline(entry, "points", points)
    return replace(
        entry, written={name: form for name, form in entry.written.items() if name not in ("x", "y")}
    )


def _inline(entry: Entry, setting: str, contents: Any) -> Entry:
    """Return `entry` with `setting` written as `contents`, in place of its own value or of its file."""
    forms = (
        (setting, contents) if name in ("file", setting) else (name, form)
        for name, form in entry.written.items()
    )
    return replace(entry, written=dict(forms))


def _rewritten(entry: Entry, names: Collection[str], change: Callable[[Any], Any]) -> Entry:
    """Return `entry` with the written form of these settings changed. Its values stay, and so its frames."""
    return replace(
        entry, written={n: change(form) if n in names else form for n, form in entry.written.items()}
    )


def _hidden(written: Any) -> Any:
    """Return a stand-in for each text. An empty one stays empty, since it only ends the text before it."""
    if isinstance(written, list):
        return list(map(_hidden, written))
    return "" if written == "" else HIDDEN


def _wordless(entry: Entry, table: str) -> Entry:
    """Return a mark or a panel with a stand-in for each text, and for its picture or its data."""
    entry = _rewritten(entry, [name for name, value in entry.values.items() if holds_text(value)], _hidden)
    if table == GraphMark.table and {"file", "data"} & entry.values.keys():
        return _with_data(_rewritten(entry, ["x", "y"], _hidden), {HIDDEN: [0.0], CLOCK: [0.0]})
    if ("file" in entry.values and table in _PLOTTED) or isinstance(entry.values.get("points"), Points):
        return _with_points(entry, Points(b""))
    return _inline(entry, "svg", _NO_PICTURE) if table == ImageMark.table else entry


def _as_seen(entry: Entry, slot: _Slot, clip: "Clip", t: float) -> Entry:
    """Return a mark without the comments of its drawing, or the items that are still to come at `t`.

    A graph gets the columns that it uses in place of its file, and no others. So do a curve and dots, if
    they are few enough.
    """
    entry = _rewritten(entry, ["svg"], lambda svg: re.sub("(?s)<!--.*?-->", "", svg))
    table, _ = slot
    has_point_file = table in _PLOTTED and "file" in entry.values
    if not (table in (GraphMark.table, Equation.table) or has_point_file or entry.values.get("reveal")):
        return entry
    intervals = storyboard_of(clip.timeline).intervals
    interval = next(each for each in intervals if (each.name, each.number) == slot)
    if table == GraphMark.table:
        return _with_data(entry, columns_of(interval))
    if has_point_file:
        points = interval.loaded["points"]
        return _with_points(entry, points) if points.count <= MAX_WRITTEN else entry
    name = interval.in_turn or ""
    if not interval.reveals or (count := math.ceil(interval.revealed(t))) >= len(interval.options[name]):
        return entry
    from animate.film.stand_ins import stand_ins  # Late, since recovering a timeline needs no fonts.

    hidden = stand_ins(interval, clip.timeline.frame(t), clip.timeline.video.size, HIDDEN)
    return _rewritten(entry, [name], lambda items: [*items[:count], *hidden[count:]])


def _unless_frames_change(file: Entry, smaller: Entry, timeline: Timeline, times: Sequence[float]) -> Entry:
    """Return `smaller` if it gives the timeline's frames at `times`, or else `file`."""
    if smaller == file:
        return file
    try:
        other = revised(timeline, smaller)
        telling = (t for run in _runs(times) for t in _telling_times(run, timeline, other))
        return smaller if all(other.frame(t) == timeline.frame(t) for t in telling) else file
    except InputError:
        return file


def _runs(times: Sequence[float]) -> Iterator[Sequence[float]]:
    return (times[start : start + _RUN_FRAMES] for start in range(0, len(times), _RUN_FRAMES))


def _telling_times(times: Sequence[float], *timelines: Timeline) -> Sequence[float]:
    """Return only the first of `times` if each timeline shows one frame throughout them, or else them all."""
    is_still = (each.frame(times[0]) == each.frame(times[-1]) and is_hold(each, times) for each in timelines)
    return times[:1] if all(is_still) else times


def _names_in_use(timeline: Timeline, file: Entry) -> set[str]:
    """Return the names of keys that the expressions of `file` use, leaving aside those in hidden texts."""
    keys, params = storyboard_of(timeline).quantities.key_times, params_of(file)
    kept = (use for use in uses(file) if use.where != "text" or "{=" in str(use.entry.written[use.setting]))
    return {part.name for use in kept for part in use.read(keys, params).names() if isinstance(part, KeyName)}


def _without_after(last: float, file: Entry, *names: str, spared: Collection[str] = ()) -> Entry:
    """Return `file` without these settings in its keys after the time `last`, and in those of its panels.

    The keys whose names are `spared` stay as they are.
    """

    def changed(parent: Entry) -> Entry:
        keys = tuple(
            key.without(*names) if key.values["at"] > last and key.values.get("name") not in spared else key
            for key in parent.entries(KEY.name)
        )
        return parent.with_tables(key=keys) if keys else parent

    return changed(file).with_tables(panel=tuple(map(changed, file.entries(PANEL.name))))


def _in_seconds(entry: Entry, table: Table) -> Entry:
    """Return `entry` and its inner tables with no time that is written by the name of a key."""
    times = {name: entry.values[name] for name in entry.written if table.setting(name).kind is TIME}
    inner = {
        each.name: tuple(_in_seconds(member, each) for member in entry.entries(each.name))
        if each.most
        else _in_seconds(entry.table(each.name), each)
        for each in table.tables
    }
    return replace(entry, values=entry.values | inner, written=entry.written | times)


def _portable(folder: Path) -> Change:
    """Return the change that writes palettes out, and gives a file's absolute path a relative one."""
    taken: dict[str, Path] = {}

    def change(name: str) -> Any:
        if isinstance(name, PaletteFile) or not (path := Path(read_path(name))).is_absolute():
            return inlined(name)
        if path.is_relative_to(folder):
            return path.relative_to(folder).as_posix()
        names = chain([path.name], (f"{path.stem}-{number}{path.suffix}" for number in count(2)))
        return next(each for each in names if taken.setdefault(each, path) == path)

    return change
