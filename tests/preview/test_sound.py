"""The editor's sound: the waveform, playing in step, and dragging a voice."""

import base64
import wave

import numpy as np
import pytest
from browsers import need_extra
from editor_page import drag, saved, says, settled, spot

need_extra("aiohttp", "preview")

import animate  # noqa: E402
from animate.preview.sound import waveform  # noqa: E402

VOICES = """
[[voice]]
name = "first"
file = "tone.wav"
at = 1

[[voice]]
file = "tone.wav"
"""


def write_wave(path, samples, channels=1):
    with wave.open(str(path), "wb") as sound:
        sound.setparams((channels, 2, 48_000, 0, "NONE", ""))
        sound.writeframes(np.asarray(samples, "<i2").tobytes())


def test_the_waveform_has_each_peak_at_its_time(tmp_path):
    samples = np.zeros((48_000 * 6 + 100, 2))
    samples[24_000, 1], samples[-1, 0] = -32768, 16384
    write_wave(tmp_path / "mix.wav", samples, channels=2)
    found = waveform(tmp_path / "mix.wav")
    peaks = np.frombuffer(base64.b64decode(found["peaks"]), np.uint8)
    assert {index / found["rate"]: peaks[index] for index in peaks.nonzero()[0]} == {0.5: 255, 6: 128}


def loud_span(page):
    """The first and the last second at which the lane shows sound."""
    script = """async () => {
        const { state } = await import("./state.js");
        const canvas = document.getElementById("waveform");
        const row = canvas.getContext("2d").getImageData(0, canvas.height * 0.4, canvas.width, 1).data;
        const loud = [...Array(canvas.width).keys()].filter((x) => row[4 * x + 3]);
        return [loud[0], loud.at(-1)].map((x) => (x * state.axis.span) / canvas.width);
    }"""
    return page.evaluate(script)


@pytest.mark.slow
def test_the_sound_leads_the_picture_and_a_voice_is_dragged(page, file, start):
    write_wave(file.with_name("tone.wav"), 9000 * np.sin(np.arange(48_000) / 20))
    file.write_text(file.read_text() + VOICES)
    address = start()
    page.goto(address)
    settled(page)
    page.wait_for_function("() => document.getElementById('audio').readyState === 4")
    assert page.locator("#voices button").all_inner_texts() == ["first", "tone.wav"]
    (_, last), heard = animate.load(file).voices, page.get_attribute("#audio", "src")
    assert loud_span(page) == pytest.approx([1, last.end], abs=0.05)
    assert page.request.get(f"{address.partition('#')[0]}{heard.partition('?')[0]}").status == 403

    # Were the picture on a clock of its own, it would not follow a leap of the sound.
    page.keyboard.press("Space")
    page.wait_for_function("() => document.getElementById('audio').currentTime > 0")
    page.evaluate(
        "Object.assign(document.getElementById('audio'), { playbackRate: 0, currentTime: 2.5 }) && 0"
    )
    says(page, "#time", "2.50")
    page.keyboard.press("Space")
    assert page.evaluate("document.getElementById('audio').paused") and page.inner_text("#time") == "2.50"

    drag(page, spot(page, "#sound .plot", 0.15), spot(page, "#sound .plot", 0.1))
    page.wait_for_selector(f'#audio:not([src="{heard}"])', state="attached")
    assert loud_span(page) == pytest.approx([0.5, last.end - 0.5], abs=0.05)
    saved(page)
    assert file.read_text().endswith(VOICES.replace("at = 1", "at = 0.5"))


@pytest.mark.slow
def test_a_voice_is_added_by_one_click_after_typing(page, file, start):
    write_wave(file.with_name("tone.wav"), np.zeros(4800))
    page.goto(start())
    settled(page)
    page.get_by_label("Add mark").select_option("voice")
    page.get_by_label("file", exact=True).fill("tone.wav")
    page.click("#add-draft", delay=100)
    says(page, "#voices button", "tone.wav")
