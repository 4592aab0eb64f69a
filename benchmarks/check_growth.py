"""How the time of `petalreel check` grows with the number of keys. Linear growth gives a ratio of 10."""

import contextlib
import io
import tempfile
import time
from pathlib import Path

from animate.cli import main as petalreel
from animate.parsing import expression

FEW, MANY = 1_000, 10_000
# Each ending, with the exit status that it must give.
ENDINGS = {"a sound file": ("", 0), "a fault on the last line": ("iterations = 0\n", 2)}


def timeline(keys: int) -> str:
    return "".join(
        f'[[key]]\nat = {index / 10}\nease = "spline"\nalpha = "2 + {index}/{keys}"\n'
        f"center = [{index % 7}, 0]\nheight = {1 + index % 3}\n"
        for index in range(1, keys + 1)
    )


def check_s(path: Path, status: int) -> float:
    """The least processor time of three runs."""
    times = []
    for _ in range(3):
        # A real run starts cold; otherwise only the small file's expressions would fit in the cache.
        expression._parse.cache_clear()
        start = time.process_time()
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as errors:
            if petalreel(["check", str(path)]) != status:
                raise SystemExit(f"unexpected exit status: {errors.getvalue()}")
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "keys.toml")
        for case, (ending, status) in ENDINGS.items():
            seconds = {}
            for keys in (FEW, MANY):
                path.write_text(timeline(keys) + ending)
                seconds[keys] = check_s(path, status)
            each = ", ".join(f"{keys:,} keys {s:.2f} s" for keys, s in seconds.items())
            print(f"{case}: {each}; ratio {seconds[MANY] / seconds[FEW]:.1f}")


if __name__ == "__main__":
    main()
