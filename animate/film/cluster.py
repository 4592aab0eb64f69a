"""Drawing segments on Dask workers. A task carries its frames out and its file back, so no disk is shared."""

import pickle
import tempfile
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import islice
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING

from animate.errors import InputError, RenderError, RenderWarning
from animate.extras import require
from animate.film.drawing import BatchTimings, SegmentBatch, draw_locally
from animate.film.encoder import segment_header
from animate.film.fingerprint import fingerprint
from animate.film.formats import Encoding
from animate.film.segments import Segment

if TYPE_CHECKING:
    from distributed import Client, Future

_RETRIES = 2
_SAME_VERSIONS = "Install the same petalreel and libraries on the scheduler, the workers and this machine."


def check_scheduler(scheduler: str) -> None:
    if not scheduler.startswith(("tcp://", "tls://")):
        raise InputError(
            f"{scheduler!r} is not a scheduler's address", "Write it as tcp://HOST:8786.", "--scheduler"
        )
    require("distributed", "cluster", "drawing on a cluster")


def draw_on_cluster(batch: SegmentBatch, scheduler: str) -> BatchTimings:
    """Draw the segments on the workers of the scheduler at this address."""
    from distributed import KilledWorker

    with _connect(scheduler) as client:
        try:
            _check_workers(client, batch.encoding)
            first, *rest = _distribute(client, batch)
        except KilledWorker as error:
            raise RenderError("every worker that took one segment died, perhaps short of memory") from error
        except CancelledError as error:
            raise RenderError("the scheduler was lost, or could not read the work") from error
    return sum(rest, first)


def _connect(scheduler: str) -> "Client":
    from distributed import Client

    try:
        return Client(scheduler, set_as_default=False)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot use {scheduler!r} ({error})", "Write it as tcp://HOST:8786.") from error
    except OSError as error:
        raise RenderError(f"no Dask scheduler answers at {scheduler}") from error


def _check_workers(client: "Client", encoding: Encoding) -> None:
    try:
        versions = client.run(fingerprint)
        for address, theirs in versions.items():
            _check_versions(address, theirs, fingerprint())
        for address, header in client.run(segment_header, encoding).items():
            _check_header(address, header, segment_header(encoding))
    except (ImportError, AttributeError) as error:
        raise InputError(f"a worker cannot load this petalreel ({error})", _SAME_VERSIONS) from error
    except OSError:
        # A worker died just now. Every task checks again.
        return
    if not versions:
        warnings.warn("the scheduler has no workers yet; waiting for one", RenderWarning, stacklevel=2)


def _check_versions(address: str, theirs: dict[str, str], ours: dict[str, str]) -> None:
    for name, version in ours.items():
        # A library that only one side has is an extra, whose absence is an error where it is needed.
        if theirs.get(name, version) != version:
            raise InputError(f"this worker has {name} {theirs[name]}, not {version}", _SAME_VERSIONS, address)


def _check_header(address: str, theirs: list[str], ours: list[str]) -> None:
    """Refuse a worker by the header that its ffmpeg writes, since each platform has its own build."""
    if theirs != ours:
        raise InputError(
            "this worker's ffmpeg writes segments that do not join with this machine's",
            "Install the same imageio-ffmpeg on both, and leave IMAGEIO_FFMPEG_EXE unset.",
            address,
        )


def _distribute(client: "Client", batch: SegmentBatch) -> Iterator[BatchTimings]:
    """Keep two segments under way for each worker, as workers come and go, so that memory stays bounded."""
    waiting = iter(batch.segments)
    under_way: dict[Future, Segment] = {}
    finished: SimpleQueue[Future] = SimpleQueue()
    expected = fingerprint(), segment_header(batch.encoding)
    while True:
        room = 2 * max(1, sum(client.nthreads().values())) - len(under_way)
        for segment in islice(waiting, max(0, room)):
            # Pickled apart, so that a worker of another version is refused before it tries to read this.
            task = pickle.dumps((segment, batch.frames_of(segment), batch.settings, batch.encoding))
            future = client.submit(_draw_on_worker, task, *expected, pure=False, retries=_RETRIES)
            under_way[future] = segment
            future.add_done_callback(finished.put)
        if not under_way:
            return
        with suppress(Empty):
            future = finished.get(timeout=1)
            yield _receive(future.result(), under_way.pop(future), batch)


def _receive(result: tuple[bytes, BatchTimings], segment: Segment, batch: SegmentBatch) -> BatchTimings:
    data, timings = result
    (batch.folder / segment.name).write_bytes(data)
    batch.on_segment(segment.name)
    batch.on_frames(segment.length)
    return timings


def _draw_on_worker(task: bytes, versions: dict[str, str], header: list[str]) -> tuple[bytes, BatchTimings]:
    from distributed import get_worker

    worker = get_worker()
    _check_versions(worker.address, fingerprint(), versions)
    segment, frames, settings, encoding = pickle.loads(task)
    _check_header(worker.address, segment_header(encoding), header)
    with tempfile.TemporaryDirectory(dir=worker.local_directory) as folder:
        timings = draw_locally(SegmentBatch([segment], lambda _: frames, settings, encoding, Path(folder)))
        return Path(folder, segment.name).read_bytes(), timings
