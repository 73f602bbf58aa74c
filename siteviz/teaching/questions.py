"""Questions that take a choice or a number, and how an answer is judged."""

import math
import re
import zlib
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from siteviz import checks
from siteviz.errors import InputError
from siteviz.teaching import typed_numbers
from siteviz.teaching.feedback import Feedback

NUMBER = re.compile(r"[-+]?(?:\d[\d,]*\.?\d*|\.\d+)(?:e[-+]?\d+)?")

FIGURES = ("no", "one", "two", "three", "four", "five", "six")


class KeyNumbers(dict[str, float]):
    """What a claim reads of a figure. Each of the chart's `numbers` is an attribute, as in `after.peak`.

    A caption in square brackets gives the first number that a reader sees under it: "9.8%" is 9.8.

    Attributes:
        text: The readout, as it is written.
        chart: The whole figure.
    """

    def __init__(self, readout: Mapping[str, str], chart: Any = None) -> None:
        found = {caption: NUMBER.search(text.replace("−", "-")) for caption, text in readout.items()}
        super().__init__(
            {caption: float(each[0].replace(",", "")) for caption, each in found.items() if each}
        )
        vars(self).update({"text": dict(readout), "chart": chart, **getattr(chart, "numbers", {})})

    def __getattr__(self, name: str) -> Any:
        known = ", ".join(getattr(vars(self).get("chart"), "numbers", {})) or "none"
        raise AttributeError(f"The figure's numbers have no {name!r}. It names: {known}.")


def check_name(name: str) -> None:
    """Refuse a name that could not serve in a page, a sheet and a file's name alike."""
    if not (isinstance(name, str) and re.fullmatch(r"[A-Za-z][A-Za-z0-9_-]{0,59}", name)):
        raise InputError(f"{name!r} is no name. Use up to 60 letters, digits, - and _, with a letter first.")


def checksum(*wording: object) -> str:
    """A short mark of a question's wording, by which answers to an older wording are known."""
    return f"{zlib.crc32(' '.join(' '.join(map(str, wording)).split()).encode()):08x}"


