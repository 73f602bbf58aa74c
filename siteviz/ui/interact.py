"""`siteviz.explore`: controls written as for `ipywidgets.interact`."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.errors import InputError
from siteviz.site.profile import Profile
from siteviz.ui.controls import Choice, Control, Slider, Text, Toggle
from siteviz.ui.explorer import Explorer
from siteviz.ui.profile_control import DraggedProfile

NOT_GIVEN = inspect.Parameter.empty
GIVEN_BY_THE_EXPLORER = ("progress", "preview")
Plain = bool | np.bool_ | Real | str | Profile  # a value of these kinds is enough to make a control


def explore(function: Callable[..., Any], /, **controls: Any) -> Explorer:
    """Give a function controls, and draw what it returns again whenever one moves.

        def site(depth=30, soil="clay"):
            profile = sv.Profile([sv.Layer(depth, 200, 1800, soil=soil)], sv.Bedrock(800, 2200))
            return sv.equivalent_linear(profile.subdivided(), motion)

        sv.explore(site, depth=(5, 100), soil=["clay", "sand"])

    The figure has buttons to pin its curves, copy a link and download it. From Python, `set(depth=60)` moves
    a control, `wait()` gives the chart that results, and `save(path)` writes a picture or a live page.

    Args:
        function: It returns anything that has `plot()`, or a list or dict of such things; a `Chart`, such as
            `result.plot("strain")`; or a Matplotlib figure.
        controls: One for any of the function's parameters, starting at that parameter's default.
            (low, high) or (low, high, step) is a slider. A list, or a dict by label, is a choice. True or
            False is a tick box. A number is a slider from 0 to three times that number. Text is a box to type
            in. A `Profile` is drawn, to be dragged. For units and labels, give a `siteviz.ui.Slider` or any
            other control. A parameter that is not named here gets its control from its default.

    Returns:
        An `Explorer`, which is a widget. Make it the last line of a notebook's cell to see it.

    Example:
        >>> import siteviz as sv
        >>> def site(depth=30, soil="clay"):
        ...     return sv.Profile([sv.Layer(depth, 200, 1800, soil=soil)], sv.Bedrock(800, 2200))
        >>> figure = sv.explore(site, depth=(5, 100), soil=["clay", "sand"])
        >>> figure.set(depth=60).wait().readout["Depth to rock"]
        '60 m'
    """
    if not callable(function):
        raise InputError(
            f"explore needs a function, not a {type(function).__name__}. Give its name, without brackets."
        )
    name, everything = getattr(function, "__name__", "the function"), inspect.signature(function).parameters
    parameters = {
        key: parameter.default
        for key, parameter in everything.items()
        if parameter.kind not in (parameter.VAR_KEYWORD, parameter.VAR_POSITIONAL)
        and key not in GIVEN_BY_THE_EXPLORER
    }
    takes_any = any(parameter.kind == parameter.VAR_KEYWORD for parameter in everything.values())
    made = {}
    for key in dict.fromkeys([*parameters, *controls]):
        default = parameters.get(key, NOT_GIVEN)
        if key in controls:
            made[key] = control_for(key, controls[key], default)
            if made[key].is_argument and not takes_any:
                checks.one_of(f"{name}'s parameter", key, parameters)
        elif default is NOT_GIVEN:
            raise InputError(f"{name} needs {key}. Give it a default, or a control such as {key}=(0, 10).")
        elif isinstance(default, Plain) and not (isinstance(default, float) and not np.isfinite(default)):
            made[key] = control_for(key, default, default)
    return Explorer(function, made)


def control_for(name: str, given: Any, default: Any = NOT_GIVEN) -> Control:
    """The control that a range, a list or a plain value stands for, starting at `default` if it can."""
    words = name.replace("_", " ").strip()
    label = words[:1].upper() + words[1:]
    if isinstance(given, Control):
        return given
    if isinstance(given, bool | np.bool_):
        return Toggle(label, bool(given))
    if isinstance(given, str):
        return Text(label, given, rows=1)
    if isinstance(given, Profile):
        return DraggedProfile(label, given)
    if isinstance(given, Real):
        ends = sorted([0, 3 * checks.number(name, given) or 1])
        return _slider(label, tuple(map(int, ends)) if isinstance(given, Integral) else tuple(ends), given)
    if isinstance(given, tuple) and len(given) in (2, 3) and all(map(_is_number, given)):
        return _slider(label, given, default)
    if isinstance(given, Iterable) and (options := _options(given)):
        is_offered = default is not NOT_GIVEN and any(_is_equal(default, each) for each in options.values())
        return Choice(label, options, default if is_offered else None)
    raise InputError(
        f"{name}= cannot be made a control from this {type(given).__name__}. Give a range as (low, high), a "
        "list of options, True or False, a number, text, a Profile, or a control from siteviz.ui."
    )


def _is_number(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)


def _is_equal(one: Any, other: Any) -> bool:
    return one is other or bool(np.all(one == other))


def _slider(label: str, numbers: tuple[Any, ...], default: Any) -> Slider:
    """It moves in whole numbers if every number that it is given is an integer."""
    low, high = (checks.number(f"Each end of {label}", end) for end in numbers[:2])
    if low >= high:
        raise InputError(f"The range of {label} must be (low, high), not ({low:g}, {high:g}).")
    step = checks.positive(f"The step of {label}", numbers[2]) if numbers[2:] else None
    start = [default] if _is_number(default) else []
    is_whole = all(isinstance(number, Integral) for number in (*numbers, *start))
    if is_whole:
        step = int(step or 1)
    middle = low + (high - low) / 2 // step * step if step else (low + high) / 2
    value = checks.between(f"The default of {label}", start[0], low, high) if start else middle
    return Slider(label, low, high, round(value) if is_whole else float(value), step)


def _options(given: Iterable[Any]) -> dict[str, Any]:
    """Each option by the words to show, which are its name if it has one."""
    items = list(given.items() if isinstance(given, Mapping) else given)
    is_labelled = isinstance(given, Mapping) or all(
        isinstance(item, tuple) and len(item) == 2 and isinstance(item[0], str) for item in items
    )
    options: dict[str, Any] = {}
    for number, item in enumerate(items, start=1):
        label, value = item if is_labelled else (item, item)
        words = f"{label:g}" if isinstance(label, float) else str(label)
        words = getattr(label, "name", "") or getattr(label, "__name__", "") or words
        options[f"{words} ({number})" if words in options else words] = (
            value.item() if isinstance(value, np.generic) else value
        )
    return options
