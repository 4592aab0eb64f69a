"""Timelines stored by release e767f77, also inside its outputs, open whole with the same values and times."""

import json
import tomllib
from pathlib import Path

import pytest
from promises.record import KINDS, RELEASED, describe, differences

import animate
from animate.cli import main

VALUES = json.loads((RELEASED / "values.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", VALUES)
def test_a_released_timeline_has_its_values(name):
    times = VALUES[name]["times"]
    assert differences(VALUES[name], {"times": times, **describe(animate.load(RELEASED / name), times)}) == []


@pytest.mark.parametrize("name", VALUES)
def test_a_released_timeline_keeps_every_table_when_changed_and_saved(name):
    def table_counts(text):
        return {key: len(value) for key, value in tomllib.loads(text).items() if isinstance(value, list)}

    saved = animate.load(RELEASED / name).with_video(fps=7).to_toml()
    assert table_counts(saved) == table_counts((RELEASED / name).read_text(encoding="utf-8"))


@pytest.mark.parametrize("kind", [kind for kinds in KINDS.values() for kind in kinds])
def test_the_timeline_in_a_released_output_is_recovered_whole(kind, folder):
    assert main(["new", str(RELEASED / f"outputs/film.{kind}")]) == 0
    source = RELEASED / "outputs/source.toml"
    assert Path("film.toml").read_text(encoding="utf-8") == source.read_text(encoding="utf-8")


def test_the_comparison_sees_small_changes_and_allows_additions():
    released = {"a": [1.0, {"b": True}], "c": "x"}
    assert differences(released, {"a": [1.0, {"b": True, "new": 0}], "c": "x"}) == []
    assert len(differences(released, {"a": [1 + 1e-11, {"b": 1}]})) == 3
    assert len(differences(released, {"a": [1.0], "c": "y"})) == 2
