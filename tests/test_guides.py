"""The manual's guides, followed from top to bottom with small frames, and its list of what is public."""

import re
import shlex
from pathlib import Path

import pytest
from browsers import need_extra
from films import pictures

import animate
from animate.cli import _parser, main
from animate.timeline import parse

DOCS = Path(__file__).parents[1] / "docs"
SMALL = ["--size", "96x54", "--fps", "2", "--quiet"]


def follow(page, timeline, shrunk):
    """Add each TOML block of a guide to `timeline`, and run each command as `shrunk` rewrites it."""
    timeline.touch()
    guide = (DOCS / page).read_text(encoding="utf-8")
    for language, block in re.findall(r"```(toml|sh)\n(.*?)```", guide, re.DOTALL):
        if language == "toml":
            timeline.write_text(timeline.read_text(encoding="utf-8") + block, encoding="utf-8")
            assert main(["check", timeline.name]) == 0
        for _, *words in map(shlex.split, block.splitlines() if language == "sh" else []):
            assert main(shrunk(words)) == 0


def small(words):
    size = ["--size", "54x96"] * ("portrait" in words)
    return words + (SMALL + size) * (words[0] in ("render", "slides"))


def test_the_guide_to_talks_leads_from_an_empty_file_to_slides(folder, monkeypatch, capsys):
    pptx = need_extra("pptx", "slides")
    need_extra("aiohttp", "preview")
    previewed = []

    async def serve_briefly(path, listener):
        listener.close()
        previewed.append(parse(path.read_text()).at(0))

    monkeypatch.setattr("animate.preview.server.serve", serve_briefly)
    monkeypatch.setattr("webbrowser.open", lambda address: None)
    follow("tutorial.md", folder / "talk.toml", small)

    assert "warning" not in capsys.readouterr().err
    assert previewed == [animate.Scene()]
    assert len(pictures("renders/talk.mp4", (96, 54))) == 27
    assert "A closer look" in Path("renders/talk.html").read_text(encoding="utf-8")
    first, _, _, _ = pptx.Presentation("talk.pptx").slides
    assert first.notes_slide.notes_text_frame.text == "Ask where the new one will come from."
    assert Path("talk.pdf").is_file() and Path("lecture.toml").is_file()


@pytest.mark.slow
def test_the_guide_to_evolution_videos_leads_to_a_film_and_its_upright_cut(folder):
    follow("evolution.md", folder / "growth.toml", small)
    film = animate.load("growth.toml")
    births = animate.theory.births(film)
    assert len(births) == 2 and births[0].t > film.voices[0].end
    assert len(pictures("renders/growth.mp4", (96, 54))) == len(pictures("upright.mp4", (54, 96))) > 30
    assert "6 petals" in Path("renders/growth.vtt").read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_guide_to_figures_leads_to_a_pdf_that_gives_its_timeline_back(folder):
    follow(
        "figures.md", folder / "ranges.toml", lambda words: words + ["--dpi", "40"] * (words[0] == "still")
    )
    assert animate.load("figure.toml").at(0) == animate.load("ranges.toml").at(0)


def test_every_command_flag_and_public_name_is_in_the_manual():
    manual = "".join(
        page.read_text(encoding="utf-8") for page in [DOCS.parent / "README.md", *DOCS.glob("*.md")]
    )
    commands = _parser()._subparsers._group_actions[0].choices
    flags = {
        flag for each in commands.values() for action in each._actions[1:] for flag in action.option_strings
    }
    assert [name for name in commands if f"petalreel {name}" not in manual] == []
    assert [flag for flag in flags if not re.search(rf"[` ]{flag}[`\s]", manual)] == []
    reference = (DOCS / "python.md").read_text(encoding="utf-8")
    assert [name for name in animate.__all__ if f"`{name}" not in reference] == []
