"""Which states of a figure to compute. A state is each control's value, written as in a link."""

import itertools
import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from siteviz import checks
from siteviz.errors import InputError
from siteviz.ui.controls import Choice, Control, Number, Slider, Toggle, Values
from siteviz.ui.form import Form

Texts = dict[str, str]
Stops = dict[str, list[str]]  # the values that each live control can take
MOST_STATES = 5000
MOST_BYTES = 200e6
MOST_OPTIONS = 10  # of a list, in `single_moves`
USUAL_STOPS = 21  # of a slider that is chosen without a range


def as_texts(form: Form, values: Values) -> Texts:
    """The state that the controls would really take, since one list may narrow another."""
    return form.link(form.completed(values))[0]


def as_values(form: Form, texts: Texts, others: Values) -> dict[str, Any]:
    """The arguments of the figure's function. `others` has the rest, with all that a link would lose."""
    moved = {name: text for name, text in texts.items() if text != form.controls[name].to_link(others[name])}
    return {**others, **{name: form.controls[name].from_link(text) for name, text in moved.items()}}


def chosen_stops(form: Form, present: Values, live: Mapping[str, Any], kept: Collection[str] = ()) -> Stops:
    """The author's choice: for each control a tuple (low, high, step), a list of values, or None.

    A control named in `kept` also has a stop at its present value, so that the figure can open there.
    """
    stops = {}
    for name, wanted in live.items():
        control = form.controls[checks.one_of("The control", name, form.defaults)]
        if wanted is None:
            values = _spread(form, name, present[name], USUAL_STOPS)
        elif isinstance(wanted, tuple) and isinstance(control, Slider | Number):
            values = _range(name, wanted)
        else:
            values = list(checks.instance(f"The values of {name}", wanted, Iterable))
        if not values or not isinstance(form.controls[name], Slider | Number | Choice | Toggle):
            raise InputError(
                f"{name} cannot stay live. Give a slider, a list, a tick box, or a number's range."
            )
        values += [present[name]] * (name in kept)
        stops[name] = list(dict.fromkeys(_checked_text(control, value) for value in values))
        if len(stops[name]) < 2:
            raise InputError(f"{name} needs two values or more to stay live. For one, set it instead.")
    return stops


def check_met(
    form: Form, present: Values, states: Sequence[Texts], live: Mapping[str, Any], kept: Collection[str]
) -> None:
    """Refuse a control that was set or made live in vain: it is hidden, or its list lacks the value."""
    shown = [form.describe(as_values(form, state, present)) for state in states]
    for name in dict.fromkeys([*live, *kept]):
        control = form.controls[name]
        taken = {state.get(name) for state, words in zip(states, shown, strict=True) if name in words}
        if not taken:
            raise InputError(
                f"{name} ({control.label}) is hidden with these settings, so it would do nothing. Also set, "
                "or make live, the control that brings it into view."
            )
        wanted = [present[name]] * (name in kept)
        if isinstance(control, Choice):
            wanted += list(live.get(name) or [])
            if missing := [control.words(each) for each in wanted if control.to_link(each) not in taken]:
                raise InputError(f"{name} does not offer {missing[0]!r} with these settings.")
        if name in live and len(taken) < 2:
            raise InputError(f"{name} can take only one value with these settings, so it cannot stay live.")


def single_moves(form: Form, present: Values) -> list[Texts]:
    """For each control in plain view, the states in which it alone has moved to an end or an option."""
    states = []
    for name in form.describe(present):
        control = form.controls[name]
        values = [control.low, control.high] if isinstance(control, Slider) else _spread(form, name, None, 0)
        if isinstance(control, Choice) and control.offer:
            values = list(control.offered(present).values()) or values
        if not control.group:
            texts = (
                _checked_text(control, value)
                for value in values[:: math.ceil(len(values) / MOST_OPTIONS) or 1]
            )
            states += [as_texts(form, as_values(form, {name: text}, present)) for text in texts]
    return states


def _checked_text(control: Control, value: Any) -> str:
    """A value as the control would take it from a link, which refuses any that it cannot."""
    if isinstance(control, Slider | Number):
        value = checks.number(control.label, value)
    return str(control.to_link(control.from_link(str(control.to_link(value)))))


