"""Programs and commands written against the manual of each release keep working."""

import argparse
import doctest
import json
import shlex
import shutil
from pathlib import Path

import pytest
from browsers import need_extra
from promises.record import RELEASED, differences

import animate
from animate.cli import main

FIRST, SECOND = RELEASED / "e767f77", RELEASED / "6430648"
RELEASES = sorted(path.parent for path in RELEASED.glob("*/flags.json"))
FLAGS = {release: json.loads((release / "flags.json").read_text()) for release in RELEASES}
SHIPPED = sorted({path.stem for path in RELEASED.glob("*/shipped/*.toml")})
SMALL = ["--size", "96x54", "--fps", "0.5", "--samples", "1"]
FLAG_VALUES = {"--size": "720p", "--set": "alpha=-3", "--scheduler": "tcp://127.0.0.1:0", "--period": "3"}
OPERANDS = {"cascade": [], "schema": [], "cache": []}


@pytest.fixture(
    params=[
        pytest.param(each, marks=[pytest.mark.slow] * (each != SECOND), id=each.name) for each in RELEASES
    ]
)
def release(request):
    """The folder of a release. The latest one's programs are quick tests, and the others' are slow."""
    return request.param


def manual(release, name):
    return (release / f"manual/{name}.txt").read_text(encoding="utf-8")


def test_the_python_page(release, folder):
    exec(manual(release, "python"), {})
    assert Path("both.toml").is_file() and Path("talk.mp4").is_file()


def test_the_rendering_page(release, folder, capsys):
    exec(manual(release, "rendering").replace("320x180", "160x90"), {})
    assert capsys.readouterr().out.split() == [str(Path("renders/cubic.mp4")), "11", "11"]


def test_the_theory_page(release):
    examples = doctest.DocTestParser().get_doctest(manual(release, "theory"), {}, "theory", None, 0)
    failed, attempted = doctest.DocTestRunner().run(examples)
    assert (failed, attempted) == (0, manual(release, "theory").count(">>>"))


def test_keywords_and_members_that_the_manual_names_without_an_example(folder):
    opening = animate.Timeline(animate.Scene(alpha=3), title="T").key(2, start=1, ease="linear", alpha=4)
    timeline = opening.chapter("C", notes="N", loop=True, at=0).caption("Hi", seconds=1, at=0)
    timeline = timeline.panel(seconds=1, keys=[{"at": 3, "alpha": 5}]).with_video(fps=1).with_video(fps=None)
    timeline.save("t.toml")
    loaded = animate.load("t.toml")
    assert (loaded.name, loaded.at(1.5).alpha, loaded.video.fps) == ("t", 3.5, 30)
    assert (loaded.video.narration, loaded.video.font, len(loaded.times(start=1, stop=2))) == (None, None, 31)
    film = animate.render(
        "t.toml", "t.mp4", size=(160, 90), fps=1, samples=1, start=0, stop=1, fold=False, adaptive=False,
        precision="auto", device="cpu", workers=None, scheduler=None, quiet=True,
    )  # fmt: skip
    assert Path(film).is_file() and film.frames == 2
    with pytest.raises(ValueError) as caught:
        animate.load("absent.toml")
    assert caught.value.fault and caught.value.remedy and caught.value.place == "absent.toml"
    assert issubclass(animate.RenderError, RuntimeError)


def test_what_the_second_manual_names_without_an_example(folder):
    timeline = animate.Timeline(title="T").key(takes=1, name="end", alpha=3).show("axes", 1, at=0)
    timeline = timeline.with_video(size="64x48", fps=1, samples=1).hold(1, name="rest")
    assert (timeline.at("end + 1").alpha, timeline.at("0:01").alpha) == (3, 3)
    assert animate.still(timeline, at="end").shape == (48, 64, 3)
    found = animate.measure(animate.Scene(), size=(32, 18))
    assert found.smooth.shape == found.distance.shape == (18, 32)
    assert found.extent == pytest.approx((-32 / 9, 32 / 9, -2, 2))
    deck = animate.deck(timeline, "t.html", size="64x48", fps=1, samples=1, fold=False, quiet=True)
    assert Path(deck).is_file()


