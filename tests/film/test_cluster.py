import json
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest
from films import cached_segments, contents, forget_segments, saved, sweep, until
from imageio_ffmpeg import get_ffmpeg_exe

import animate
from animate.film import cluster
from animate.film.fingerprint import fingerprint
from animate.timeline import parse

distributed = pytest.importorskip("distributed", reason="needs the 'cluster' extra")
pytestmark = pytest.mark.usefixtures("folder")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def local_film(text):
    found = contents(animate.render(saved(text), "local.mp4", quiet=True))
    forget_segments()
    return found


@pytest.fixture(scope="module")
def by_hand(tmp_path_factory):
    """A scheduler's address and its two workers, each process with its own folder and cache."""
    # A copy of the compiled kernels spares each worker some seconds.
    animate.render(parse(sweep(), "warm"), tmp_path_factory.mktemp("warm") / "a.mp4", stop=0, quiet=True)
    with ExitStack() as stack:

        def start(*arguments):
            folder = tmp_path_factory.mktemp(arguments[0])
            shutil.copytree(Path(os.environ["PETALREEL_CACHE"], "compiled"), folder / "compiled")
            own = {"PETALREEL_CACHE": str(folder), "DASK_TEMPORARY_DIRECTORY": str(folder)}
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = subprocess.Popen(command, cwd=folder, env=os.environ | own, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        card = tmp_path_factory.mktemp("card") / "scheduler.json"
        start("scheduler", "--port", "0", "--scheduler-file", str(card))
        workers = [
            start("worker", "--scheduler-file", str(card), "--nthreads", "1", "--no-nanny") for _ in range(2)
        ]
        address = json.loads(until(lambda: card.exists() and card.read_text()))["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield client, workers


def test_a_worker_of_another_version_is_refused(by_hand):
    client, _ = by_hand
    odd = min(client.nthreads())

    def claim(version):
        from animate.film.fingerprint import fingerprint

        fingerprint()["numpy"] = version

    client.run(claim, "1.0", workers=[odd])
    try:
        with pytest.raises(animate.InputError, match=f"{odd}: this worker has numpy 1.0"):
            animate.render(saved(sweep()), scheduler=client.scheduler.address, quiet=True)
        # One that joins later is caught by its first task.
        with pytest.raises(animate.InputError, match=r"has numpy 1\.0"):
            client.submit(cluster._draw_on_worker, b"", fingerprint(), [], workers=[odd]).result()
    finally:
        client.run(claim, fingerprint()["numpy"], workers=[odd])
    assert not cached_segments()


@pytest.mark.skipif(os.name != "posix", reason="stands a shell script in for ffmpeg")
@pytest.mark.parametrize("joins", [True, False])
def test_a_worker_with_another_ffmpeg_is_judged_by_its_segments(joins, by_hand, folder):
    client, _ = by_hand
    odd, other = min(client.nthreads()), folder / "ffmpeg"
    # The other build has its own version, and perhaps writes another profile.
    edit = "" if joins else "s/^high$/main/"
    other.write_text(
        '#!/bin/sh\nfor each; do [ "$each" = -version ] && echo ffmpeg version 9.0-mac && exit\n'
        f'shift; set -- "$@" "$(printf %s "$each" | sed \'{edit}\')"; done\nexec "{get_ffmpeg_exe()}" "$@"\n'
    )
    other.chmod(0o700)

    def use(program):
        from animate import ffmpeg
        from animate.film import encoder

        os.environ["IMAGEIO_FFMPEG_EXE"] = program
        encoder.segment_header.cache_clear()
        ffmpeg.version.cache_clear()
        return ffmpeg.version()

    assert "9.0-mac" in client.run(use, str(other), workers=[odd])[odd]
    options = {"scheduler": client.scheduler.address, "quiet": True}
    try:
        if joins:
            expected = local_film(sweep(4))
            assert contents(animate.render("sweep.toml", **options)) == expected
        else:
            with pytest.raises(animate.InputError, match=f"{odd}: .* do not join"):
                animate.render(saved(sweep()), **options)
            assert not cached_segments()
    finally:
        client.run(use, "", workers=[odd])


@pytest.mark.filterwarnings("ignore:.*will not carry its timeline")
def test_workers_draw_what_a_function_gives(by_hand):
    timeline = parse(sweep(), "words").caption(lambda t: f"{t:.2f}", at=0)
    expected = contents(animate.render(timeline, "a.mp4", quiet=True))
    forget_segments()
    film = animate.render(timeline, "b.mp4", scheduler=by_hand[0].scheduler.address, quiet=True)
    assert film.drawn == film.frames and contents(film) == expected


def test_two_workers_give_the_local_film_even_when_one_is_killed(by_hand):
    client, workers = by_hand
    expected = local_film(sweep(8))
    options = {"scheduler": client.scheduler.address, "quiet": True}
    assert contents(animate.render("sweep.toml", "both.mp4", **options)) == expected
    assert all(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

    forget_segments()
    with ThreadPoolExecutor() as pool:
        film = pool.submit(animate.render, "sweep.toml", "one.mp4", **options)
        until(lambda: film.done() or (cached_segments() and all(client.processing().values())))
        workers[0].kill()
        assert not film.done()
    assert contents(film.result()) == expected


@pytest.mark.parametrize(
    ("options", "fault"),
    [
        ({"scheduler": "head"}, "not a scheduler's address"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "one or the other"),
    ],
)
def test_bad_cluster_options_are_refused(options, fault):
    with pytest.raises(animate.InputError, match=fault):
        animate.render(saved(sweep()), **options)
    assert not Path("renders").exists()


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(animate.InputError, match=r'pip install "\.\[cluster\]"'):
        animate.render(saved(sweep()), scheduler="tcp://127.0.0.1:1")
