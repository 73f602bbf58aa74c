"""How long calculations report back."""

from collections.abc import Callable

# Called with the fraction done, 0 to 1. It may raise to stop the work, so callers must not swallow errors.
Progress = Callable[[float], None]


def no_progress(fraction: float) -> None:
    """The `Progress` that stands in for None, and tells nobody."""
