"""Descriptions of controls. They hold no state, so one description can serve many explorers."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from math import floor, log10
from typing import Any, ClassVar, Self

from siteviz import checks
from siteviz.errors import InputError
from siteviz.table import Table
from siteviz.teaching import typed_numbers
from siteviz.ui.appearance import Appearance

Values = Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Control:
    """What every control has.

    A new kind overrides `appearance`, or else `widget`, which may return anything with a `value` trait.

    Attributes:
        label: Shown above the control.
        help: Shown on hover.
        group: Controls with the same group fold away under that heading.
        show_if: Given every control's value by name, says whether to show this one.
        about: Given the same, returns what this setting is about, such as a file. When that becomes
            something else, the control goes back to its default.
        then: What it goes to instead of its default, if that is not None.
    """

    label: str
    _: KW_ONLY
    help: str = ""
    group: str = ""
    show_if: Callable[[Values], bool] | None = None
    about: Callable[[Values], object] | None = None
    then: Any = None
    is_argument: ClassVar[bool] = True  # whether the explorer's function receives its value
    is_wide: ClassVar[bool] = False  # whether it needs the explorer's whole width
    is_tall: ClassVar[bool] = False  # whether it needs a column beside the figure

    def changed(self, **fields: Any) -> Self:
        """A copy with another label, range, default `value` or any other of its fields."""
        return replace(self, **fields)

    def only_if(self, name: str, *wanted: Any) -> Self:
        """A copy that is on show only while the control of that name has one of the wanted values."""
        return self.changed(show_if=lambda values: values[name] in wanted and self.is_shown(values))

    def appearance(self, value: Any = None) -> Appearance | None:
        """How it looks at a value, or at its default. It is None for a kind with a widget of its own."""
        return None

    def widget(self) -> Any:
        """A new widget, at the default value."""
        if (appearance := self.appearance()) is None:
            raise NotImplementedError(f"{type(self).__name__} needs an appearance or a widget of its own.")
        return appearance.widget()

    def outline(self, value: Any) -> str:
        """HTML that takes the widget's room on a dashboard until the widget arrives."""
        return (self.appearance(value) or Appearance("list", self.label)).outline()

    def is_shown(self, values: Values) -> bool:
        """Whether the control is on show, given every control's value."""
        return self.show_if is None or self.show_if(values)

    def read(self, widget: Any) -> Any:
        """The value that the function receives."""
        return widget.value

    def write(self, widget: Any, value: Any) -> None:
        """Show a value, given as the function would receive it."""
        widget.value = value

    def describe(self, value: Any) -> str:
        """The setting in a few words, for pins and exports."""
        return f"{self.label}: {value}"

    def table(self, value: Any) -> Table | None:
        """The value in full for an exported page, if a few words cannot give it."""
        return None

    def to_link(self, value: Any) -> str | None:
        """The value as it goes in a URL, or None if it cannot."""
        return None

    def from_link(self, text: str) -> Any:
        """The value that a URL gives. Raises `InputError` unless the control could really take it."""
        raise InputError(f"{self.label} cannot be set by a link.")


