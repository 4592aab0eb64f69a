"""LaTeX's prose is set as LaTeX would set it, ordinary text stays as it is, and the rest gets a warning."""

import random
import re
import warnings

import numpy as np
import pytest
from inks import white_on_black

from animate.errors import InputError, RenderWarning
from animate.model.marks import Font, parse_text
from animate.model.marks.styles import COMMANDS, DECLARATIONS
from animate.model.marks.text import plain_text
from animate.model.scene import Scene
from animate.overlay.card import stacked
from animate.tex.characters import SIGNS
from animate.timeline import parse, vet
from animate.typesetting import check_text, fonts
from animate.typesetting.layout import lay_out
from animate.typesetting.paragraph import lines

SERIF = Font.read(fonts.bundled("DejaVuSerif"))


def rows(source, width=9999, font=None):
    return lines(parse_text(source).of(Scene()), 40, font, width)


def ink(source, font=None):
    """Return the text's pixels, with its first baseline at row 60."""
    found = rows(source, font=font)
    corner = complex(10, 60 - round(found[0].ascent))
    return white_on_black([shape.moved(corner) for shape in stacked(found, 0, 0)[0]], (700, 300))


def extent(source, font=None):
    """Return the top and the bottom of the ink, from the baseline upwards."""
    inked = np.flatnonzero(ink(source, font).any(axis=(1, 2)))
    return 60 - inked[0], 59 - inked[-1]


def talk(text):
    return parse(f"[video]\nduration = 1\n[[caption]]\ntext = '''{text}'''", "talk.toml")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (
            r"Erd\H{o}s, Poincar\'e, Poincar\`{e}, M{\"o}bius, \v Cech",
            "Erdős, Poincaré, Poincarè, Möbius, Čech",
        ),
        (r"\c{c}a, na\"\i ve, Mart\'{\i}n, Ma\~n\'e, Vi\d{\^e}t", "ça, naïve, Martín, Mañé, Việt"),
        (r"Gau\ss{} and Stra\ss e, {\L}ojasiewicz, \O re, \S 3", "Gauß and Straße, Łojasiewicz, Øre, §3"),
        ("743--749, Douady--Hubbard, so---and -- a-{}-b", "743–749, Douady–Hubbard, so—and – a--b"),
        ("``dense'' and `thin' and ``it's \\emph{so}''", "“dense” and ‘thin’ and “it's so”"),
        (r"Fig.~2, 5\,cm, e.g.\ this\quad that", "Fig.\u00a02, 5\u202fcm, e.g. this\u2003that"),
        (r"5\% \& \#1 a\_b \$ \{alpha\} \textbackslash{}n \~{}", "5% & #1 a_b $ {alpha} \\n ~"),
        (r"one\\two\\[2ex] three\newline four \LaTeX is \dots", "one\ntwo\nthree\nfour LaTeX is …"),
        (r"\noindent hy\-phen\label{a}\vspace{1cm}", "hyphen"),
        (r"\url{a.org/~b--c_d} \verb|\a {t}| \href{a.org}{here}", "a.org/~b--c_d \\a\u00a0{t} here"),
        (r"\texttt{a--b} {\bf a} {b \em c} {d}", "a--b a b c {d}"),
        (r"x\textsuperscript{2} H\textsubscript{2}O \ensuremath{\pi}", "x² H₂O π"),
        (r"$\text{Erd\H{o}s, 1--2, \dots, a_b $x_1$}$", "Erdős, 1–2, …, a_b x₁"),
        ("one\n\ttwo\tthree", "one\n two three"),
    ],
    ids=range(14),
)
def test_prose_reads_as_latex_would_print_it(typed, meant):
    text = parse_text(typed)
    assert (text.plain(Scene()), plain_text(typed), text.unread) == (meant, meant, ())
    check_text(text, None)


@pytest.mark.parametrize(
    "text",
    ["$5 or $6", "$5-$6", "$5, $6 and $7", "$ 5 or $ 6", "5$ or 6$", "5 $ ou 6 $", "US$5 (or US$6)",
     "$.50/$.75", "a $ is worth $2", "$5 + $6 = $11", "$5，或$6", "run --force",
     "a --> b <-- c", "-----", "about ~5, (~6), a ~ b", "3~5", "~/films", "`code` and `f'`", "f'' and 5\"",
     "https://a.org/~b--c", "{a, b} 5% a_b"],
)  # fmt: skip
def test_prices_and_ordinary_signs_stay_text(text):
    assert (plain_text(text), parse_text(text).unread) == (text, ())


@pytest.mark.parametrize(
    ("typed", "formulas"),
    [
        (r"Take $n \geq \log_2 R $ steps, or $ 2^k$", [r"n \geq \log_2 R", "2^k"]),
        ("$a $ and $ b$, $ 2x + 1$ or $ab = 1 $", ["a", "b", "2x + 1", "ab = 1"]),
        (r"3$\times$3 and $ ab $ and $2^k $steps", [r"\times", "ab", "2^k"]),
        (r"$5 for $\alpha$", [r"\alpha"]),
        ("$5, $x$", ["x"]),
        (r"$5 \emph{or} $6, and $x$", ["x"]),
        ("cost ($) is $x$", ["x"]),
    ],
)
def test_maths_is_found_whatever_its_spaces_and_among_prices(typed, formulas):
    assert [span.pieces[0] for span in parse_text(typed).spans if span.maths] == formulas


def test_every_sign_and_style_can_be_drawn():
    for source in (
        *(f"\\{name}" for name in SIGNS),
        *(f"\\{name}{{a b}}" for name in COMMANDS),
        *(f"{{\\{name} a}}" for name in DECLARATIONS),
    ):
        assert not parse_text(source).unread and rows(source)[0].shapes, source


