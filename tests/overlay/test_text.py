import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from animate import Timeline
from animate.errors import InputError
from animate.model.marks import Caption, Font, FormulaMark, Label, Readout, parse_text
from animate.model.marks.options import WORDS
from animate.model.scene import Scene
from animate.overlay import draw_marks
from animate.overlay.captions import _terms
from animate.typesetting import check_text, fonts

SCENE = Scene(alpha=-5.5, phi=np.pi / 2, branch=0.0, conjugate=True)


def check(mark):
    check_text.__wrapped__(mark.text.of(SCENE), mark.font)


def drawn(mark, scene=SCENE):
    picture = np.full((540, 960, 3), 128, np.uint8)
    draw_marks(picture, scene, [mark])
    return picture


def caption(source, **options):
    return Caption(text=parse_text(source).at(2.5), **options)


def changed_columns(first, second):
    """The width of the stretch in which two pictures differ."""
    columns = np.flatnonzero((first != second).any(axis=(0, 2)))
    return columns[-1] + 1 - columns[0]


@pytest.mark.parametrize(
    ("source", "plain"),
    [
        ("{alpha} {α:.1f} {alpha:+7.3f}", "−5.50 −5.5 −5.500"),
        ("{phi} {phi:.3f} {phi:.0deg}", "0.50π 1.571 90°"),
        ("{range} at {t} s, N = {iterations}", "[0.00π, 2.00π) at 2.5 s, N = 200"),
        ("{center} {height} {height:.1e}", "0.000 + 0.000i 4.00 4.0e+00"),
        (r"$\alpha = {alpha} \le \frac{1}{n+1}$", "α = −5.50 ≤ 1/(n+1)"),
        (r"$\bar z^{-2} + e^{ t } + z^{α} + \text{height}$", "z̄⁻² + eᵗ + z^α + height"),
        ("{{alpha}}", "{alpha}"),
        (r"\$x\$", "$x$"),
    ],
)
def test_live_values_and_maths_have_a_plain_form(source, plain):
    assert caption(source).text.plain(SCENE) == plain


def test_live_values_name_a_systems_maps_and_never_show_minus_zero():
    assert caption("{alpha1} {alpha2}").text.plain(Scene(alpha=(3.5, -0.001))) == "3.50 0.00"


def test_only_text_that_shows_the_time_depends_on_it():
    assert parse_text("{alpha}").at(1) == parse_text("{alpha}").at(2)
    assert parse_text("{t}").at(1) != parse_text("{t}").at(2)