@dataclass(frozen=True, eq=False)
class Slider(Control):
    """A number from `low` to `high`.

    If `value` and `step` are both integers, so is the number. With `unit="%"` the numbers given and
    received are fractions, shown as percent. A `log` slider's step is in decades.
    """

    low: float
    high: float
    value: float
    step: float | None = None
    _: KW_ONLY
    unit: str = ""
    log: bool = False

    def __post_init__(self) -> None:
        try:
            checks.between(self.label, self.value, self.low, self.high)
        except InputError as error:
            raise InputError(f"{error} A slider takes its label, low, high, value and step.") from None

    @property
    def _shown_per_unit(self) -> int:
        return 100 if self.unit == "%" else 1

    @property
    def _is_whole(self) -> bool:
        return isinstance(self.value, int) and isinstance(self.step, int) and not self.log

    @property
    def _caption(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label

    @property
    def settings(self) -> dict[str, Any]:
        """What static/slider.js needs."""
        usual_step = 0.02 if self.log else 10 ** floor(log10((self.high - self.low) / 30))
        return {
            "label": self._caption,
            "low": float(self.low),
            "high": float(self.high),
            "step": float(self.step or usual_step),
            "log": self.log,
            "scale": self._shown_per_unit,
            "whole": self._is_whole,
            "rules": typed_numbers.rules(self.unit),
        }

    def appearance(self, value: float | None = None) -> Appearance:
        return Appearance("slider", self._caption, self.value if value is None else value, self.settings)

    def read(self, widget: Any) -> float:
        return round(widget.value) if self._is_whole else float(f"{widget.value:.10g}")

    def write(self, widget: Any, value: float) -> None:
        widget.value = checks.between(self.label, value, self.low, self.high)

    def describe(self, value: float) -> str:
        space = "" if self.unit == "%" else " "
        return f"{self.label} {float(f'{value * self._shown_per_unit:.4g}'):g}{space}{self.unit}".strip()

    def to_link(self, value: float) -> str:
        return f"{value:.10g}"

    def from_link(self, text: str) -> float:
        value = checks.between(self.label, _link_number(self.label, text), self.low, self.high)
        return round(value) if self._is_whole else value


@dataclass(frozen=True, eq=False)
class Number(Control):
    """A box for any number. The function checks it."""

    value: float
    _: KW_ONLY
    unit: str = ""

    def appearance(self, value: float | None = None) -> Appearance:
        caption = f"{self.label} ({self.unit})" if self.unit else self.label
        settings = {"scale": 1, "rules": typed_numbers.rules(self.unit)}
        return Appearance("slider", caption, self.value if value is None else value, settings)

    def describe(self, value: float) -> str:
        return f"{self.label} {value:g} {self.unit}".strip()

    def to_link(self, value: float) -> str:
        return f"{value:.10g}"

    def from_link(self, text: str) -> float:
        return _link_number(self.label, text)


def _link_number(label: str, text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        raise InputError(f"{label} must be a number, not {text[:40]!r}.") from None
    return checks.number(label, number)


@dataclass(frozen=True, eq=False)
class Choice(Control):
    """One of several options: a list of values, or a mapping from the words shown to the value.

    `value` defaults to the first. `offer`, given every control's value by name, narrows the list.
    """

    options: Sequence[Any] | Mapping[str, Any]
    value: Any = None
    _: KW_ONLY
    offer: Callable[[Values], Collection[Any]] | None = None

    @property
    def values(self) -> dict[str, Any]:
        """Each option's value, by the words shown."""
        if isinstance(self.options, Mapping):
            return dict(self.options)
        return {str(option): option for option in self.options}

    def words(self, value: Any) -> str:
        """The words shown for a value."""
        checks.one_of(self.label, value, self.values.values())
        return next(words for words, option in self.values.items() if option is value or option == value)

    def appearance(self, value: Any = None) -> Appearance:
        value = self.value if value is None else value
        words = next(iter(self.values)) if value is None else self.words(value)
        options = [(words, self.to_link(option)) for words, option in self.values.items()]
        return Appearance("list", self.label, words, {"options": options})

    def read(self, widget: Any) -> Any:
        return self.values[widget.value]

    def write(self, widget: Any, value: Any) -> None:
        if self.words(value) not in widget.options:
            widget.options = list(self.values)
        widget.value = self.words(value)

    def offered(self, values: Values) -> dict[str, Any]:
        """The options that `offer` allows, if it is given and allows any."""
        allowed = list(self.offer(values)) if self.offer else []
        return {words: option for words, option in self.values.items() if option in allowed}

    def narrow(self, widget: Any, values: Values) -> None:
        """List only what is `offered`, keeping the present option if it is among them."""
        options, present = tuple(self.offered(values)), widget.value
        if options and options != widget.options:
            widget.options = options
            widget.value = present if present in options else options[0]

    def describe(self, value: Any) -> str:
        return f"{self.label}: {self.words(value)}"

    def to_link(self, value: Any) -> str:
        return str(value) if isinstance(value, str | int | float) else self.words(value)

    def from_link(self, text: str) -> Any:
        known = self.values | {self.to_link(option): option for option in self.values.values()}
        if text not in known:
            raise InputError(f"{self.label} has no option {text[:40]!r}.")
        return known[text]


@dataclass(frozen=True, eq=False)
class Toggle(Control):
    """On or off."""

    value: bool = False

    def appearance(self, value: bool | None = None) -> Appearance:
        return Appearance("toggle", self.label, self.value if value is None else value)

    def describe(self, value: bool) -> str:
        return f"{self.label}: {'on' if value else 'off'}"

    def to_link(self, value: bool) -> str:
        return str(value).lower()

    def from_link(self, text: str) -> bool:
        return checks.one_of(self.label, text[:40], ("true", "false")) == "true"


@dataclass(frozen=True, eq=False)
class Text(Control):
    """A box to paste into. It takes effect when the focus leaves it."""

    value: str = ""
    _: KW_ONLY
    rows: int = 5
    placeholder: str = ""

    def appearance(self, value: str | None = None) -> Appearance:
        settings = {"rows": self.rows, "placeholder": self.placeholder}
        return Appearance("text", self.label, self.value if value is None else value, settings)

    def describe(self, value: str) -> str:
        return f"{self.label}: {len(value.splitlines())} lines"

    def to_link(self, value: str) -> str | None:
        return value if len(value) <= 2000 else None

    def from_link(self, text: str) -> str:
        return text


@dataclass(frozen=True, eq=False)
class Presets(Control):
    """A list of named cases, each of which sets other controls: {"Case 1": {"depth": 30}}."""

    cases: Mapping[str, Values]
    is_argument: ClassVar[bool] = False
    NONE: ClassVar[str] = "Choose…"

    def appearance(self, value: None = None) -> Appearance:
        return Appearance(
            "list", self.label, settings={"options": [(words, None) for words in (self.NONE, *self.cases)]}
        )


@dataclass(frozen=True, eq=False)
class Action(Control):
    """A button. Its function runs in the background, and may return new values for other controls.

    The function receives the controls that its parameters name, and `progress` if it asks for it.
    """

    function: Callable[..., Values | None]
    is_argument: ClassVar[bool] = False

    def appearance(self, value: None = None) -> Appearance:
        return Appearance("button", self.label)
