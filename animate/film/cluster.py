"""Drawing segments on Dask workers. A task carries its frames out and its file back, so no disk is shared."""

import logging
import pickle
import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from animate.errors import InputError, RenderError, RenderWarning
from animate.extras import require
from animate.film import cache
from animate.film.drawing import Effort, Job, draw_here
from animate.film.segments import Segment, fingerprint

if TYPE_CHECKING:
    from distributed import Client, Future

_MOST_WORKERS = 256
_RETRIES = 2
# A terminal sends it to every process, and each worker would print a traceback. This process closes them.
_IGNORE_CTRL_C = "import signal\nsignal.signal(signal.SIGINT, signal.SIG_IGN)"
_SAME_VERSIONS = "Install the same petalreel and libraries on the scheduler, the workers and this machine."


def check_cluster(workers: int | None, scheduler: str | None) -> None:
    if workers is not None and scheduler is not None:
        raise InputError("both workers and a scheduler are given", "Use one or the other.")
    if workers is not None and not (isinstance(workers, int) and 1 <= workers <= _MOST_WORKERS):
        raise InputError(f"cannot start {workers!r} workers", f"Ask for 1 to {_MOST_WORKERS}.", "--workers")
    if scheduler is not None and not scheduler.startswith(("tcp://", "tls://")):
        raise InputError(
            f"{scheduler!r} is not a scheduler's address", "Write it as tcp://HOST:8786.", "--scheduler"
        )
    require("distributed", "cluster", "drawing on workers")


def draw_on_cluster(job: Job, workers: int | None, scheduler: str | None) -> Effort:
    """Draw on the workers of `scheduler`, or on so many `workers` started here."""
    from distributed import KilledWorker

    with _connect(scheduler) if scheduler else _start(workers, job.folder) as client:
        try:
            _check_workers(client)
            first, *rest = _distribute(client, job)
        except KilledWorker as error:
            raise RenderError("every worker that took one segment died, perhaps short of memory") from error
        except CancelledError as error:
            raise RenderError("the scheduler was lost, or could not read the work") from error
    return sum(rest, first)


@contextmanager
def _start(workers: int | None, folder: Path) -> Iterator["Client"]:
    import dask.config
    from distributed import Client, LocalCluster

    settings = {
        # Dask's own choice would change this process's environment, and slow NumPy's allocations down.
        "distributed.nanny.pre-spawn-environ": {},
        "distributed.worker.multiprocessing-method": "spawn",
        "distributed.worker.profile.enabled": False,
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
        "temporary-directory": str(folder),
    }
    with (
        dask.config.set(settings),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            # Without a dashboard the scheduler would still claim port 8787.
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            memory_limit=0,
            preload=[_IGNORE_CTRL_C],
            silence_logs=logging.CRITICAL,
            # These workers share whatever GPU there is.
            env={"XLA_PYTHON_CLIENT_PREALLOCATE": "false"},
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def _connect(scheduler: str) -> "Client":
    from distributed import Client

    try:
        return Client(scheduler, set_as_default=False)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot use {scheduler!r} ({error})", "Write it as tcp://HOST:8786.") from error
    except OSError as error:
        raise RenderError(f"no Dask scheduler answers at {scheduler}") from error


def _check_workers(client: "Client") -> None:
    try:
        found = client.run(fingerprint)
    except (ImportError, AttributeError) as error:
        raise InputError(f"a worker cannot load this petalreel ({error})", _SAME_VERSIONS) from error
    except OSError:
        # A worker died just now. Every task checks again.
        return
    for address, theirs in found.items():
        _check_versions(address, theirs, fingerprint())
    if not found:
        warnings.warn("the scheduler has no workers yet; waiting for one", RenderWarning, stacklevel=2)


def _check_versions(address: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    for name, version in ours.items():
        if theirs.get(name) != version:
            raise InputError(
                f"this worker has {name} {theirs.get(name)}, not {version}", _SAME_VERSIONS, address
            )


def _distribute(client: "Client", job: Job) -> Iterator[Effort]:
    """Keep two segments in flight for each worker, as workers come and go, so that memory stays bounded."""
    waiting = iter(job.segments)
    flying: dict[Future, Segment] = {}
    landed: SimpleQueue[Future] = SimpleQueue()
    while True:
        room = 2 * max(1, sum(client.nthreads().values())) - len(flying)
        for segment in islice(waiting, max(0, room)):
            # Pickled apart, so that a worker of another version is refused before it tries to read this.
            order = pickle.dumps((segment, job.frames(segment.places), job.settings, job.encoding))
            future = client.submit(_draw_there, order, fingerprint(), pure=False, retries=_RETRIES)
            flying[future] = segment
            future.add_done_callback(landed.put)
        if not flying:
            return
        with suppress(Empty):
            future = landed.get(timeout=1)
            yield _receive(future.result(), flying.pop(future), job)


def _receive(result: tuple[bytes, Effort], segment: Segment, job: Job) -> Effort:
    data, effort = result
    (job.folder / segment.name).write_bytes(data)
    job.finish(segment.name)
    job.advance(len(segment.places))
    return effort


def _draw_there(order: bytes, versions: dict[str, str]) -> tuple[bytes, Effort]:
    from distributed import get_worker

    worker = get_worker()
    _check_versions(worker.address, fingerprint(), versions)
    cache.keep_compilations()
    segment, frames, settings, encoding = pickle.loads(order)
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
        job = Job([segment], lambda _: frames, settings, encoding, Path(folder))
        effort = draw_here(job)
        return Path(folder, segment.name).read_bytes(), effort
