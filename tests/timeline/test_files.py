"""The files that a timeline names, and the forms of a palette."""

import json
import pickle
import tomllib
from pathlib import Path

import jsonschema
import pytest
from PIL import Image

from animate import InputError, Timeline, load
from animate.cli import main
from animate.timeline import embedded_text, parse
from animate.timeline.schema import json_schema

TEXT = """# A comment on "fire.map"
[scene]
palette = "fire.map"  # warm

[[key]]
at = 2
colours = 'more\\pack.ugr#Sea'

[[panel]]
at = 2
each.palette = ["fire.map", "day"]
"""
PACK = """Sky {
gradient:
  index=0 color=255
  index=200 color=65280
}
Sea {
gradient:
  index=0 color=16711680
  index=200 color=0
}
"""
FIRE = ("#000000", "#ff0000", "#ffff00")


@pytest.fixture
def talk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("talk/more").mkdir(parents=True)
    Path("talk/fire.map").write_text("0 0 0\n255 0 0\n255 255 0\n")
    Path("talk/more/pack.ugr").write_text(PACK)
    Path("talk/talk.toml").write_text(TEXT)
    return load("talk/talk.toml")


def test_palette_files_are_found_beside_the_timeline(talk):
    assert talk.at(0).palette.stops == FIRE
    assert (talk.at(2).palette.name, talk.at(2).palette.stops[0]) == ("Sea", "#0000ff")
    assert [frame.scene.palette for frame in talk.frame(3).grid.frames] == [talk.at(0).palette, "day"]
    assert talk.move(1, palette=Path("fire.map")).at(3).palette.stops == FIRE
    assert Timeline(palette="talk/fire.map").at(0).palette.stops == FIRE


def test_set_and_check(talk, capsys):
    assert main(["check", "talk/talk.toml"]) == 0
    assert "palette goes to Sea" in capsys.readouterr().out
    assert main(["check", "talk/talk.toml", "--json"]) == 0
    palettes = [frame["palette"] for frame in json.loads(capsys.readouterr().out)["frames"]]
    assert palettes[0] == palettes[30]["start"] == {"gradient": list(FIRE), "name": "fire"}
    assert main(["check", "talk/talk.toml", "--set", "palette=more/pack.ugr#Sky"]) == 0
    assert "palette = Sky" in capsys.readouterr().out


def test_a_bad_palette_file_gives_both_lines(talk):
    Path("talk/fire.map").write_text("0 0 0\n255 red 0\n")
    with pytest.raises(InputError, match=r"talk.toml:3: palette: fire.map:2: "):
        load("talk/talk.toml")
    with pytest.raises(InputError, match=r"timeline.toml:3: palette: fire.map: there is no such"):
        parse(TEXT)


def test_the_embedded_timeline_needs_no_palette_file(talk):
    Path("talk/fire.map").unlink()
    assert embedded_text(talk).startswith('# A comment on "fire.map"\n[scene]\npalette = { gradient')
    for film in (talk, talk.caption("fire.map"), pickle.loads(pickle.dumps(talk)), Timeline().hold(1) + talk):
        assert parse(embedded_text(film)) == film
    jsonschema.validate(tomllib.loads(embedded_text(talk.hold(1))), json_schema())


def test_a_text_that_reads_like_a_file_stays_as_it_is(talk):
    film = parse(f'{TEXT}[[caption]]\ntext = "fire.map"', "talk/talk.toml")
    assert parse(embedded_text(film)) == film


def test_saving_and_joining_keep_the_files(talk):
    talk.save("copies/copy.toml")
    assert load("copies/copy.toml") == talk
    assert 'palette = "../talk/fire.map"  # warm' in Path("copies/copy.toml").read_text()
    both = Timeline().hold(1) + talk
    assert 'palette = "talk/more/pack.ugr#Sea"' in both.to_toml()
    both.save("copies/both.toml")
    assert load("copies/both.toml") == both


def test_an_image_is_found_after_joining_and_saving(talk):
    Image.new("RGB", (4, 4), "red").save("talk/logo.png")
    film = talk.show("image", at=0, file="logo.png")
    (Timeline().with_video(fade=0).hold(1) + film).save("copies/both.toml")
    assert 'file = "../talk/logo.png"' in Path("copies/both.toml").read_text()
    assert load("copies/both.toml").frame(1.5).marks[-1] == film.frame(0.5).marks[-1]


def test_a_timeline_can_open_on_a_palette_that_is_fading(talk):
    for scene in (talk.at(1), Timeline().move(2, palette=["red", "blue"]).at(1)):
        film = Timeline(scene).move(2, palette="day")
        again = Timeline(film.at(1))
        assert (film.at(0), again.at(0)) == (scene, film.at(1))
        assert parse(again.to_toml()) == again
        jsonschema.validate(tomllib.loads(again.to_toml()), json_schema())
