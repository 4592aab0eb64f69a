"""`petalreel present`: the frames of the live picture, the server's guards, and a talk in a real browser."""

import asyncio
import http.client
import os
import signal
import socket
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import pytest
from browsers import need_extra
from editor_page import drag, on_screen, spot
from films import PETALREEL

aiohttp = need_extra("aiohttp", "preview")

import animate  # noqa: E402
from animate.compose import Renderer  # noqa: E402
from animate.model.settings import RenderSettings  # noqa: E402
from animate.preview.presenting import TalkPosition, live_frame  # noqa: E402
from animate.preview.server import Listener, present  # noqa: E402
from animate.preview.warmup import _jobs  # noqa: E402
from animate.slides.deck import live_deck  # noqa: E402
from animate.slides.outline import outline  # noqa: E402
from animate.timeline import parse  # noqa: E402

SIZE = (320, 180)
TALK = """
[video]
size = "320x180"
fps = 4
samples = 1
readout = false
[scene]
alpha = 2
iterations = 60
dim = 0.5
[[key]]
at = 1
alpha = 3
[[key]]
takes = 0
alpha = 4
[[key]]
at = 2
[[caption]]
text = "Words"
[[chapter]]
at = 0
notes = "Private"
[[chapter]]
at = 1
"""


def live(text, changes, slide=0, words=False):
    film = parse(text)
    return live_frame(
        film, [each.clip for each in outline(film, Path())], TalkPosition(slide, 999, words), changes
    )


def test_the_live_picture_starts_as_the_slide_and_keeps_its_stop():
    assert live(TALK, {}, words=True) == outline(parse(TALK), Path())[0].last_frame
    turned = live(TALK, {"phi": 1}, words=True)
    assert (turned.scene.alpha, turned.scene.phi, turned.scene.dim, len(turned.marks)) == (3, 1, 0.5, 1)
    clean = live(TALK, {})
    assert (clean.scene.alpha, clean.scene.dim, clean.marks) == (3, 0, ())


def test_the_camera_and_the_times_of_births_stay_when_alpha_is_pinned():
    text = """scene = { alpha = -5, conjugate = true, height = "fit" }
        key = [{ at = 4, alpha = -7 }]
        chapter = [{ at = "birth(1)" }]"""
    before, after = live(text, {}).scene, live(text, {"alpha": -2.5}).scene
    assert (after.alpha, after.center, after.height) == (-2.5, before.center, before.height)


def test_a_mark_that_loses_its_meaning_goes_and_the_others_stay():
    text = """scene = { alpha = -5, conjugate = true }
        key = [{ at = 1 }]
        label = [{ point = "satellite(3)", text = "lost" }, { point = 0, text = "kept" }]"""
    assert len(live(text, {"alpha": -5.2}).marks) - len(live(text, {"alpha": 2}).marks) == 1
    assert [mark.point for mark in live(text, {"alpha": 2}).marks if mark.table == "label"] == [0]


def test_a_slider_overrules_the_panels_own_values():
    text = 'key = [{ at = 1 }]\npanel = [{ alpha = 5, each.branch = ["-pi", 0] }]'
    assert live(text, {}).scene.alpha == 5
    scenes = [each.scene for each in live(text, {"alpha": 5.5}).grid.frames]
    assert [(scene.alpha, scene.branch) for scene in scenes] == [(5.5, -np.pi), (5.5, 0)]


def test_a_talk_warms_the_kernels_of_the_questions_too():
    jobs = _jobs(parse("scene = { alpha = -5, iterations = 600 }"), is_talk=True)
    scenes = [work.args[-1] for job, work in jobs.items() if job.use == "pictures"]
    kinds = {(scene.alpha == -5, scene.phi == 0, scene.julia is None) for scene in scenes}
    assert kinds >= {(False, True, True), (True, False, True), (True, True, False), (False, True, False)}


@pytest.fixture
def address(serving):
    film, listener = parse(TALK), Listener(socket.create_server(("127.0.0.1", 0)))
    deck, slides = live_deck(film, quiet=True)
    serving(present(film, slides, deck, listener))
    yield listener.deck_address
    assert not list(Path().iterdir())