@pytest.mark.parametrize(
    ("typed", "same"),
    [
        (r"{\bf a} {\itshape b \upshape c}", r"\textbf{a} \textit{b }c"),
        (r"{\color{red} a} \textcolor[HTML]{00FF00}{b}", r"\textcolor{red}{a} \textcolor[rgb]{0,1,0}{b}"),
        (r"\url{a.org}", r"\texttt{a.org}"),
        (r"\textbf{{alpha}} {\bf {alpha}}", r"\textbf{{alpha:.2f}} \textbf{{alpha:.2f}}"),
        ("\\[\n   \tg(z) =\\\t\\log|z| % of z\n\\]", r"\[g(z) =\ \log|z|\]"),
        ("$5% +\n1$", r"$5\% + 1$"),
        (r"$\begin{matrix}\hdotsfor{2}\end{matrix}$", r"$\begin{matrix}\dots&\dots\end{matrix}$"),
        (r"\begin{gather}a\tag*{x}\displaybreak[1]\\*b\end{gather}", r"\[a\qquad\text{x}\\b\]"),
    ],
    ids=range(8),
)
def test_other_spellings_draw_the_same(typed, same):
    assert np.array_equal(ink(typed), ink(same))


@pytest.mark.parametrize("font", [None, SERIF], ids=["the face's own", "made from capitals"])
def test_small_capitals_are_short_and_have_no_tails(font):
    top, bottom = extent(r"\textsc{ply}", font)
    assert bottom >= -1 and 0.65 < top / extent("PLY", font)[0] < 0.9


@pytest.mark.parametrize("form", [r"\texttt{%s}", r"$\texttt{%s}$"])
@pytest.mark.parametrize("font", [None, SERIF], ids=["default", "user's"])
def test_a_typewriter_gives_all_letters_one_width(form, font):
    narrow, wide = (rows(form % letters, font=font)[0].width for letters in ("ii i", "mmmm"))
    assert narrow == pytest.approx(wide, abs=1)


def test_scripts_sizes_and_underlines_take_their_places():
    height = extent("H")[0]
    assert extent(r"\textsuperscript{H}")[1] > 0.4 * height > -0.1 * height > extent(r"\textsubscript{H}")[1]
    assert extent(r"\Large H")[0] == pytest.approx(1.44 * height, abs=2)
    rule = ink(r"\underline{a b $c$}")[66, :, 0]
    assert (rule == 255).sum() == pytest.approx(rows("a b $c$")[0].width, abs=1)


def test_a_tie_and_a_box_are_never_broken():
    assert [len(rows(source, width=10)) for source in ("Fig. 2", "Fig.~2", r"\mbox{Fig. 2}")] == [2, 1, 1]


@pytest.mark.parametrize("between", [r"\intertext", r"\\ \intertext", r"\shortintertext"])
def test_intertext_stands_at_the_left_between_rows_that_still_line_up(between):
    tex = (
        rf"\begin{{align}} a &= b {between}{{and so, with a long reason about $y$}} c + d &< e \end{{align}}"
    )
    layout = lay_out(tex, True, None, Font())
    parts = {part.text[:3]: part for part in layout.parts}
    words, above, below = parts["and"], parts["="], parts["<"]
    assert above.x == pytest.approx(below.x) and words.x == pytest.approx(0, abs=0.01)
    assert words.y - above.y == pytest.approx(below.y - words.y, abs=0.1)
    assert parts["𝑦"].x < layout.width < parts["𝑦"].x + 1
    assert plain_text(tex) == "a = b; and so, with a long reason about y; c + d < e"


def test_pasted_maths_may_be_indented_with_tabs():
    with warnings.catch_warnings(action="error"):
        vet(talk("\\[\n   \tg(z) = \\log|z|\n\\]\n\tso"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"see \cite{dh}", r"\cite is not known in prose"),
        (r"as \alpha falls", r"put maths between dollar signs"),
        (r"\item one", "[[bullets]]"),
        (r"\textbf{open", r"\textbf{ has no partner"),
        (r"\( z", r"\( has no partner"),
        ("so $z^2 + c holds", "a $ has no partner"),
        (r"by $\eqref{one}$", r"\eqref has nothing to refer to"),
    ],
)
def test_tex_that_cannot_be_set_gets_a_warning_with_its_line(text, message):
    with pytest.warns(RenderWarning, match=rf"^talk\.toml:4: .*{re.escape(message)}"):
        vet(talk(text))


def test_a_warning_names_the_macros_own_line_in_a_long_text():
    with pytest.warns(RenderWarning, match=r"^talk\.toml:6: \\foo is not known"):
        vet(talk("one\n{\\footnotesize two}\nthree \\foo"))


def test_any_mixture_of_markup_is_drawn_or_refused_and_no_macro_shows_without_a_warning():
    chance = random.Random(31)
    scraps = [
        *"{{}}}$~`'\"-\t\n \\aé5א",
        *(
            r"\textsc{",
            r"\underline{",
            r"\textsuperscript{",
            r"\bf ",
            r"\color[rgb]{1,0,0}",
            r"\color[gray]{",
        ),
        *(r"\H", r"\'", r"\i ", r"\ss", "--", "``", "''", r"\hspace{1em}", r"\huge ", "{t}", r"\foo", r"\("),
    ]
    drawn = 0
    for _ in range(600):
        source = "".join(chance.choices(scraps, k=chance.randint(1, 10)))
        plain_text(source)
        try:
            text = parse_text(source)
            check_text(text, None)
        except InputError:
            continue
        prose = (piece for span in text.spans if not span.maths for piece in span.pieces)
        assert text.unread or not any(re.search(r"\\[A-Za-z]", str(piece)) for piece in prose), source
        drawn += 1
    assert drawn > 450
