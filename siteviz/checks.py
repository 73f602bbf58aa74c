"""Checks for entry points. Each returns the value in the form the library uses, or raises `InputError`."""

import difflib
import math
import os
from collections.abc import Collection
from numbers import Integral, Real
from pathlib import PurePath
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from siteviz.errors import InputError

Array = NDArray[np.float64]
ComplexArray = NDArray[np.complex128]
T = TypeVar("T")


def number(name: str, value: object) -> float:
    """A finite real number."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{name} must be a number, not {value!r}.")
    if not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, not {value}.")
    return float(value)


def positive(name: str, value: object) -> float:
    """A finite number above zero."""
    checked = number(name, value)
    if checked <= 0:
        raise InputError(f"{name} must be greater than zero, not {checked:g}.")
    return checked


def between(name: str, value: object, low: float, high: float = math.inf) -> float:
    """A finite number from `low` to `high`, both included."""
    checked = number(name, value)
    if not low <= checked <= high:
        allowed = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise InputError(f"{name} must be {allowed}, not {checked:g}.")
    return checked


def whole_number(name: str, value: object, low: int = 0, high: float = math.inf) -> int:
    """An integer from `low` to `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    between(name, value, low, high)
    return int(value)


def damping_ratio(name: str, value: object) -> float:
    """A fraction of critical damping: at least 0 and below 1."""
    checked = number(name, value)
    if not 0 <= checked < 1:
        raise InputError(f"{name} must be a fraction from 0 to below 1 (5% is 0.05), not {checked:g}.")
    return checked


def one_of(name: str, value: T, options: Collection[T]) -> T:
    """One of `options`. The refusal lists them, and suggests the nearest."""
    if value in list(options):
        return value
    names = [str(option) for option in options]
    nearest = difflib.get_close_matches(str(value), names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    raise InputError(f"{name} {value!r} is not known.{hint} Choose from: {', '.join(names)}.")


def file_ending(path: object, endings: Collection[str]) -> str:
    """The ending of a file's name, in lower case, which must be one of `endings`."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"A file is given by its path, not by a {type(path).__name__}.")
    ending = PurePath(path).suffix.lower()
    if ending not in endings:
        raise InputError(f"The name {PurePath(path).name!r} must end in one of: {', '.join(endings)}.")
    return ending


def instance(name: str, value: T, kind: type) -> T:
    """An object of the given class."""
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {a_kind(kind)}, not {a_kind(type(value))}.")
    return value


def a_kind(kind: type) -> str:
    """A class's name with its article: "a Motion", "an int"."""
    return f"{'an' if kind.__name__[0] in 'AEIOaeio' else 'a'} {kind.__name__}"


def frozen(values: ArrayLike) -> Array:
    """A read-only copy as floats."""
    copy = np.array(values, dtype=float)
    copy.flags.writeable = False
    return copy


def series(name: str, values: ArrayLike, low: float = -math.inf, item: str = "entry") -> Array:
    """A read-only, non-empty row of finite numbers, none below `low`. One number makes a row of one."""
    try:
        if np.iscomplexobj(values):
            raise ValueError("they are complex")
        row = frozen(np.atleast_1d(np.ma.filled(values, np.nan) if np.ma.is_masked(values) else values))
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must be real numbers: {error}.") from None
    if row.ndim != 1:
        raise InputError(f"{name} must be one row of numbers, not an array of shape {row.shape}.")
    if row.size == 0:
        raise InputError(f"{name} is empty.")
    bad = np.flatnonzero(~np.isfinite(row) | (row < low))
    if bad.size:
        rule = "finite" if low == -math.inf else f"finite and at least {low:g}"
        raise InputError(f"{name} must be {rule}, but {item} {bad[0]} (counting from 0) is {row[bad[0]]:g}.")
    return row


def rising(name: str, values: ArrayLike) -> Array:
    """A `series` of positive numbers, each larger than the one before."""
    row = series(name, values)
    if row[0] <= 0 or np.any(np.diff(row) <= 0):
        raise InputError(f"{name} must be positive and increase from each entry to the next.")
    return row
