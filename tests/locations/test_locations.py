"""Other programs' location files become zooms that end on the same picture."""

import cmath
import math
import random
import string
import warnings
import zlib

import pytest

from animate import measure
from animate.cli import main
from animate.colour.palettes import colours
from animate.errors import InputError, RenderWarning
from animate.locations import import_zoom
from animate.parsing.digits import LongComplex
from animate.timeline import parse

RE, IM = "-0.743643887037158704752191506114774", "0.131825904205311970493132056385139"
FILES = {
    "a.kfr": f"Re: {RE}\r\nIm: -{IM}\r\nZoom: 2E025\r\nIterations: 30000\r\nMultiColors: \r\nimag: 1\r\n",
    "a.f3.toml": f'program = "fraktaler-3"\nlocation.real = """\n{RE[:9]}\\\n{RE[9:]}\\\n"""\n'
    f'location.imag = "{IM}"\nlocation.zoom = "2e25"\nbailout.iterations = 30000\n[[formula]]\npower = 2\n',
    "a.par": f"Deep {{ ; a {{comment}}\n  type=mandel center-mag={RE}/+{IM[:9]}\\\n  {IM[9:]}/1e+025\n"
    "  reset=2004 params=0/0 maxiter=30000 colors=000<30>zzz\n  }\nfrm:other { z = 0 }\n",
    "a.upr": 'Deep {\nfractal:\n  title="a } b; c" width=800 height=450\nlayer:\n  caption="x"\nmapping:\n'
    f"  center={RE}/{IM}\n  magn=1.5E25\nformula:\n"
    '  maxiter=30000 filename="Standard.ufm" entry="Mandelbrot"\n'
    '  p_start=0/0 p_power=2/0\noutside:\n  filename="Standard.ucl" entry="Smooth" p_power=3/0\n}\n',
}


def compressed(text):
    """Write an entry as Ultra Fractal does, six bits at a time from the low end."""
    head, _, body = text.removesuffix("}\n").partition("\n")
    stream = zlib.compress(body.replace("\n", "\r\n").encode())
    data = zlib.crc32(stream).to_bytes(4, "little") + stream
    bits, alphabet = (
        int.from_bytes(data, "little"),
        string.ascii_uppercase + string.ascii_lowercase + "0123456789+/",
    )
    digits = "".join(alphabet[bits >> shift & 63] for shift in range(0, 8 * len(data), 6))
    digits += "=" * (-len(digits) % 4)
    return f"{head}\n::" + "\n  ".join(digits[at : at + 72] for at in range(0, len(digits), 72)) + "\n}\n"


FILES["packed.upr"] = compressed(FILES["a.upr"])


@pytest.fixture
def zoom(tmp_path):
    def read(name, text, entry="", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return parse(import_zoom(f"{tmp_path / name}{entry}")[1])

    return read


@pytest.fixture
def last_scene(zoom):
    def read(*file, **encoding):
        timeline = zoom(*file, **encoding)
        return timeline.at(timeline.duration)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_place(last_scene, name, encoding):
    scene = last_scene(name, FILES[name], encoding=encoding)
    assert (scene.center, scene.height, scene.iterations) == (LongComplex.of(RE, IM), 2e-25, 30000)
    assert (scene.alpha, scene.rotation) == (2, 0)


def test_the_command_names_the_timeline_after_the_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "Deep.F3.toml").write_text(FILES["a.f3.toml"])
    main(["new", "Deep.F3.toml"])
    assert RE in (tmp_path / "Deep.toml").read_text()


def test_an_axis_that_points_up_keeps_the_sign(last_scene):
    scene = last_scene("a.kfr", FILES["a.kfr"] + "ImagPointsUp: 1\nFractalType: 4\nPower: 3")
    assert (scene.center, scene.alpha, scene.conjugate) == (LongComplex.of(RE, f"-{IM}"), 3, True)


@pytest.mark.parametrize("mirrored", [False, True])
def test_fractints_two_forms_put_the_same_corner_at_the_top_left(last_scene, mirrored):
    sign, turn = -1 if mirrored else 1, cmath.rect(1, -math.pi / 6)
    a, b, c = (0.1 + 0.6j + turn * complex(sign * x, y) for x, y in ((-0.4, 0.3), (0.4, -0.3), (-0.4, -0.3)))
    corners = "/".join(map(repr, (a.real, b.real, b.imag, a.imag, c.real, c.imag)))
    for view in (f"corners={corners}", f"center-mag=0.1/0.6/{1 / 0.3}/{sign}/30"):
        scene = last_scene("a.par", f"x {{ {view} }}")
        assert scene.view.to_plane((4, 3), 0, 0) == pytest.approx(a.conjugate() if mirrored else a)


