"""How siteviz refuses bad input and flags doubtful results."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class InputError(ValueError):
    """Bad input. The message names the cause."""


class SitevizWarning(UserWarning):
    """A result was computed, but something about it deserves a second look."""


_collected: ContextVar[list[str] | None] = ContextVar("collected_warnings", default=None)


def warn(message: str) -> None:
    """Issue a `SitevizWarning`, or hand the message to the enclosing `collect_warnings`."""
    messages = _collected.get()
    if messages is None:
        warnings.warn(message, SitevizWarning, stacklevel=3)
    elif message not in messages:
        messages.append(message)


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
