import base64
import io
import time
from contextlib import contextmanager

import numpy as np
import pytest
from browsers import chromium, page_in
from decks import AWKWARD, TALK, deck, frame_in, stills
from PIL import Image

from animate import ffmpeg
from animate.film.metadata import recover
from animate.slides import web
from animate.timeline import parse

pytestmark = [pytest.mark.slow, pytest.mark.every_version]

# Ten screen pixels to each of the film's.
VIEWPORT = {"width": 640, "height": 360}
FRONT = "document.querySelector('#screen').lastChild"
# Clips come late, as on a busy machine, so that a test which forgets to wait for one fails every time.
LATE_CLIPS = """Object.defineProperty(HTMLVideoElement.prototype, "onseeked", {
    set(handler) { this.addEventListener("seeked", () => setTimeout(handler, 150)); }
})"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(web, "_PIECE_BYTES", 1000)
        return deck(tmp_path_factory.mktemp("page") / "talk.html")


@contextmanager
def opened(browser, path, state="1 opening", **options):
    with page_in(browser, viewport=VIEWPORT, offline=True, **options) as page:
        page.context.add_init_script(LATE_CLIPS)
        asked = []
        page.on("request", lambda request: asked.append(request.url.partition("#")[0]))
        page.goto(path.as_uri())
        reach(page, state)
        page.add_style_tag(content="#hint, #progress, #tools { opacity: 0 !important }")
        yield page
        assert {url for url in asked if not url.startswith("blob:")} == {path.as_uri()}


@pytest.fixture
def page(browser, path):
    with opened(browser, path) as page:
        yield page


def reach(page, state):
    page.wait_for_selector(f"body[data-state='{state}']")


def press(page, key, state):
    page.keyboard.press(key)
    reach(page, state)


def on_screen(page):
    """Return the number of the frame on show, once the clip last asked for is there alone."""
    page.wait_for_selector("body:not([data-state=loading]) #screen video:only-child", state="attached")
    page.evaluate("Promise.all(document.getAnimations().map((each) => each.finished)).then(() => 0)")
    return frame_in(Image.open(io.BytesIO(page.screenshot())))


def test_it_plays_to_each_stop_and_steps_back(page):
    assert on_screen(page) == 0
    press(page, "PageDown", "1 stopped")
    assert on_screen(page) == 5
    press(page, "Space", "2 playing")
    press(page, "ArrowRight", "3 stopped")
    press(page, "ArrowRight", "3 stopped")
    assert on_screen(page) == 15
    press(page, "PageUp", "2 playing")
    press(page, "ArrowLeft", "1 stopped")
    assert on_screen(page) == 5
    press(page, "ArrowLeft", "1 opening")
    assert on_screen(page) == 0


def test_a_loop_goes_round_until_it_is_paused(page):
    page.goto(page.url + "#2")
    reach(page, "2 playing")
    page.evaluate(f"""async () => {{
        const video = {FRONT};
        for (let last = 0; video.currentTime >= last; await new Promise(requestAnimationFrame)) {{
            if (video.ended) throw new Error("it stopped");
            last = video.currentTime;
        }}
    }}""")
    press(page, "p", "2 paused")
    assert on_screen(page) in range(5, 10)
    press(page, "ArrowRight", "2 playing")


def test_hasty_keys_lose_no_step_and_a_reload_keeps_the_place(page):
    page.evaluate("""() => {
        for (let i = 0; i < 5; i++)
            document.body.dispatchEvent(new KeyboardEvent("keydown", {key: "PageDown", bubbles: true}));
    }""")
    reach(page, "3 stopped")
    # As in browsers from before 2025.
    page.add_init_script("delete Uint8Array.fromBase64")
    page.reload()
    reach(page, "3 stopped")
    assert on_screen(page) == 15


def test_nothing_flashes_between_clips(page):
    shots, session = [], page.context.new_cdp_session(page)

    def keep(shot):
        shots.append(shot["data"])
        session.send("Page.screencastFrameAck", {"sessionId": shot["sessionId"]})

    on_screen(page)
    session.on("Page.screencastFrame", keep)
    session.send("Page.startScreencast", {"format": "png", "maxWidth": 128})
    for key, state in [("End", "3 stopped"), ("PageUp", "2 playing"), ("Home", "1 opening")] * 2:
        press(page, key, state)
        on_screen(page)
    session.remove_listener("Page.screencastFrame", keep)
    seen = [np.mean(Image.open(io.BytesIO(base64.b64decode(shot))).convert("RGB")) for shot in shots]
    film = stills().mean(axis=(1, 2, 3))
    assert len(set(seen)) > 2
    assert film.min() - 4 < min(seen) < max(seen) < film.max() + 4


def test_clicks_taps_and_swipes(browser, path):
    with opened(browser, path, has_touch=True) as page:
        page.mouse.click(300, 100)
        reach(page, "1 stopped")
        page.touchscreen.tap(300, 100)
        reach(page, "2 playing")
        session = page.context.new_cdp_session(page)
        for kind, xs in [("touchStart", [200]), ("touchMove", [400]), ("touchEnd", [])]:
            points = [{"x": x, "y": 100} for x in xs]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        reach(page, "1 stopped")
        page.mouse.move(310, 110)
        page.get_by_label("Back").click()
        reach(page, "1 opening")


def test_blank_help_and_full_screen_keep_the_place(page):
    page.keyboard.press(".")
    assert Image.open(io.BytesIO(page.screenshot())).convert("RGB").getbbox() is None
    page.keyboard.press("PageDown")
    page.keyboard.press("?")
    assert page.get_by_text("Blank the screen").is_visible()
    press(page, "PageDown", "1 opening")
    assert on_screen(page) == 0
    page.keyboard.press("F5")
    page.wait_for_selector(":fullscreen")


def test_notes_stay_text_beside_the_picture_and_in_their_own_window(page):
    press(page, "n", "1 opening")
    assert page.inner_text("#notes .words") == "First line\nSecond line"
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    reach(popup.value, "1 opening")
    for key in ("End", "PageUp"):
        popup.value.keyboard.press(key)
    reach(popup.value, "2 playing")
    assert [popup.value.inner_text(part) for part in ("#notes h2", ".words")] == [AWKWARD, AWKWARD]
    assert page.title() == AWKWARD
    assert page.is_hidden("#notes")


def test_a_still_slide_costs_no_click(browser, tmp_path):
    keys = "key = [{at = 60}, {at = 61, alpha = 3}, {at = 120}, {at = 121, alpha = 4}]"
    text = f'{keys}\nchapter = [{{at = 60}}, {{at = 61}}, {{at = 120}}]\nvideo = {{size = "64x36", fps = 1}}'
    with opened(browser, deck(tmp_path / "still.html", "--samples", "1", text=text), "1 stopped") as page:
        press(page, "PageDown", "2 stopped")
        press(page, "PageDown", "3 playing")
        press(page, "PageDown", "4 stopped")


def test_a_file_cut_short_says_so(browser, path, tmp_path):
    (short := tmp_path / "short.html").write_bytes(path.read_bytes().partition(b' data-clip="2"')[0])
    with opened(browser, short) as page:
        page.keyboard.press("End")
        page.get_by_text("the file is incomplete").wait_for()
        press(page, "Home", "1 opening")
        assert on_screen(page) == 0


def test_the_page_carries_its_timeline(path):
    assert parse(recover(path)) == parse(TALK)


def is_black(page):
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB").getbbox() is None


def speaker_of(page, state="1 opening"):
    with page.expect_popup() as popup:
        page.keyboard.press("s")
    reach(popup.value, state)
    return popup.value


def place_of(page):
    """Return the place in the talk, which the notes give at once, before a clip has loaded."""
    return page.text_content("#notes .place")


def test_notes_and_help_stay_off_the_projector_while_the_speaker_has_a_window(page):
    speaker = speaker_of(page)
    for window in (speaker, page):
        window.keyboard.press("n")
        window.keyboard.press("?")
        speaker.wait_for_selector("#help[open]")
        assert (page.is_visible("#notes"), page.is_visible("#help")) == (False, False)
        assert speaker.is_visible("#notes .words")
        speaker.keyboard.press("Escape")


@pytest.mark.parametrize("key", ["n", "?"])
def test_blanking_hides_the_notes_and_the_help(page, key):
    page.keyboard.press(key)
    page.keyboard.press("b")
    assert is_black(page)


def test_the_speaker_sees_what_the_room_sees_through_reloads_of_both_windows(page):
    speaker = speaker_of(page)
    speaker.keyboard.press("End")
    reach(speaker, "3 stopped")
    speaker.keyboard.press("b")
    speaker.wait_for_selector("body.blank")
    began = page.evaluate("history.state.began")
    for window in (page, speaker, page):
        window.reload()
        reach(page, "3 stopped")
        reach(speaker, "3 stopped")
        assert is_black(page)
        assert place_of(speaker) == "3 of 3 · blank"
        assert speaker.is_hidden("#screen video")
    assert page.evaluate("history.state.began") == began is not None
    for key in ("PageDown", "PageUp", "PageUp"):
        speaker.keyboard.press(key)
    reach(speaker, "1 stopped")
    speaker.add_style_tag(content="#notes, #tools { display: none } .speaker #screen { bottom: 0 }")
    speaker.set_viewport_size(VIEWPORT)
    assert on_screen(page) == on_screen(speaker) == 5


def test_the_speaker_is_told_of_a_closed_window_and_keeps_the_notes(page):
    speaker = speaker_of(page)
    page.close()
    speaker.get_by_text("does not answer").wait_for()
    assert speaker.inner_text("#notes .words") == "First line\nSecond line"


def test_either_window_enters_full_screen(page):
    speaker = speaker_of(page)
    for window in (page, speaker):
        window.keyboard.press("f")
        window.wait_for_selector(":fullscreen")


def test_the_first_stop_has_an_address(page):
    page.goto(page.url.partition("#")[0] + "#1")
    page.reload()
    reach(page, "1 stopped")
    assert on_screen(page) == 5


def test_space_plays_on_after_tab_and_enter_presses_the_button(page):
    page.keyboard.press("Tab")
    press(page, "Space", "1 stopped")
    page.get_by_label("Back").focus()
    press(page, "Enter", "1 opening")


@pytest.mark.parametrize("lost", [b"const DISSOLVE_MS", b'data-clip="0">', b'data-clip="2">'])
@pytest.mark.parametrize("kept", [21, 23])
def test_a_file_cut_anywhere_says_so_as_it_opens(browser, path, tmp_path, lost, kept):
    whole = path.read_bytes()
    (short := tmp_path / "short.html").write_bytes(whole[: whole.index(lost) + kept])
    with page_in(browser) as page:
        page.goto(short.as_uri())
        page.locator("#status, #hint").filter(has_text="Copy it again").first.wait_for()


@pytest.fixture(scope="module")
def wordy(tmp_path_factory):
    text = TALK.replace("Growing", "A long title " * 12).replace("First line", "Many words. " * 200)
    return deck(tmp_path_factory.mktemp("wordy") / "talk.html", text=text)


@pytest.mark.parametrize("size", [(740, 300), (360, 640)])
def test_a_phone_reads_notes_and_reaches_the_buttons_without_stepping(browser, wordy, size):
    viewport = {"width": size[0], "height": size[1]}
    with page_in(browser, viewport=viewport, has_touch=True, is_mobile=True) as page:
        page.goto(wordy.as_uri())
        reach(page, "1 opening")
        session = page.context.new_cdp_session(page)

        def touch(*moments, held_s=0.0):
            now = time.time()
            kinds = ["touchStart", *["touchMove"] * (len(moments) - 1), "touchEnd"]
            for kind, points in zip(kinds, [*moments, []], strict=True):
                fingers = [{"x": x, "y": y, "id": n} for n, (x, y) in enumerate(points)]
                stamp = now + held_s * (kind == "touchEnd")
                session.send(
                    "Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers, "timestamp": stamp}
                )

        page.get_by_label("Notes").tap()
        assert page.locator("#notes .words").bounding_box()["height"] > 0.2 * size[1]
        page.locator("#notes .words").tap()
        touch([(100, 100)], held_s=0.8)
        touch([(100, 60)], [(105, 160)])
        touch([(150, 100), (200, 100)], [(100, 100), (250, 100)], [(40, 100), (310, 100)])
        page.wait_for_function("() => visualViewport.scale > 1.1")
        touch([(200, 100)], [(150, 100)], [(60, 100)])
        assert place_of(page) == "1 of 3 · ready"


def test_sound_that_the_browser_withholds_is_reported_and_comes_with_a_key(browser, tmp_path):
    ffmpeg.run("-f", "lavfi", "-i", "sine=d=3", str(tmp_path / "voice.wav"))
    text = TALK.replace("[video]", '[video]\nnarration = "voice.wav"')
    with opened(browser, deck(tmp_path / "talk.html", text=text)) as page:
        speaker = speaker_of(page)
        speaker.keyboard.press("End")
        reach(speaker, "3 stopped")
        # Playwright's own calls would count as a click, so the page is left alone after this.
        page.reload()
        speaker.keyboard.press("PageUp")
        reach(speaker, "2 playing")
        speaker.get_by_text("The sound is off").wait_for()
        page.keyboard.press("x")
        speaker.get_by_text("The sound is off").wait_for(state="detached")
        assert [window.evaluate(f"{FRONT}.muted") for window in (page, speaker)] == [False, True]


def test_the_overview_shows_each_stop_and_jumps_to_it(page):
    page.keyboard.press("o")
    assert page.locator("#overview button").all_inner_texts() == ["Growing", AWKWARD, f"{AWKWARD}, part 3"]
    is_drawn = "(canvas) => canvas.getContext('2d').getImageData(0, 0, 1, 1).data[3]"
    page.wait_for_function(f"() => [...document.querySelectorAll('canvas')].every({is_drawn})")
    urls = page.locator("#overview canvas").evaluate_all("(all) => all.map((each) => each.toDataURL())")
    pictures = (Image.open(io.BytesIO(base64.b64decode(url.partition(",")[2]))) for url in urls)
    assert list(map(frame_in, pictures)) == [5, 9, 15]
    page.keyboard.press("End")
    press(page, "Enter", "3 stopped")
    page.keyboard.press("o")
    press(page, "Escape", "3 stopped")
    assert page.is_hidden("#overview")
    page.keyboard.press("o")
    page.locator("#overview button").first.dblclick()
    assert (on_screen(page), page.get_attribute("body", "data-state")) == (5, "1 stopped")


def test_the_second_half_of_a_double_click_does_not_step_a_page_that_hears_it_late(page):
    session = page.context.new_cdp_session(page)
    page.keyboard.press("o")
    box = page.locator("#overview button").first.bounding_box()
    click = {"x": box["x"] + 20, "y": box["y"] + 20, "button": "left", "timestamp": time.time()}
    for count in (1, 2):
        for kind in ("mousePressed", "mouseReleased"):
            session.send("Input.dispatchMouseEvent", {**click, "type": kind, "clickCount": count})
        page.wait_for_timeout(600)
    assert place_of(page) == "1 of 3 · stopped"


def test_a_chapter_that_advances_needs_no_click_but_waits_after_a_step_back(browser, folder):
    text = TALK.replace("loop = true", "").replace('title = "Growing"', "advance = true")
    with opened(browser, deck(folder / "talk.html", text=text)) as page:
        press(page, "PageDown", "2 stopped")
        press(page, "PageUp", "1 stopped")
        assert (on_screen(page), page.get_attribute("body", "data-state")) == (5, "1 stopped")