def test_entries_are_chosen_by_name(last_scene):
    text = "Fern{type=ifs}\nCaf\xe9{type=julia params=-1/0.25}\nCubic{type=manzpower params=0/0/3}\n\x1a"
    with pytest.warns(RenderWarning, match="of 3 entries"):
        assert last_scene("a.par", text, encoding="cp1252").julia == -1 + 0.25j
    assert last_scene("a.par", text, "#cubic").alpha == 3


def test_a_place_that_was_pasted_into_a_legacy_code_page(zoom):
    timeline = zoom("a.par", "Café {\n\xa0\xa0type=julia\xa0params=–1/0.25 }", "#café", encoding="cp1252")
    assert (timeline.title, timeline.at(0).julia) == ("Café", -1 + 0.25j)


def test_notes_colours_and_formulas_are_no_places(zoom):
    others = (
        "Read_me { ; a few words\n }\nWarm { reset type=mandel colors=000<30>z00 }\nOwn { z = 0: z = z*z }\n"
    )
    assert zoom("a.par", others + FILES["a.par"]).title == "Deep"
    with pytest.raises(InputError, match="no entry in this file is a place"):
        zoom("a.par", "Read_me { }\nWarm { colors=000<30>z00 }")


@pytest.mark.parametrize(
    ("name", "old", "new", "radius"),
    [
        ("a.par", "reset", "reset", 2),
        ("a.par", "reset", "bailout=10 reset", math.sqrt(10)),
        ("a.par", "reset", "bailout=10 potential=255/800/100 reset", 10),
        ("a.upr", "p_start=0/0", "p_bailout=1.0E20", 1e10),
        ("a.kfr", "imag: 1", "BailoutRadiusPreset: 3\nBailoutRadiusCustom: 7", 7),
        ("a.kfr", "imag: 1", "SmoothMethod: 1", 2),
        ("a.f3.toml", "[[", "bailout.escape_radius = 2.5\n[[", 2.5),
    ],
)
def test_a_place_keeps_its_bailout(last_scene, name, old, new, radius):
    assert last_scene(name, FILES[name].replace(old, new)).escape_radius == radius


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("a.par", "colors=000<30>zzz", "inside=0 colors=00zz00<9>\\\n  0z0"),
        ("a.par", "colors=000<30>zzz", "inside=0 colors=@C:\\MAPS\\own.map"),
        (
            "a.upr",
            "outside:",
            "inside:\n solid=4294901760\ngradient:\n index=0 color=255 index=80 color=65280\nx:",
        ),
        ("a.kfr", "imag: 1", "Colors: 0,0,255,0,255,0,0,0,0,\nInteriorColor: 255,0,0,"),
    ],
)
def test_a_place_keeps_its_colours(last_scene, tmp_path, name, old, new):
    (tmp_path / "OWN.MAP").write_text("0 0 255\n255 0 0\n0 255 0\n")
    palette = colours(last_scene(name, FILES[name].replace(old, new)).palette)
    assert (palette.ground, palette.diverge[0], palette.diverge[-1]) == ("#0000ff", "#ff0000", "#ff0000")
    assert "#00ff00" in palette.diverge


@pytest.mark.parametrize(
    ("written", "cause"), [("@lost.map", "'lost.map' is not beside"), ("00", "not a table")]
)
def test_faulty_colours_cost_only_the_colours(last_scene, written, cause):
    with pytest.warns(RenderWarning, match=f"colours are left out, since .*{cause}"):
        assert last_scene("a.par", FILES["a.par"].replace("000<30>zzz", written)).palette == "night"


@pytest.mark.parametrize(
    ("formula", "alpha", "conjugate", "phi"),
    [
        ('opcodes = "sqr add"\n[[formula]]\npower = 2', 2, False, 0),
        ('opcodes = "store sqr sqr mul add"', 5, False, 0),
        ('opcodes = "negy sqr add"', 2, True, 0),
        ('opcodes = "negx store sqr mul add"\n[[formula]]\nneg_x = true\npower = 3', 3, True, math.pi),
    ],
)
def test_opcodes_that_make_a_power_are_imported(last_scene, formula, alpha, conjugate, phi):
    scene = last_scene("a.f3.toml", FILES["a.f3.toml"].replace("power = 2", formula))
    assert (scene.alpha, scene.conjugate, scene.phi) == (alpha, conjugate, phi)