def answer(address, path, **headers):
    with closing(http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read()


def test_the_talk_needs_the_secret_and_takes_no_command(address):
    query = urlsplit(address).query
    assert b"Private" in answer(address, f"/talk?{query}")[1]
    assert [answer(address, path)[0] for path in ("/talk", "/talk?secret=0", "/live", "/")] == [403] * 3 + [
        404
    ]
    assert answer(address, f"/talk?{query}", Host="talks.example")[0] == 403
    assert answer(address, f"/live?{query}", Origin="http://talks.example")[0] == 403

    async def command():
        async with aiohttp.ClientSession() as web, web.ws_connect(address.replace("/talk", "/live")) as line:
            await line.send_json({"type": "command", "do": "render", "ending": ".mp4"})
            return [each.json()["type"] async for each in line], line.close_code

    kinds, code = asyncio.run(asyncio.wait_for(command(), 60))
    assert ("reply" in kinds, code) == (False, aiohttp.WSCloseCode.POLICY_VIOLATION)


def reach(page, state, is_live=False):
    page.wait_for_selector(f"body[data-state='{state}']" + (".live" if is_live else ":not(.live)"))


def shows(page, picture):
    """Wait until the live picture is finished, and check it."""
    page.frames[1].wait_for_selector(".drawn #picture[data-quality=settled]")
    assert np.array_equal(on_screen(page.frames[1]), picture)


def drawn(**parameters):
    return animate.still(animate.Scene(iterations=60, **parameters), size=SIZE, samples=1)


def type_alpha(page, text):
    page.frames[1].wait_for_selector("#alpha")
    page.keyboard.press("a")
    page.keyboard.type(f"{text}\n")


@pytest.mark.slow
def test_a_question_is_answered_and_clumsy_clicks_cost_nothing(page, address):
    page.goto(f"{address}#1")
    reach(page, "1 stopped")
    slide = Renderer(RenderSettings(SIZE, 1)).render(outline(parse(TALK), Path())[0].last_frame)
    page.keyboard.press("l")
    shows(page, slide)
    frame = page.frames[1]
    assert frame.locator("#picture").bounding_box()["height"] == pytest.approx(768, abs=1)

    page.mouse.dblclick(300, 300)
    page.mouse.click(300, 300, button="right")
    shows(page, slide)
    type_alpha(page, "2.5")
    shows(page, drawn(alpha=2.5))
    type_alpha(page, "banana")
    frame.locator("#trouble", has_text="banana").wait_for()
    shows(page, drawn(alpha=2.5))

    page.keyboard.press("j")
    page.mouse.click(*spot(frame, "#picture", 0.5))
    frame.wait_for_selector("body:not(.picking)")
    frame.wait_for_selector("#picture[data-quality=settled]")
    assert np.abs(on_screen(frame) - drawn(alpha=2.5, julia=0, height=3.2).astype(int)).mean() < 1
    page.keyboard.press("j")
    page.keyboard.press("-")
    page.keyboard.press("r")
    shows(page, slide)

    drag(page, (300, 300), (500, 400))
    frame.locator("#leave").dblclick()
    reach(page, "1 stopped")
    page.keyboard.press("l")
    shows(page, slide)
    # A clicker only leads back to the slide, also from within a field.
    page.keyboard.press("a")
    page.keyboard.press("PageDown")
    reach(page, "1 stopped")
    page.keyboard.press("PageDown")
    reach(page, "2 stopped")


@pytest.mark.slow
def test_the_speakers_window_drives_the_rooms_live_picture(page, address):
    page.goto(f"{address}#2")
    reach(page, "2 stopped")
    with page.expect_popup() as opening:
        page.keyboard.press("s")
    reach(speaker := opening.value, "2 stopped")
    speaker.keyboard.press("l")
    reach(speaker, "2 stopped", is_live=True)
    type_alpha(speaker, "2.5")
    page.frames[1].wait_for_selector("#alpha.changed")
    shows(page, drawn(alpha=2.5))
    speaker.keyboard.press("Escape")
    reach(page, "2 stopped")
    reach(speaker, "2 stopped")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_the_command_serves_until_ctrl_c_and_leaves_no_file(tmp_path):
    (tmp_path / "talk.toml").write_text(TALK, encoding="utf-8")
    command = [*PETALREEL, "present", "talk.toml", "--no-browser", "--quiet"]
    environment = os.environ | {"TMPDIR": str(tmp_path)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=tmp_path, env=environment) as talk:
        try:
            address = talk.stdout.readline().strip()
            assert answer(address, f"/talk?{urlsplit(address).query}")[0] == 200
            talk.send_signal(signal.SIGINT)
            assert talk.wait(60) == 130
        finally:
            talk.kill()
    assert [path.name for path in tmp_path.iterdir()] == ["talk.toml"]
