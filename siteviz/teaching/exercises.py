"""An exercise: a question whose numbers differ from one student to the next."""

import hashlib
import inspect
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any

import numpy as np

from siteviz.errors import InputError
from siteviz.io.answer_sheets import as_typed, identity
from siteviz.teaching import typed_numbers
from siteviz.teaching.feedback import Feedback
from siteviz.teaching.questions import Question, checksum

Formula = Callable[..., Any]
FIELD = re.compile(r"(?<!_)\{(\w+)(?::([^{}]*))?\}")  # {depth} or {period:.2f}, but not the s of V_{s}


@dataclass(frozen=True, eq=False)
class Exercise:
    """A sum or a decision. Each formula takes, by name, whichever values and working it needs.

    In any of the words, {depth} stands for a value or a line of working, and {answer} for the answer.

    Attributes:
        name: Its own within the lesson.
        prompt: What is asked.
        answer: A formula for the right number, or for the words of the right choice. Or just the answer.
        solution: The worked solution.
        values: The options for each given number. The first is the default, and a student gets any.
        working: Formulas for steps on the way, in order.
        unit: Of the answer.
        tolerance: How near a number must come, as a share of the answer. Two significant figures also do.
        decimals: The answer rounded to so many decimals is right too, as when a figure shows it that way.
        slips: Each reply, with a formula for the wrong number that earns it. Slips of units need none.
        choices: The words of each choice, with the reply to someone who picks it when it is wrong.
        hint: Offered after a wrong answer.
    """

    name: str
    prompt: str
    _: KW_ONLY
    answer: Formula | str | float
    solution: str
    values: Mapping[str, Sequence[float | str]] = field(default_factory=dict)
    working: Mapping[str, Formula] = field(default_factory=dict)
    unit: str = ""
    tolerance: float = 0.02
    decimals: int | None = None
    slips: Mapping[str, Formula | float] = field(default_factory=dict)
    choices: Mapping[str, str] = field(default_factory=dict)
    hint: str = ""

    def __post_init__(self) -> None:
        for name, options in self.values.items():
            if isinstance(options, str) or np.ndim(options) != 1 or not len(options):
                raise InputError(f"Exercise {self.name!r}: give {name} a list of options, such as [30, 40].")
        # Twelve digits drop what np.arange or np.geomspace may round differently on another machine.
        values = {
            name: [
                float(f"{each:.12g}") if isinstance(each, float) else each
                for each in np.array(options).tolist()
            ]
            for name, options in self.values.items()
        }
        object.__setattr__(self, "values", values)
        self.for_student()  # so that its author sees any fault at once

    @property
    def wording(self) -> str:
        """Its `checksum`."""
        return checksum(self.prompt, *self.choices, self.unit)

    @property
    def varies(self) -> bool:
        """Whether students get different numbers."""
        return any(len(options) > 1 for options in self.values.values())

    def values_for(self, student: str = "") -> dict[str, float | str]:
        """A student's numbers, or with no student the defaults. SHA-256 picks the same on any machine."""
        return self._drawn_for(identity(student))

    def _drawn_for(self, who: str) -> dict[str, float | str]:
        def pick(name: str) -> int:
            digest = hashlib.sha256(f"{who}\n{self.name}\n{name}".encode()).digest()
            return int.from_bytes(digest, "big") if who else 0

        return {name: options[pick(name) % len(options)] for name, options in self.values.items()}

    def for_student(self, student: str = "") -> Question:
        """The exercise with a student's numbers in all its words."""
        return self._with(self.values_for(student))

    def versions(self, student: str = "") -> list[Question]:
        """The exercise with each set of numbers that is this student's, those of `for_student` first.

        A stored answer may have the numbers that a name with a curly mark used to get, and it still counts.
        """
        who = identity(student)
        spellings = dict.fromkeys([who, as_typed(student), who.replace("'", "’")])
        return [self._with(self._drawn_for(spelling)) for spelling in spellings]

    def _with(self, values: Mapping[str, float | str]) -> Question:
        known: dict[str, Any] = dict(values)
        for name, formula in {**self.working, "answer": self.answer}.items():
            known[name] = self._evaluate(formula, known)

        def fill(text: str) -> str:
            return FIELD.sub(lambda found: self._written(found[1], found[2], known), text)

        answer = known["answer"]
        question = Question(
            self.name,
            fill(self.prompt),
            answer=fill(answer) if isinstance(answer, str) else float(answer),
            explanation=fill(self.solution),
            choices={fill(words): fill(reply) * (words != answer) for words, reply in self.choices.items()},
            unit=self.unit,
            tolerance=self.tolerance,
            decimals=self.decimals,
            hint=fill(self.hint),
            values=values,
        )
        if self.choices:
            return question
        slips = [(float(self._evaluate(slip, known)), fill(reply)) for reply, slip in self.slips.items()]
        mistakes: dict[float, str] = {}
        for number, reply in slips + _usual_slips(float(answer), self.unit):
            if math.isfinite(number) and not question.is_right(number):  # with some values a slip is harmless
                mistakes.setdefault(number, reply)
        return replace(question, mistakes=mistakes)

    def check(self, answer: str | float, student: str = "") -> Feedback:
        """Judge a number, a number as it was typed, or a choice's words."""
        return self.for_student(student).check(answer)

    def _evaluate(self, formula: Formula | str | float, known: Mapping[str, Any]) -> Any:
        if not callable(formula):
            return formula
        names = [name for name, each in inspect.signature(formula).parameters.items() if _wanted(each, known)]
        arguments = {name: self._look_up(name, known) for name in names}
        try:
            return formula(**arguments)
        except Exception as error:
            raise InputError(f"Exercise {self.name!r} fails for {arguments}: {error!r}") from error

    def _look_up(self, name: str, known: Mapping[str, Any]) -> Any:
        if name not in known:
            raise InputError(f"Exercise {self.name!r} uses {name!r}, but has only: {', '.join(known)}.")
        return known[name]

    def _written(self, name: str, style: str | None, known: Mapping[str, Any]) -> str:
        value = self._look_up(name, known)
        if style or isinstance(value, str):
            return format(value, style or "")
        return written(value, 12 if name in self.values else 3)


def _wanted(parameter: inspect.Parameter, known: Mapping[str, Any]) -> bool:
    return parameter.name in known or parameter.default is parameter.empty


def written(number: float, digits: int = 3) -> str:
    """A number to so many significant digits, with no exponent."""
    return np.format_float_positional(float(number), digits, fractional=False, trim="-")


def _usual_slips(answer: float, unit: str) -> list[tuple[float, str]]:
    """The right quantity in another unit, and the confusions of period and frequency."""
    asked = f"in {unit}" if unit.strip("×") else "as a plain number"
    slips = [
        (answer / size, f"That is the answer {f'in {other}' if other else 'as a fraction'}. Give it {asked}.")
        for other, size in typed_numbers.conversions(unit).items()
    ]
    if unit == "s":
        slips += [
            (1 / answer, "That is the frequency, in Hz. The period is one over it."),
            (2 * math.pi / answer, "That is the angular frequency ω, in rad/s. The period is 2π/ω."),
        ]
    elif unit == "Hz":
        slips += [
            (1 / answer, "That is the period, in s. The frequency is one over it."),
            (2 * math.pi * answer, "That is the angular frequency ω, in rad/s. Divide it by 2π."),
        ]
    return slips