@pytest.mark.parametrize(
    "source",
    ["<script>alert(1)</script>", "\"a\" 'b'", "100% %s %(x)d", "{} {0} {x} }{ {alpha.__class__}", "$",
     "$5 or $6", "$$", "ends in \\", r"C:\alpha\new", "&amp; --> #"],
)  # fmt: skip
def test_hostile_text_stays_text(source):
    mark = caption(source)
    check(mark)
    assert mark.text.plain(SCENE) == source
    assert (drawn(mark) > 200).any()


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("{alhpa}", r"Did you mean \{alpha\}"),
        ("{alpha:>999999}", "unknown format"),
        ("{alpha3}", "map that the scene does not have"),
        ("{julia}", "no value"),
        ("$\bar z$", "single quotes"),
        ("$\nu$", "single quotes"),
        (r"$\alhpa$", r"unknown macro \\alhpa"),
        (r"$\frac{1}$", "cannot typeset"),
        ("$x^{2$", "cannot typeset"),
        ("$" + "{" * 40 + "x" + "}" * 40 + "$", "nested more than 20 deep"),
        (r"$\hspace{99999999}x$", "too large"),
        ("\u0f40", r"U\+0F40 TIBETAN LETTER KA.*font"),
        ("$\u0f40$", r"U\+0F40"),
        (r"\textcolor{ornage}{a}", "unknown colour 'ornage'"),
        (r"$\textcolor{ornage}{a}$", "unknown colour 'ornage'"),
        ("x" * 2001, "2001 characters"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_bad_text_is_refused_before_drawing(source, message):
    with pytest.raises(InputError, match=message):
        check(Label(text=WORDS.read(source), point=100))


def test_le_ge_and_percent_are_accepted_in_maths():
    short, full = r"$\left(a \le b\right) \ge 5%$", r"$\left(a \leq b\right) \geq 5\%$"
    assert np.array_equal(drawn(caption(short)), drawn(caption(full)))


def test_cjk_without_the_extra_names_the_glyph_and_the_extra(monkeypatch):
    monkeypatch.setattr(fonts, "_cjk", lambda: None)
    with pytest.raises(InputError, match=r"'龍' \(U\+9F8D.*pip install \"\.\[cjk\]\""):
        check(caption("龍 3 α"))


def test_cjk_is_drawn_by_the_extra_or_by_the_users_font():
    noto = pytest.importorskip("noto_cjk_sans_jp_regular")
    # Boxes would look the same in either order.
    assert not np.array_equal(drawn(caption("周期 3 α")), drawn(caption("期周 3 α")))
    by_extra = drawn(caption("周期"))
    assert np.array_equal(drawn(caption("周期", font=Font.read(noto.FONT_PATH))), by_extra)


def test_a_font_travels_without_its_file(tmp_path):
    path = tmp_path / "mine.ttf"
    path.write_bytes(fonts.bundled("DejaVuSerif").read_bytes())
    mark = caption("Petals", font=Font.read(path))
    path.unlink()
    copy = pickle.loads(pickle.dumps(mark))
    assert (copy, hash(copy), repr(copy)) == (mark, hash(mark), repr(mark))
    assert len(repr(mark.font)) < 200
    assert not np.array_equal(drawn(copy), drawn(caption("Petals")))


@pytest.mark.parametrize("content", [None, b"plain text", b"OTTO and then nothing"])
def test_a_bad_font_is_refused(tmp_path, content):
    path = tmp_path / "bad.otf"
    if content:
        path.write_bytes(content)
    with pytest.raises(InputError, match="font"):
        check(caption("Petals", font=Font.read(path)))


@pytest.mark.parametrize(
    "mark",
    [Readout(), FormulaMark(), caption("at {alpha} and on"), caption(r"$\frac{z^{alpha}}{2} + c$ and on")],
    ids=["readout", "formula", "prose", "maths"],
)
def test_a_changing_digit_moves_nothing_else(mark):
    first = drawn(mark, replace(SCENE, alpha=-5.05))
    for digit in range(1, 10):
        assert changed_columns(first, drawn(mark, replace(SCENE, alpha=-5.05 - digit / 10))) <= 15


@pytest.mark.parametrize(("before", "after"), [(5.5, -5.5), (5.5, 15.5)])
def test_the_readout_has_room_for_a_sign_or_a_second_digit(before, after):
    pictures = [drawn(Readout(), replace(SCENE, alpha=alpha)) for alpha in (before, after)]
    assert changed_columns(*pictures) <= 15


def test_live_digits_reach_their_own_places_in_maths():
    scene = Scene(alpha=1.23456, phi=7.89012)
    live = drawn(caption("$x_{alpha:.5f}^{phi:.5f}$"), scene).astype(int)
    right, swapped = (drawn(caption(tex)) for tex in ("$x_{1.23456}^{7.89012}$", "$x_{7.89012}^{1.23456}$"))
    assert np.abs(live - right).sum() < np.abs(live - swapped).sum() / 4


def test_threads_typeset_as_one_does():
    marks = [caption(rf"$\sqrt{{x_{n}}}$") for n in range(4)]
    with ThreadPoolExecutor(4) as pool:
        pictures = list(pool.map(drawn, marks))
    assert all(
        np.array_equal(p, drawn(replace(m, size=1 + 1e-12))) for p, m in zip(pictures, marks, strict=True)
    )


def test_the_readout_needs_no_matplotlib_and_marks_need_no_pictures():
    script = """
import sys
from animate.model.marks import Readout
assert not {"numpy", "PIL"} & set(sys.modules)
import importlib.util, numpy, animate
# The package above the overlay is left unrun, since it would spend seconds on JAX.
sys.modules["animate.compose"] = importlib.util.module_from_spec(importlib.util.find_spec("animate.compose"))
overlay = importlib.import_module("animate.overlay")
picture = numpy.zeros((360, 640, 3), "uint8")
overlay.draw_marks(picture, animate.Scene(), [Readout()])
assert picture.any() and "matplotlib" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("phi", "written"), [(0, "z"), ("pi/2", "i z"), ("pi", "-z"), ("-pi/2", "-i z"), (1, "e^{0.32\\pi i} z")]
)
def test_a_brief_formula_writes_a_right_angle_as_its_factor(phi, written):
    pieces = _terms(Scene(phi=phi).maps[0], FormulaMark(brief=True))
    text = "".join(getattr(piece, "written", piece) for piece in pieces)
    assert text.replace("\\,", " ") == f"{written}^2 + c"


def test_a_brief_formula_of_a_system_keeps_digits_only_where_they_move():
    timeline = Timeline(alpha=[2, 3], phi=[0, 0]).show("formula", brief=True).move(2, phi=[0, "2pi"])
    frame = timeline.frame(1)
    [mark] = (each for each in frame.marks if isinstance(each, FormulaMark))
    first, second = (_terms(f, mark, index)[0] for index, f in enumerate(frame.scene.maps))
    assert (first, second) == ("", "e^{")


def test_a_range_that_never_moves_is_exact_unless_a_format_is_given():
    text, scene = parse_text("{range} {range:.1pi}"), Scene(branch=0)
    assert text.of(scene, resting=["range"]).plain(scene) == "[0, 2π) [0.0π, 2.0π)"
    assert text.of(scene).plain(scene) == "[0.00π, 2.00π) [0.0π, 2.0π)"