@pytest.mark.slow
@pytest.mark.parametrize("path", sorted(SECOND.glob("shipped/**/*.toml")), ids=lambda path: path.stem)
def test_every_released_timeline_is_drawn(path, folder):
    assert main(["still", str(path), "--size", "96x54", "--samples", "1", "-o", "a.png"]) == 0
    assert Path("a.png").is_file()


@pytest.mark.slow
@pytest.mark.parametrize("method", ["escape", "period", "basin", "lyapunov"])
def test_each_method_is_measured_under_its_name(method):
    scene = animate.Scene(alpha=-2, julia="bud(3)", method=method)
    values = getattr(animate.measure(scene, size=(32, 18), fold=False), method)
    assert values.shape == (18, 32) and values.any()
    assert animate.still(scene, size=(32, 18), fold=False).shape == (18, 32, 3)


def test_the_manuals_commands(release, folder, capsys):
    need_extra("pptx", "slides")
    shutil.copy(release / "manual/slides-1.toml", "talk.toml")
    for _, command, *words in map(shlex.split, manual(release, "commands").splitlines()):
        # The preview runs until it is stopped, and clearing would cost later tests their kernels.
        if command != "preview" and "--clear" not in words:
            draws = command in ("render", "still", "sheet", "slides")
            assert main([command, *words, *SMALL * draws]) == 0, words
    made = [Path("renders", name) for name in ("talk.mp4", "talk.html", "talk.png", "talk-sheet.png")]
    printed = capsys.readouterr().out.splitlines()
    for path in (*made, Path("talk.pptx"), Path("lecture.toml")):
        assert path.is_file() and str(path) in printed


def test_the_cascade_table(release, capsys):
    examples = [each.split("\n", 1) for each in manual(release, "cascade").split("$ petalreel ")[1:]]
    for command, table in examples:
        assert main(command.split()) == 0
        found, released = (
            [line.split() for line in text.splitlines()] for text in (capsys.readouterr().out, table)
        )
        if release == FIRST:  # Its gap ratios followed a rule that holds for bud 2 alone.
            found, released = ([row[:3] + row[4:] for row in rows] for rows in (found, released))
        assert found == released
    assert main([*examples[0][0].split(), "--json"]) == 0
    first = {"period": 3, "c": "-1.00000000000000", "word": "L", "delta": None, "gap_ratio": None}
    assert differences(first, json.loads(capsys.readouterr().out)["rows"][0]) == []


def test_check_json_keeps_its_keys_and_values(release, capsys):
    assert main(["check", str(release / "check.toml"), "--json"]) == 0
    released = json.loads((release / "check.json").read_text())
    assert differences(released, json.loads(capsys.readouterr().out)) == []


@pytest.mark.parametrize("command", FLAGS[SECOND])
def test_every_released_flag_parses(release, command, folder, monkeypatch):
    parse_args = argparse.ArgumentParser.parse_args

    def parse_and_stop(*arguments):
        parse_args(*arguments)
        raise SystemExit(99)

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    start = [command, *OPERANDS.get(command, ["absent.toml"])]
    assert (main(start), main([*start, "--no-such-flag"])) == (99, 2)
    for flag, takes in FLAGS[release][command].items():
        values = takes if isinstance(takes, list) else [FLAG_VALUES.get(flag, "1")]
        for words in [[flag, value] for value in values] if takes else [[flag]]:
            assert main([*start, *words]) == 99, words


@pytest.mark.parametrize("name", SHIPPED)
def test_every_released_example_can_be_copied(name, folder):
    assert main(["new", name]) == 0
    assert len(animate.load(f"{name}.toml").times()) > 1


@pytest.mark.slow
@pytest.mark.parametrize("name", SHIPPED)
def test_every_released_example_gives_a_film(name, folder):
    assert main(["new", name]) == 0
    assert main(["render", f"{name}.toml", *SMALL, "--to", "2"]) == 0
    assert Path(f"renders/{name}-part.mp4").is_file()
