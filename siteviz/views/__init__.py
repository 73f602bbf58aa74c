"""`plot`: the standard figures of the library's objects. Each kind's views are in a module of their own."""

import inspect
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from siteviz import checks
from siteviz.display import Displayed
from siteviz.errors import InputError, collect_warnings
from siteviz.ui import own_figures
from siteviz.ui.chart import Chart, Panel
from siteviz.ui.panels.graphs import curve_style
from siteviz.views.kind import Kind
from siteviz.views.on_axes import draw_on
from siteviz.views.overlay import overlay, side_by_side

# The module and name of each class's `Kind`. A module is imported on first use.
KINDS = {
    "GroundMotion": ("motions", "MOTION"),
    "Spectrum": ("motions", "SPECTRUM"),
    "HVRatio": ("motions", "HV_RATIO"),
    "Profile": ("sites", "PROFILE"),
    "SoilCurves": ("sites", "SOIL_CURVES"),
    "Triggering": ("sites", "LIQUEFACTION"),
    "SiteSpecificSpectrum": ("sites", "DESIGN_SPECTRUM"),
    "Result": ("results", "RESULT"),
    "SiteStudy": ("studies", "STUDY"),
    "SiteResponse": ("studies", "METHODS"),
}
WHAT_PLOTS = (
    "a motion, spectrum, profile, set of soil curves, result, H/V ratio, liquefaction check or site study"
)
MOST_NAMED = 6  # things in a list that each get an entry in the legend; more are drawn as one family
MOST_WARNINGS = 8


@dataclass(frozen=True)
class _Entry:
    """One entry of the legend, and the thing or family of things under it. The label may be empty."""

    label: str
    things: list[Any]


def plot(*things: Any, view: str | None = None, ax: Any = None, **named: Any) -> Any:
    """Draw several things of one kind together, with a legend.

        sv.plot(rock=motion, soil=result.surface)
        sv.plot(linear, softened, view="strain")
        sv.plot(realisations=sv.realisations(profile, 30), median=profile, view="profile")

    Args:
        things: Motions, spectra, profiles, soil curves, results, H/V ratios, liquefaction checks or site
            studies. Each is labelled with its name. A list of them will do, or a dict by label.
        view: One view by name; by default, an overview. `help(thing.plot)` lists each kind's views.
        ax: Matplotlib axes to draw on, in their own style. With no view they get the chief one, such as a
            result's spectra. For the whole overview, give a list of axes, one for each panel.
        named: More things, each labelled with its keyword; a list is drawn as a family of thin curves. Any
            other keyword is an option of the view, such as `damping=0.02`. A thing's own `plot` also takes
            `label=`.

    Returns:
        `ax`, if it was given. Otherwise a `Chart`, which is live in a notebook and has `save(path)`.

    Example:
        >>> import siteviz as sv
        >>> rock = sv.load_recording("yerba_buena_090")
        >>> chart = sv.plot(rock=rock, doubled=rock.scaled_by(2), view="spectrum")
        >>> chart.save("spectra.png").name
        'spectra.png'
    """
    if things and isinstance(things[0], str) and view is None:  # as in result.plot("strain")
        view, things = things[0], things[1:]
    entries: list[_Entry] = []
    for each in things:
        if isinstance(each, Mapping):
            entries += [_Entry(str(label), _members(value)) for label, value in each.items()]
        elif len(members := _members(each)) > MOST_NAMED:
            entries.append(_Entry(f"{len(members):,} {_kind_of(members[0]).plural}", members))
        else:
            entries += [_Entry("", [member]) for member in members]
    options = {}
    for keyword, value in named.items():
        if any(isinstance(member, Displayed) for member in _members(value)):
            entries.append(_Entry(curve_style(keyword)["label"], _members(value)))
        else:
            options[keyword] = value
    return _plot(entries, view, ax, options)


def plot_one(thing: Any, view: str | None, ax: Any, /, label: str = "", **options: Any) -> Any:
    """What `thing.plot()` does."""
    return _plot([_Entry(str(label), [thing])], view, ax, options)


def as_chart(function_name: str, returned: Any) -> Chart:
    """The chart for whatever an explorer's function returns."""
    if (figure := own_figures.figure_of(returned)) is not None:
        return own_figures.chart_of(figure)
    parts = returned.values() if isinstance(returned, Mapping) else [returned]
    if any(isinstance(member, Displayed) for part in parts for member in _members(part)):
        chart: Chart = plot(returned)
        return chart
    problem = "nothing" if returned is None else f"{checks.a_kind(type(returned))}, which cannot be drawn"
    raise InputError(
        f"{function_name} returned {problem}. End it with `return`, followed by {WHAT_PLOTS}; or by a Chart, "
        "such as their plot() gives; or by a Matplotlib figure, in place of plt.show()."
    )


