"""One preamble, as it stands in a paper, serves all of a talk's text."""

import random
from pathlib import Path

import pytest

from animate import InputError, Timeline, load
from animate.film.redaction import Shown, redacted
from animate.film.segments import Clip
from animate.model.marks.text import with_macros
from animate.tex.preamble import read_preamble
from animate.timeline import manuscript_of, parse, vet

PAPER = r"""\documentclass[11pt]{amsart}  % 100% of it is pasted {
\usepackage[utf8]{inputenc}
\usepackage{amsmath, hyperref}
\hypersetup{colorlinks=true, pdftitle={Whisper}}
\input{private}
\newtheorem{theorem}{Theorem}[section]
\newenvironment{note}[1][Note]{\def\C{wrong}\begin{quote}}{\end{quote}}
\newcommand{\C}{\mathbb C}
\newcommand\R{\mathbb{R}}  % \newcommand\R{wrong}
\newcommand*{\norm}[2][2]{%
    \lVert #2 \rVert_{#1}}
\providecommand{\C}{wrong}
\def\pair#1#2{(#1, #2)}
\def\given#1|#2{#1 \mid #2}
\DeclareMathOperator{\Arg}{Arg}
\DeclareMathOperator*{\esssup}{ess\,sup}
\DeclarePairedDelimiter\abs{\lvert}{\rvert}
\NewDocumentCommand{\orbit}{O{n} m}{f^{#1}(#2)}
\let\oldphi\phi
\renewcommand{\phi}{\varphi}
\let\Re\relax \DeclareMathOperator{\Re}{Re}
\newcommand{\Mset}{Mandelbrot set\xspace}
\def\who{{Fatou}}
\newcommand{\term}[1]{\emph{#1}}
\newcommand{\flow}[1]{e^{#1} \frac{1}{t}}
\newcommand{\unused}{whisper \undefined}
\definecolor{petal}{HTML}{FF8800}
\iffalse \renewcommand{\C}{wrong} \fi
\makeatletter \def\@maketitle{\@title} \makeatother
\begin{document}
\renewcommand{\C}{wrong}
"""


def talk(text, preamble=PAPER):
    return Timeline().with_video(preamble=preamble, readout=False).caption(text).hold(1)


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        (r"$\C \R x$", r"$\mathbb C \mathbb{R} x$"),
        (r"$\norm{x} \norm[\infty]x$", r"$\lVert x \rVert_{2} \lVert x \rVert_{\infty}$"),
        (r"$\pair a{\pair bc}$", "$(a, (b, c))$"),
        (r"$\Arg z \esssup$", r"$\operatorname{Arg} z \operatorname*{ess\,sup}$"),
        (r"$\abs z \abs*{z}$", r"$\lvert z\rvert \left\lvert z\right\rvert$"),
        (r"$\orbit{c} \orbit[2]c$", "$f^{n}(c) f^{2}(c)$"),
        (
            r"$\hat\C \frac\C \R \frac{1}\C x^\R$",
            r"$\hat{\mathbb C} \frac{\mathbb C} {\mathbb{R}} \frac{1}{\mathbb C} x^\mathbb{R}$",
        ),
        (r"\who's", "Fatou's"),
        (r"$\oldphi \phi \Re$", r"$\phi \varphi \operatorname{Re}$"),
        (r"The \Mset is \Mset{}.", "The Mandelbrot set is Mandelbrot set."),
        (r"\term{center} \term{heights} \term{{alpha}}", r"\emph{center} \emph{heights} \emph{{alpha}}"),
        (r"\textcolor{petal}{a} \verb|\C|", r"\textcolor[HTML]{FF8800}{a} \verb|\C|"),
        (r"$\renewcommand{\C}{K}\C$", r"$\renewcommand{\C}{K}\C$"),
    ],
)
def test_macros_mean_what_they_do_in_the_paper(text, meant):
    timeline = talk(text)
    assert timeline.frame(0.5) == talk(meant, None).frame(0.5)
    vet(timeline, [0])


def test_the_braces_of_a_macro_hold_no_clock():
    assert talk(r"$\flow{t}$").cues() == [(0, 1, "eᵗ1/t")]


