"""How a render scales from one one-core worker to two, and an estimate of where scaling ends.

    python benchmarks/workers.py [--size 1280x720] [--seconds 12] [--repeats 3]

Needs Linux, to pin each worker to a core, and the 'cluster' extra. Workers are started and warmed up first.
"""

import argparse
import os
import tempfile
import time

import dask.config
import psutil
from distributed import Client, LocalCluster

import animate
from animate.film import cache

TARGET = 1.7


def pinned(core: int) -> None:
    for thread in psutil.Process().threads():
        os.sched_setaffinity(thread.id, {core})


def timed_render(timeline: animate.Timeline, client: Client) -> tuple[float, float]:
    """Seconds on the clock, and of CPU time outside the workers: client, scheduler and joining."""
    for segment in cache.home().glob("segments/*"):
        segment.unlink()
    began, used = time.perf_counter(), sum(os.times()[:4])
    animate.render(timeline, cache.home() / "film.mp4", scheduler=client.scheduler.address, quiet=True)
    return time.perf_counter() - began, sum(os.times()[:4]) - used


def best_render(timeline: animate.Timeline, cores: list[int], repeats: int) -> tuple[float, float]:
    loopback = {"host": "127.0.0.1", "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with (
        LocalCluster(
            n_workers=len(cores), threads_per_worker=1, dashboard_address=None, **loopback
        ) as cluster,
        Client(cluster) as client,
    ):
        for address, core in zip(client.nthreads(), cores, strict=True):
            client.run(pinned, core, workers=[address])
        timed_render(timeline.with_video(fps=3), client)
        return min(timed_render(timeline, client) for _ in range(repeats))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", default="1280x720")
    parser.add_argument("--seconds", type=float, default=12)
    parser.add_argument("--repeats", type=int, default=3)
    args = parser.parse_args()

    opening = animate.Timeline(alpha=-5.1, phi="pi/2", branch=0, conjugate=True, height=3.2)
    timeline = opening.move(args.seconds, alpha=-5.9, ease="linear").with_video(size=args.size)
    cores = sorted(os.sched_getaffinity(0))
    with tempfile.TemporaryDirectory() as folder:
        os.environ["PETALREEL_CACHE"] = folder
        # Dask's own choice would change this process's environment, and slow NumPy's allocations down.
        dask.config.set({"distributed.nanny.pre-spawn-environ": {}, "temporary-directory": folder})
        one_s, serial_s = best_render(timeline, cores[:1], args.repeats)
        two_s, _ = best_render(timeline, cores[:2], args.repeats)

    share = serial_s / one_s
    print(f"{len(timeline.times())} frames of {args.size}, best of {args.repeats}")
    print(f"one worker {one_s:.2f} s, two {two_s:.2f} s: {one_s / two_s:.2f} times (target {TARGET})")
    print(f"serial share: {share:.1%} ({serial_s:.2f} s of CPU time outside the workers)")
    print(f"estimate (Amdahl): at most {1 / share:.0f} times, half of it at {1 / share - 1:.0f} workers;")
    print("and never more workers than the film has segments")


if __name__ == "__main__":
    main()
