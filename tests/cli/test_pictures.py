"""The commands that draw: render, still and sheet; and cache."""

import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from films import SIZE, cached_segments, contents, saved, sweep
from PIL import Image

import animate
from animate.cli import main
from animate.film.metadata import recover


@pytest.fixture(autouse=True)
def timeline(folder):
    return animate.load(saved(sweep()))


def recovered(path):
    return animate.load(saved(recover(path), "recovered.toml"))


def test_render_prints_its_path_and_one_line_and_where_the_time_went_if_asked(capsys):
    assert main(["render", "sweep.toml", "--from", "0:01", "--to", "1.8s"]) == 0
    out, err = capsys.readouterr()
    assert out == f"{Path('renders/sweep-part.mp4')}\n"
    assert len(contents(out.strip())) == 5
    bar, summary = err.removesuffix("\n").rsplit("\n", 1)
    assert "5/5" in bar and re.fullmatch(r"5 frames in [0-9.]+ s: 5 drawn, 0 reused", summary)
    assert main(["render", "sweep.toml", "--verbose"]) == 0
    err = capsys.readouterr().err
    assert all(words in err for words in ("11 drawn", "waiting for the encoder", "joining"))
    assert main(["render", "sweep.toml", "--quiet", "--size", "64x48"]) == 0
    assert capsys.readouterr() == (out.replace("-part", ""), "")


def test_still_is_the_python_still(timeline, capsys):
    assert main(["still", "sweep.toml", "--at", "1"]) == 0
    assert capsys.readouterr().out == f"{Path('renders/sweep.png')}\n"
    assert np.array_equal(
        Image.open("renders/sweep.png"), animate.still(timeline.at(1), size=SIZE, samples=1)
    )


def test_npz_holds_the_measurements_under_the_methods_name():
    assert main(["still", "sweep.toml", "--set", "method=period", "-o", "a.npz"]) == 0
    expected = animate.measure(recovered("a.npz").at(0), size=SIZE).period
    with np.load("a.npz") as arrays:
        assert arrays["period"].shape == (36, 64)
        assert np.array_equal(arrays["period"], expected)


@pytest.mark.parametrize("out", ["a.png", "a.JPG"])
def test_flags_reach_the_picture_and_its_timeline(out):
    flags = ["--size", "33×21", "--fps", "29.97", "--samples", "2", "--shutter", "0.5", "--set", "α=−3"]
    assert main(["still", "sweep.toml", "-o", out, *flags]) == 0
    video = recovered(out).video
    assert (video.size, video.samples, video.shutter, round(video.fps)) == ((33, 21), 2, 0.5, 30)
    assert recovered(out).at(0).alpha == -3
    with Image.open(out) as image:
        assert image.size == (33, 21)


def test_a_time_after_the_end_gets_a_warning(capsys):
    assert main(["still", "sweep.toml", "--at", "99"]) == 0
    assert capsys.readouterr().err == "warning: --at: 99 s is after the timeline's end at 2 s\n"


def test_a_draft_keeps_the_frames_shape():
    saved('[video]\nsize = "400x3200"\n[scene]\niterations = 10')
    assert main(["still", "sweep.toml", "--draft", "--no-readout"]) == 0
    video = recovered("renders/sweep-draft.png").video
    assert (video.size, video.samples, video.readout) == ((80, 640), 1, False)


def test_a_sheet_holds_the_stills(timeline):
    assert main(["sheet", "sweep.toml", "--at", "0, 2"]) == 0
    sheet = np.asarray(Image.open("renders/sweep-sheet.png"))
    for time in (0, 2):
        row = animate.still(timeline.at(time), size=SIZE, samples=1)[18]
        assert row.tobytes() in sheet.tobytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("render absent.toml", "absent.toml"),
        ("render sweep.toml --size 533x400", "534x400"),
        ("render sweep.toml --size big", "--size: "),
        ("render sweep.toml --fps 0", "--fps: "),
        ("render sweep.toml --samples 999", "--samples: "),
        ("render sweep.toml --from soon", "--from: "),
        ("render sweep.toml --from 2 --to 1", "no frame from 2 s to 1 s"),
        ("render sweep.toml --set alhpa=3", "alpha"),
        ("render sweep.toml -o sweep.toml", "'.toml'"),
        ("still sweep.toml -o a.mp4", ".npz"),
        ("still sweep.toml --at -1", "--at: "),
        ("still sweep.toml --set center=1 --set height=1e-305", "1e-300"),
        ("sheet sweep.toml --at 1,,2", "--at: "),
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(arguments, message, capsys, folder):
    assert main(arguments.split()) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err
    assert [path.name for path in folder.iterdir()] == ["sweep.toml"]


def test_still_imports_nothing_that_it_does_not_use():
    command = [sys.executable, "-X", "importtime", "-m", "animate", "still", "sweep.toml"]
    imported = set(subprocess.run(command, capture_output=True, text=True, check=True).stderr.split())
    assert "jax" in imported
    assert not {"tqdm", "imageio", "imageio_ffmpeg", "dask", "distributed", "matplotlib"} & imported


def test_cache_clear(monkeypatch, folder, capsys):
    monkeypatch.setenv("PETALREEL_CACHE", str(folder / "cache"))
    animate.render("sweep.toml", quiet=True)
    assert main(["cache"]) == 0
    assert cached_segments()
    assert main(["cache", "--clear"]) == 0
    assert not cached_segments()
    assert capsys.readouterr().out.endswith(f"{folder / 'cache'}: 0.0 MB of at most 5 GB\n")
