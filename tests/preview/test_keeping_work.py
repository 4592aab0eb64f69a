"""In a real browser, no clumsy click, reload or mistake loses or misplaces work."""

import time

import numpy as np
import pytest
from editor_page import drag, expect_value, on_screen, press, save_by_rename, saved, says, settled, spot
from PIL import Image

import animate
from animate.timeline import manuscript_of

pytestmark = pytest.mark.slow

MARKS = """
[[caption]]
text = "First"

[[caption]]
at = 2
text = "Second"

[[label]]
text = "Here"
point = -1
"""
BAD_TEX = r"A long thought on $\nosuchmacro{$"


@pytest.fixture(autouse=True)
def no_warm_up(monkeypatch):
    monkeypatch.setattr("animate.preview.warmup._uses", lambda _: {})


@pytest.fixture
def opened(page, file, start):
    """A function that opens the usual film with `more` at its end, or else `text`."""

    def opened(more="", text=None):
        file.write_text(text or file.read_text() + more, encoding="utf-8")
        page.goto(start())
        settled(page)

    return opened


def field(page, name):
    return page.get_by_label(name, exact=True)


def enter(page, name, text):
    field(page, name).fill(text)
    page.keyboard.press("Enter")


def handle(page, words, kind="card"):
    """The middle of each such handle on the picture."""
    found = page.locator(f'#handles .{kind}[title="Drag the {words}"]')
    found.first.wait_for(state="attached")
    boxes = found.evaluate_all("(all) => all.map((each) => each.getBoundingClientRect().toJSON())")
    return [(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2) for box in boxes]


def go_to(page, seconds):
    page.mouse.click(*spot(page, "#ruler .plot", seconds / 10))
    says(page, "#time", f"{seconds:.2f}")


def written(file, table):
    return [entry.written for entry in manuscript_of(animate.load(file)).file.entries(table)]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


@pytest.mark.parametrize("elsewhere", ["label", "lane", "picture"])
def test_typed_text_goes_to_its_own_mark_wherever_the_next_click_is(page, file, opened, elsewhere):
    opened(MARKS)
    page.get_by_label("caption at 0 s").click()
    settled(page)
    places = {
        "label": handle(page, "label's point", "dot")[0],
        "lane": spot(page, "#chapters", 0.9),
        "picture": spot(page, "#picture", 0.9, 0.1),
    }
    field(page, "text").fill("Typed")
    page.mouse.click(*places[elsewhere])
    saved(page)
    assert [each["text"] for each in written(file, "caption") + written(file, "label")] == [
        "Typed",
        "Second",
        "Here",
    ]
    assert animate.load(file).at(1).julia is None


def test_typed_text_follows_its_mark_when_a_text_editor_puts_another_before_it(page, file, opened):
    opened(MARKS)
    page.get_by_label("caption at 2 s").click()
    field(page, "text").fill("Typed")
    save_by_rename(
        file, file.read_text().replace("at = 2\ntext", 'at = 1\ntext = "New"\n[[caption]]\nat = 2\ntext')
    )
    page.get_by_label("caption at 1 s").wait_for()
    saved(page)
    assert [each["text"] for each in written(file, "caption")] == ["First", "New", "Typed"]


def test_a_refused_text_stays_with_its_reason_through_a_save_a_click_and_a_reload(page, file, start, opened):
    opened(MARKS)
    page.get_by_label("caption at 0 s").click()
    field(page, "text").fill(BAD_TEX)
    press(page, "Save")
    says(page, "#notice", "Saved without the caption's text")
    reason = page.inner_text(".reason:not(:empty)")
    assert (field(page, "text").input_value(), page.inner_text("#status")) == (
        BAD_TEX,
        "talk.toml has unsaved changes",
    )
    eventually(lambda: start.document.unsaved_work)
    press(page, "Render")
    says(page, "#notice", "The film would lack the caption's text")

    page.get_by_label("key at 2 s").click()
    says(page, "#drafts", BAD_TEX)
    page.reload()
    press(page, "Show")
    assert (field(page, "text").input_value(), page.inner_text(".reason:not(:empty)")) == (BAD_TEX, reason)
    field(page, "text").fill("A long thought")
    saved(page)
    assert written(file, "caption")[0]["text"] == "A long thought"
    eventually(lambda: not start.document.unsaved_work)


def test_words_that_are_typed_after_add_caption_at_the_end_are_in_the_film(page, file, opened):
    opened()
    page.keyboard.press("End")
    press(page, "Add caption")
    expect_value(page, "text", "A new caption")
    page.keyboard.type("Dark, at last")
    saved(page)
    assert animate.load(file).cues() == [(4, 7, "Dark, at last")]


