"""All that is on show at a time, put together as a frame: pictures, panels, marks and cross-fades."""

import copy
import math
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property
from pathlib import Path

from animate import limits
from animate.errors import InputError
from animate.model.frame import Dissolve, Frame, PanelGrid
from animate.model.marks import MARK_TYPES, Caption, Font, Groups, Mark, Readout
from animate.model.scene import Scene
from animate.parsing.spelling import unknown
from animate.timeline.camera import Camera
from animate.timeline.format import Video
from animate.timeline.intervals import MarkInterval, faded, intervals, with_reveals
from animate.timeline.lettering import film_font
from animate.timeline.panels import BifurcationInterval, Panel, columns_of, panels
from animate.timeline.quantities import Moment, Quantities
from animate.timeline.readouts import Readouts, laps
from animate.timeline.schedule import Schedule, span_of
from animate.timeline.shutter import exposure_of
from animate.timeline.stops import NO_STOPS, Stops
from animate.timeline.switches import coming
from animate.timeline.tables import Entry, timed
from animate.timeline.tracks import Tracks


class Storyboard:
    """The tracks, marks and panels of a film, from which it makes each frame.

    `tracks` are those of the main picture, and `intervals` are the marks in the order of drawing. The paths
    of their files start from `folder`.
    """

    def __init__(
        self, file: Entry, main: Tracks, video: Video, duration: float, folder: Path = Path()
    ) -> None:
        self._file, self.tracks, self._video, self._duration = file, main, video, duration
        ends = [*(chapter.values["at"] for chapter in file.entries("chapter")), duration]
        self.intervals = [with_reveals(each, ends) for each in intervals(file, video.fade, folder)]
        self.panels = list(panels(file, main))
        diagrams = [BifurcationInterval(entry, *span_of(entry)) for entry in file.entries("bifurcation")]
        self._check_names([*self.intervals, *diagrams])
        self.marks = _schedule_of(self.intervals)
        self.parts = Schedule[Panel | BifurcationInterval]([*self.panels, *diagrams], limits.PANELS, "panels")
        self.stops = tuple(sorted({t for each in self.intervals for t in each.stops(ends)}))
        """The times, besides those of chapters, at which a deck waits for the speaker."""
        self.quantities = Quantities(file, video, duration, self.intervals, self.stops, self._tracks_of)
        """What expressions can use. A slide takes the whole film's."""
        loops = laps(file.entries("chapter"), duration, video.loop)
        self._readouts = cache(
            lambda tracks: Readouts(tracks, main.whole if tracks is main else tracks, loops)
        )
        self._cameras = cache(lambda tracks: Camera(tracks, float(video.fps), duration, video.size))
        self._bands: dict[int, tuple[bool, bool, bool]] = {}
        self.deck = NO_STOPS
        """The stops that its fades keep clear of, if it belongs to a slide."""

    def become_slide_of(self, film: "Storyboard", stops: Stops) -> None:
        """Make this the storyboard of one slide of `film`, in which no fade or blur shows at any of `stops`.

        A slide lacks the later moves. So the whole film aims its camera, and decides how values are written.
        """
        self.tracks.whole, self.quantities, self.deck = film.tracks, film.quantities, stops
        self.tracks.resting = film.tracks.resting
        for own, whole in zip(self.panels, film.panels, strict=True):
            own.tracks.resting = whole.tracks.resting
        self.intervals = [replace(each, deck=stops) for each in self.intervals]
        self.marks = _schedule_of(self.intervals)

    def lifted(self, numbers: Collection[int]) -> "Storyboard":
        """Return a copy whose marks of these `numbers` are lifted. They count `intervals` from 1."""
        board = copy.copy(self)
        board.intervals = [
            replace(each, options=each.options | {"lifted": number}) if number in numbers else each
            for number, each in enumerate(self.intervals, 1)
        ]
        board.marks = _schedule_of(board.intervals)
        return board

    def births(self) -> list[tuple[float, int]]:
        """Return the time and the group's index of each birth within the film."""
        return [(t, index) for t, index in self.tracks.growth.births() if t <= self._duration]

    @cached_property
    def font(self) -> Font:
        texts = [text for interval in self.intervals for text in interval.texts]
        labels = (panel.label for panel in self.panels)
        return film_font(self._video, self._file.table("video"), [*texts, *labels])

    def frame(self, t: float) -> Frame:
        """Return the frame at `t`. When panels come or go, the old arrangement dissolves into the new."""
        stretch = self.parts.stretch(t)
        start, stop = self.parts.span(stretch)
        amount = faded(self.deck.elapsed(start, t), min(self._video.fade, stop - start)) if stretch else 1
        if amount == 1:
            return self._arranged(stretch, t)
        old = self._arranged(stretch - 1, t)
        new = [Dissolve(self._arranged(stretch, t), amount)] if amount else []
        return replace(old, dissolves=(*old.dissolves, *new))

    def tracks_at(self, t: float) -> list[Tracks]:
        """Return the tracks of each picture at `t`, leaving aside any that are fading out."""
        return [part.tracks for part in self.parts.at(t) if isinstance(part, Panel)] or [self.tracks]

    def switches(self) -> list[float]:
        """Return 0 and the times at which panels come or go, or a picture may change into another sort."""
        every = (self.tracks, *(panel.tracks for panel in self.panels))
        return sorted({*self.parts.starts, *(t for tracks in every for t in tracks.switches(0, math.inf))})

    def _arranged(self, stretch: int, t: float) -> Frame:
        parts, (start, stop) = self.parts.present[stretch], self.parts.span(stretch)
        present = [each for each in self.marks.at(t) if each.until > start and each.at < stop]
        if not parts:
            stands = self._video.readout and not self._file.entries("readout")
            standing = (self._readouts(self.tracks).filled(Readout(font=self.font), t),) if stands else ()
            return self._picture(self.tracks, t, [each for each in present if each.panel is None], standing)
        shown = [part for part in parts if isinstance(part, Panel)]
        shown = shown or [Panel(Entry(), 0.0, math.inf, self.tracks)]
        # What fades out may outlast the scene that it was meant for, so labels and diagrams stand still.
        last = min(t, math.nextafter(stop, 0))
        diagrams = [part for part in parts if isinstance(part, BifurcationInterval)]
        frames = tuple(self._panel(panel, present, diagrams, t, last) for panel in shown)
        labels = tuple(self._label(panel, last) for panel in shown)
        grid = PanelGrid(frames, labels, columns_of(shown), *self._bands_of(stretch), font=self.font)
        scene = self.tracks.at(t)
        marks = self._made((each for each in present if each.spans_frame), t, scene, self.tracks)
        return Frame(scene, marks=tuple(marks), grid=grid)

    def _panel(
        self,
        panel: Panel,
        present: list[MarkInterval],
        diagrams: list[BifurcationInterval],
        t: float,
        last: float,
    ) -> Frame:
        own = [each for each in present if each.panel in (None, panel.name) and not each.spans_frame]
        diagram = next((each for each in diagrams if each.panel in (None, panel.name)), None)
        if diagram is None:
            return self._picture(panel.tracks, t, own)
        frame = self._picture(panel.tracks, last, own)
        return replace(frame, bifurcation=diagram.span(last, frame.scene))

    def _label(self, panel: Panel, t: float) -> Caption | None:
        if not panel.label.spans:
            return None
        try:
            moment = self._moment(panel.tracks, t, panel.tracks.at(t))
            text = moment.text(panel.label, panel.entry.place_of("label"))
            text = text.at(t).of(moment.scene, panel.tracks.resting)
        except InputError as error:
            raise timed(error, t, panel.entry.place_of("label")) from None
        return Caption(text=text, font=self.font)

    def _picture(
        self, tracks: Tracks, t: float, own: list[MarkInterval], standing: tuple[Mark, ...] = ()
    ) -> Frame:
        # A panel's shape is not known here, so its set is fitted to a square.
        fit = "shorter" if tracks.is_fitted and tracks is not self.tracks else self._video.fit

        def marked(scene: Scene) -> Frame:
            return Frame(scene, marks=(*standing, *self._made(own, t, scene, tracks)), fit=fit)

        open_s = 0 if self.deck.waits_at(t) else self._video.shutter / self._video.fps
        exposure = exposure_of(tracks.at, t, open_s, self._duration, self._video.samples) if open_s else ()
        switch = coming(tracks, t, self._video.fade, self.deck)
        dissolves = (Dissolve(marked(switch[0]), switch[1]),) if switch else ()
        scene, camera = tracks.at(t), self._cameras(tracks)
        move, symmetry = camera.move(t), camera.folding.symmetry(scene, t)
        return replace(marked(scene), exposure=exposure, dissolves=dissolves, camera=move, symmetry=symmetry)

    def _made(self, own: Iterable[MarkInterval], t: float, scene: Scene, tracks: Tracks) -> Iterator[Mark]:
        for interval in own:
            font = self.font if MARK_TYPES[interval.name].takes_font() else None
            try:
                mark = interval.mark(
                    t, scene, self._julia(t, scene), font, tracks, self._moment(tracks, t, scene)
                )
            except InputError:
                # A fade can reach into a scene that the mark was not meant for. It then keeps its values.
                last = min(t, math.nextafter(interval.until, 0))
                meant = tracks.at(last)
                if last == t and tracks not in (self.tracks, *self.tracks_at(t)):
                    continue
                mark = interval.mark(
                    t, meant, self._julia(last, meant), font, tracks, self._moment(tracks, last, meant)
                )
            if mark:
                yield self._readouts(tracks).filled(_with_newborn(mark, tracks, t), t)

    def _tracks_of(self, picture: int) -> Tracks:
        """Return the tracks of the main picture for 0, and otherwise those of the panel of this number."""
        return self.panels[picture - 1].tracks if picture else self.tracks

    def _moment(self, tracks: Tracks, t: float, scene: Scene) -> Moment:
        numbers = (n for n, panel in enumerate(self.panels, 1) if panel.tracks is tracks)
        return self.quantities.at(t, scene, next(numbers, 0))

    def _julia(self, t: float, scene: Scene) -> complex | None:
        others = (tracks.value("julia", t) for tracks in (*self.tracks_at(t), self.tracks))
        return next((c for c in (scene.julia, *others) if c is not None), None)

    def _bands_of(self, stretch: int) -> tuple[bool, bool, bool]:
        """Say whether text comes at the top, at the bottom, and in a footer, while these panels show."""
        if stretch not in self._bands:
            start, stop = self.parts.span(stretch)
            texts = (each for each in self.marks.during(start, stop) if each.spans_frame)
            edges = {each.edge for each in texts if each.until > start}
            self._bands[stretch] = "top" in edges, "bottom" in edges, "footer" in edges
        return self._bands[stretch]

    def _check_names(self, placed: Iterable[MarkInterval | BifurcationInterval]) -> None:
        names = dict.fromkeys(panel.name for panel in self.panels if panel.name)
        for each in placed:
            if each.panel is not None and each.panel not in names:
                error = unknown(each.panel, names, "panel")
                remedy = error.remedy if names else "Give a [[panel]] this name."
                raise InputError(error.fault, remedy, str(each.entry.place_of("panel")))


def _schedule_of(marks: list[MarkInterval]) -> Schedule[MarkInterval]:
    return Schedule(marks, limits.MARKS, "captions and annotations")


def _with_newborn(mark: Mark, tracks: Tracks, t: float) -> Mark:
    """Tell a mark of the groups their numbers, and which are growing. Where there are none, it rests."""
    if isinstance(mark, Groups):
        with suppress(InputError):
            return replace(mark, growing=tracks.growth.growing(t), numbers=tracks.growth.numbers(t))
    return mark