def test_macros_serve_every_text():
    timeline = talk("").with_video(footer=r"\Mset").chapter(r"\Mset", notes=r"$\C$", at=0)
    timeline = timeline.show("table", rows=[[r"\Mset", 1]], at=0).panel(label=r"\Mset", at=0)
    frame = timeline.show("text", text="{= chapter}", block=r"\Mset", at=0).frame(0)
    footer, paragraph, table = frame.marks
    texts = footer.text, paragraph.text, paragraph.block, table.rows[0][0], frame.grid.labels[0].text
    assert {text.plain(frame.scene) for text in texts} == {"Mandelbrot set"}
    assert timeline.chapters[0].notes == r"$\mathbb C$"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_it_is_saved_and_found_after_a_move(folder, encoding):
    Path("my macros.tex").write_bytes(("% café\n" + PAPER).replace("\n", "\r\n").encode(encoding))
    talk(r"$\norm\C$", "my macros.tex").save("talks/a.toml")
    assert load("talks/a.toml").frame(0) == talk(r"$\norm\C$").frame(0)
    assert folder / "my macros.tex" in manuscript_of(load("talks/a.toml")).inputs


def test_an_output_carries_only_what_its_texts_use():
    timeline = talk(r"$\norm\C$ and $\flow x$")
    text = redacted(timeline, Shown([Clip(timeline, [0.0])]))
    assert not any(word in text.lower() for word in ("whisper", "pasted", "private", "newcommand"))
    assert parse(text).frame(0) == timeline.frame(0)


def test_joined_talks_each_keep_their_macros():
    both = talk(r"\who", r"\def\who{Fatou}") + talk(r"\who", r"\def\who{Julia}")
    assert [words for _, _, words in both.cues()] == ["Fatou", "Julia"]


@pytest.mark.parametrize(
    ("preamble", "text", "message"),
    [
        (r"'\def\a{\a\a}'", r"$\a$", r"a.toml:4: the macro \\a expands too far"),
        (r"'\def\a{" + "x" * 300 + "}'", r"\a" * 7, "a.toml:4: .* 2100 characters"),
        (r"'\def\a{{{{{{{{x}}}}}}}} \def\b#1{{{{{{{{#1}}}}}}}}'", r"$\b{\b\a}$", "a.toml:4: .*nested"),
        (r"'\def\a#1|{}'", r"$\a x|$", "a.toml:4: .* arguments that end at delimiters"),
        (r"'\def\a#1{}'", r"$\a$", r"a.toml:4: the macro \\a lacks an argument"),
        (r"'\def\a{\input{b}}'", r"$\a$", r"a.toml:4: .*unknown macro \\input"),
        (
            r"'\newcommand{\a}{x'",
            "x",
            r"a.toml:2: in line 1 of the preamble, this \\newcommand has no closing",
        ),
        (r'"\newcommand{\\a}{x}"', "x", "a.toml:2: .*single quotes"),
        (r"'\definecolor{a}{rgb}{\color{a}}'", r"\color{a}", "a.toml:4: .* expands too far"),
        ("'" + r"\def\a{}" * 30_000 + "'", "x", "a.toml:2: .*more than the limit"),
        ("'none.tex'", "x", "a.toml:2: there is no such file"),
        ("'open.tex'", "x", r"open.tex:2: this \\def has no closing"),
    ],
    ids=lambda value: value[:16],
)
def test_faults_are_refused_with_their_lines(folder, preamble, text, message):
    Path("open.tex").write_text("% one\n\\def\\a{")
    with pytest.raises(InputError, match=message):
        vet(parse(f"[video]\npreamble = {preamble}\n[[caption]]\ntext = '{text}'", "a.toml"))


def test_any_preamble_and_text_are_read_or_refused():
    chance, read = random.Random(3), 0
    for _ in range(150):
        cuts = sorted(chance.sample(range(len(PAPER)), 4))
        source = PAPER[: cuts[0]] + PAPER[cuts[2] : cuts[3]] + PAPER[cuts[1] :]
        text = "".join(chance.choices([*read_preamble(PAPER).macros, *"{}[]$*# xt\\", r"\color"], k=5))
        try:
            read += isinstance(with_macros(text, read_preamble(source)), str)
        except InputError as error:
            assert error.remedy
    assert 20 < read < 150


def test_macros_serve_a_text_that_is_a_function_of_time():
    assert talk(lambda t: rf"\Mset {t:g}").frame(1).marks[0].text.characters == "Mandelbrot set 1"


def test_the_title_has_its_macros_written_out():
    film = Timeline(title=r"The \Mset in $\C$").with_video(preamble=PAPER)
    assert film.title == Timeline().chapter(r"The \Mset in $\C$").with_video(preamble=PAPER).chapters[0].title
    assert "Mandelbrot set in" in film.title and r"\mathbb" in film.title
    assert parse(film.to_toml()).title == film.title
