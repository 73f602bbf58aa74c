"""Worker processes that end with their parent and never run its script again.

`ProcessPoolExecutor` does neither: its workers outlive a killed parent, and on Windows and macOS they
import the main script, which then starts the batch a second time unless it is guarded.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import suppress
from typing import IO, Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")

_START = "import sys; sys.path[:] = sys.argv[1:]; from siteviz.batch.workers import serve; serve()"
_ONE_THREAD = dict.fromkeys(["OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1")


class WorkerPool(ThreadPoolExecutor):
    """An executor in which each thread hands its calls to a Python process of its own."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers, "siteviz-worker")
        self._processes: dict[int, subprocess.Popen[bytes]] = {}
        self._starting = threading.Lock()
        self._closed = False

    def submit(self, function: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> Future[R]:
        """Run a function that the workers can import."""
        return super().submit(self._call, (function, args, kwargs))

    def close(self) -> None:
        """End the workers at once, whatever they are doing."""
        self.shutdown(wait=False, cancel_futures=True)
        with self._starting:
            self._closed = True
        for process in self._processes.values():
            process.kill()
        self.shutdown()
        for process in self._processes.values():
            with suppress(OSError), process:
                pass  # leaving the block closes the pipes and waits

    def _own_process(self) -> subprocess.Popen[bytes]:
        with self._starting:
            if self._closed:
                raise BrokenExecutor("The batch has stopped.")
            if threading.get_ident() not in self._processes:
                self._processes[threading.get_ident()] = subprocess.Popen(
                    [sys.executable, "-c", _START, *map(str, sys.path)],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    env=os.environ | _ONE_THREAD,
                    process_group=0,  # Ctrl-C goes to the parent alone
                )
            return self._processes[threading.get_ident()]

    def _call(self, request: object) -> Any:
        message, process = pickle.dumps(request), self._own_process()
        try:
            _send(cast(IO[bytes], process.stdin), message)
            reply = pickle.load(cast(IO[bytes], process.stdout))
        except (EOFError, OSError, pickle.UnpicklingError):
            raise BrokenExecutor("A worker process ended in mid-job, perhaps for lack of memory.") from None
        value, error = pickle.loads(reply)
        if error is not None:
            raise error
        return value


def serve() -> None:
    """A worker's life: answer calls from standard input until the parent closes it or dies."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a job prints must not mix with the replies
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            function, args, kwargs = pickle.loads(requests.get())
            reply = pickle.dumps((function(*args, **kwargs), None))
        except Exception as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            reply = pickle.dumps((None, error))
        sys.stdout.flush()
        with suppress(OSError):  # the parent is gone, and `listen` is about to notice
            _send(replies, reply)


def _send(pipe: IO[bytes], message: bytes) -> None:
    """Wrap the message once more, so that one which cannot be unpickled leaves the pipe in step."""
    pickle.dump(message, pipe)
    pipe.flush()
