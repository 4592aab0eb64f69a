"""The process that renders for the editor. It reads one line of JSON, and stops early if its input closes.

Progress and errors go to stderr, and warnings to stdout, each ended by a zero byte. The timeline comes as
text, so that it need not be saved first.
"""

import io
import json
import os
import signal
import sys
import threading
import time
import warnings

import animate
from animate.errors import InputError, RenderError, RenderWarning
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
    # On Windows, NumPy and other libraries look at stdin as they load, and wait behind any read of it. So the
    # pipe is read under another number, and stdin becomes empty.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_stop_when_closed, args=[pipe], daemon=True).start()
    warnings.simplefilter("always", RenderWarning)
    warnings.showwarning = _tell
    try:
        make = getattr(animate, order["maker"])
        make(parse(order["text"], order["name"]), order["out"], **order["options"])
    except KeyboardInterrupt:
        return 130
    except (InputError, RenderError, OSError) as error:
        print(f"\n{error}", file=sys.stderr)
        return 1
    return 0


def _tell(message: Warning | str, category: type[Warning], *_: object, **__: object) -> None:
    if issubclass(category, RenderWarning):
        os.write(1, f"{message}\0".encode(errors="replace"))


def _stop_when_closed(pipe: int) -> None:
    """Interrupt the render once the pipe closes, and end the process if a kernel keeps it waiting."""
    os.read(pipe, 1)
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGINT)  # There os.kill would end the process on the spot.
    else:
        os.kill(os.getpid(), signal.SIGINT)  # Unlike raise_signal, this wakes the main thread from a wait.
    time.sleep(_GRACE_S)
    os._exit(130)


if __name__ == "__main__":
    sys.exit(main())
