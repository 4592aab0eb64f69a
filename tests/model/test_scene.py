import dataclasses
import io
import math
import pickle

import numpy as np
import pytest
from PIL import Image

import animate
from animate import InputError, Scene
from animate.colour.palettes import Blend
from animate.formulas.power_map import Map
from animate.model.parameters import PARAMETERS


def test_the_fields_are_the_declared_parameters_and_their_defaults_are_canonical():
    assert [field.name for field in dataclasses.fields(Scene)] == [*PARAMETERS, "followed"]
    for parameter in PARAMETERS.values():
        assert repr(parameter.read(parameter.default)) == repr(parameter.default)


def test_every_written_form_gives_one_value():
    written = Scene(
        α=[-5], Phi="pi/2", branch="[-0, 2pi)", conjugate="true", centre=[1, -0.0], iterations=1e3
    )
    numpy = Scene(
        alpha=np.float32(-5),
        phi=np.array([np.pi / 2]),
        branch=0,
        conjugate=np.True_,
        center=np.complex64(1),
        iterations=np.int64(1000),
    )
    plain = Scene(alpha=-5.0, phi=math.pi / 2, branch=0.0, conjugate=True, center=1 + 0j, iterations=1000)
    assert len({written, numpy, plain, pickle.loads(pickle.dumps(plain))}) == 1
    assert repr(written) == repr(numpy) == repr(plain)


def test_a_single_value_serves_all_maps():
    scene = Scene(alpha=[3.5, 2.5], c_power=[2, -1], branch=0)
    assert scene.maps == (Map(3.5, 0, 0, False, 2), Map(2.5, 0, 0, False, -1))
    assert len(Scene(alpha=[2, 2]).maps) == 2


def test_a_scene_is_frozen_and_replace_validates():
    scene = Scene(palette=Blend("night", "day", 0.5))
    assert dataclasses.replace(scene, phi="pi") == Scene(phi=math.pi, palette=scene.palette)
    with pytest.raises(dataclasses.FrozenInstanceError):
        scene.alpha = 3
    with pytest.raises(InputError, match="height"):
        dataclasses.replace(scene, height=0)


@pytest.mark.parametrize("name", ["colourblind", "Colour-Blind", "color_blind"])
def test_palette_spellings(name):
    assert Scene(palette=name).palette == "colorblind"


def test_colours_become_six_digits():
    assert Scene(colour=["#F80", "Navy", "#AABBCC"]).palette == ("#ff8800", "#000080", "#aabbcc")


@pytest.mark.parametrize(("text", "low"), [("[−3π/2, π/2)", -1.5 * math.pi), ("(1) * min(2, 3)", 2)])
def test_branch_forms(text, low):
    assert Scene(branch=text).branch == pytest.approx(low)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"alhpa": 2}, "Did you mean 'alpha'"),
        ({"alpha": True}, "not a number"),
        ({"alpha": math.nan}, "out of range"),
        ({"alpha": "1+i"}, "not a real number"),
        ({"alpha": "t"}, "uses the time"),
        ({"alpha": []}, "empty"),
        ({"alpha": [2] * 17}, "limit of 16"),
        ({"alpha": [2, 3], "phi": [0, 0, 0]}, "alpha has 2 but phi has 3"),
        ({"c_power": 1.5}, "not a whole number"),
        ({"conjugate": 2}, "neither true nor false"),
        ({"branch": "[0, pi)"}, "not 2pi long"),
        ({"branch": "(-pi, pi]"}, "lower end"),
        ({"branch": ["-pi", "pi"]}, "one range or"),
        ({"center": [1, 2, 3]}, "not a point"),
        ({"center": "budd(3)"}, "Did you mean 'bud'"),
        ({"center": "bud()", "alpha": -2}, "takes"),
        ({"method": "periods"}, "Did you mean 'period'"),
        ({"palette": "nihgt"}, "Did you mean 'night'"),
        ({"palette": ["#12", "red"]}, "not a colour"),
        ({"iterations": 10**9}, "10,000,000"),
    ],
)
def test_faults(given, cause):
    with pytest.raises(InputError, match=cause):
        Scene(**given)


def test_a_named_point_is_found_for_the_other_parameters():
    # The orbit 0, ∞, c closes after three steps where c^-2 + c = 0.
    assert Scene(center="bud(3)", alpha=-2).center == pytest.approx(-1)
    both = Scene(alpha=-2, julia="bud(3)", center="bud(4)")
    assert (both.julia, both.center) == (pytest.approx(-1), pytest.approx(-(2 ** (1 / 3)), abs=0.3))


def test_jupyter_is_given_the_still_as_a_png(monkeypatch):
    def still(scene, size):
        return np.full((size[1], size[0], 3), scene.alpha, np.uint8)

    monkeypatch.setitem(vars(animate), "still", still)
    picture = Image.open(io.BytesIO(Scene(alpha=7)._repr_png_()))
    assert (picture.format, picture.size, picture.getpixel((0, 0))) == ("PNG", (640, 360), (7, 7, 7))
