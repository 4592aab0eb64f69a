"""The pool of threads, one for each core, that works on tiles and patches."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from functools import cache
from typing import TypeVar

import numpy as np

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


_most_cores = math.inf


def limit_cores(most: int) -> None:
    """Use at most this many cores, and leave the rest to other processes. Call it before any drawing."""
    global _most_cores
    _most_cores = most


def cores() -> int:
    """Return how many cores this process may use."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return int(min(allowed, _most_cores))


@cache
def _pool() -> ThreadPoolExecutor:
    # glibc hands freed memory back to the system, which must clear it again for the next tile. But it keeps
    # up to twice the largest block that was ever freed, if that is under 32 MB. This one is never touched.
    np.empty(30_000_000, np.uint8)
    return ThreadPoolExecutor(cores(), "petalreel-tiles")


def on_all_cores(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Map a function over items. After a failure no item is begun, and it is raised once the rest end."""
    waiting = deque(enumerate(items))
    results: dict[int, _Result] = {}

    def work() -> None:
        try:
            while (entry := _take(waiting)) is not None:
                number, item = entry
                results[number] = function(item)
        finally:
            waiting.clear()

    futures = [_pool().submit(work) for _ in range(min(cores(), len(waiting)))]
    try:
        for future in futures:
            future.result()
        return [results[number] for number in range(len(results))]
    finally:
        waiting.clear()
        wait([future for future in futures if not future.cancel()])


def _take(waiting: deque[_Item]) -> _Item | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None