def _members(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _kind_of(thing: object) -> Kind:
    if isinstance(thing, Displayed):
        for base in type(thing).__mro__:
            if base.__name__ in KINDS:
                module, name = KINDS[base.__name__]
                kind: Kind = getattr(import_module(f"{__name__}.{module}"), name)
                return kind
    raise InputError(f"There is no plot of {checks.a_kind(type(thing))}. Give {WHAT_PLOTS}.")


def _plot(entries: list[_Entry], view: str | None, ax: Any, options: dict[str, Any]) -> Any:
    things = [thing for entry in entries for thing in entry.things]
    if not things:
        given = "".join(f" {name} is {checks.a_kind(type(value))}." for name, value in options.items())
        raise InputError(f"There is nothing to plot.{given} Give {WHAT_PLOTS}.")
    kind, *others = dict.fromkeys(map(_kind_of, things))
    if others:
        raise InputError(
            f"One plot holds things of one kind, not both {kind.plural} and {others[0].plural}. Plot each "
            "kind by itself, on the same ax= if they share units. A result's motion is result.surface, and "
            "a motion's spectrum is sv.response_spectrum(motion)."
        )
    if len(things) > 1 and not kind.own:
        raise InputError(f"{kind.plural.capitalize()} have a curve for each method, so plot one at a time.")
    if view is not None and not isinstance(view, str):
        raise InputError(f"A view is a name: one of {', '.join(kind.views)}. Give Matplotlib axes as ax=.")
    if view is not None:
        names = [checks.one_of("The view", view, kind.views)]
    else:
        names = kind.overview(things)
        if hasattr(ax, "plot"):  # one pair of axes
            names = [name for name in kind.views if name in names][:1]
    _check_options(kind, names, options)

    entries = _labelled(kind, [entry for entry in entries if entry.things])
    with collect_warnings() as drawing_warnings:
        panels = [panel for name in names for panel in _panels(kind, name, entries, options)]
    if len(panels) > 1:
        panels = [panel.changed(height=panel.height or 230) for panel in panels]
    chart = Chart(
        *panels,
        readout=_readout(kind, entries),
        notes=[note for thing in things[:MOST_NAMED] for note in kind.notes(thing)],
        motions=[motion for thing in things for motion in kind.motions(thing)],
        warnings=[*_warnings(entries), *drawing_warnings],
        table=kind.table(things[0]) if view is None and len(things) == 1 else None,
        columns=2 if len(panels) > 1 else 1,
        name=view or kind.name,
    )
    return chart if ax is None else draw_on(ax, chart)


def _options_of(kind: Kind, view: str) -> list[str]:
    return list(inspect.signature(kind.views[view]).parameters)[1:]


def _check_options(kind: Kind, views: list[str], options: dict[str, Any]) -> None:
    known = list(dict.fromkeys(option for view in views for option in _options_of(kind, view)))
    for option in options:
        if option not in known:
            elsewhere = [repr(view) for view in kind.views if option in _options_of(kind, view)]
            advice = f"It is an option of {' and '.join(elsewhere)}." if elsewhere else ""
            raise InputError(
                f"{option}= is neither something to plot nor an option of this view, which takes "
                f"{', '.join(known) or 'none'}. {advice or 'To style a plot, give ax= and use Matplotlib.'}"
            )


def _labelled(kind: Kind, entries: list[_Entry]) -> list[_Entry]:
    """Give each entry a label of its own. One thing alone needs none."""
    if len(entries) == 1:
        return entries
    labels = [entry.label or kind.label(entry.things[0]) or kind.name.capitalize() for entry in entries]
    counts = Counter(labels)
    return [
        _Entry(label if counts[label] == 1 else f"{label} ({number})", entry.things)
        for number, (label, entry) in enumerate(zip(labels, entries, strict=True), start=1)
    ]


def _panels(kind: Kind, view: str, entries: list[_Entry], options: dict[str, Any]) -> list[Panel]:
    taken = {name: value for name, value in options.items() if name in _options_of(kind, view)}
    drawn = {entry.label: [kind.views[view](thing, **taken) for thing in entry.things] for entry in entries}
    first = drawn[entries[0].label][0]
    if len(entries) == 1 and not entries[0].label:
        return [overlay({kind.label(entries[0].things[0]): [first]}, own=("",))] if kind.is_named else [first]
    return side_by_side(drawn) if first.aspect else [overlay(drawn, kind.own)]


def _readout(kind: Kind, entries: list[_Entry]) -> dict[str, str]:
    """One thing's key numbers, or the chief one of each of several."""
    singles = {entry.label: entry.things[0].key_numbers() for entry in entries if len(entry.things) == 1}
    if len(entries) == 1:
        return next(iter(singles.values()), {})
    return {
        f"{caption} ({label})": text
        for label, numbers in list(singles.items())[:MOST_NAMED]
        for caption, text in numbers.items()
        if caption.endswith(kind.chief)
    }


def _warnings(entries: list[_Entry]) -> list[str]:
    """Every warning once, after the labels of the things that have it. A family's are cut short."""
    owners: dict[str, list[str]] = {}
    for entry in entries:
        for number, thing in enumerate(entry.things, start=1):
            owner = f"{entry.label} no. {number}" if len(entry.things) > 1 else entry.label
            for message in thing._warnings():
                owners.setdefault(message, []).append(owner)
    messages = []
    for message, labels in owners.items():
        listed = ", ".join(labels[:3]) + f" and {len(labels) - 3} more" * (len(labels) > 3)
        messages.append(f"{listed}: {message}" if listed else message)
    if len(messages) > MOST_WARNINGS and any(len(entry.things) > 1 for entry in entries):
        messages[MOST_WARNINGS:] = [f"There are {len(messages) - MOST_WARNINGS:,} more warnings."]
    return messages
