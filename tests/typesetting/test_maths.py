import os
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from inks import white_on_black

from animate.errors import InputError
from animate.model.marks import Font, parse_text
from animate.model.marks.text import plain_text
from animate.model.scene import Scene
from animate.shapes import bounds
from animate.shapes.pixels import sprite_of
from animate.tex import mathjax
from animate.tex.symbols import SYMBOLS
from animate.typesetting import check_text
from animate.typesetting.layout import lay_out
from animate.typesetting.paragraph import lines

EVERYDAY, LECTURE_NOTES = (
    Path(__file__).with_name(name).read_text("utf-8").splitlines()
    for name in ("everyday.txt", "lecture_notes.txt")
)
EVERYDAY_PLAIN = [
    "c ∈ ℂ",
    "1/2 ≤ |z| ≤ 3/2",
    "z ← z̄^α + c",
    "c ∈ M ⟺ supₙ|zₙ| ≤ 2",
    "|λ| < 1 ⟹ zₙ → z*",
    "φ ≡ qm (mod π)",
    "(f_c°ᵖ)′(z) = λ",
    "lim_(n→∞) 1/n ∑ₖ₌₀ⁿ⁻¹ ln |f′(zₖ)|",
    "f(z) = {z³ + c², n odd; z² + 1/c, n even}",
    "(1, 1; 1, 0)ⁿ",
    "z₀ = c; zₙ₊₁ = e^(iφ)z̄ₙ^α + c",
    "f ∘ ⋯ ∘ f (p)",
    "α = −5",
    "Re z ↛ ∞",
    "δ ≈ 7.2847 …",
]


def line(source, scene=None, em=40):
    (run,) = lines(parse_text(source).at(2.5).of(scene or Scene()), em, None, 9999)
    return run


def ink(run):
    return white_on_black(run.at(20, 120), (700, 200))[..., 0].astype(int)


def parts(tex, display=False):
    return {part.text: part for part in lay_out(tex, display, None, Font()).parts}


def assert_drawn_within_its_box(tex):
    run = line(f"${tex}$")
    (left, top), (right, bottom) = ((corner.real, corner.imag) for corner in bounds(run.shapes))
    assert abs(left) < 50 and abs(right - run.width) < 50, tex
    assert top >= -run.ascent - 3 and bottom <= run.descent + 3, tex
    assert "\\" not in plain_text(f"${tex}$")


@pytest.mark.parametrize(("tex", "plain"), [*zip(EVERYDAY, EVERYDAY_PLAIN, strict=True)], ids=range(15))
def test_everyday_tex_is_drawn_and_has_a_plain_form(tex, plain):
    assert_drawn_within_its_box(tex)
    assert plain_text(f"${tex}$") == plain


@pytest.mark.parametrize("step", [10, pytest.param(1, marks=pytest.mark.slow)])
def test_the_formulas_of_lecture_notes_are_drawn(step):
    for tex in LECTURE_NOTES[::step]:
        assert_drawn_within_its_box(tex)


def test_not_strikes_through_the_relation_that_follows():
    assert np.array_equal(ink(line(r"$z_n \not\to \infty$")), ink(line(r"$z_n \nrightarrow \infty$")))


def test_aligned_lines_share_a_column():
    found = parts(r"\begin{aligned} a &= b \\ c + d &< e \end{aligned}")
    assert found["="].x == pytest.approx(found["<"].x) and found["="].y < found["<"].y - 1


def test_a_wide_index_keeps_a_root_clear_of_what_follows():
    found = parts(r"\sqrt[n+m+k]{2}3")
    assert found["3"].x >= found["2"].x + 0.5


def test_display_maths_has_its_own_line_and_limits_below():
    assert parts(r"\sum_1", display=True)["1"].y > parts(r"\sum_1")["1"].y + 0.5
    for formula in (r"\[x\]", "$$x$$", "\\begin{align*}\n\tx\n\\end{align*}"):
        assert len(lines(parse_text(f"Let {formula}, where"), 20, None, 9999)) == 3


@pytest.mark.parametrize(
    ("typed", "standard"),
    [
        (r"\(z^2 + c\)", "$z^2 + c$"),
        (r"$a\hspace{.5}b$", r"$a\hspace{.5em}b$"),
        ("$A & #B, 5%$", r"$A \& \#B, 5\%$"),
        (r"$\text{a_b--c}$", r"$\text{a\_b–c}$"),
        (r"$\mathdefault{a} \mathbfit{b} \minus \'e$", r"$\mathrm{a} \boldsymbol{b} - \acute e$"),
        (r"$a \\ b$", r"$\begin{gathered} a \\ b \end{gathered}$"),
        ("$a +\nb$", "$a + b$"),
    ],
)
def test_other_spellings_draw_the_same(typed, standard):
    assert np.array_equal(ink(line(typed)), ink(line(standard)))


def test_the_symbols_of_stored_timelines_are_drawn():
    names = list(SYMBOLS)
    for first in range(0, len(names), 30):
        some = names[first : first + 30]
        check_text(parse_text("$" + "".join(rf"\{name} " for name in some) + "$"), None)


