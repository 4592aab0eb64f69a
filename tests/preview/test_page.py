"""The page, driven in a real browser."""

import base64
import io
import re
import threading

import numpy as np
import pytest
from browsers import chromium, page_in
from PIL import Image

import animate
from animate.cli import main

PATIENCE_MS = 90_000


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    rights = ["clipboard-read", "clipboard-write"]
    with page_in(browser, viewport={"width": 1000, "height": 640}, permissions=rights) as page:
        page.set_default_timeout(PATIENCE_MS)
        yield page


def on_screen(page):
    url = page.evaluate("document.getElementById('picture').toDataURL()")
    return np.array(Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))).convert("RGB"))


def settled(page):
    page.wait_for_selector("#picture[data-quality=settled]")
    return on_screen(page)


def still(file, at, *options):
    out = file.with_suffix(".png")
    assert main(["still", str(file), "--at", str(at), "-o", str(out), *options]) == 0
    return np.array(Image.open(out))


def says(page, selector, text):
    page.locator(selector, has_text=text).wait_for()


def spot(page, selector, across, down=0.5):
    box = page.locator(selector).bounding_box()
    return round(box["x"] + across * box["width"]), round(box["y"] + down * box["height"])


def save_by_rename(file, text):
    file.with_suffix(".swap").write_text(text, encoding="utf-8")
    file.with_suffix(".swap").replace(file)


def copied_key(page):
    page.keyboard.press("c")
    says(page, "#key-note", "Copied")
    return page.evaluate("navigator.clipboard.readText()")


def point_under_cursor(page):
    """Asked of the server anew, since the page's reading may be of an earlier picture."""
    page.evaluate("document.getElementById('point').textContent = ''")
    page.evaluate("import('./state.js').then(({ state, tell }) => tell('picture', state.picture))")
    says(page, "#point", "=")
    return complex(re.sub("[c= ]", "", page.inner_text("#point")).replace("−", "-").replace("i", "j"))


def test_scrubbing_stepping_and_playing(page, file, start):
    address, asked = start(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(address)
    assert np.array_equal(settled(page), still(file, 0))
    assert page.inner_text("h1") == "A <b>bold</b> petal"
    assert page.locator("#chapters span").all_inner_texts() == ["<img src=x onerror=alert(1)>", "Closer"]
    assert page.locator("#keys span").count() == 2
    assert [text.split()[0] for text in page.locator("#curves .name").all_inner_texts()] == [
        "alpha",
        "height",
    ]

    page.mouse.move(*spot(page, "#key-lane .plot", 0.9))
    page.mouse.down()
    page.mouse.move(*spot(page, "#key-lane .plot", 0.25), steps=5)
    page.mouse.up()
    assert np.array_equal(settled(page), still(file, 1))
    assert page.inner_text("#now-alpha") == "2.5"

    for key, time in [("ArrowRight", "1.10"), ("]", "2.00"), ("]", "3.00"), ("End", "4.00"), ("[", "3.00")]:
        page.keyboard.press(key)
        assert page.inner_text("#time") == time
    page.keyboard.press("Home")
    page.keyboard.press("Space")
    page.wait_for_function("() => document.getElementById('scrubber').value > 1")
    page.keyboard.press("Space")
    assert np.array_equal(settled(page), still(file, page.inner_text("#time")))
    assert all(url.startswith(address) for url in asked)


def test_starting_broken_then_mending_editing_and_breaking(page, file, start):
    good = file.read_text()
    file.write_text(good.replace("alpha = 3", "alhpa = '<i>'"))
    page.goto(start())
    says(page, "#fault-text", "talk.toml:14: unknown key 'alhpa'. Did you mean 'alpha'?")
    assert page.inner_text("#excerpt .guilty") == "14alhpa = '<i>'"

    file.write_text(good)
    first = settled(page)
    assert page.is_hidden("#fault")

    save_by_rename(file, good.replace("alpha = 2", "alpha = 0.5"))
    says(page, "#warnings", "talk.toml:8: alpha is between 0 and 1")
    edited = settled(page)
    assert np.array_equal(edited, still(file, 0))
    assert not np.array_equal(edited, first)

    save_by_rename(file, good.replace("alpha = 2", "alpha = "))
    says(page, "#fault-text", "talk.toml:8: alpha has no value")
    assert np.array_equal(on_screen(page), edited)

    save_by_rename(file, good)
    page.wait_for_selector("#fault", state="hidden")
    assert np.array_equal(settled(page), first)
    assert page.is_hidden("#warnings-box")


def test_panning_and_zooming_hold_the_point_and_a_copied_key_renders_the_view(page, file, start):
    page.goto(start())
    settled(page)
    page.mouse.move(*spot(page, "#picture", 0.3, 0.3))
    grabbed = point_under_cursor(page)
    page.mouse.down()
    page.mouse.move(*spot(page, "#picture", 0.6, 0.7), steps=3)
    page.mouse.up()
    page.mouse.wheel(0, -600)
    says(page, "#height", re.compile("^1$"))
    settled(page)
    assert point_under_cursor(page) == pytest.approx(grabbed, abs=4 / 180)

    page.get_by_label("phi / π", exact=True).fill("0.25")
    seen = settled(page)
    key = copied_key(page)
    assert 'phi = "0.25pi"' in key
    file.write_text(file.read_text() + key)
    assert np.array_equal(still(file, 7), seen)
    says(page, "#time", "7.00")
    assert page.is_disabled("#reset")
    assert np.array_equal(settled(page), seen)


def test_a_key_copied_at_the_greatest_depth(page, file, start):
    # Spirals meet at c = i on every scale, and rounding cannot move it.
    file.write_text('[video]\nsize = "160x90"\n[scene]\ncenter = "i"\nheight = 1e-11')
    page.goto(start())
    settled(page)
    for key in ["+"] * 12 + ["Shift+ArrowLeft", "Shift+ArrowUp"]:
        page.keyboard.press(key)
    seen = settled(page)
    file.write_text(file.read_text() + copied_key(page))
    assert animate.load(file).at(3).height < 5e-13
    assert len(np.unique(seen.reshape(-1, 3), axis=0)) > 100
    assert np.array_equal(still(file, 3), seen)


def test_the_page_works_while_compiling_and_moves_its_picture_before_any_answer(page, start, monkeypatch):
    compiled = threading.Event()
    monkeypatch.setattr("animate.preview.warmup._USES", {"deep zooms": lambda scene: compiled.wait(60)})
    page.goto(start())
    before = settled(page)
    says(page, "#warming", "Compiling for deep zooms")
    compiled.set()
    page.wait_for_selector("#warming", state="hidden")

    page.evaluate("() => { WebSocket.prototype.send = () => {}; }")
    page.keyboard.press("Shift+ArrowRight")
    assert np.abs(on_screen(page)[:, :300].astype(int) - before[:, 18:318]).mean() < 1


def test_a_narrow_page_fits_and_draws_at_its_own_size(page, file, start):
    file.write_text(file.read_text().replace("320x180", "1080p") + '[[panel]]\neach.phi = [0, "pi"]')
    page.set_viewport_size({"width": 352, "height": 700})
    page.goto(start())
    assert np.array_equal(settled(page), still(file, 0, "--size", "352x198"))
    assert page.evaluate("document.documentElement.scrollWidth") == 352
