import io
import os
import subprocess
import sys
import warnings

import pytest

import animate
from animate.cli import COMMANDS, cache, main
from animate.errors import RenderWarning


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, capsys):
    assert main([command, "--help"]) == 0
    assert capsys.readouterr().out.startswith(f"usage: petalreel {command}")


def test_no_command_lists_them_and_a_wrong_one_is_bad_input(capsys):
    assert main([]) == 0
    assert set(COMMANDS) <= set(capsys.readouterr().out.split())
    assert main(["rendre"]) == 2


@pytest.mark.parametrize(
    ("own", "added"),
    [("--xla_cpu_ftz=true", True), ("--xla_backend_extra_options=x", False), ("a.txt", False)],
)
def test_a_users_xla_flags_are_kept(own, added, monkeypatch):
    monkeypatch.setenv("XLA_FLAGS", own)
    monkeypatch.delitem(sys.modules, "jax", raising=False)
    main(["--version"])
    assert os.environ["XLA_FLAGS"].split()[0] == own and ("unrolling" in os.environ["XLA_FLAGS"]) == added


def test_the_version_needs_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "animate", "--version"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == f"petalreel {animate.__version__}\n"
    assert not {"jax", "numpy", "matplotlib", "PIL"} & set(done.stderr.split())


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (animate.InputError("unknown key", "Remove it.", "a.toml:3"), 2, "a.toml:3: unknown key. Remove it."),
        (animate.RenderError("the disk is full"), 1, "error: the disk is full"),
        (OSError(28, "No space left on device"), 1, "No space left"),
        (MemoryError(), 1, "out of memory"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_failure_is_one_line_and_a_status(error, status, message, monkeypatch, capsys):
    def fail(_):
        raise error

    monkeypatch.setattr(cache, "run", fail)
    assert main(["cache"]) == status
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_a_warning_is_one_plain_line_once(monkeypatch, capsys):
    def warn(_):
        for text in ("odd", "odd", "other"):
            warnings.warn(text, RenderWarning, stacklevel=1)

    monkeypatch.setattr(cache, "run", warn)
    assert main(["cache"]) == 0
    assert capsys.readouterr().err == "warning: odd\nwarning: other\n"


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "cp932", "utf-8"])
def test_commands_print_in_any_encoding(encoding, tmp_path, monkeypatch):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", pipe)
    (tmp_path / "a.toml").write_text('title = "é, α and Λ to π, 周"', encoding="utf-8")
    for arguments in (["new"], ["check", str(tmp_path / "a.toml")], *([name, "-h"] for name in COMMANDS)):
        assert main(arguments) == 0
    pipe.flush()
    assert {
        "cp1252": r"é, alpha and Lambda to pi, \u5468",
        "ascii": r"\xe9, alpha and Lambda to pi, \u5468",
        "cp932": r"\xe9, α and Λ to π, 周",
        "utf-8": "é, α and Λ to π, 周",
    }[encoding] in pipe.buffer.getvalue().decode(encoding)