@dataclass(frozen=True, eq=False)
class Question:
    """A question with one right answer. In its words, **bold**, *italic* and V_{s} are set as they look.

    Attributes:
        name: Its own within the lesson.
        prompt: What is asked.
        answer: The words of the right choice, or the right number.
        explanation: Why that is the answer.
        choices: The words of each choice, in order, with the reply to someone who picks it.
        mistakes: Likely wrong numbers, each with a reply.
        unit: Of the number.
        tolerance: How near a number must come, as a share of the answer. The answer rounded to `figures`
            significant figures is right too, even where that takes it further off.
        decimals: Rounded to so many decimals it is also right, as when a figure shows it that way.
        hint: Offered after a wrong answer to an exercise.
        values: The numbers that an exercise was given.
    """

    name: str
    prompt: str
    _: KW_ONLY
    answer: str | float
    explanation: str
    choices: Mapping[str, str] = field(default_factory=dict)
    mistakes: Mapping[float, str] = field(default_factory=dict)
    unit: str = ""
    tolerance: float = 0.1
    decimals: int | None = None
    hint: str = ""
    values: Mapping[str, float | str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        check_name(self.name)
        owner = f"Question {self.name!r}"
        if self.choices:
            checks.one_of(f"{owner}: the answer", self.answer, self.choices)
            for words, reply in self.choices.items():
                if words != self.answer and not reply:
                    raise InputError(
                        f"{owner} has no reply to the wrong choice {words!r}. Is that the answer?"
                    )
            return
        checks.positive(f"{owner}: the tolerance", self.tolerance)
        checks.positive(
            f"{owner} has no choices, so the size of its answer",
            abs(checks.number(f"{owner}: the answer", self.answer)),
        )
        low, high = _range(float(self.answer), self.tolerance)
        for mistake in self.mistakes:
            if low <= mistake <= high:
                raise InputError(f"{owner} would accept {mistake:g}, which it lists as a mistake.")

    @property
    def figures(self) -> int:
        """The fewest significant figures that will do: two, unless the tolerance is under 1%."""
        return 2 if self.tolerance >= 0.01 else 1 + math.ceil(-math.log10(2 * self.tolerance))

    @property
    def precision(self) -> str:
        """What a student is told of how exact to be."""
        count = FIGURES[self.figures] if self.figures < len(FIGURES) else self.figures
        return f"Give {count} significant figures or more. Within {100 * self.tolerance:g}% is right."

    def around(self, number: float) -> list[tuple[float, float]]:
        """The ranges that count as this number: the tolerance about it, and each fair rounding of it."""
        # Another value of g, or a rounded step, may tip a number that is near a half the other way.
        near = [number * (1 + side * self.tolerance / 4) for side in (-1, 1)]
        roundings = {_rounded(each, self.figures) for each in near}
        if self.decimals is not None:
            roundings |= {round(each, self.decimals) for each in near} - {0}
        return [_range(number, self.tolerance), *map(_range, sorted(roundings))]

    def is_right(self, answer: str | float) -> bool:
        """Whether a choice's words, or a number, answer the question."""
        if isinstance(self.answer, str) or isinstance(answer, str):
            return answer == self.answer
        return any(low <= answer <= high for low, high in self.around(self.answer))

    def verdicts(self) -> list[dict[str, Any]]:
        """For each choice, or each number with the right one first: is it right, and the reply."""
        if isinstance(self.answer, str):
            return [
                {"right": self.is_right(words), "reply": reply, "choice": words}
                for words, reply in self.choices.items()
            ]
        verdicts = [
            {"right": number == self.answer, "reply": reply, "number": number, "ranges": self.around(number)}
            for number, reply in {self.answer: "", **self.mistakes}.items()
        ]
        rough = _rounded(self.answer, self.figures - 1)
        reply = "That may be rounded too far. Keep more figures."
        return [*verdicts, {"right": False, "reply": reply, "number": self.answer, "ranges": [_range(rough)]}]

    def check(self, answer: str | float) -> Feedback:
        """Judge a choice's words, or a number as it was typed. ui/static/answers.js does the same."""
        verdicts = self.verdicts()
        if self.choices:
            verdict = next((each for each in verdicts if each["choice"] == answer), None)
            if verdict is None:
                return Feedback("waiting", "That is not one of the choices.")
        else:
            try:
                value = typed_numbers.read_number(str(answer), self.unit)
            except InputError as error:
                return Feedback("waiting", str(error))
            size = "small" if value < verdicts[0]["number"] else "large"
            verdict = min(  # the right answer if it fits, and otherwise the nearest slip that does
                (each for each in verdicts if any(low <= value <= high for low, high in each["ranges"])),
                key=lambda each: -1 if each["right"] else abs(value - each["number"]),
                default={"right": False, "reply": f"That is too {size}."},
            )
        return Feedback("right" if verdict["right"] else "wrong", " ".join(str(verdict["reply"]).split()))


def _rounded(number: float, figures: int) -> float:
    return float(f"{number:.{figures}g}")


def _range(number: float, share: float = 0) -> tuple[float, float]:
    margin = (share + 1e-9) * abs(number)
    return number - margin, number + margin


@dataclass(frozen=True, eq=False, kw_only=True)
class Prediction(Question):
    """A question about a figure: asked first, and explained as soon as it is answered.

    Attributes:
        figure: The name of the figure's function.
        settings: What *Show me* sets, over `start`.
        claim: Given the figure's `KeyNumbers` before and after, it returns whether the text is true of them.
            For a number it returns the figure's own value, which must be within `tolerance` of `answer`.
        start: Where the question begins, over the figure's defaults.
        pin: Whether *Show me* also pins the curves and key numbers of `start`. Set it to compare the two.
    """

    figure: str
    settings: Mapping[str, Any]
    claim: Callable[[KeyNumbers, KeyNumbers], bool | float]
    start: Mapping[str, Any] = field(default_factory=dict)
    pin: bool = False

    @property
    def wording(self) -> str:
        """Its `checksum`."""
        return checksum(self.prompt, *self.choices, self.unit)

    def for_student(self, student: str = "") -> Question:
        """A prediction is the same for everyone."""
        return self

    def versions(self, student: str = "") -> list[Question]:
        """As for an exercise, but there is only one."""
        return [self]

    def holds(self, before: KeyNumbers, after: KeyNumbers) -> bool:
        """Whether the figure bears the question out."""
        found = self.claim(before, after)
        if isinstance(self.answer, str):
            return bool(found)
        low, high = _range(self.answer, self.tolerance)
        return low <= found <= high


@dataclass(frozen=True, eq=False)
class Remark:
    """A request for a few sentences, which a lecturer reads and no program judges."""

    name: str
    prompt: str

    def __post_init__(self) -> None:
        check_name(self.name)

    @property
    def wording(self) -> str:
        """Its `checksum`."""
        return checksum(self.prompt)
