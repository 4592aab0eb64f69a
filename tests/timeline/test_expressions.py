"""Texts and marks show what their expressions are worth in each frame."""

import random

import pytest

from animate import InputError, Timeline
from animate.model.marks import parse_text
from animate.slides.outline import outline
from animate.timeline import parse, vet

SWEEP = """[video]
readout = false
fps = 2
[scene]
alpha = -5
phi = "pi/2"
branch = 0
conjugate = true
center = "1 + 2i"
[[key]]
name = "first-move"
at = 4
alpha = -6
ease = "linear"
"""


def caption_at(text, t=2, film=SWEEP):
    frame = parse(f"{film}[[caption]]\ntext = '{text}'", "talk.toml").frame(t)
    return frame.marks[-1].text.plain(frame.scene)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("{= petals} petals, and $n = {= -alpha:.1f}$", "5 petals, and n = 5.5"),
        ("{=2α}, {= phi}, {= petals + 1}, {= petals/2}, {= floor(-alpha/2)}", "−11.00, 0.50π, 6, 2.50, 2"),
        ("{= grown:.0%} and ${= grown : .1%}$", "75% and 75.0%"),
        ("{= first-move - t} s, {= t - birth(1):+.1f} s", "2.00 s, +1.0 s"),
        ("{= conj(center):.1f}, {= im(center)}, {= |center|^2:d}", "1.0 − 2.0i, 2.00, 5"),
        (r"\textbf{{= petals}} {{= petals}}", "5 {= petals}"),
        ("$z^{{= petals}}$", "z⁵"),
    ],
)
def test_a_text_shows_the_value(text, shown):
    assert caption_at(text) == shown


@pytest.mark.parametrize(
    "tex",
    ["a {=} b", r"\underbrace{x}_{= 0}", r"\underbrace{x}_{=ab}", r"x_{=\alpha}", "a {= x + y}", "x^{= t}"],
)
def test_an_equals_sign_in_the_braces_of_tex_stays_tex(tex):
    assert parse_text(f"${tex}$").spans[0].pieces == (tex,)


@pytest.mark.parametrize("name", ["petals", "birth", "end", "area", "alpha"])
def test_a_keys_name_keeps_its_meaning(name):
    film = SWEEP.replace("first-move", name)
    assert caption_at(f"{{= {name}}}", film=film) == "4.00"
    assert caption_at("{= petals()} {= alpha():.1f} {= birth(1):d} {alpha}", film=film) == "5 −5.5 1 −5.50"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{= petls}", "Did you mean 'petals'"),
        ("{= are(1)}", "Did you mean 'area'"),
        ("{= area}", "needs a number in brackets"),
        ("{= area(0.5)}", "not a whole number"),
        ("{= alpha +}", "'alpha +' ends too soon"),
        ("{= alpha:q}", "unknown format"),
        ("{= 1/(t - 2)}", "'1/(t - 2)' divides by zero at t = 2 s"),
        ("{= julia}", "no value in this scene"),
        ("{= alpha2}", "a map that the scene does not have"),
        ("{= chapter + 1}", "no number"),
        ("${= chapter}$", "outside the dollar signs"),
    ],
)
def test_a_mistake_has_its_line(text, words):
    with pytest.raises(InputError) as caught:
        caption_at(text)
    assert words in str(caught.value)
    assert caught.value.place == "talk.toml:16"


def test_a_typed_map_has_params_and_no_petals():
    film = '[scene]\nmap = "w z^2 + c"\nparams = { w = "2 + t" }\n[[key]]\nat = 4\n'
    assert caption_at("{= w^2:d}", film=film) == "16"
    with pytest.raises(InputError, match=r"talk\.toml:7: .*built-in family"):
        caption_at("{= petals}", film=film)


def test_options_of_marks_use_quantities():
    marks = """[[curve]]
points = "center + s petals"
drawn = "grown"
[[marker]]
point = ["alpha", "t / first-move"]
"""
    curve, marker = parse(SWEEP + marks).frame(2).marks
    assert (curve.points.at(1), curve.drawn, marker.point) == (6 + 2j, pytest.approx(0.75), -5.5 + 0.5j)
    with pytest.raises(InputError, match=r"talk\.toml:17: drawn: unknown name 'grwn'.*'grown'"):
        parse(SWEEP + marks.replace("grown", "grwn"), "talk.toml")


def test_each_panel_has_its_own_values():
    panels = (
        "[[panel]]\neach.alpha = [-3, -7]\nlabel = '{= petals}'\n[[label]]\npoint = 0\ntext = '{= -alpha:d}'"
    )
    grid = parse(SWEEP + panels).frame(1).grid
    shown = zip(grid.labels, grid.frames, strict=True)
    assert [(label.text.plain(f.scene), f.marks[0].text.plain(f.scene)) for label, f in shown] == [
        ("2", "3"),
        ("6", "7"),
    ]


def test_slides_are_counted_as_the_deck_has_them(tmp_path):
    talk = Timeline().with_video(fps=4, readout=False).caption("{= chapter} {= slide}/{= slides}")
    talk = (
        talk.chapter("$x^2$")
        .hold(2)
        .chapter("List")
        .show("bullets", 4, items=["a", "b"], reveal=True)
        .hold(4)
    )
    frames = [slide.last_frame for slide in outline(talk, tmp_path)]
    assert [frame.marks[0].text.plain(frame.scene) for frame in frames] == ["x² 1/3", "List 2/3", "List 3/3"]
    assert [cue[2] for cue in talk.cues()] == ["x² 1/3", "List 2/3", "List 3/3"]


def test_a_title_on_show_is_proofread():
    talk = Timeline().chapter(r"$\nosuchmacro$").hold(1)
    vet(talk)
    with pytest.raises(InputError, match="nosuchmacro"):
        vet(talk.caption("{= chapter}", at=0))


def test_joined_films_keep_what_their_names_meant():
    def film(name, text):
        start = Timeline(alpha=-3, conjugate=True).with_video(readout=False, fade=0).caption(text)
        return start.show("orbit", point=0, steps=f"10 t / {name}").move(2, name=name, alpha=-4).hold(1)

    def shown(timeline, t):
        frame = timeline.frame(t)
        return frame.marks[0].text.plain(frame.scene), frame.marks[1].steps

    films = film("done", "{= petals} {= done - t}"), film("petals", "{= petals - t}")
    for first, second in (films, films[::-1], films[:1] * 2):
        both = parse((first + second).to_toml())
        assert (shown(both, 0.5), shown(both, 3.5)) == (shown(first, 0.5), shown(second, 0.5))


def test_any_expression_is_shown_or_refused():
    rng = random.Random(3)
    words = [
        "area",
        "birth",
        "petals",
        "grown",
        "chapter",
        "alpha2",
        "julia",
        "first-move",
        "t",
        "z",
        "bud",
        "re",
        "(",
        "(",
        ")",
        ")",
        "()",
        ",",
        "+",
        "-",
        "/",
        "^",
        "|",
        "0",
        "1",
        "1e999",
        "α",
        ":",
        "%",
        "$",
    ]
    film, shown = parse(SWEEP), 0
    for _ in range(400):
        written = rng.choice(["", " "]).join(rng.choices(words, k=rng.randint(1, 5)))
        for table, setting in (("caption", {"text": f"{{= {written}}}"}), ("orbit", {"point": written})):
            try:
                shown += bool(film.show(table, at=0, **setting).frame(1).marks)
            except InputError as error:
                assert error.fault and error.remedy
    assert shown > 40
