import json
import subprocess
import sys
import tomllib
from pathlib import Path

import jsonschema
import numpy as np
import pytest

from animate import Timeline, load
from animate.cli import main
from animate.cli.new import shipped
from animate.files import Guard
from animate.film import stills
from animate.timeline import embedded_text

SAMPLE = Path(__file__).with_name("format_1.toml")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main([str(word) for word in words]), *capsys.readouterr())


def test_check_summarises(run):
    Timeline(title="Hi", phi="pi/2").chapter("Go").move(2, alpha=3, method="period").save("a.toml")
    status, out, err = run("check", "a.toml")
    assert (status, err) == (0, "")
    for part in (
        "Hi",
        "61 frames",
        "phi = pi/2",
        "0 to 2 s: alpha goes to 3",
        "2 s: method switches",
        "0 s: Go",
    ):
        assert part in out


def test_check_prints_every_frame(run):
    Timeline(center="1+2i").move(1, alpha=[4, 6], palette="day").save("a.toml")
    report = json.loads(run("check", "a.toml", "--json", "--set", "video.fps=2", "--set", "φ=1")[1])
    assert (report["duration"], report["fps"]) == (1, 2)
    assert [(frame["t"], frame["alpha"], frame["phi"], frame["center"]) for frame in report["frames"]] == [
        (0, 2, 1, [1, 2]),
        (0.5, [3, 4], [1, 1], [1, 2]),
        (1, [4, 6], [1, 1], [1, 2]),
    ]


def test_check_refuses_a_late_fault_before_printing(run):
    Path("a.toml").write_text('[scene]\nphi = "1/(t-1)"\n[[key]]\nat = 2')
    status, out, err = run("check", "a.toml", "--json")
    assert (status, out, err[:10]) == (2, "", "a.toml:2: ")


def test_the_readmes_film_is_checked_without_jax_and_without_a_warning():
    script = "import sys; from animate.cli import main; sys.exit(main(sys.argv[1:]) or 'jax' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script, "check", shipped()["satellites"]], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")


def test_new_lists_copies_and_never_overwrites(run):
    assert load(shipped()["satellites"]).title in run("new")[1]
    assert run("new", "Satellites.toml") == (0, "satellites.toml\n", "")
    assert load("satellites.toml").to_toml() == load(shipped()["satellites"]).to_toml()
    Path("satellites.toml").write_text("mine")
    assert run("new", "satellites")[0] == 2
    assert Path("satellites.toml").read_text() == "mine"
    assert "Did you mean 'satellites'?" in run("new", "satelites")[2]


def test_new_recovers_the_timeline_of_a_still(run):
    stills.save_picture(np.zeros((2, 2, 3), np.uint8), Path("shot.png"), Guard(), embedded_text(load(SAMPLE)))
    assert run("new", "shot.png")[0] == 0
    assert Path("shot.toml").read_text(encoding="utf-8") == SAMPLE.read_text(encoding="utf-8")


def test_the_schema_takes_our_timelines_and_refuses_mistakes(run):
    schema = json.loads(run("schema")[1])
    jsonschema.Draft7Validator.check_schema(schema)
    validator = jsonschema.Draft7Validator(schema)
    for path in (SAMPLE, *shipped().values()):
        validator.validate(tomllib.loads(load(path).to_toml()))
    for text in (
        "scene.alhpa = 2",
        "scene.height = 0",
        "[[key]]",
        "video.samples = 999",
        "scene.method = 'x'",
    ):
        assert not validator.is_valid(tomllib.loads(text))
