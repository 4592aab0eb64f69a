"""The process that renders for the editor. It reads one line of JSON, and stops early if its input closes.

Progress and errors go to stderr. The timeline comes as text, so that it need not be saved first.
"""

import io
import json
import os
import signal
import sys
import threading
import time

import animate
from animate.errors import InputError, RenderError
from animate.film.cache import keep_compilations
from animate.timeline import parse

_GRACE_S = 5


class _Terminal(io.TextIOWrapper):
    """A pipe that asks for the frequent progress that a terminal gets."""

    def isatty(self) -> bool:
        return True


def main() -> int:
    order = json.loads(sys.stdin.buffer.readline())
    sys.stderr = _Terminal(sys.stderr.buffer, "utf-8", "replace", write_through=True)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=_stop_when_input_closes, daemon=True).start()
    keep_compilations()
    try:
        make = animate.deck if order["deck"] else animate.render
        make(parse(order["text"], order["name"]), order["out"], quiet=False)
    except KeyboardInterrupt:
        return 130
    except (InputError, RenderError, OSError) as error:
        print(f"\n{error}", file=sys.stderr)
        return 1
    return 0


def _stop_when_input_closes() -> None:
    """An interruption tidies up and keeps finished frames. It can wait long on a kernel, hence a limit."""
    os.read(0, 1)
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(_GRACE_S)
    os._exit(130)


if __name__ == "__main__":
    sys.exit(main())
