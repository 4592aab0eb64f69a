"""Each step of an equation turns into the next."""

import random

import numpy as np
import pytest

from animate import InputError, Timeline
from animate.film.redaction import Shown, redacted
from animate.film.segments import Clip
from animate.model.marks.options import STEP
from animate.overlay import draw_marks, shapes_of
from animate.overlay.equations import _pairs, set_step
from animate.shapes import flattened
from animate.timeline import parse, vet
from animate.timeline.stopping import is_fading, stopped_at, stops_of

SIZE = (640, 360)
STEPS = ["z_2 = z_1^2 + c", "z_2 = (z_0^2 + c)^2 + c", r"z_2 &= \frac{w}{\sqrt 3} + c"]


def talk(steps=STEPS, **settings):
    timeline = Timeline(dim=1).with_video(size=SIZE, readout=False)
    return timeline.show("equation", steps=steps, **settings).hold(4 * len(steps))


def symbols(timeline, t):
    frame = timeline.frame(t)
    return list(flattened(shapes_of(frame.marks, frame.scene, SIZE)))


def drawn(timeline, t):
    picture, frame = np.zeros((*SIZE[::-1], 3), np.uint8), timeline.frame(t)
    draw_marks(picture, frame.scene, frame.marks)
    return picture.astype(int)


@pytest.mark.parametrize(
    ("old", "new", "sources"),
    [
        # For each symbol of the new step, the places in the old one from which it comes.
        ("z^2 + c", "(w^2 + c)^2 + c", ". . . . . . 1 2 3"),
        ("z + c = w", "z - w + c = 0", "0 . 4 1 2 3 ."),
        ("a = b", "b = a", "2 1 0"),
        ("w z + w c", "w (z + c)", "0,3 . 1 2 4 ."),
        ("w (z + c)", "w z + w c", "0 2 3 0 4"),
        (r"\frac12 + x = y", r"x = y - \frac12", "4 5 6 . 0 1 2"),
        ("x_0 + y", "y + k_0", "3 2 . ."),
        ("x^3", "3 x^2", "1 0 ."),
        ("g(z) = w", "g(z) = w + g(z)", "0 1 2 3 4 5 . 0 1 2 3"),
        ("|z| + |c|", "|z| + 2 |z - 1|", "0 1 2 3 . 4 . . . 6"),
        ("|z^2 + c| > |z|^2 - |c|", "|z^2 + c| > |z| (|z| - 1)", "0 1 2 3 4 5 6 7 8 9 . . . . . . ."),
        ("g(z_0) = f(z_0)", "g(z_0) = 1", "0 1 2 3 4 5 ."),
    ],
)
def test_symbols_go_where_a_reader_expects(old, new, sources):
    steps = [set_step(STEP.read(each), None) for each in (old, new)]
    pairs = _pairs(*steps, 0)
    found = (sorted(pair.old for pair in pairs if pair.new == n) for n in range(len(steps[1].shapes)))
    assert " ".join(",".join(map(str, each)) or "." for each in found) == sources


def test_shared_symbols_never_fade_and_the_left_side_stays():
    timeline = talk()
    first = symbols(timeline, 0)
    for t in np.linspace(4, 5.2, 9):
        whole = [each for each in symbols(timeline, t) if each.opacity == 1]
        assert len(whole) >= len(first) - 1
        assert all(any(abs(each.at - kept.at) < 1e-6 for each in whole) for kept in first[:3])


@pytest.mark.parametrize("keep", [False, True])
def test_a_turn_starts_and_ends_with_no_jump(keep):
    timeline = talk(keep=keep)
    for rest, turning in ((8, 8.002), (9.2, 9.198)):
        assert timeline.frame(rest) != timeline.frame(turning)
        assert np.abs(drawn(timeline, rest) - drawn(timeline, turning)).mean() < 0.02


def test_kept_steps_stand_still_and_line_up():
    timeline = talk([*STEPS, "= 1"], keep=True)
    signs = [each.at for each in symbols(timeline, 16) if each.text == "="]
    assert len({round(at.imag) for at in signs}) == 4 and np.ptp([at.real for at in signs]) < 0.5
    assert [each.at for each in symbols(timeline, 0)] == [each.at for each in symbols(timeline, 16)][:8]


def test_a_deck_stops_at_each_whole_step():
    timeline = talk().with_video(fade=3)
    slides = [stopped_at(timeline, stops_of(timeline), number) for number in range(3)]
    assert [slide.frame(t).marks[0].revealed for slide, t in slides] == [1, 2, 3]
    assert not any(is_fading(*slide) for slide in slides)


@pytest.mark.parametrize("keep", [False, True])
def test_steps_to_come_keep_their_room_but_not_their_symbols(keep):
    timeline = talk([*STEPS, r"\text{a whisper that is long}", r"\sum_k^n x = \text{whisper}"], keep=keep)
    text = redacted(timeline, Shown([Clip(timeline, [4.5])]))
    assert "whisper" not in text and "sqrt" not in text
    assert (drawn(parse(text), 4.5) == drawn(timeline, 4.5)).all()


@pytest.mark.parametrize(("step", "message"), [("", "empty"), ("$a$ and $b$", "not one formula")])
def test_a_step_is_one_formula(step, message):
    with pytest.raises(InputError, match=message):
        talk(["a", step])


def test_steps_may_be_pasted_from_an_align_or_with_their_dollars():
    steps = [
        r"A &= \begin{pmatrix} 1 & 2 \end{pmatrix}",
        r"a &= b \\ c &= d",
        "$$a &= b$$",
        r"\[a\]",
        r"\frac & 2",
    ]
    vet(talk(steps), [0])
    assert "&" not in {each.text for each in symbols(talk(steps, keep=True), 20)}


@pytest.mark.slow
def test_any_two_formulas_turn_into_each_other():
    parts = [
        *"xyz12+-=(), ", "x^2", "z_k", r"\frac{a}{x}", r"\sqrt{x}", r"\left(\frac12\right)", r"\text{if 1}",
        r"\textcolor{red}{x}", r"\overline{zx}", r"\quad", "{alpha}", "&", r"\\", r"\phantom{x}", r"\sum_k^n",
        r"\begin{pmatrix} 1 & x \\ y & 2 \end{pmatrix}", r"\underbrace{x + y}_2",
    ]  # fmt: skip
    chance = random.Random(1)
    for _ in range(60):
        steps = [" ".join(["{}", *chance.choices(parts, k=chance.randrange(9))]) for _ in range(2)]
        timeline = talk(steps, keep=chance.random() < 0.3)
        vet(timeline, [0])
        for rest, turning in ((4, 4.001), (5.2, 5.199)):
            assert np.abs(drawn(timeline, rest) - drawn(timeline, turning)).mean() < 0.05, steps
        assert all(np.isfinite(each.at) for each in symbols(timeline, 4.6))
