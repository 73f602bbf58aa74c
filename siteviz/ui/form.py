"""The live widgets for a set of controls."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from siteviz import checks
from siteviz.errors import InputError
from siteviz.ui.appearance import ControlWidget
from siteviz.ui.controls import Action, Choice, Control, Presets, Values

MOST_EARLIER = 10
MOST_IN_A_ROW = 5  # more controls than this stand in a column beside the figure
WHATEVER_COMES = object()  # what a setting is about if a program gives it early, as units before a file


class Form:
    """Builds the widgets, and calls `on_change` once for each change however many widgets it moves.

    Attributes:
        earlier: The user's own settings each time that `replace` wrote over them, the latest last.
    """

    def __init__(
        self,
        controls: Mapping[str, Control],
        on_change: Callable[[], None],
        on_action: Callable[[Action], None],
        on_error: Callable[[Exception], None],
    ) -> None:
        self.controls = {name: checks.instance(name, control, Control) for name, control in controls.items()}
        self.widgets = {name: control.widget() for name, control in controls.items()}
        self._on_change, self._on_error, self._writing = on_change, on_error, False
        for name, control in controls.items():
            widget = self.widgets[name]
            widget.add_class("sv-control").add_class(f"sv-control-{name}")
            if control.help:
                _give(widget, tooltip=control.help)
            if isinstance(control, Action):
                widget.on_click(lambda _button, action=control: on_action(action))
            else:
                widget.observe(partial(self._moved, name), "value")
        self._subjects: dict[str, object] = {}  # what each control was last about
        self.earlier: list[Values] = []
        self.defaults: dict[str, Any] = {}
        self.write({})
        self.defaults = self._given = self.values

    @property
    def values(self) -> dict[str, Any]:
        """The arguments for the explorer's function."""
        return {
            name: control.read(self.widgets[name])
            for name, control in self.controls.items()
            if control.is_argument
        }

    def describe(self, values: Values) -> dict[str, str]:
        """Each visible setting in words."""
        return {
            name: control.describe(values[name])
            for name, control in self.controls.items()
            if name in values and control.is_shown(values)
        }

    def layout(self) -> tuple[list[str], list[str], dict[str, list[str]]]:
        """The names of the wide controls, of the others in view, and of those in each group."""
        wide: list[str] = []
        column: list[str] = []
        groups: dict[str, list[str]] = {}
        for name, control in self.controls.items():
            place = groups.setdefault(control.group, []) if control.group else column
            (wide if control.is_wide else place).append(name)
        return wide, column, groups

    @property
    def is_crowded(self) -> bool:
        """Whether the controls that it opens with need a column beside the figure, and not a row above it."""
        shown = [self.controls[name] for name in self.layout()[1]]
        shown = [control for control in shown if control.is_shown(self.defaults)]
        return len(shown) > MOST_IN_A_ROW or any(control.is_tall for control in shown)

    def boxes(self) -> list[Any]:
        """The controls laid out: a box for any wide ones, and one for the others."""
        above, beside, groups = self.layout()
        wide, column = ([self.widgets[name] for name in names] for names in (above, beside))
        if groups:
            folded = [widgets.VBox([self.widgets[name] for name in names]) for names in groups.values()]
            accordion = widgets.Accordion(folded, selected_index=None)
            for index, title in enumerate(groups):
                accordion.set_title(index, title)
            column.append(_give(accordion, titles=tuple(groups)))
        return [
            widgets.VBox(members).add_class(style)
            for members, style in ((wide, "sv-wide-controls"), (column, "sv-controls"))
            if members
        ]

    def wait_for_release(self) -> None:
        """Have whatever is dragged send its value only when it is let go."""
        for widget in with_descendants(self.widgets.values()):
            if isinstance(widget, ControlWidget):
                widget.continuous_update = False

    def set(self, values: Values) -> None:
        """Move some controls at once."""
        self.write(values)
        for name in values:
            about = self.controls[name].about
            if about and not about(self.values) and self.values[name] != self.defaults[name]:
                self._subjects[name] = WHATEVER_COMES
        self._on_change()

    def replace(self, values: Values) -> None:
        """`write`, keeping what was there among the `earlier` settings if it was the user's own work."""
        before = self.values
        self.write(values)
        if not any(self._are_same(before, other) for other in (self.defaults, self._given, self.values)):
            self.earlier = [*self.earlier, before][-MOST_EARLIER:]
        self._given = self.values

    def restore(self) -> None:
        """Go back to the latest of the `earlier` settings."""
        self.write(self.earlier.pop())
        self._given = self.defaults

    def completed(self, values: Values) -> dict[str, Any]:
        """These settings over the defaults, as the controls would take them: one list may narrow another."""
        values = {**self.defaults, **values}
        for name, control in self.controls.items():
            offered = list(control.offered(values).values()) if isinstance(control, Choice) else []
            if offered and values[name] not in offered:
                values[name] = offered[0]
        return values

    def _are_same(self, one: Values, other: Values) -> bool:
        for name, value in one.items():
            text = self.controls[name].to_link(value)
            if text != self.controls[name].to_link(other[name]) or (text is None and value != other[name]):
                return False
        return True

    def link(self, values: Values | None = None) -> tuple[dict[str, str], list[str]]:
        """The settings as URL parameters, and the labels of changed controls that a URL cannot carry."""
        values = self.values if values is None else values
        texts = {name: self.controls[name].to_link(value) for name, value in values.items()}
        left_out = [
            name for name, text in texts.items() if text is None and values[name] != self.defaults[name]
        ]
        parameters = {name: text for name, text in texts.items() if text is not None}
        return parameters, [self.controls[name].label for name in left_out]

    def changes(self, values: Values | None = None) -> tuple[dict[str, str | None], list[str]]:
        """`link`, with None for each setting that is at its default."""
        parameters, left_out = self.link(values)
        usual = {name: self.controls[name].to_link(value) for name, value in self.defaults.items()}
        changed = {
            name: None if parameters.get(name) == usual[name] else parameters.get(name) for name in usual
        }
        return changed, left_out

    def positions(self) -> list[tuple[str, str, Any]]:
        """Each plain control's widget, trait and value, for the page to compare with what it shows."""
        return [
            (widget.model_id, trait, getattr(widget, trait))
            for widget in self.widgets.values()
            for trait in ("value", "index")
            if trait in widget.keys and isinstance(getattr(widget, trait), str | int | float)
        ]

    def parse_link(self, parameters: Iterable[tuple[str, str]]) -> tuple[dict[str, Any], list[str]]:
        """The valid values among a URL's parameters, and a sentence for each invalid one."""
        values, problems = {}, []
        for name, text in parameters:
            if name in self.defaults:  # other parameters belong to the server, such as its token
                try:
                    values[name] = self.controls[name].from_link(text)
                except InputError as error:
                    problems.append(f"Part of the link was ignored. {error}")
        return values, problems

    def _moved(self, name: str, change: Any) -> None:
        if not self._writing:
            control = self.controls[name]
            try:
                if isinstance(control, Presets):
                    self.replace(control.cases.get(change.new, {}))
                self.set({})
            except Exception as error:  # ipywidgets would swallow it, and leave the old figure on show
                self._on_error(error)

    def write(self, values: Values) -> None:
        """Move some controls without calling `on_change`."""
        self._writing = True
        try:
            for name, value in values.items():
                self.controls[checks.one_of("The control", name, self.controls)].write(
                    self.widgets[name], value
                )
            for name, control in self.controls.items():
                if isinstance(control, Choice) and control.offer:
                    control.narrow(self.widgets[name], self.values)
            for name, control in self.controls.items():
                if control.about and self.defaults and (subject := control.about(self.values)):
                    if self._subjects.get(name) not in (subject, WHATEVER_COMES) and name not in values:
                        value = self.defaults[name] if control.then is None else control.then
                        control.write(self.widgets[name], value)
                    self._subjects[name] = subject
                elif control.then is not None and self._subjects.get(name) is not WHATEVER_COMES:
                    self._subjects.pop(name, None)  # so that the same file counts as new if it comes back
            present = self.values
            for name, control in self.controls.items():
                widget = self.widgets[name]
                if control.show_if:
                    widget.layout.display = None if control.show_if(present) else "none"
                if isinstance(control, Presets) and not self._holds(control.cases.get(widget.value, {})):
                    widget.value = control.NONE
        finally:
            self._writing = False

    def _holds(self, case: Values) -> bool:
        """Whether the controls still show a preset's values."""
        present = self.values
        return all(
            self.controls[name].describe(value) == self.controls[name].describe(present[name])
            for name, value in case.items()
        )


def with_descendants(parents: Iterable[Any]) -> Iterator[Any]:
    """These widgets and all that they hold, each after its children."""
    for widget in parents:
        yield from with_descendants(getattr(widget, "children", ()))
        yield widget


def _give(widget: Any, **traits: Any) -> Any:
    """Set traits that came with ipywidgets 8. Colab has version 7 in Python, but its page draws as 8 does."""
    for name, value in traits.items():
        if not widget.has_trait(name):
            widget.add_traits(**{name: traitlets.Any().tag(sync=True)})
        setattr(widget, name, value)
    return widget
