"""Segments shared between processes of this machine."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest
from films import PETALREEL, cached_segments, contents, forget_segments, saved, sweep, until

import animate
from animate.film import processes

pytestmark = pytest.mark.usefixtures("folder")


def workers_of(parent):
    found = parent.children()
    return [each for each in found if processes._START in (each.as_dict(["cmdline"])["cmdline"] or ())]


def test_every_segment_is_taken_once_and_in_runs():
    shares = processes._Shares(range(12), 3)
    quick, slow, idle = map(shares.of, range(3))
    assert next(slow) == 4 and [*quick] == [0, 1, 2, 3, 10, 11, 6, 7, 9, 5, 8]
    assert [*slow, *idle] == []


def test_the_film_is_that_of_one_process(monkeypatch):
    alone = animate.render(saved(sweep(seconds=6)), "a.mp4", quiet=True)
    forget_segments()
    monkeypatch.delattr(processes, "draw_locally")
    shared = animate.render("sweep.toml", "b.mp4", workers=2, quiet=True)
    assert shared.drawn == alone.drawn and contents(shared) == contents(alone)


def test_ten_frames_over_three_workers_come_once_and_in_order_with_no_port_and_no_extra(monkeypatch):
    psutil = pytest.importorskip("psutil")
    expected = contents(animate.render(saved(sweep(3, fps=3)), "a.mp4", quiet=True))
    forget_segments()
    sockets, send = [], processes._send

    def spy(pipe, message):
        # None tells a worker that it is done. That one waits for it, though the others may have ended.
        for child in workers_of(psutil.Process()) if message is None else ():
            with suppress(psutil.Error):
                sockets.append(child.net_connections())
        send(pipe, message)

    monkeypatch.setattr(processes, "_send", spy)
    monkeypatch.setitem(sys.modules, "distributed", None)
    film = animate.render("sweep.toml", workers=3, quiet=True)
    assert (film.frames, film.drawn) == (10, 10) and contents(film) == expected
    assert len(sockets) >= 3 and not any(sockets)


@pytest.mark.parametrize("workers", [0, 257, 1.5, "many"])
def test_a_bad_number_of_workers_is_refused(workers):
    with pytest.raises(animate.InputError, match=f"cannot start {workers!r}"):
        animate.render(saved(sweep()), "a.mp4", workers=workers)


@pytest.mark.slow
def test_an_error_in_a_process_reaches_the_user(monkeypatch):
    text = sweep(seconds=6).replace(
        "iterations = 30", 'iterations = 2000\njulia = "i"\ncenter = "exp(3i pi/4) + 1e-400"\nheight = 1e-200'
    )
    monkeypatch.setattr("animate.film.pipeline.warn_of_blanks", lambda *_: None)
    with pytest.raises(animate.InputError, match="too near a critical point"):
        animate.render(saved(text.replace("alpha = 3", "palette_offset = 1")), workers=2, quiet=True)


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("victim", ["the command", "a process"])
def test_no_process_outlives_an_interruption_and_the_render_resumes(victim):
    psutil = pytest.importorskip("psutil")
    command = [*PETALREEL, "render", saved(sweep(seconds=60)), "-o", "a.mp4", "--quiet", "--workers", "2"]
    options = {"stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, start_new_session=True, **options) as render:
        until(cached_segments)
        children = workers_of(psutil.Process(render.pid))
        if victim == "a process":
            children[0].kill()
        else:
            os.killpg(render.pid, signal.SIGINT)
        said = render.stderr.read()
    assert ("interrupted" if victim == "the command" else "a drawing process died") in said
    assert len(children) == 2 and not any(each.is_running() for each in children) and "Traceback" not in said
    film = animate.render("sweep.toml", "a.mp4", quiet=True)
    assert 0 < film.drawn < film.frames