def test_a_place_beyond_the_limit_stops_there(last_scene):
    with pytest.warns(RenderWarning, match=r"1.00e-533, .* stops at 1e-300"):
        assert last_scene("a.kfr", FILES["a.kfr"].replace("2E025", "4E533")).height == 1e-300
    # One step squares the size of a Julia set's pixels round 0.
    with pytest.warns(RenderWarning, match="stops at 1e-150"):
        last_scene("a.par", "x { type=julia params=0/1 center-mag=0/0/1e200 }")


def test_the_target_is_in_the_middle_throughout_the_zoom(zoom):
    timeline = zoom("a.kfr", "Re: -2\nIm: 0\nZoom: 1e50")
    assert {timeline.at(t).center for t in range(2, int(timeline.duration))} == {-2}


def test_a_zoom_into_a_neck_never_goes_blank(zoom):
    place = "Re: -0.7499933029411281\nIm: 0.004837507760579076\nZoom: 1.074e+12\nIterations: 30466"
    timeline = zoom("a.kfr", place)
    for t in range(2, 20, 2):
        assert (measure(timeline.at(t), (33, 19)).escape > 0).any(), t


def test_compressed_entries_have_a_limit_together(zoom):
    padded = compressed("x {\n" + " " * 3_000_000 + "}\n")
    with pytest.raises(InputError, match="limit of 8,000,000 bytes"):
        zoom("a.upr", compressed("x {\n" + " " * 8_000_001 + "}\n"))
    with pytest.raises(InputError):
        zoom("a.upr", 3 * padded + FILES["packed.upr"])
    with pytest.warns(RenderWarning, match="of 3 entries"):
        assert zoom("a.upr", 2 * padded + FILES["packed.upr"]).title == "Deep"


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("a.kfr", "imag: 1", "FractalType: 1", r"a.kfr:6: FractalType .* cannot be imported"),
        ("a.kfr", "2E025", "2,5E25", "a.kfr:3: Zoom .* not a number"),
        ("a.kfr", "Zoom", "Zom", "no Zoom"),
        ("a.f3.toml", "power = 2", "abs_x = true", "cannot be imported"),
        ("a.f3.toml", "30000", "[" * 5000, "not TOML"),
        ("a.par", "type=mandel", "type=formula", "a.par:2: type .* cannot be imported"),
        ("a.par", "params=0/0", "params=0.1/0", "cannot be imported"),
        ("a.upr", "fractal:", "::AbCd", "a.upr:1: the compressed entry 'Deep' is damaged"),
        ("a.upr", "p_start=0/0", "p_bailout=-4", "a.upr:11: p_bailout is 0 or less"),
        ("a.f3.toml", "power = 2", 'opcodes = "absx sqr add"', "cannot be imported"),
        ("a.f3.toml", "power = 2", 'opcodes = "store negy mul add"', "cannot be imported"),
        ("a.f3.toml", "power = 2", "[[formula]]\npower = 3", "hybrid"),
        ("a.upr", "magn=", "transforms=1 magn=", "cannot be imported"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_give_the_cause(last_scene, name, old, new, words):
    with pytest.raises(InputError, match=words):
        last_scene(name, FILES[name].replace(old, new))


@pytest.mark.parametrize("rounds", [150, pytest.param(3000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_refused_or_gives_a_timeline(tmp_path, name, rounds):
    chance = random.Random(name)
    scraps = [
        *'{}"\\/;=:\n-.0e\x00é',
        "e99999999",
        "e-99999999",
        "e400",
        "nan",
        " corners=0/1/0/1 ",
        " corners=1/1/1/1 ",
        " bailout=",
        " potential=1/1/",
        "\nColors: 1,2,3,",
        "\ngradient: index=0 color=9\n",
    ]
    imported = 0
    for _ in range(rounds):
        text = FILES[name]
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(scraps) + text[at + chance.choice((0, 1, 9)) :]
        (tmp_path / name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(action="ignore"):
            try:
                _, written = import_zoom(str(tmp_path / name))
            except InputError as error:
                assert error.place.startswith(str(tmp_path))
            else:
                imported += parse(written).duration > 0
    # Nearly any damage to a compressed entry breaks its checksum.
    assert imported < rounds and (imported or name == "packed.upr")
