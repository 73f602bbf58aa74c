"""Running many independent jobs on every core, or on a cluster, with progress, cancelling and resuming."""

import math
import os
import pickle
import queue
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from siteviz import checks
from siteviz.batch.journal import Journal, Outcome
from siteviz.batch.workers import WorkerPool
from siteviz.errors import InputError, collect_warnings
from siteviz.progress import Progress, no_progress

MAX_WORKERS = 4096
JOBS_PER_WORKER = 2  # one running and one waiting, so that no worker idles
CLUSTER_WORKERS = 256  # assumed of an executor whose size is not given
CPU_QUOTA = Path("/sys/fs/cgroup/cpu.max")
HEARTBEAT = 0.1  # s between calls to `progress` while no job finishes
K = TypeVar("K", bound=Hashable)
A = TypeVar("A")
R = TypeVar("R")


def available_cores() -> int:
    """How many cores this process may use. A container, as on Binder, may get fewer than it can see."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        quota, period = map(int, CPU_QUOTA.read_text().split())
    except (OSError, ValueError):  # no such file, or "max"
        return cores
    return min(cores, math.ceil(quota / period))


def run_batch(
    function: Callable[[A], R],
    jobs: Mapping[K, A],
    *,
    workers: int | None = None,
    processes: bool | None = None,
    executor: Executor | None = None,
    journal: Journal | None = None,
    progress: Progress | None = None,
) -> dict[K, Outcome[R]]:
    """Call `function(argument)` for every `key: argument` of `jobs`, several at a time.

    The first job to raise stops the batch, and its error is raised here with a note of its key.

    Args:
        function: Does one job. Bind what all jobs share with `functools.partial`.
        jobs: The argument of each job, by key. Keep arguments small, and build a motion inside its job.
        workers: How many jobs run at once; by default one a core. With `executor`, twice this many
            are handed to it at a time, by default 512.
        processes: Whether the workers are processes, which take a second to start but never wait for
            Python's global lock, or threads. By default a batch with a journal gets processes. One worker,
            or a function that another process could not import, always gets threads.
        executor: Run the jobs on this instead, such as Dask's `client.get_executor()`. It is left open.
        journal: An open `Journal`. Jobs that it holds are not run again, and the rest are added as they
            finish. Keys and values must then suit JSON, and arrays and tuples in values come back as lists.
        progress: Called in this thread, about ten times a second or more. If it raises, the batch stops.

    Returns:
        Each job's `Outcome`, with its `value` and `warnings`, by key and in the order of `jobs`.
    """
    progress = progress or no_progress
    if not callable(function):
        raise InputError(f"function must be callable, not a {type(function).__name__}.")
    checks.instance("jobs", jobs, Mapping)
    if workers is None:
        workers = available_cores() if executor is None else CLUSTER_WORKERS
    workers = checks.whole_number("workers", workers, 1, MAX_WORKERS)
    if journal is not None and not checks.instance("journal", journal, Journal).is_open:
        raise InputError("The journal is not open. Use it as `with Journal(folder) as journal:`.")
    if processes is None:
        processes = journal is not None
    waiting = [key for key in jobs if journal is None or key not in journal]
    if waiting and journal is not None:
        journal.check_same_model()
    outcomes: dict[K, Outcome[R]] = {}
    done = len(jobs) - len(waiting)
    progress(done / len(jobs) if jobs else 1.0)

    unsent = iter(waiting)
    in_flight: dict[Future[Outcome[R]], K] = {}
    finished: queue.SimpleQueue[Future[Outcome[R]]] = queue.SimpleQueue()
    with _pool(executor, workers, processes and workers > 1 and _is_importable(function)) as pool:
        try:
            while done < len(jobs):
                for key in islice(unsent, JOBS_PER_WORKER * workers - len(in_flight)):
                    future = pool.submit(_run_job, function, _Sealed(jobs[key]))
                    in_flight[future] = key
                    future.add_done_callback(finished.put)
                # Failures come last, so that the jobs which finished beside one are kept.
                for future in sorted(_arrivals(finished), key=lambda each: each.exception() is not None):
                    key = in_flight.pop(future)
                    if (error := future.exception()) is not None:
                        error.add_note(f"In job {key!r}.")
                        raise error
                    if journal is None:
                        outcomes[key] = future.result()
                    else:
                        journal.record(key, future.result())
                    done += 1
                progress(done / len(jobs))
        finally:
            for future in in_flight:
                future.cancel()
    # Reading every value back makes a resumed batch and an unbroken one identical.
    return {key: outcomes[key] if journal is None else journal[key] for key in jobs}


class _Sealed:
    """An argument that Dask will pass on untouched, where it would look into a tuple for tasks and keys."""

    def __init__(self, argument: Any) -> None:
        self.argument = argument


def _run_job(function: Callable[[Any], R], sealed: _Sealed) -> Outcome[R]:
    with collect_warnings() as messages:
        value = function(sealed.argument)
    return Outcome(value, tuple(messages))


def _arrivals(finished: queue.SimpleQueue[Future[R]]) -> list[Future[R]]:
    """The jobs that have finished, waiting one heartbeat at most for the first."""
    try:
        first = finished.get(timeout=HEARTBEAT)
    except queue.Empty:
        return []
    return [first, *(finished.get() for _ in range(finished.qsize()))]


def _is_importable(function: object) -> bool:
    """Whether a new process could find the function, as it cannot a lambda or one made in a notebook."""
    try:
        return b"__main__" not in pickle.dumps(function)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False


@contextmanager
def _pool(executor: Executor | None, workers: int, processes: bool) -> Iterator[Executor]:
    """The caller's executor, or one of our own that is shut down without waiting for its jobs."""
    if executor is not None:
        yield checks.instance("executor", executor, Executor)
    elif processes:
        pool = WorkerPool(workers)
        try:
            yield pool
        finally:
            pool.close()
    else:
        threads = ThreadPoolExecutor(workers, "siteviz-batch")
        try:
            yield threads
        finally:
            threads.shutdown(wait=False, cancel_futures=True)
