"""Timelines stored by each release, also inside its outputs, open whole with the same values and times."""

import json
import tomllib
from pathlib import Path

import pytest
from promises.record import RELEASED, describe, differences

import animate
from animate.cli import main

VALUES = {
    f"{path.parent.name}/{name}": values
    for path in sorted(RELEASED.glob("*/values.json"))
    for name, values in json.loads(path.read_text(encoding="utf-8")).items()
}
OUTPUTS = sorted(path for path in RELEASED.glob("*/outputs/*") if path.suffix != ".toml")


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


@pytest.mark.parametrize("output", OUTPUTS, ids=lambda path: f"{path.parts[-3]}/{path.name}")
def test_the_timeline_in_a_released_output_is_recovered_whole(output, folder):
    assert main(["new", str(output)]) == 0
    source = output.with_name("source.toml")
    assert Path(f"{output.stem}.toml").read_text(encoding="utf-8") == source.read_text(encoding="utf-8")


def test_the_comparison_sees_small_changes_and_allows_additions():
    released = {"a": [1.0, {"b": True}], "c": "x"}
    assert differences(released, {"a": [1.0, {"b": True, "new": 0}], "c": "x"}) == []
    assert len(differences(released, {"a": [1 + 1e-11, {"b": 1}]})) == 3
    assert len(differences(released, {"a": [1.0], "c": "y"})) == 2
