"""The notebook's widget, driven through the values that a browser would send."""

import io
import sys

import numpy as np
import pytest
from browsers import need_extra
from PIL import Image

import animate
from animate import InputError, Scene, Timeline

ipywidgets = need_extra("ipywidgets", "notebook")

SIZE = (64, 36)
SWEEP = Timeline(alpha=2).with_video(fps=2, samples=1, readout=False).move(1, alpha=12, ease="linear")


def slider(view, name):
    return next(each for each in view.children if getattr(each, "description", "") == name)


def scrub(view, frame):
    view.children[1].children[1].value = frame


def shows(view, timeline):
    picture = np.asarray(Image.open(io.BytesIO(view.children[0].value)))
    return np.array_equal(picture, animate.still(timeline, SIZE, at=view.t))


@pytest.mark.slow
def test_sliders_follow_the_timeline_until_one_is_moved():
    view = animate.widget(SWEEP, SIZE)
    scrub(view, 2)
    assert (view.t, slider(view, "alpha").value, view.timeline) == (1, 12, SWEEP)
    assert shows(view, SWEEP)
    slider(view, "alpha").value = 2.0000000003  # A browser's late and rounded echo of the opening value.
    assert view.timeline == SWEEP

    slider(view, "alpha").value = 3.0000000000000004
    slider(view, "height").value = 2
    scrub(view, 1)
    assert (view.t, view.scene.alpha, view.scene.height) == (0.5, 3, 2)
    assert shows(view, Timeline(alpha=3, height=2).with_video(samples=1, readout=False))

    slider(view, "Follow the timeline").click()
    assert (slider(view, "alpha").value, view.timeline) == (7, SWEEP)
    assert shows(view, SWEEP)


@pytest.mark.slow
def test_each_map_and_each_param_has_its_slider():
    view = animate.widget(Scene(alpha=[2, 3]), SIZE, sliders=["alpha", "iterations"])
    slider(view, "alpha2").value = 4
    slider(view, "iterations").value = 50.3
    assert (view.scene.alpha, view.scene.iterations) == ((2, 4), 50)

    view = animate.widget(Scene(map="w z^2 + c", params={"w": 1 + 0.5j}), SIZE)
    slider(view, "w").value = 2
    assert view.scene.params == {"w": 2 + 0.5j}


@pytest.mark.slow
def test_an_error_shows_as_text_under_the_picture_and_goes_again():
    def alpha(t):
        if t == 0.5:
            raise ValueError("<b>")
        return 2

    view = animate.widget(Timeline(alpha=alpha).with_video(fps=2, samples=1, readout=False).hold(8), SIZE)
    scrub(view, 1)
    assert "&lt;b&gt;" in view.children[-1].value
    scrub(view, 12)
    assert not view.children[-1].value


@pytest.mark.parametrize(
    ("sliders", "words"),
    [(["alhpa"], "Did you mean 'alpha'"), (["palette"], "slider"), ({"height": (0, 1)}, "above 0")],
)
def test_a_bad_slider_is_refused(sliders, words):
    with pytest.raises(InputError, match=words):
        animate.widget(SWEEP, SIZE, sliders=sliders)


def test_without_the_extra_the_remedy_is_given(monkeypatch):
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with pytest.raises(InputError, match=r"\.\[notebook\]"):
        animate.widget(SWEEP)
