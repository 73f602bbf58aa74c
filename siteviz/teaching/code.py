"""Checking a function that a student has written, against one that is known to be right."""

import copy
import dis
import linecache
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from siteviz.errors import InputError, collect_warnings
from siteviz.teaching.feedback import Feedback, Plot

Function = Callable[..., Any]
# What the words of Python's or NumPy's complaint usually mean.
ADVICE = {
    "is not defined": "Check the spelling, and that you have run the cells above.",
    "for ^": "In Python a power is written ** and not ^.",
    "bitwise_xor": "In Python a power is written ** and not ^.",
    "broadcast": "Two arrays have different lengths. Print the .shape of each.",
    "out of bounds": "Python counts from 0, so the last of n values is [n - 1], or [-1].",
    "Python scalars": "A function of math takes one number. Use NumPy's, such as np.exp, for an array.",
    "truth value": "An array stands where one number is needed. Perhaps .max() is missing.",
    "not callable": "Python needs a * for every product: 2 * (a + b), not 2(a + b).",
    "imaginary part": "A complex number was put into an array of real ones, which loses half of it.",
}


def check_code(
    function: Function,
    reference: Function,
    cases: Sequence[tuple[Any, ...]],
    *,
    slips: Mapping[str, Function] | None = None,
    tolerance: float = 0.01,
) -> Feedback:
    """Try a student's function, and say what is wrong with it. An error in it is reported, not raised.

    A wrong array is also plotted against the right one.

    Args:
        function: The student's. While it holds `name = ...` or `return ...`, it counts as not yet written.
        reference: A right one. Both return a number, an array, or a tuple of those.
        cases: The arguments of each trial, simplest first.
        slips: Each reply, with a function that makes that slip.
        tolerance: The largest difference allowed, as a share of the largest right value.
    """
    if not cases or not all(isinstance(case, tuple) for case in cases):
        raise InputError("cases must hold a tuple of arguments for each trial, such as [(30, 200), (5, 90)].")
    if not callable(function):
        return Feedback("wrong", "Give the check your function itself: its name, with no brackets after it.")
    if _has_blank(function):
        return Feedback("waiting", f"In {function.__name__}, replace each ... and run the cell again.")
    for case in cases:
        with collect_warnings(), np.errstate(all="ignore"):
            reply, plot = _fault(function, reference, case, slips or {}, tolerance)
        if reply:
            return Feedback("wrong", reply, plot)
    return Feedback("right", "Your function gives the expected values in every trial.")


def _has_blank(function: Function) -> bool:
    """Whether `...` is assigned or returned. In an index, such as a[..., 0], it is no blank."""
    steps = list(dis.get_instructions(function)) if hasattr(function, "__code__") else []
    return any(
        step.argval is Ellipsis
        and (step.opname == "RETURN_CONST" or after.opname.startswith(("STORE", "RETURN", "UNPACK")))
        for step, after in pairwise(steps + steps[:1])
    )


def _fault(
    function: Function,
    reference: Function,
    case: tuple[Any, ...],
    slips: Mapping[str, Function],
    tolerance: float,
) -> tuple[str, Plot | None]:
    """What is wrong in one trial, or "" if nothing is; and a plot of it, if one can be made."""
    wanted = _arrays(reference(*copy.deepcopy(case)))
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("error", "Casting complex values")
            result = function(*copy.deepcopy(case))
    except Exception as error:
        return _explain(error), None
    if result is None:
        return "Your function gives nothing back. It needs a line that begins with return.", None
    try:
        found = _arrays(result)
    except (TypeError, ValueError):
        return f"Your function should return numbers, but it returns {result!r:.60}.", None
    if _agree(found, wanted, tolerance):
        return "", None
    if len(found) != len(wanted):
        return (
            f"Your function should return {_count(len(wanted))}, but it returns {_count(len(found))}.",
            None,
        )
    yours, right = next(
        pair for pair in zip(found, wanted, strict=True) if not _agree([pair[0]], [pair[1]], tolerance)
    )
    plot = None
    if yours.shape == right.shape and right.size > 1:
        rows = [each.reshape(-1, right.shape[-1]) for each in (yours, right)]
        worst = np.abs(rows[0] - rows[1]).max(axis=1).argmax()  # of a table, the row that differs most
        plot = Plot(rows[0][worst], rows[1][worst], arguments=case)
    for reply, slip in slips.items():
        if _agree(found, _arrays(slip(*copy.deepcopy(case))), tolerance):
            return reply, plot
    trial = f"With the arguments {case}, y" if all(isinstance(each, int | float) for each in case) else "Y"
    return f"{trial}our result {_difference(yours, right, tolerance)}", plot


def _arrays(result: Any) -> list[NDArray[Any]]:
    return [np.asarray(part, complex) for part in (result if isinstance(result, tuple) else [result])]


def _agree(found: list[NDArray[Any]], wanted: list[NDArray[Any]], tolerance: float) -> bool:
    return len(found) == len(wanted) and all(
        yours.shape == right.shape and np.abs(yours - right).max() <= tolerance * np.abs(right).max()
        for yours, right in zip(found, wanted, strict=True)
    )


def _count(results: int) -> str:
    return "one result" if results == 1 else f"{results} results"


def _difference(yours: NDArray[Any], right: NDArray[Any], tolerance: float) -> str:
    if yours.shape != right.shape:
        shapes = [f"an array of shape {each.shape}" if each.ndim else "one number" for each in (yours, right)]
        return f"is {shapes[0]}, but it should be {shapes[1]}."
    if not np.isfinite(yours).all():
        return "holds nan or inf. Look for a division by zero, or a wrong sign that makes it grow for ever."
    factor = (np.vdot(right, yours) / np.vdot(right, right)).real
    if right.size > 1 and factor and _agree([yours / factor], [right], tolerance):
        return f"has the right pattern, but is {factor:.3g} times what it should be."
    worst = np.unravel_index(np.abs(yours - right).argmax(), right.shape)
    place = f" at {list(map(int, worst))}" if worst else ""
    values = [each if each.imag else each.real for each in (yours[worst], right[worst])]
    return f"is {values[0]:.4g}{place}, where {values[1]:.4g} is expected."


def _explain(error: Exception) -> str:
    """Python's complaint, the student's line that caused it, and what it usually means."""
    frames = list(traceback.walk_tb(error.__traceback__))[1:]
    own = [(frame, line) for frame, line in frames if frame.f_globals is frames[0][0].f_globals]
    place = ""
    if own:
        frame, line = own[-1]
        source = linecache.getline(frame.f_code.co_filename, line).strip()
        place = f" in {frame.f_code.co_name}, at " + (f"the line\n{source}" if source else f"line {line}.")
    advice = next((meaning for words, meaning in ADVICE.items() if words in str(error)), "")
    return f"Python stopped{place or '.'}\nIt says: {type(error).__name__}: {error}\n{advice}".strip()
