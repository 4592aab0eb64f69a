"""The README and the gallery page: their examples run, and their links lead somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import animate
from animate.cli import main
from animate.timeline import parse, vet

ROOT = Path(__file__).resolve().parents[1]
GALLERY = (ROOT / "docs" / "gallery.md").read_text(encoding="utf-8")
FIGURES = re.findall(r"`petalreel (still [^`]+)`", GALLERY)


@pytest.mark.slow
@pytest.mark.every_version
@pytest.mark.parametrize("path", sorted(ROOT.glob("timelines/*.toml")), ids=lambda path: path.stem)
def test_every_shipped_film_is_sound_moves_and_is_in_the_gallery(path):
    timeline = animate.load(path)
    vet(timeline)
    assert len({timeline.at(timeline.duration * k / 7) for k in range(7)}) > 2
    assert f"timelines/{path.name}" in GALLERY


@pytest.mark.slow
@pytest.mark.every_version
@pytest.mark.parametrize("command", FIGURES)
def test_each_figure_has_a_sound_command(command, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main(["check", *shlex.split(command)[1:]]) == 0


@pytest.mark.slow
@pytest.mark.parametrize("command", FIGURES)
def test_each_figure_is_drawn_by_its_command(command, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert main([*shlex.split(command), "--size", "192x108", "-o", str(tmp_path / "figure.png")]) == 0
    assert np.asarray(Image.open(tmp_path / "figure.png")).std() > 10


def test_the_table_of_periods_is_what_its_command_measures(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    [command] = re.findall(r"^petalreel (still .*) -o periods.npz", GALLERY, re.MULTILINE)
    [table] = re.findall(r"\[that table\]\((.*?)\)", GALLERY)
    assert main([*shlex.split(command), "-o", str(tmp_path / "periods.npz")]) == 0
    shown, measured = np.loadtxt(ROOT / "docs" / table), np.load(tmp_path / "periods.npz")["period"]
    # Rounding decides whether a slow cycle is found in time, but never which period it has.
    both = (shown > 0) & (measured > 0)
    assert (shown == measured)[both].all() and (shown == measured).mean() > 0.99


def test_the_brackets_on_the_diagram_span_the_gaps_of_the_cycle():
    text = (ROOT / "timelines/papers/d-gaps.toml").read_text(encoding="utf-8")
    ends = [float(end) for pair in re.findall(r"M0 (\S+?)H0.12V(\S+?)H0", text) for end in pair]
    cycle = animate.theory.bifurcation(parse(text).at(0).center.real, settle=0, keep=16)
    assert ends == pytest.approx(np.sort(cycle)[4:8], abs=1e-4)


def test_the_cascade_film_shows_the_ratios_that_theory_finds():
    tables = tomllib.loads((ROOT / "timelines/cascade.toml").read_text(encoding="utf-8"))["table"]
    rows = [[row.period, round(row.delta, 3)] for row in animate.theory.cascade(2, 6)[2:]]
    assert [table["rows"][1:] for table in tables] == [rows[: k + 1] for k in range(5)]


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
