"""How siteviz refuses bad input and flags doubtful results."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from functools import wraps
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome", bound=Any)


class InputError(ValueError):
    """Bad input. The message names the cause.

    Example:
        >>> import siteviz as sv
        >>> try:
        ...     sv.Layer(thickness=-5, vs=200, density=1800)
        ... except sv.InputError as error:
        ...     print("thickness" in str(error))
        True
    """


class SitevizWarning(UserWarning):
    """A result was computed, but something about it deserves a second look.

    Example:
        A unit weight in kN/m³ is given here in place of a density. Python's filters can make that an error.

        >>> import warnings
        >>> import siteviz as sv
        >>> with warnings.catch_warnings(action="error", category=sv.SitevizWarning):
        ...     sv.Layer(thickness=10, vs=200, density=18)
        Traceback (most recent call last):
        siteviz.errors.SitevizWarning: ...kN/m³...
    """


_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


def warn(message: str) -> None:
    """Issue a `SitevizWarning`, or hand the message to the enclosing `collect_warnings`."""
    messages = _collected.get()
    if messages is None:
        warnings.warn(message, SitevizWarning, stacklevel=_level_of_caller())
    elif message not in messages:
        messages.append(message)


def _level_of_caller() -> int:
    """How far up from `warn` the user's own line is, since that is the one that they can change."""
    level, frame, passed_over = 1, sys._getframe(1), ("siteviz", "dataclasses")
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in passed_over:
        level, frame = level + 1, frame.f_back
    return level


def warnings_so_far() -> list[str]:
    """What the enclosing `collect_warnings` has gathered, if there is one."""
    return list(_collected.get() or [])


def is_collecting() -> bool:
    """Whether this thread is inside `collect_warnings`."""
    return _collected.get() is not None


@contextmanager
def collect_warnings() -> Iterator[list[str]]:
    """Gather this thread's siteviz warnings in a list instead of issuing them.

    Unlike `warnings.catch_warnings`, this is safe while other threads compute.
    """
    messages: list[str] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def keeps_warnings(function: Callable[Arguments, Outcome]) -> Callable[Arguments, Outcome]:
    """Make a function's warnings the `warnings` of the dataclass that it returns. They are still issued."""

    @wraps(function)
    def run(*arguments: Arguments.args, **options: Arguments.kwargs) -> Outcome:
        try:
            with collect_warnings() as messages:
                outcome = function(*arguments, **options)
        finally:
            for message in messages:
                warn(message)
        kept: Outcome = replace(outcome, warnings=tuple(messages))
        return kept

    return run
