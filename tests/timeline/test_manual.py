"""The manual's tables are those of the declarations, and its examples run."""

import math
import re
from pathlib import Path

import pytest

from animate import limits
from animate.colour.palettes import PALETTES
from animate.model.parameters import PARAMETERS
from animate.model.settings import NAMED_SIZES
from animate.overlay import check_film
from animate.parsing.expression import CONSTANTS, FUNCTIONS
from animate.parsing.kinds import Number
from animate.timeline import parse, vet
from animate.timeline.easing import CURVES
from animate.timeline.format import BIFURCATION, CHAPTER, FILE, KEY, PANEL, VIDEO
from animate.timeline.marking import COMMON, MARKS
from animate.timeline.saving import toml_value
from animate.timeline.schema import json_value

DOCS = Path(__file__).parents[2] / "docs"
REFERENCE = (DOCS / "timelines.md").read_text(encoding="utf-8")
MARKS_PAGE = (DOCS / "marks.md").read_text(encoding="utf-8")
GRAPHS = (DOCS / "graphs.md").read_text(encoding="utf-8")
SCRIPTING = (DOCS / "scripting.md").read_text(encoding="utf-8")
PICTURES = (DOCS / "pictures.md").read_text(encoding="utf-8")
ZOOMS = (DOCS / "deep-zooms.md").read_text(encoding="utf-8")
MAPS = (DOCS / "maps.md").read_text(encoding="utf-8")
PYTHON = (DOCS / "python.md").read_text(encoding="utf-8")


def table(heads, rows):
    head, *body = (f"| {' | '.join(cells)} |" for cells in (heads, *rows))
    return "\n".join([head, "|---" * len(heads) + "|", *body])


def row(setting):
    if setting.default in (None, ""):
        default = "required" if setting.required else "none"
    else:
        angles = {-math.pi: "-pi", 3 * math.pi / 4: "3pi/4"}
        default = f"`{toml_value(angles.get(setting.default) or json_value(setting.default))}`"
    return f"`{setting.name}`", default, setting.help


def settings(declared, but=()):
    own = [setting for setting in declared.settings if setting.name not in PARAMETERS and setting not in but]
    return table(("Setting", "Default", "Meaning"), map(row, own))


def listed(names):
    return ", ".join(f"`{name}`" for name in names)


def bounds(name):
    kind = PARAMETERS[name].kind
    return f"`{name}`", str(getattr(kind, "entry", kind))


DECLARED = {
    "FILE": settings(FILE),
    "VIDEO": settings(VIDEO),
    "KEY": settings(KEY),
    "CHAPTER": settings(CHAPTER),
    "PARAMETERS": table(
        ("Parameter", "Default", "Meaning", "Between keys"),
        [(*row(parameter), parameter.between) for parameter in PARAMETERS.values()],
    ),
    "CONSTANTS": listed(CONSTANTS),
    "FUNCTIONS": listed(FUNCTIONS),
    "SIZES": listed(NAMED_SIZES),
    "LIMITS": table(
        ("What", "Limit"),
        [
            ("File", f"{limits.FILE_BYTES:,} bytes"),
            ("Keys, chapters, or tables of one mark", f"{limits.KEYS:,}"),
            ("Panel tables, or bifurcation diagrams", f"{limits.PANEL_TABLES:,}"),
            ("On show at once", f"{limits.MARKS} marks, {limits.PANELS} panels and diagrams"),
            ("Caption, heading or label", f"{limits.CAPTION_LENGTH:,} characters"),
            ("Expression", f"{limits.EXPRESSION_LENGTH:,} characters, {limits.EXPRESSION_DEPTH} levels deep"),
            ("Text", f"{limits.TEXT_LENGTH:,} characters"),
            ("Frame", f"{limits.FRAME_SIDE:,} pixels a side, {limits.FRAME_PIXELS:,} in all"),
            ("Film", f"{limits.FRAMES:,} frames, {limits.SECONDS:,} seconds, {limits.FPS} frames a second"),
            ("Samples in a pixel", f"{limits.SAMPLES}"),
            ("Maps", f"{limits.MAPS}"),
            ("Colours in a palette", f"{limits.COLOURS}"),
            *map(bounds, ["alpha", "c_power", "escape_radius", "iterations", "max_period", "height"]),
        ],
    ),
}


SHARED = (*COMMON, MARKS["caption"].setting("plate"))
TIMING = [setting for setting in COMMON if setting.name in ("at", "until", "lasts")]


def options(declared):
    def worded(setting):
        default = row(setting)[1]
        return f"`{setting.name}`" + (
            "" if default in ("none", "`[]`", "`false`", "`1.0`") else f" ({default})"
        )

    return ", ".join(worded(setting) for setting in declared.settings if setting not in SHARED)


OPTIONS = {(s.name, s.help): s for t in MARKS.values() for s in t.settings if s not in SHARED}.values()


def bounded(setting):
    is_bounded = setting.name in ("up_to", "steps", "size", "width") and isinstance(setting.kind, Number)
    return setting.help + f" It is {setting.kind}." * is_bounded


OF_MARKS = {
    "COMMON": table(("Setting", "Default", "Meaning"), map(row, SHARED)),
    "MARKS": table(
        ("Table", "Shows", "Settings"), [(f"`{t.header}`", t.help, options(t)) for t in MARKS.values()]
    ),
    "OPTIONS": table(
        ("Setting", "Meaning"),
        [(f"`{setting.name}`", bounded(setting)) for setting in sorted(OPTIONS, key=lambda s: s.name)],
    ),
    "PANEL": settings(PANEL, but=TIMING),
    "BIFURCATION": settings(BIFURCATION, but=TIMING),
}


def examples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)


@pytest.mark.parametrize("part", DECLARED)
def test_the_reference_follows_the_declarations(part):
    assert DECLARED[part] in REFERENCE, f"docs/timelines.md should hold:\n{DECLARED[part]}"


@pytest.mark.parametrize("part", OF_MARKS)
def test_the_page_on_marks_follows_the_declarations(part):
    assert OF_MARKS[part] in MARKS_PAGE, f"docs/marks.md should hold:\n{OF_MARKS[part]}"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", examples(MARKS_PAGE + GRAPHS, "toml"), ids=lambda text: text[:20])
def test_examples_of_marks_show_more_than_their_scenes(text):
    timeline = parse(text).with_video(fps=4, readout=False)
    vet(timeline)
    frames = [timeline.frame(t) for t in timeline.times()]
    check_film(frames)
    assert any(frame.marks or frame.grid or frame.dissolves for frame in frames)


def test_every_palette_is_named():
    assert listed(PALETTES) in PICTURES


def test_every_easing_is_described():
    assert all(f'| `"{name}"` |' in REFERENCE for name in CURVES)


@pytest.mark.parametrize("text", examples(REFERENCE + ZOOMS + MAPS, "toml"), ids=lambda text: text[:20])
def test_timeline_examples_are_films(text):
    timeline = parse(text)
    vet(timeline)
    assert timeline.at(0) != timeline.at(timeline.duration)


@pytest.mark.parametrize("drawing", [False, True], ids=["timelines", "drawing"])
def test_python_examples_run(tmp_path, monkeypatch, drawing):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code in examples(SCRIPTING + PYTHON, "python"):
        if drawing or "animate.render" not in code:
            exec(code, names)
    assert {"both.toml", *["talk.mp4"] * drawing} <= {path.name for path in tmp_path.iterdir()}
