"""Other programs' location files become zooms that end on the same picture."""

import cmath
import math
import random
import warnings

import pytest

from animate.cli import main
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


@pytest.fixture
def last_scene(tmp_path):
    def read(name, text, entry="", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        timeline = parse(import_zoom(f"{tmp_path / name}{entry}")[1])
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


@pytest.mark.parametrize(
    ("name", "old", "new", "words"),
    [
        ("a.kfr", "imag: 1", "FractalType: 1", r"a.kfr:6: FractalType .* cannot be imported"),
        ("a.kfr", "2E025", "4E533", "deeper zoom than the limit of 1e-300"),
        ("a.kfr", "2E025", "2,5E25", "a.kfr:3: Zoom .* not a number"),
        ("a.kfr", "Zoom", "Zom", "no Zoom"),
        ("a.f3.toml", "power = 2", "abs_x = true", "cannot be imported"),
        ("a.f3.toml", "30000", "[" * 5000, "not TOML"),
        ("a.par", "type=mandel", "type=formula", "a.par:2: type .* cannot be imported"),
        ("a.par", "params=0/0", "params=0.1/0", "cannot be imported"),
        ("a.upr", "fractal:", "::AbCd", "compressed"),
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
    assert 0 < imported < rounds