def test_a_graph_can_be_added_given_an_area_and_dragged(page, file, opened):
    opened(text='video.size = "320x180"\n[scene]\nalpha = -5\niterations = 30\n[[key]]\nat = 2\nalpha = -5.1')
    field(page, "Add mark").select_option("graph")
    field(page, "y").fill("area(1)")
    go_to(page, 2)
    saved(page)
    settled(page)
    drag(page, handle(page, "graph's position")[0], spot(page, "#picture", 0.3))
    says(page, "#status", "unsaved")
    saved(page)
    [graph] = written(file, "graph")
    assert (graph["y"], graph["position"][0]) == (["area(1)"], pytest.approx(0.3, abs=0.01))


def test_text_that_is_being_typed_outlives_a_reload_and_escape_discards_it(page, opened):
    opened()
    field(page, "title").fill("Half a thou")
    page.reload()
    expect_value(page, "title", "Half a thou")
    field(page, "title").press("Escape")
    expect_value(page, "title", "A <b>bold</b> petal")


@pytest.mark.parametrize("theirs", ["title = 'A typo", "title = 'Theirs'"])
def test_a_text_editors_version_outlives_undo_and_save(page, file, opened, theirs):
    opened()
    if is_good := theirs.endswith("'"):
        enter(page, "title", "Early")
        says(page, "h1", "Early")
    save_by_rename(file, theirs)
    if is_good:
        press(page, "Load the file")
    says(page, "header", "Theirs" if is_good else "has a mistake")
    press(page, "Undo")
    says(page, "h1", "Early" if is_good else "petal")
    says(page, "#status", "unsaved")
    enter(page, "title", "Mine")
    press(page, "Save")
    says(page, "#notice", "Your version is in talk-2.toml")
    assert (file.read_text(), animate.load(file.with_stem("talk-2")).title) == (theirs, "Mine")


@pytest.mark.parametrize("button", ["Add key", "Whole film"])
def test_changing_one_param_leaves_the_other_its_motion(page, file, opened, button):
    scene = '[scene]\nmap = "z^2 + k z + w + c"\ncritical = 0\nparams = { k = "t/10", w = 0 }\n'
    opened(text=f'[video]\nsize = "160x90"\n{scene}[[key]]\nat = 4\n')
    go_to(page, 2)
    enter(page, "params.w", "0.2 + 0.1i")
    page.wait_for_function(
        "() => document.querySelector('[aria-label=\"params.w, imaginary, slider\"]').value == 0.1"
    )
    field(page, "params.w, real, slider").fill("0.5")
    press(page, button)
    saved(page)
    film = animate.load(file)
    assert [film.at(t).params["k"] for t in (0, 1, 3)] == [0, 0.1, 0.3]
    assert film.at(2).params["w"] == 0.5 + 0.1j
    says(page, "#now-params", "k = 0.2, w = 0.5+0.1i")


def test_amber_values_come_back_at_undo_and_are_asked_about(page, start, opened):
    opened()
    go_to(page, 1)
    enter(page, "height", "8.77e-3")
    press(page, "Add key")
    page.get_by_label("key at 1 s").wait_for()
    page.reload()
    press(page, "Undo")
    page.get_by_label("key at 1 s").wait_for(state="detached")
    says(page, "#pending-text", "Not in the film yet: height")
    eventually(lambda: not start.document.unsaved and "8.77e-3" in str(start.document.unsaved_work))
    with page.expect_event("dialog") as asked:
        page.close(run_before_unload=True)
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()  # Chromium can crash if it is closed with the question open.


def test_none_after_a_stray_click_brings_the_view_back(page, opened):
    opened()
    page.keyboard.press("+")
    page.keyboard.press("Shift+ArrowLeft")
    before = settled(page)
    page.mouse.click(*spot(page, "#picture", 0.4))
    expect_value(page, "height", "3.2")
    press(page, "none for julia")
    assert np.array_equal(settled(page), before)


def test_a_panel_in_the_plane_of_c_chooses_the_julia_set_beside_it(page, file, opened):
    panels = '[[panel]]\njulia = "none"\ncenter = -1\nheight = 2\n[[panel]]\n'
    opened(text=f'[video]\nsize = "320x180"\n[scene]\njulia = 0\nheight = 5\n{panels}')
    page.mouse.click(*spot(page, "#picture", 0.25))
    saved(page)
    scene = animate.load(file).at(0)
    assert (scene.julia.real, scene.height) == (pytest.approx(-1, abs=0.1), 5)


