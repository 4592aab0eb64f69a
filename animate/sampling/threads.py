"""The threads that tiles and strips are shared between."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import TypeVar

import numpy as np

from animate.kernel.devices import cores

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@cache
def _pool() -> ThreadPoolExecutor:
    # glibc hands freed memory back to the system, which must clear it again for the next tile. But it keeps
    # up to twice the largest block that was ever freed, if that is under 32 MB. This one is never touched.
    np.empty(30_000_000, np.uint8)
    # The spare thread lets the items begin while the calls beside them last.
    return ThreadPoolExecutor(cores() + 1, "petalreel-tiles")


def on_all_cores(
    function: Callable[[_Item], _Result], items: Iterable[_Item], beside: Iterable[Callable[[], None]] = ()
) -> list[_Result]:
    """`map`, with the calls `beside` it started first.

    After a failure it starts no more, and raises once the calls under way have ended.
    """
    waiting, results = deque(enumerate(items)), dict[int, _Result]()

    def work() -> None:
        try:
            while (entry := _take(waiting)) is not None:
                results[entry[0]] = function(entry[1])
        finally:
            waiting.clear()

    # With more at work than there are cores, they would push each other's data out of the caches.
    futures = [_pool().submit(call) for call in (*beside, *[work] * min(cores(), len(waiting)))]
    try:
        for future in futures:
            future.result()
        return [results[number] for number in range(len(results))]
    finally:
        waiting.clear()
        wait([future for future in futures if not future.cancel()])


def dealt(items: Sequence[_Item], most: int) -> list[Sequence[_Item]]:
    """Groups of at most so many. If cores take the items in order, each begins with its own group."""
    count = cores()
    runs = (items[start : start + count * most] for start in range(0, len(items), count * most))
    return [run[first::count] for run in runs for first in range(min(count, len(run)))]


def _take(waiting: deque[_Item]) -> _Item | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None
