"""Runs an explorer's calculations in the background, always moving on to the newest.

Where there is no background, as on Colab, each runs at once, inside the message that asked for it.
"""

import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from siteviz.errors import InputError
from siteviz.progress import Progress
from siteviz.ui.hosting import run_mode

QUICK = 0.15  # s; work this fast is shown even if newer work waits, so that a drag animates
SHOW_BUSY_AFTER = 0.3  # s
REPORT_EVERY = 0.1  # s

# A job calculates, then returns the step that shows its result. That step is skipped if it is stale.
Job = Callable[[Progress], Callable[[], None]]


class Cancelled(BaseException):
    """Raised by `progress` to unwind unwanted work. `except Exception` does not stop it."""


def log_error(error: BaseException) -> None:
    """Write a traceback to the server's log. The page gets only words."""
    with suppress(OSError):
        traceback.print_exception(error, file=sys.__stderr__)


def in_background(task: Callable[[], None], after: float = 0) -> Callable[[], None]:
    """Start a task in a thread after some seconds, or else do it now. Returns what calls off the start."""
    if not run_mode.has_background():
        task()
        return lambda: None
    timer = threading.Timer(after, task)
    timer.daemon = True
    timer.start()
    return timer.cancel


class Worker:
    """One thread at most, alive only while there is work.

    `on_busy` receives the fraction done (0 until a job reports), and None on going idle. `on_error`
    receives whatever a job raises. If either of them raises, the thread goes on, and `is_broken` is set
    until the next job.
    """

    def __init__(
        self, on_busy: Callable[[float | None], None], on_error: Callable[[Exception], None]
    ) -> None:
        self._on_busy, self._on_error = on_busy, on_error
        self._lock = threading.RLock()
        self._idle = threading.Event()
        self._idle.set()
        self._waiting: Job | None = None
        self._running: Job | None = None  # None once the job in hand is cancelled
        self._thread: threading.Thread | None = None
        self.is_broken = False

    def submit(self, job: Job) -> None:
        """Run `job` next, in place of any that has not started."""
        with self._lock:
            self._waiting, self.is_broken = job, False
            if self._idle.is_set():
                self._idle.clear()
                in_background(self._work)

    def cancel(self) -> bool:
        """Abandon all work, and say whether there was any. A job stops when it next reports progress."""
        with self._lock:
            had_work = bool(self._waiting or self._running)
            self._waiting = self._running = None
            self._on_busy(None)
            return had_work

    def wait(self, timeout: float) -> bool:
        """Block until idle. False means that the time in s ran out, or that a job itself is asking."""
        return threading.current_thread() is not self._thread and self._idle.wait(timeout)

    def _work(self) -> None:
        self._thread = threading.current_thread()
        while True:
            with self._lock:
                job = self._running = self._waiting
                self._waiting = None
                if job is None:
                    return self._rest()
            try:
                with self._surviving():
                    self._run(job)
            except KeyboardInterrupt:  # with no background, the notebook's own stop button is the only Cancel
                self._on_error(InputError("The calculation was interrupted."))
                self._rest()
                raise

    def _rest(self) -> None:
        self._waiting = self._running = self._thread = None
        with self._surviving():
            self._on_busy(None)
        self._idle.set()

    @contextmanager
    def _surviving(self) -> Iterator[None]:
        try:
            yield
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # even SystemExit: a dead thread would never run another job
            self.is_broken = True
            log_error(error)

    def _run(self, job: Job) -> None:
        started = time.monotonic()
        next_report = started + SHOW_BUSY_AFTER

        def is_stale() -> bool:
            return self._running is not job or (
                self._waiting is not None and time.monotonic() > started + QUICK
            )

        def report(fraction: float) -> None:
            with self._lock:
                if self._running is job:
                    self._on_busy(fraction)

        def progress(fraction: float) -> None:
            nonlocal next_report
            if is_stale():
                raise Cancelled
            if time.monotonic() >= next_report:
                next_report = time.monotonic() + REPORT_EVERY
                report(float(fraction))

        call_off = in_background(lambda: report(0.0), after=SHOW_BUSY_AFTER)
        try:
            show = job(progress)
            with self._lock:
                if not is_stale():
                    show()
        except Cancelled:
            pass
        except Exception as error:
            if not is_stale():
                self._on_error(error)
        finally:
            call_off()
