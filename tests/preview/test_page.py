"""The page, driven in a real browser."""

import threading

import numpy as np
import pytest
from editor_page import (
    copied_key,
    drag,
    expect_value,
    on_screen,
    point_under_cursor,
    press,
    save_by_rename,
    saved,
    says,
    settled,
    spot,
    still,
)
from films import pictures

import animate

pytestmark = [pytest.mark.slow, pytest.mark.every_version]


def test_scrubbing_stepping_and_playing(page, file, start):
    address, asked = start(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    assert np.array_equal(settled(page), still(file, 0))
    assert page.inner_text("h1") == "A <b>bold</b> petal"
    assert page.locator("#chapters button").all_inner_texts() == ["<img src=x onerror=alert(1)>", "Closer"]
    assert page.locator("#keys button").count() == 2
    assert [text.split()[0] for text in page.locator("#curves .name").all_inner_texts()] == [
        "alpha",
        "height",
    ]

    page.mouse.move(*spot(page, "#ruler .plot", 0.9))
    page.mouse.down()
    page.mouse.move(*spot(page, "#ruler .plot", 0.1), steps=5)
    page.mouse.up()
    assert np.array_equal(settled(page), still(file, 1))
    assert page.inner_text("#now-alpha") == "2.5"

    for key, time in [("ArrowRight", "1.10"), ("]", "2.00"), ("]", "3.00"), ("End", "4.00"), ("[", "3.00")]:
        page.keyboard.press(key)
        assert page.inner_text("#time") == time
    press(page, "Show less time")
    page.mouse.click(*spot(page, "#ruler .plot", 0.5))
    assert page.inner_text("#time") == "4.00"
    page.keyboard.press("Home")
    page.keyboard.press("Space")
    page.wait_for_function("() => document.getElementById('scrubber').value > 1")
    page.keyboard.press("Space")
    assert np.array_equal(settled(page), still(file, page.inner_text("#time")))
    assert all(url.startswith(address.partition("#")[0]) for url in asked)


def test_starting_broken_then_mending_editing_and_breaking(page, file, start):
    good = file.read_text()
    file.write_text(good.replace("alpha = 3", "alhpa = '<i>'"))
    page.goto(start())
    says(page, "#fault-text", "talk.toml:15: unknown key 'alhpa'. Did you mean 'alpha'?")
    assert page.inner_text("#excerpt .guilty") == "15alhpa = '<i>'"

    file.write_text(good)
    first = settled(page)
    assert page.is_hidden("#fault")

    save_by_rename(file, good.replace("alpha = 2", "alpha = 0.5"))
    says(page, "#warnings", "talk.toml:9: alpha is between 0 and 1")
    edited = settled(page)
    assert np.array_equal(edited, still(file, 0))
    assert not np.array_equal(edited, first)

    save_by_rename(file, good.replace("alpha = 2", "alpha = "))
    says(page, "#fault-text", "talk.toml:9: alpha has no value")
    assert np.array_equal(on_screen(page), edited)

    save_by_rename(file, good)
    page.wait_for_selector("#fault", state="hidden")
    assert np.array_equal(settled(page), first)
    assert page.is_hidden("#warnings-box")


def test_panning_and_zooming_hold_the_point_and_a_copied_key_renders_the_view(page, file, start):
    page.goto(start())
    settled(page)
    page.mouse.move(*spot(page, "#picture", 0.3, 0.3))
    page.wait_for_selector("#inset")
    grabbed = point_under_cursor(page)
    page.mouse.down()
    page.mouse.move(*spot(page, "#picture", 0.6, 0.7), steps=3)
    page.mouse.up()
    page.mouse.wheel(0, -600)
    expect_value(page, "height", "1")
    settled(page)
    assert point_under_cursor(page) == pytest.approx(grabbed, abs=4 / 180)

    page.get_by_label("phi, slider").fill("0.25")
    seen = settled(page)
    key = copied_key(page)
    assert 'phi = "0.25pi"' in key
    file.write_text(file.read_text() + key)
    assert np.array_equal(still(file, 7), seen)
    says(page, "#time", "7.00")
    assert page.is_disabled("#reset")
    assert np.array_equal(settled(page), seen)


def test_a_key_copied_beyond_float64(page, file, start):
    # Spirals meet at c = i on every scale, and rounding cannot move it.
    file.write_text('[video]\nsize = "160x90"\nreadout = false\n[scene]\ncenter = "i"\nheight = 1e-11')
    page.goto(start().partition("#")[0])
    settled(page)
    assert page.is_hidden("#save")
    assert page.get_by_label("iterations", exact=True).is_disabled()
    for key in ["+"] * 12 + ["Shift+ArrowLeft", "Shift+ArrowUp"]:
        page.keyboard.press(key)
    seen = settled(page)
    file.write_text(file.read_text() + copied_key(page))
    assert animate.load(file).at(3).height < 5e-13
    assert len(np.unique(seen.reshape(-1, 3), axis=0)) > 100
    assert np.array_equal(still(file, 3), seen)


def test_the_page_works_while_compiling_and_moves_its_picture_before_any_answer(page, start, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr(
        "animate.preview.warmup._uses", lambda _: {"deep zooms": (lambda _: compiled.wait(60), 1)}
    )
    page.goto(start())
    before = settled(page)
    says(page, "#warming", "Compiling for deep zooms")
    compiled.set()
    page.wait_for_selector("#warming", state="hidden")

    page.evaluate("() => { WebSocket.prototype.send = () => {}; }")
    says(page, "#point", "=")
    page.keyboard.press("Shift+ArrowRight")
    assert page.inner_text("#point") == page.inner_text("#value") == ""
    assert np.abs(on_screen(page)[:, :300].astype(int) - before[:, 18:318]).mean() < 1


def test_a_narrow_page_fits_and_draws_at_its_own_size(page, file, start):
    file.write_text(file.read_text().replace("320x180", "1080p") + '[[panel]]\neach.phi = [0, "pi"]')
    page.set_viewport_size({"width": 352, "height": 700})
    page.goto(start())
    assert np.array_equal(settled(page), still(file, 0, "--size", "352x198"))
    assert page.evaluate("document.documentElement.scrollWidth") == 352


def test_zooming_keeps_every_digit_of_the_centre(page, file, start):
    file.write_text('[video]\nsize = "160x90"\n[scene]\ncenter = "-0.743643887037+0.131825904205i"')
    page.goto(start())
    settled(page)
    page.keyboard.press("+")
    end = animate.timeline.parse(file.read_text() + copied_key(page)).at(3)
    assert (end.center, end.height) == (-0.743643887037 + 0.131825904205j, 2.828)


def test_editing_on_the_picture_undoing_and_reloading(page, file, start):
    file.write_text(before := file.read_text() + "\n[[label]]  # <b>\ntext = '<i>'\npoint = 0\n")
    page.goto(start())
    page.wait_for_selector("#handles .dot", state="attached")
    assert all(page.get_by_label(name, exact=True).count() == 1 for name in vars(animate.Scene()))
    drag(page, spot(page, "#picture", 0.5), spot(page, "#picture", 0.5, 0.25))
    page.wait_for_selector("#undo:enabled")
    page.get_by_label("key at 2 s").press("Alt+Shift+ArrowRight")
    page.get_by_label("key at 3 s").wait_for()
    press(page, "Undo")
    page.get_by_label("key at 2 s").click()
    page.mouse.click(*spot(page, "#picture", 0.5))
    expect_value(page, "height", "3.2")
    page.reload()
    expect_value(page, "height", "3.2")
    assert file.read_text() == before

    saved(page)
    timeline = animate.load(file)
    assert timeline.key_times == (2, 4)
    assert timeline.at(2).julia == pytest.approx(0, abs=0.02)
    [label] = [mark for mark in timeline.frame(0).marks if mark.table == "label"]
    assert label.point == pytest.approx(1j * np.exp(-0.4j), abs=0.02)
    assert "[[label]]  # <b>\ntext = '<i>'" in file.read_text()


def test_the_keyboard_keeps_its_place_when_the_film_changes(page, file, start):
    page.goto(start())
    page.get_by_label("key at 2 s").focus()
    save_by_rename(file, file.read_text() + "\n[[key]]\nat = 7\nheight = 2\n")
    page.get_by_label("key at 7 s").wait_for()
    assert page.evaluate("document.activeElement.title") == "key at 2 s"


def test_a_film_from_nothing_by_pointer_alone(page, file, start):
    def second(t, lane="#ruler .plot"):
        return spot(page, lane, t / 10)

    page.goto(start(examples={"talk": file}))
    page.get_by_role("button", name="Empty film").click()
    page.get_by_label("size", exact=True).select_option("360p")
    settled(page)
    changes = [
        lambda: page.mouse.click(*spot(page, "[aria-label='alpha, slider']", 0.7)),
        lambda: press(page, "Zoom in"),
        lambda: press(page, "day"),
    ]
    for t, change in zip((0.5, 1, 3), changes, strict=True):
        page.mouse.click(*second(t))
        change()
        press(page, "Add key")
        page.get_by_label(f"key at {t} s").wait_for()
    drag(page, second(3, "#keys"), second(2, "#keys"))
    page.get_by_label("key at 2 s").wait_for()
    page.get_by_label("ease", exact=True).select_option("linear")
    for t, thing in [(0, "chapter"), (1, "chapter"), (0.5, "caption")]:
        page.mouse.click(*second(t))
        press(page, f"Add {thing}")
        page.get_by_label(f"{thing} at {t} s").wait_for()
    drag(page, spot(page, "#marks i.end", 0.9), second(1.5, "#marks"))
    expect_value(page, "until", "1.5")
    assert not (file.parent / "film.toml").exists()

    saved(page)
    film = animate.load(file.parent / "film.toml")
    assert film.key_times == (0.5, 1, 2)
    assert (film.at(0.5).alpha > 3, film.at(1).height, film.at(2).palette) == (True, 2, "day")
    assert film.at(1.25).palette.amount == 0.25
    assert [(each.at, each.title) for each in film.chapters] == [(0, "Chapter 1"), (1, "Chapter 2")]
    assert film.cues() == [(0.5, 1.5, "A new caption")]

    press(page, "Render")
    page.get_by_role("button", name="Watch").click(timeout=300_000)
    page.wait_for_function("() => document.querySelector('#result video')?.currentTime > 0", timeout=300_000)
    assert len(pictures(file.parent / "renders" / "film.mp4", (640, 360))) == 61


def test_a_dive_ends_on_a_small_copy(page, file, start):
    file.write_text('[video]\nsize = "320x180"\n[scene]\ncenter = -1.6\nheight = 0.6\n')
    page.goto(start())
    settled(page)
    press(page, "Dive")
    says(page, "#notice", "A small copy of period 3")
    expect_value(page, "center", "-1.7548776662+0i")
    assert "height = 0.0761\n" in copied_key(page)


def test_every_digit_survives_a_pan_a_zoom_and_a_copy(page, file, start):
    center = "0." + "0" * 38 + "1234+1." + "0" * 38 + "5678i"
    file.write_text(f'[video]\nsize = "320x180"\n[scene]\ncenter = "{center}"\nheight = 1e-40\n')
    page.goto(start())
    settled(page)
    page.keyboard.press("Shift+ArrowUp")
    press(page, "Zoom in")
    settled(page)
    says(page, "#point", "+ 1." + "0" * 38 + "5688")
    says(page, "#value", "escapes at step")
    key = copied_key(page)
    assert "+1." + "0" * 38 + "5688i" in key and "height = 5e-41" in key


def test_a_typed_map_with_its_params_and_a_colour_map(page, file, start):
    file.write_text('[video]\nsize = "320x180"\n[scene]\niterations = 40\n')
    page.goto(start())
    settled(page)
    for label, text in (
        ("params", "k"),
        ("params.k", "0.5+0.1i"),
        ("map", "z^2 + k z + c"),
        ("critical", "-k/2"),
    ):
        page.get_by_label(label, exact=True).fill(text)
        page.keyboard.press("Enter")
    page.get_by_title("magma", exact=True).click()
    shown = settled(page)
    saved(page)
    scene = animate.load(file).at(0)
    assert (dict(scene.params), scene.palette) == ({"k": 0.5 + 0.1j}, "magma")
    assert "z^2 + k z + c" in file.read_text() and "-k/2" in file.read_text()
    assert np.array_equal(shown, still(file, 0))


@pytest.mark.parametrize(
    ("kind", "made"),
    [("This frame, SVG", "talk-figure.svg"), ("Quarto and Beamer", "talk-clips/talk-clips.qmd")],
)
def test_the_menu_makes_figures_and_folders_too(page, file, start, kind, made):
    page.goto(start())
    settled(page)
    page.select_option("#output", label=kind)
    page.click("#render")
    says(page, "#rendered:not([hidden])", "is ready")
    assert (file.parent / "renders" / made).stat().st_size
