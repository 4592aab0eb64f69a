"""The threads that tiles and strips are shared between."""

from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from functools import cache
from typing import Any, TypeVar

from animate.kernel.devices import cores

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


@cache
def _pool() -> ThreadPoolExecutor:
    # The spare thread works while another waits for the GIL, and evens out the last few tiles.
    return ThreadPoolExecutor(cores() + 1, "petalreel-tiles")


def on_all_cores(
    function: Callable[[_Item], _Result], items: Iterable[_Item], beside: Iterable[Callable[[], None]] = ()
) -> list[_Result]:
    """`map`, with the calls `beside` it started first.

    After a failure it starts no more, and raises once the calls under way have ended.
    """
    others = [_pool().submit(call) for call in beside]
    futures = [_pool().submit(function, item) for item in items]
    everything: list[Future[Any]] = [*others, *futures]
    try:
        return [future.result() for future in everything][len(others) :]
    finally:
        wait([future for future in everything if not future.cancel()])
