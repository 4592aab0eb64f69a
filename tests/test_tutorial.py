"""The tutorial, followed from top to bottom with small frames."""

import re
import shlex
from pathlib import Path

import pytest
from browsers import need_extra
from films import pictures

import animate
from animate.cli import main
from animate.timeline import parse

DOCS = Path(__file__).parents[1] / "docs"
TUTORIAL = (DOCS / "tutorial.md").read_text(encoding="utf-8")
SMALL = ["--size", "96x54", "--fps", "2", "--quiet"]


def test_the_tutorial_leads_from_an_empty_file_to_slides(folder, monkeypatch):
    pptx = need_extra("pptx", "slides")
    need_extra("aiohttp", "preview")
    talk, previewed = folder / "talk.toml", []

    async def serve_briefly(path, listener):
        listener.close()
        previewed.append(parse(path.read_text()).at(0))

    monkeypatch.setattr("animate.preview.server.serve", serve_briefly)
    monkeypatch.setattr("webbrowser.open", lambda address: None)
    talk.touch()
    for language, block in re.findall(r"```(toml|sh)\n(.*?)```", TUTORIAL, re.DOTALL):
        if language == "toml":
            talk.write_text(talk.read_text(encoding="utf-8") + block, encoding="utf-8")
            assert main(["check", "talk.toml"]) == 0
        for _, *words in map(shlex.split, block.splitlines() if language == "sh" else []):
            assert main(words + SMALL * (words[0] in ("render", "slides"))) == 0

    assert previewed == [animate.Scene()]
    assert len(pictures("renders/talk.mp4", (96, 54))) == 17
    assert "A closer look" in Path("renders/talk.html").read_text(encoding="utf-8")
    first, _ = pptx.Presentation("talk.pptx").slides
    assert first.notes_slide.notes_text_frame.text == "Ask where the new one will come from."
    assert Path("lecture.toml").is_file()


@pytest.mark.parametrize("page", ["tutorial.md", "preview.md"])
def test_links_lead_to_pages(page):
    names = re.findall(r"\]\(([\w-]+\.md)", (DOCS / page).read_text(encoding="utf-8"))
    assert names
    assert [name for name in names if not (DOCS / name).is_file()] == []
