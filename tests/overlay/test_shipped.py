"""The shipped timelines are tidy at every size, and a caption's text and edits stay where they belong."""

import cmath
import html
import itertools
import math
import re
from pathlib import Path

import pytest
from films import saved, sweep

from animate import Scene, load, render, theory
from animate.compose.panes import panes
from animate.film.formats import Encoding, format_of
from animate.film.metadata import recover
from animate.film.segments import Clip, segment_of, split
from animate.model.marks import Label
from animate.model.settings import RenderSettings
from animate.overlay import lay_out
from animate.overlay.layout import style_of
from animate.overlay.pinned import canvas_of
from animate.timeline import parse, storyboard_of

GALLERY = Path(__file__).parents[2] / "timelines"
LECTURE = GALLERY / "lecture.toml"


def one_of_each_look(timeline):
    """A frame for each set of marks that is fully on show, at the start and at the end of its time."""

    def look(frame):
        return [[(type(mark), mark.opacity) for mark in part.marks] for part in frame.parts()]

    frames = map(timeline.frame, timeline.with_video(fps=4 if timeline.duration < 120 else 1).times())
    runs = [list(run) for _, run in itertools.groupby(frames, look)]
    return dict.fromkeys(frame for run in runs for frame in (run[0], run[-1]))


def rectangles(frame, size, frame_size):
    """Cards and pinned labels, as (left, top, right, bottom). Each must show, and no label be squeezed."""
    boxes = lay_out(frame.marks, frame.scene, size, frame_size, banded=frame.grid is not None)
    found = [(box.left, box.top, box.right, box.bottom) for box in boxes]
    for mark in (mark for mark in frame.marks if isinstance(mark, Label)):
        for tag in canvas_of(mark, frame.scene, size, style_of(frame.scene, frame_size)).cards:
            assert tag.scale == 1
            low, high = tag.centre - tag.half, tag.centre + tag.half
            found.append((low.real, low.imag, high.real, high.imag))
    return found


def assert_tidy(frame, size, frame_size):
    found = rectangles(frame, size, frame_size)
    if frame.grid:
        shown = panes(frame.grid, size)
        assert len(shown) == len(frame.grid.frames)
        for pane in shown:
            assert_tidy(pane.frame, pane.picture.size, size)
            areas = [area for area in (pane.strip, pane.picture, pane.diagram) if area and area.size[1]]
            found += [(x, y, x + width, y + height) for x, y, (width, height) in areas]
    assert all(
        0 <= left < right <= size[0] and 0 <= top < bottom <= size[1] for left, top, right, bottom in found
    )
    for a, b in itertools.combinations(found, 2):
        assert max(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) >= 0, frame.marks
    for dissolve in frame.dissolves:
        assert_tidy(dissolve.frame, size, frame_size)


@pytest.mark.parametrize("path", sorted(GALLERY.glob("*.toml")), ids=lambda path: path.stem)
def test_nothing_overlaps_or_is_cut_off(path):
    frames = one_of_each_look(load(path))
    for size, frame in itertools.product([(1280, 720), (1920, 1080), (3840, 2160)], frames):
        assert_tidy(frame, size, size)


@pytest.mark.parametrize("size", [(1920, 1080), (1080, 1080), (1080, 1920)])
def test_long_text_keeps_clear_of_panels(size):
    talk = load(GALLERY / "four-ranges.toml").show("heading", text="A long heading, " * 9, at=0)
    assert_tidy(talk.caption("A long caption, " * 12, at=1).frame(5), size, size)


def test_the_lecture_is_a_talk_of_ten_minutes_that_mostly_holds():
    talk = load(LECTURE)
    assert talk.duration == 600 and len(storyboard_of(talk).stops) >= 5
    for chapter, end in zip(talk.chapters, [*(c.at for c in talk.chapters[1:]), talk.duration], strict=True):
        stop = talk.frame(end - 0.5)
        assert chapter.notes and stop == talk.frame(end - 3) and stop.marks
    assert len({talk.frame(t) for t in range(600)}) < 150


def test_the_lectures_table_holds_the_centres_that_theory_finds():
    talk = load(LECTURE)
    (table,) = (each for each in storyboard_of(talk).intervals if each.name == "table")
    for alpha, angles, count, _ in table.entry.written["rows"][1:]:
        centres = theory.satellites(Scene(alpha=float(alpha.strip("$")), conjugate=True))
        sizes = {round(abs(math.degrees(cmath.phase(centre))), 1) for centre in centres}
        assert (len(centres), sizes) == (count, set(map(float, re.findall(r"[\d.]+", angles))))


def test_editing_a_caption_of_the_lecture_redraws_at_most_a_tenth():
    def segments(text):
        # Segments last as long at any rate, so a low one gives the same shares sooner.
        talk = parse(text).with_video(fps=1)
        encoding = Encoding(format_of("talk.mp4"), talk.video.size, talk.video.fps)
        clip = Clip(talk, talk.times())
        parts = ([talk.frame(clip.times[n]) for n in part] for part in split(clip, encoding.segment_frames))
        return [(segment_of(frames, RenderSettings(), encoding).name, len(frames)) for frames in parts]

    text = LECTURE.read_text(encoding="utf-8")
    before = segments(text)
    known, frames = {name for name, _ in before}, sum(count for _, count in before)
    starts = [found.end() for found in re.finditer(r"\[\[caption\]\]\n(?:.+\n)*?text = .", text)]
    assert len(starts) == len(load(LECTURE).cues())
    for start in starts[::4]:
        after = segments(f"{text[:start]}Now: {text[start:]}")
        assert 0 < sum(count for name, count in after if name not in known) <= frames / 10


def test_a_hostile_caption_stays_text_in_the_frame_the_subtitles_and_the_metadata(folder):
    hostile = "<script>alert(\"a\")</script> 'b' 100% {} {0} $ --> &amp; ;#=\\"
    text = sweep(seconds=1, more=f"[[caption]]\ntext = '''{hostile}'''")
    render(saved(text), "talk.mp4", quiet=True)
    (mark,) = parse(text).frame(0).marks
    assert [span.pieces for span in mark.text.spans] == [(hostile,)]
    _, _, times, *lines = filter(None, Path("talk.vtt").read_text(encoding="utf-8").splitlines())
    cue = " ".join(lines)
    assert (times, html.unescape(cue)) == ("00:00:00.000 --> 00:00:01.000", hostile)
    assert not set("<>") & set(cue)
    assert parse(recover("talk.mp4")) == parse(text)
    render(saved(sweep(seconds=1)), "talk.mp4", quiet=True)
    assert not Path("talk.vtt").exists()