def _range(name: str, wanted: tuple[Any, ...]) -> list[float]:
    if len(wanted) != 3:
        raise InputError(f"The range of {name} needs three numbers: low, high and step.")
    low, step = (
        checks.number(f"The low end of {name}", wanted[0]),
        checks.positive(f"{name}'s step", wanted[2]),
    )
    steps = (checks.between(f"The high end of {name}", wanted[1], low) - low) / step
    if steps > 100 * MOST_STATES:
        raise InputError(f"{name} would have {steps:.3g} steps, and the limit is {MOST_STATES:,} states.")
    return [float(f"{low + count * step:.10g}") for count in range(int(steps + 1e-9) + 1)]


def _spread(form: Form, name: str, present: Any, count: int) -> list[Any]:
    """Every option; or at most `count` even positions of a slider, on its own steps from where it stands."""
    control = form.controls[name]
    if isinstance(control, Choice):
        return list(control.values.values())
    if not isinstance(control, Slider):
        return [False, True] if isinstance(control, Toggle) else []
    low, at, high = (
        math.log10(each) if control.log else each for each in (control.low, present, control.high)
    )
    step = control.settings["step"]
    least = (high - low) / step / (count - 1) - 1e-9  # of its own steps, rounded up to a round number
    stride = step * next(
        each * 10**power for power in range(99) for each in (1, 2, 3, 5) if each * 10**power >= least
    )
    turns = range(-int((at - low) / stride + 1e-9), int((high - at) / stride + 1e-9) + 1)
    positions = (at + turn * stride for turn in turns if turn)
    values = (float(f"{10**each:.3g}") if control.log else round(each, 12) for each in positions)
    return [present, *(min(max(value, control.low), control.high) for value in values)]


def usual_stops(form: Form, present: Values, most: float, needed: Sequence[Texts] = ()) -> Stops:
    """As much life as `most` states allow: first to the controls that `needed` moves, then in their order."""
    opening = as_texts(form, present)
    asked = {name: {state[name] for state in needed} - {text} for name, text in opening.items()}
    names = [
        name
        for name in form.describe(present)
        if asked.get(name) or (_spread(form, name, present[name], 3) and not form.controls[name].group)
    ]
    names.sort(key=lambda name: (not asked[name], not isinstance(form.controls[name], Slider)))
    wishes = [(name, count) for name in names[:1] for count in (3, 5, 9)]
    wishes += [(name, count) for count in (5, 9, 17, 41) for name in names]
    stops: Stops = {}
    for name, count in wishes:
        spread = (
            str(form.controls[name].to_link(each)) for each in _spread(form, name, present[name], count)
        )
        texts = list(dict.fromkeys([opening[name], *spread, *sorted(asked[name])]))
        if len(texts) > len(stops.get(name, [0])) and count_states({**stops, name: texts}) <= most:
            stops[name] = texts
    return stops


def count_states(stops: Stops) -> int:
    """How many combinations there are."""
    return math.prod(map(len, stops.values()))


def check_size(stops: Stops, bytes_each: int) -> None:
    """Refuse more states than a page can hold."""
    count = count_states(stops)
    if count > MOST_STATES or count * bytes_each > MOST_BYTES:
        factors = " × ".join(f"{len(texts):,} of {name}" for name, texts in stops.items())
        allowed = int(min(MOST_STATES, MOST_BYTES / bytes_each))
        raise InputError(
            f"{factors} makes {count:,} states, or up to {count * bytes_each / 1e6:,.0f} MB. This figure can "
            f"have {allowed:,}. Take larger steps or narrower ranges, or leave a control fixed."
        )


def first_state(form: Form, present: Values, stops: Stops) -> Texts:
    """The combination that is nearest to the present settings."""
    opening = as_texts(form, present)
    nearest = {name: min(texts, key=partial(_distance, opening[name])) for name, texts in stops.items()}
    return as_texts(form, as_values(form, nearest, present))


def all_states(form: Form, present: Values, stops: Stops, needed: Sequence[Texts] = ()) -> list[Texts]:
    """`first_state`, every other combination, and those `needed`: each once."""
    combinations = (dict(zip(stops, texts, strict=True)) for texts in itertools.product(*stops.values()))
    states = [as_texts(form, as_values(form, texts, present)) for texts in combinations]
    return list(
        {key(state): state for state in [first_state(form, present, stops), *states, *needed]}.values()
    )


def key(state: Texts) -> tuple[tuple[str, str], ...]:
    """A state as a dictionary's key."""
    return tuple(state.items())


def _distance(text: str, other: str) -> float:
    try:
        return abs(float(text) - float(other))
    except ValueError:
        return text != other