def test_dragging_a_caption_keeps_its_times_and_a_labels_words_move_the_label(page, file, opened):
    opened(MARKS)
    drag(page, handle(page, "caption's position")[0], spot(page, "#picture", 0.7, 0.3))
    page.wait_for_selector("#undo:enabled")
    settled(page)
    [(x, y)] = handle(page, "label's point")
    drag(page, (x, y), (x + 60, y))
    saved(page)
    film = animate.load(file)
    assert film.cues() == [(0, 2, "First"), (2, 4, "Second")]
    assert isinstance(written(file, "caption")[0]["position"], list)
    assert film.frame(0).marks[-1].point.real > -0.9
    assert film.at(0).center == 0


def test_a_label_cannot_be_dragged_out_of_its_panel(page, file, opened):
    opened("[[panel]]\nname = 'a'\n[[panel]]\n[[label]]\ntext = 'Here'\npoint = 0\npanel = 'a'\n")
    [dot] = handle(page, "label's point", "dot")
    drag(page, dot, spot(page, "#picture", 0.8))
    page.wait_for_selector("#undo:enabled")
    settled(page)
    [(x, _)] = handle(page, "label's point", "dot")
    assert dot[0] + 50 < x < spot(page, "#picture", 0.5)[0]


def test_a_table_keeps_its_bars_and_a_field_shows_all_its_value(page, file, opened):
    opened(
        "[[table]]\nrows = [['$|z|$', 'b'], ['', '$\\|w\\|$']]\n[[table]]\nat = 3\nrows = [['a | b', 'c']]\n"
    )
    for at, old in (0, "| b"), (3, '"c"'):
        page.get_by_label(f"table at {at} s").click()
        field(page, "rows").fill(field(page, "rows").input_value().replace(old, old.upper()))
    saved(page)
    assert [each["rows"] for each in written(file, "table")] == [
        [["$|z|$", "B"], ["", r"$\|w\|$"]],
        [["a | b", "C"]],
    ]
    for name, text in ("height", "8.77e-13"), ("center", "0." + "1234567890" * 9 + "+1i"):
        field(page, name).fill(text)
        assert field(page, name).evaluate(
            "(e) => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight"
        )


def test_a_picture_that_changes_on_disk_changes_in_the_page_which_it_can_fill(page, file, opened):
    Image.new("RGB", (16, 9), "red").save(logo := file.with_name("logo.png"))
    opened('[[image]]\nfile = "logo.png"\n')
    assert tuple(on_screen(page)[90, 160]) == (255, 0, 0)
    Image.new("RGB", (16, 9), "blue").save(logo)
    eventually(lambda: tuple(on_screen(page)[90, 160]) == (0, 0, 255))

    place = page.locator("#picture").bounding_box()
    page.keyboard.press("f")
    page.wait_for_function("() => document.getElementById('picture').clientWidth >= innerWidth - 1")
    page.keyboard.press("Escape")
    eventually(lambda: page.locator("#picture").bounding_box() == place)


def test_the_ruler_shows_births_and_the_page_says_where_the_film_has_ended(page, file, opened):
    opened(
        text='video.size = "160x90"\n[scene]\nalpha = -4.5\nconjugate = true\n[[key]]\nat = 4\nalpha = -7.5'
    )
    births = animate.theory.births(animate.load(file))
    assert page.locator("#births span").count() == len(births) > 0
    page.keyboard.press("]")
    assert (page.inner_text("#time"), page.is_hidden("#beyond")) == (f"{births[0].t:.2f}", True)
    go_to(page, 6)
    assert page.is_visible("#beyond")


def test_each_render_plays_as_itself_shows_its_warnings_and_leaves_the_keyboard_alone(page, opened):
    opened(text='[video]\nsize = "160x90"\nfps = 5\nduration = 1\n[scene]\nalpha = 0.5\niterations = 20\n')
    for seconds in (1, 2):
        enter(page, "duration", str(seconds))
        press(page, "Render")
        page.wait_for_selector("#progress")
        field(page, "title").fill("Still")
        page.wait_for_selector("#rendered", timeout=300_000)
        page.keyboard.type(" typing")
        expect_value(page, "title", "Still typing")
        says(page, "#rendered-warnings", "alpha is between 0 and 1")
        press(page, "Watch")
        page.wait_for_function("() => document.querySelector('#result video')?.duration")
        assert page.evaluate("document.querySelector('#result video').duration") == pytest.approx(
            seconds + 0.2
        )
        press(page, "Close")