def test_a_space_after_maths_is_as_wide_as_one_after_prose():
    def widest_gap(source):
        return np.diff(np.flatnonzero(ink(line(source)).any(axis=0))).max()

    assert all(widest_gap(f"${letter}$ is") >= widest_gap("n is") - 1 for letter in "fMzV")


@pytest.mark.parametrize("tex", ["x^{%s} + y", r"\mathbf{%s}", r"\text{at %s s}", r"\mathit{%s}"])
def test_live_digits_are_drawn_as_typed_ones_are(tex):
    live = ink(line(f"${tex % '{alpha:.9f}'}$", Scene(alpha=9.876543210)))
    typed = ink(line(f"${tex % '{9.876543210}'}$"))
    assert np.abs(live - typed).sum() < typed.sum() / 50


def test_a_live_value_is_laid_out_once_for_each_digit_at_most(monkeypatch):
    for digit in range(10):
        line("$w^{{alpha:.3f}}$", Scene(alpha=2 + digit / 10))
    monkeypatch.setattr(mathjax, "_ask", None)
    assert ink(line("$w^{{alpha:.3f}}$", Scene(alpha=7.193))).any()


def test_a_definition_holds_for_its_own_formula_only():
    assert plain_text(r"$\newcommand{\Q}{\mathbb Q}\def\pi{3}\Q\pi$ $\pi$") == "ℚ3 π"
    with pytest.raises(InputError, match=r"unknown macro \\Q"):
        line(r"$\Q$")


def test_the_engine_is_replaced_before_its_memory_fills(monkeypatch):
    monkeypatch.setattr(mathjax, "_MEMORY_BYTES", 16 * 2**20)
    monkeypatch.setattr(mathjax, "_REQUESTS_PER_ENGINE", 40)
    mathjax._engine.cache_clear()
    try:
        assert all(plain_text(f"${n}!$") == f"{n}!" for n in range(130))
    finally:
        mathjax._engine.cache_clear()


@pytest.mark.parametrize(
    ("tex", "message"),
    [
        (r"\left(" * 21 + r"\right)" * 21, "nested more than 20"),
        (r"\def\a{\sqrt{\a}}\a", "nested too deeply"),
        (r"\def\a{\a\a}\a", "recursive"),
        (r"\pmb{" * 19 + "x" + "}" * 19, "too intricate"),
        (r"\rule{1em}{999em}", "too large"),
        (r"\input{notes.tex}", "unknown macro"),
        (r"\require{html}", "unknown macro"),
        (r"\href{a.html}{a}", "unknown macro"),
        (r'\mmlToken{mglyph}[src="a.png"]{}', "not TeX"),
        (r"\color{url(a.png)} x", "unknown colour"),
        (r'\color{"><image href="a.png"/>} x', "quotation mark"),
        (r"\begin{nothing} x \end{nothing}", "Unknown environment"),
    ],
    ids=lambda value: value[:20],
)
def test_tex_that_is_endless_or_names_a_file_is_refused(tex, message):
    with pytest.raises(InputError, match=message):
        line(f"${tex}$")


@pytest.mark.parametrize("count", [100, pytest.param(1000, marks=pytest.mark.slow)])
def test_damaged_text_is_drawn_or_refused_and_always_has_a_plain_form(count):
    chance = random.Random(15)
    scraps = [
        *"{}$^_&#%\\ \n",
        r"\(",
        r"\)",
        r"\[",
        r"\]",
        r"\textbf{",
        r"\textcolor{red}{",
        "{t}",
        "א",
        "\u200d",
        "é",
    ]
    drawn = 0
    for _ in range(count):
        source = f"so ${chance.choice(LECTURE_NOTES)}$ holds"
        for _ in range(chance.randint(1, 3)):
            cut = chance.randrange(len(source))
            source = source[:cut] + chance.choice(scraps) + source[cut + chance.randint(0, 3) :]
        assert plain_text(source)
        try:
            check_text(parse_text(source), None)
        except InputError:
            continue
        drawn += 1
    assert 0.1 * count < drawn < 0.9 * count


def test_a_matplotlibrc_changes_nothing_and_prose_starts_no_tex(tmp_path):
    (tmp_path / "matplotlibrc").write_text("mathtext.default: bf\nmathtext.fontset: cm\ntext.hinting: none\n")
    script = """
import sys
from animate.model.marks import Font, parse_text
from animate.shapes.pixels import sprite_of
from animate.typesetting.paragraph import lines
lines(parse_text("Only prose"), 40, None, 999)
assert not {"quickjs", "resvg_py", "fpdf"} & set(sys.modules)
(run,) = lines(parse_text("a $z^2$"), 40, None, 999)
assert "matplotlib" not in sys.modules
print(sum(sprite_of(run.shapes).image.tobytes()))
"""
    environment = os.environ | {"PYTHONPATH": str(Path(mathjax.__file__).parents[2])}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert int(printed) == sum(sprite_of(line("a $z^2$").shapes).image.tobytes())
