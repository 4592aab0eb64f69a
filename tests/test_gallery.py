"""The README and the gallery page: their examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import animate
from animate.cli import main
from animate.timeline import parse, vet

ROOT = Path(__file__).resolve().parents[1]
GALLERY = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("path", sorted(ROOT.glob("timelines/*.toml")), ids=lambda path: path.stem)
def test_every_shipped_film_is_sound_moves_and_is_in_the_gallery(path):
    timeline = animate.load(path)
    vet(timeline)
    assert len({timeline.at(timeline.duration * k / 7) for k in range(7)}) > 2
    assert f"timelines/{path.name}" in GALLERY


@pytest.mark.parametrize("command", re.findall(r"`petalreel (still [^`]+)`", GALLERY))
def test_each_figure_is_drawn_by_its_command(command, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main([*shlex.split(command), "--size", "192x108", "-o", str(tmp_path / "figure.png")]) == 0
    assert np.asarray(Image.open(tmp_path / "figure.png")).std() > 10


def test_the_readme_timeline_grows_a_petal():
    [text] = re.findall(r"```toml\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.DOTALL)
    timeline = parse(text, "readme")
    assert [animate.theory.symmetry(timeline.at(t)).order for t in (0, timeline.duration)] == [4, 5]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links_lead_to_files_and_headings(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
