"""The one way siteviz compiles a loop, and what it does when numba is missing or has changed.

There are three ways to run, from the fastest down. All give the same results.

1. Tuned: with three things that lean on numba's insides. They are the cache in `machine_code`, the vector
   instructions in `lanes`, and the option that `step_kernel` sets.
2. If one of those fails, the process goes on with numba's documented options and its own cache.
3. If numba is missing, or fails even so, a function that is `sped_up_by` a kernel runs as it is written.
   Only nonlinear analysis, which has no such function, stops.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, update_wrapper, wraps
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np

from siteviz.errors import InputError
from siteviz.kernels import lanes

P = ParamSpec("P")
R = TypeVar("R")

# These let the compiler use vector instructions. Infinities and NaNs keep their meaning.
OPTIONS = {"nogil": True, "fastmath": {"contract", "reassoc", "nsz", "arcp"}, "error_model": "numpy"}
_lock = threading.RLock()
_setbacks: list[str] = []  # why this process is no longer tuned
_undo: list[Callable[[], None]] = []  # what gives other packages their own caches back


class NeedsNumbaError(InputError, ImportError):
    """Something that only compiled code can do was asked for, and numba is missing or broken."""


class Kernel:
    """A loop that is handed to numba at its first call, so that `import siteviz` need not load numba."""

    def __init__(
        self, function: Callable[..., Any], plain: Callable[..., Any] | None, **tuning: bool
    ) -> None:
        update_wrapper(self, function)
        self.py_func = function  # numba's name for the Python function
        self._plain, self._tuning = plain, tuning
        self._dispatchers: dict[bool, Any] = {}
        self._failure: Exception | None = None

    @property
    def dispatcher(self) -> Any:
        """numba's version of the function, which holds machine code for each set of argument types."""
        tuned = is_tuned()
        if tuned not in self._dispatchers:
            with _lock:
                self._dispatchers.setdefault(tuned, self._tuned() if tuned else self._documented())
        return self._dispatchers[tuned]

    def _tuned(self) -> Any:
        from siteviz.kernels import machine_code

        if self._plain:
            lanes.teach_numba()
        dispatcher = _numba().njit(**OPTIONS, **self._tuning)(self.py_func)
        machine_code.keep(dispatcher)
        return dispatcher

    def _documented(self) -> Any:
        try:
            with _numbas_cache_where_writable(Path(self.py_func.__code__.co_filename)):
                return _numba().njit(cache=True, **OPTIONS)(self._plain or self.py_func)
        except RuntimeError:  # there is no folder that numba can write to
            return _numba().njit(**OPTIONS)(self._plain or self.py_func)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        require("Nonlinear analysis")  # whatever else calls a kernel catches these errors
        if self._failure is None:
            try:
                return _guarded(lambda: self.dispatcher(*arguments, **named))
            except (InputError, MemoryError):
                raise
            except Exception as error:
                self._failure = error
                _tell(f"numba cannot compile {self.py_func.__name__}", error)
        raise NeedsNumbaError(
            f"Nonlinear analysis needs numba, which cannot compile it here ({_brief(self._failure)}). "
            "Install another version of numba, or use a linear or equivalent-linear analysis."
        ) from self._failure


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile with numba on first use, keep the machine code on disk, and let other threads run meanwhile.

    `siteviz warm-up` must reach every kernel: see `STEPS` in `commands/warm_up.py`.
    """
    return cast(Callable[P, R], Kernel(function, None))


def step_kernel(function: Callable[P, R], plain: Callable[P, R] | None = None) -> Callable[P, R]:
    """A `kernel` that is called at every time step. It may make no array, and so counts no references.

    Counting them would add nearly a tenth to a nonlinear analysis. A function that uses `lanes` must come
    with a `plain` one that does not.
    """
    return cast(Callable[P, R], Kernel(function, plain, _nrt=False))


def sped_up_by(faster: Callable[..., Any]) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Mark a function as the definition of a method, and run `faster` in its place where numba works.

    The two take the same arguments, and a test holds them equal. `inspect.unwrap` gives the definition.
    """

    def choose(definition: Callable[P, R]) -> Callable[P, R]:
        @wraps(definition)
        def either(*arguments: P.args, **named: P.kwargs) -> R:
            try:
                return cast(R, faster(*arguments, **named))
            except NeedsNumbaError:
                with np.errstate(all="ignore"):  # like a kernel, leave an overflow for the caller to refuse
                    return definition(*arguments, **named)

        return either

    return choose


@cache
def import_compiled(package: str) -> ModuleType:
    """Import another package whose functions ask for numba's cache."""
    found = find_spec(package)
    with _numbas_cache_where_writable(Path(found.origin if found and found.origin else __file__)):
        return import_module(package)


@contextmanager
def _numbas_cache_where_writable(source: Path) -> Iterator[None]:
    """Keep numba from trying a folder that this account may only read. On Windows it would try for hours."""
    from siteviz.kernels.cache_folders import own_folder, writable_folder

    with _lock:
        config = _numba().config
        usual = config.CACHE_DIR
        if writable_folder(source) == own_folder():
            config.CACHE_DIR = str(own_folder())
        try:
            yield
        finally:
            config.CACHE_DIR = usual


def with_our_cache(package: str, call: Callable[[], R]) -> R:
    """Call the numba functions of another, imported, package, keeping their machine code as ours is kept."""

    def attempt() -> R:
        if machine_code := our_cache():
            with _lock:
                _undo.extend(machine_code.keep_package(package))
        return call()

    return _guarded(attempt)


def require(task: str) -> None:
    """Refuse a task if numba cannot be imported."""
    if isinstance(problem := _numba(), Exception):
        raise NeedsNumbaError(
            f"{task} needs numba, which cannot be imported ({_brief(problem)}). Install it with `pip install "
            "numba`. Linear and equivalent-linear analysis work without it."
        )


def our_cache() -> ModuleType | None:
    """The module `machine_code`, unless it does not suit this numba."""
    return _guarded(lambda: import_module("siteviz.kernels.machine_code") if is_tuned() else None)


def is_tuned() -> bool:
    """Whether nothing has yet forced this process back to numba's documented interface."""
    return not _setbacks


def _guarded(call: Callable[[], R]) -> R:
    """Try a call tuned, and again untuned if it fails. A kernel fails while compiling, before it runs."""
    if is_tuned():
        try:
            return call()
        except (InputError, MemoryError):
            raise
        except Exception as error:
            with _lock:
                if is_tuned():
                    _tell("siteviz's tuning does not suit this numba", error)
                _setbacks.append(_brief(error))
                while _undo:
                    _undo.pop()()
    return call()


@cache
def _numba() -> Any:
    """The package, or the error that importing it gave."""
    try:
        import numba
        from numba.extending import typeof_impl

        # So that one kernel can call another.
        typeof_impl.register(Kernel)(lambda called, _context: numba.typeof(called.dispatcher))
    except Exception as error:  # a numba that does not suit NumPy or llvmlite fails in many ways
        return error
    return numba


def _brief(error: Exception) -> str:
    first_line = str(error).partition("\n")[0]
    return f"{type(error).__name__}: {first_line[:120]}"


def _tell(what: str, error: Exception) -> None:
    logging.getLogger("siteviz").warning("%s (%s). Results are the same, but slower.", what, _brief(error))
