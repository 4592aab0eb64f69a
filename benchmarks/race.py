"""Timing on a machine whose speed drifts: rivals take turns, and only their ratios are reported."""

import statistics
import time
from collections.abc import Callable


def race(rivals: dict[str, Callable[[], object]], laps: int = 5) -> dict[str, float]:
    """Each rival's median seconds, after a lap to warm up."""
    seconds: dict[str, list[float]] = {name: [] for name in rivals}
    for _ in range(laps + 1):
        for name, run in rivals.items():
            start = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - start)
    return {name: statistics.median(times[1:]) for name, times in seconds.items()}
