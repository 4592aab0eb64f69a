"""Freeze what a release does, as the yardstick for later ones. Run it with that release's own code:

    PYTHONPATH=RELEASE python tests/promises/record.py RELEASE

RELEASE is a checkout of the release. What it has written to `released/COMMIT/` is never edited or
recorded again to make a test pass.
"""

import contextlib
import io
import json
import math
import os
import re
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import animate
from animate.cli import main

RELEASED = Path(__file__).resolve().with_name("released")
KINDS = {
    "render": ("mp4", "webm", "mov", "gif"),
    "still": ("png", "jpg", "npz"),
    "slides": ("html", "pptx", "pdf"),
}
PARAMETERS = (
    *("alpha", "phi", "branch", "conjugate", "c_power", "julia", "method", "escape_radius", "iterations"),
    *("max_period", "center", "height", "rotation", "palette", "map", "params", "critical", "palette_scale"),
    *("palette_offset", "shading", "light", "dim"),
)
EMBEDDED = r"""# A comment with signs that containers escape: = ; \ </script> --> & "
title = "α < 0 & “petals”"

[video]
size = "16x16"
fps = 2
samples = 1
readout = false

[scene]
alpha = "2 + t"  # moves by itself

[[key]]
at = 0.5
center = "-0.75+0.1i"

[[chapter]]
at = 0
title = "One; two = three"
notes = '''Ask about $\bar z$.
Then wait.'''
"""
CHECKED = """video = {fps = 1}
scene = {alpha = [3, 2], julia = "i", palette = "paper"}
key = [{at = 2, palette = ["red", "#00f"], center = [1, 2]}, {at = 3, julia = "none"}]
chapter = [{at = 1, title = "Later"}]
"""


def plain(value):
    """`value` in JSON's types."""
    if isinstance(value, dict):
        return {name: plain(entry) for name, entry in value.items()}
    if hasattr(value, "stops"):
        return list(value.stops)
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, tuple | list):
        return [plain(entry) for entry in value]
    if hasattr(value, "amount"):
        return [plain(value.start), plain(value.end), value.amount]
    return value


def describe(timeline, times):
    """What the public interface says of a timeline. A parameter that never moves is listed once."""
    video, frames, scenes = timeline.video, timeline.times(), [timeline.at(t) for t in times]
    columns = {name: [getattr(scene, name) for scene in scenes] for name in PARAMETERS}
    facts = {
        "title": timeline.title,
        "duration": timeline.duration,
        "key_times": list(timeline.key_times),
        "frames": [len(frames), frames[-1]],
        "video": [
            video.size,
            str(video.fps),
            video.samples,
            video.loop,
            video.shutter,
            video.readout,
            video.fade,
        ],
        "chapters": [[each.at, each.title, each.notes, each.loop] for each in timeline.chapters],
        "cues": [cue[:2] for cue in timeline.cues()],
        **{name: column if len(set(column)) > 1 else column[:1] for name, column in columns.items()},
    }
    # At its keys, a deep zoom's centre has more digits than a float.
    centres = (timeline.at(t).center for t in (0, *timeline.key_times))
    facts["digits"] = sorted({centre.written() for centre in centres if hasattr(centre, "written")})
    return {name: plain(fact) for name, fact in facts.items()}


def differences(released, now, place=""):
    """Where `now` differs from `released`, beyond added keys and the rounding of another maths library."""
    if isinstance(released, dict) and isinstance(now, dict):
        pairs = [(key, value, now.get(key, "<missing>")) for key, value in released.items()]
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        pairs = zip(range(len(now)), released, now, strict=True)
    elif isinstance(released, float) and isinstance(now, float | int):
        close = math.isclose(released, now, rel_tol=1e-13, abs_tol=1e-15)
        return [] if close else [f"{place}: {released} became {now}"]
    else:
        same = released == now and isinstance(released, bool) == isinstance(now, bool)
        return [] if same else [f"{place}: {released!r} became {now!r}"]
    return [line for key, before, after in pairs for line in differences(before, after, f"{place}/{key}")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def write_json(name, entries):
    lines = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
    write(name, "{\n" + ",\n".join(lines) + "\n}\n")


def printed(*words):
    with contextlib.redirect_stdout(io.StringIO()) as out:
        assert main([str(word) for word in words]) == 0
    return out.getvalue()


def record_timelines(release):
    for path in release.glob("timelines/**/*.toml"):
        write(Path("shipped", path.relative_to(release / "timelines")), path.read_text(encoding="utf-8"))
    for page in (release / "README.md", *release.glob("docs/*.md")):
        texts = blocks(page, "toml")
        # A guide builds one file, block by block.
        is_guide = page.stem in ("tutorial", "evolution")
        for number, text in enumerate(["\n".join(texts)] if is_guide else texts, 1):
            write(f"manual/{page.stem.lower()}-{number}.toml", text)
    values = {}
    for path in sorted([*Path().glob("shipped/**/*.toml"), *Path().glob("manual/*.toml")]):
        timeline = animate.load(path)
        ends = sorted({0, *timeline.key_times, timeline.duration})
        within = [round(a + share * (b - a), 3) for a, b in pairwise(ends) for share in (0.23, 0.81)]
        times = sorted({*ends, *within})
        values[path.as_posix()] = {"times": times, **describe(timeline, times)}
    write_json("values.json", values)


def record_manual(release):
    for page in ("python", "rendering", "theory"):
        # The guide to scripts, in a release that has one, leads up to the examples of the Python page.
        guides = release.glob("docs/scripting.md") if page == "python" else []
        sources = [*guides, release / f"docs/{page}.md"]
        write(
            f"manual/{page}.txt", "\n".join(code for source in sources for code in blocks(source, "python"))
        )
    pages = [release / f"docs/{page}.md" for page in ("tutorial", "timelines", "rendering", "slides")]
    lines = [line for page in pages for block in blocks(page, "sh") for line in block.splitlines()]
    commands = dict.fromkeys(line.partition(" #")[0].strip() for line in lines)
    write("manual/commands.txt", "\n".join(commands) + "\n")
    write("manual/cascade.txt", "".join(blocks(release / "docs/theory.md", "console")))


def record_flags():
    """For each command, its flags, each with its choices or else whether it takes a value."""
    from animate.cli import _parser

    commands = _parser()._subparsers._group_actions[0].choices
    write_json(
        "flags.json",
        {
            name: {
                flag: list(action.choices) if action.choices else action.nargs != 0
                for action in command._actions[1:]
                for flag in action.option_strings
            }
            for name, command in commands.items()
        },
    )


def record_outputs():
    write("outputs/source.toml", EMBEDDED)
    source = Path("outputs/source.toml")
    for command, kinds in KINDS.items():
        for kind in kinds:
            printed(command, source, "-o", source.with_name(f"film.{kind}"))
    printed("sheet", source, "-o", source.with_name("sheet.png"))
    write("check.toml", CHECKED)
    write("check.json", printed("check", "check.toml", "--json"))


if __name__ == "__main__":
    release = Path(sys.argv[1]).resolve()
    assert release in Path(animate.__file__).parents, "Put the release first on PYTHONPATH."
    commit = subprocess.check_output(["git", "-C", release, "rev-parse", "--short=7", "HEAD"], text=True)
    (RELEASED / commit.strip()).mkdir()
    os.chdir(RELEASED / commit.strip())
    record_timelines(release)
    record_manual(release)
    record_flags()
    record_outputs()
