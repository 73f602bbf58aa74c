"""The one way siteviz compiles a hot loop. `machine_code` keeps the results on disk."""

import threading
from collections.abc import Callable
from functools import update_wrapper
from typing import Any, ParamSpec, TypeVar, cast

P = ParamSpec("P")
R = TypeVar("R")

# These let the compiler use vector instructions. Infinities and NaNs keep their meaning.
_ARITHMETIC = {"contract", "reassoc", "nsz", "arcp"}
_first_use = threading.Lock()


class Kernel:
    """A loop that is handed to numba at its first call, so that `import siteviz` need not load numba."""

    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        update_wrapper(self, function)
        self.py_func = function  # numba's name for the plain Python function
        self._options = {"nogil": True, "fastmath": _ARITHMETIC, "error_model": "numpy", **options}
        self._dispatcher: Any = None

    @property
    def dispatcher(self) -> Any:
        """numba's version of the function, which holds machine code for each set of argument types."""
        with _first_use:
            if self._dispatcher is None:
                import numba

                from siteviz.kernels import machine_code

                self._dispatcher = machine_code.keep(numba.njit(**self._options)(self.py_func))
        return self._dispatcher

    @property
    def _numba_type_(self) -> Any:
        """What numba asks for when one compiled function calls another."""
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return (self._dispatcher or self.dispatcher)(*arguments, **named)


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile with numba on first use, cache the machine code on disk, and release the GIL.

    `siteviz warm-up` must reach every kernel: see `STEPS` in `commands/warm_up.py`.
    """
    return cast(Callable[P, R], Kernel(function))


def step_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A `kernel` that is called at every time step. It may make no array, and so counts no references.

    Counting them for each array in a large state takes longer than the arithmetic of a short column.
    """
    return cast(Callable[P, R], Kernel(function, _nrt=False))
