"""The `petalreel` command.

Each command is a module with `add_arguments(parser)` and `run(args)`, whose docstring is its help. All of
them are imported for every run, so they import heavy libraries inside `run`.
"""

import argparse
import atexit
import gc
import importlib
import os
import sys
import warnings
from collections.abc import Sequence

from animate.cli.printing import print_in_any_encoding, show_warnings_plainly
from animate.errors import InputError, RenderError
from animate.version import VERSION

COMMANDS = (
    "new",
    "check",
    "preview",
    "render",
    "still",
    "sheet",
    "slides",
    "present",
    "measure",
    "cascade",
    "schema",
    "cache",
)

_LOOPS = "xla_cpu_disable_loop_unrolling,-force-vector-interleave=2"

_FIRST_STEPS = """\
a first film:
  petalreel new satellites
  petalreel render satellites.toml

'petalreel COMMAND --help' tells more about a command."""


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 when done, 2 for bad input, 1 for a failure and 130 when interrupted."""
    print_in_any_encoding()
    tune_xla()
    gc.set_threshold(500_000)  # Importing and tracing make many objects, and hardly any garbage.
    atexit.register(_leave_memory_as_it_is)
    try:
        with warnings.catch_warnings():
            show_warnings_plainly()
            _run(argv)
    except SystemExit as leaving:
        return int(leaving.code or 0)
    except KeyboardInterrupt:
        return _fail("interrupted", 130)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. Python would complain again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except InputError as error:
        return _fail(str(error), 2)
    except (RenderError, OSError) as error:
        return _fail(f"error: {error}", 1)
    except MemoryError:
        return _fail("error: out of memory. Try a smaller --size or fewer --samples.", 1)
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        return _fail(f"error: {error!r}. 'python -X dev -m animate' in place of 'petalreel' shows where.", 1)
    return 0


def _leave_memory_as_it_is() -> None:
    """Skip collecting the garbage and freeing the kernels on the way out, which would take 0.4 s."""
    ours = [module for name, module in list(sys.modules.items()) if name.startswith(("animate.", "jax"))]
    kept: list[object] = [dict(vars(module)) for module in ours if module]
    kept.append(kept)  # Only the collector could free this circle.
    gc.freeze()


def tune_xla() -> None:
    """Have each loop take two vectors a turn, and be unrolled no further. No result depends on it.

    Kernels then compile sooner and run faster. XLA takes this option only for a whole process, so the library
    leaves it alone. XLA_FLAGS may also name a file, and is then kept as it is.
    """
    flags, option = os.environ.get("XLA_FLAGS", ""), "--xla_backend_extra_options"
    if "jax" not in sys.modules and option not in flags and (not flags or flags.lstrip().startswith("-")):
        os.environ["XLA_FLAGS"] = f"{flags} {option}={_LOOPS}".lstrip()


def _run(argv: Sequence[str] | None) -> None:
    parser = _parser()
    args = parser.parse_args(argv)
    if "run" in args:
        args.run(args)
    else:
        parser.print_help()
    sys.stdout.flush()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="petalreel",
        description="Turn a short timeline file into a film of a generalized Mandelbrot set changing.",
        epilog=_FIRST_STEPS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"petalreel {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name in COMMANDS:
        module = importlib.import_module(f"animate.cli.{name}")
        text = module.__doc__ or ""
        # An abbreviation that works today would break scripts when a later release adds a flag.
        command = commands.add_parser(
            name, help=text.partition("\n")[0], description=text, allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status
