"""Starting and stopping `petalreel preview`."""

import os
import queue
import signal
import socket
import subprocess
import sys
import urllib.request

import pytest
from browsers import need_extra
from films import PETALREEL

from animate.cli import main
from animate.cli.serving import _open_browser, _stopper

need_extra("aiohttp", "preview")


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_it_serves_on_loopback_until_ctrl_c(file):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([*PETALREEL, "preview", file, "--no-browser"], **pipes) as preview:
        try:
            address = preview.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as page:
                assert "default-src 'self'" in page.headers["Content-Security-Policy"]
            assert len(address.partition("#")[2]) == 32
            os.kill(preview.pid, signal.SIGINT)
            assert preview.wait(60) == 130
            assert preview.stderr.read().splitlines()[1:] == ["interrupted"]
        finally:
            preview.kill()


def test_ctrl_c_warns_once_of_unsaved_work(monkeypatch, capfd):
    exits = []
    monkeypatch.setattr("os._exit", exits.append)
    stop = _stopper(lambda: "unsaved", lambda: None)
    stop()
    assert (exits, "unsaved changes" in capfd.readouterr().err) == ([], True)
    stop()
    assert exits == [130]


@pytest.mark.skipif(sys.platform == "win32", reason="files have no such mode")
def test_the_secret_reaches_the_browser_through_a_private_file(monkeypatch):
    opened = queue.Queue()
    monkeypatch.setattr("webbrowser.open", opened.put)
    page = _open_browser("http://127.0.0.1:1/#secret")
    assert opened.get(timeout=60) == page.as_uri()
    assert ("#secret" in page.read_text(), page.stat().st_mode & 0o777) == (True, 0o600)
    page.unlink()


def test_a_port_in_use(file, capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert main(["preview", str(file), "--port", str(port)]) == 2
    assert capsys.readouterr().err == f"--port: port {port} is in use. Give another, or leave --port out.\n"


@pytest.mark.parametrize("port", ["65536", "-1", "80.5", "web"])
def test_a_port_that_is_none(file, port, capsys):
    assert main(["preview", str(file), "--port", port]) == 2
    assert capsys.readouterr().err.startswith("--port: ")


def test_a_missing_file(tmp_path, capsys):
    assert main(["preview", str(tmp_path / "tlak.toml")]) == 2
    assert "tlak.toml: there is no such file" in capsys.readouterr().err


def test_a_missing_extra(file, capsys, monkeypatch):
    monkeypatch.setitem(sys.modules, "aiohttp", None)
    assert main(["preview", str(file)]) == 2
    assert 'pip install ".[preview]"' in capsys.readouterr().err
