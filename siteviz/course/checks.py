"""Trying a lesson as its students will. Each check yields a sentence for everything that is wrong."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any

import numpy as np

from siteviz.errors import InputError
from siteviz.io.notebooks import Cell, is_open
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.marking import key
from siteviz.teaching.questions import Prediction, Question
from siteviz.ui.controls import Choice, Control, Number, Presets, Slider, Toggle, Values
from siteviz.ui.explorer import Explorer
from siteviz.ui.form import Form
from siteviz.ui.legend import look
from siteviz.ui.lesson.claims import before_and_after, settings
from siteviz.ui.lesson.notebook import cause, is_run, run_cell

CLASS = ("", *(f"s{number}" for number in range(200)))  # the first has the default numbers
SLIP = "A slip."
RESERVED = ("figure", "token", "theme", "template")  # these mean something else in an address
INVITATION = re.compile(r"\*\*Try changing\*\*\s+`([^`]+)`\s+to\s+`([^`]+)`")


@dataclass(frozen=True)
class View:
    """All that a reader would see of a figure at some settings, or else why there is nothing."""

    seen: Any = None
    refusal: str = field(default="", compare=False)  # the figure's own words on bad input
    fault: str = field(default="", compare=False)


def view(figure: Explorer, values: Values) -> View:
    """The figure at every control's value."""
    try:
        chart, warnings = figure.chart_for(values)
    except InputError as error:
        return View(refusal=cause(error))
    except (Exception, SystemExit) as error:
        return View(fault=cause(error))
    for caption, text in chart.readout.items():
        if re.search(r"\bnan\b", text):
            return View(fault=f"its readout gives {text!r} for {caption!r}.")
    glyphs = [glyph for panel in chart.panels for glyph in panel.glyphs]
    rows = [row for glyph in glyphs for axis in ("x", "y") for row in glyph.reach(axis)]
    colours = [glyph.values for glyph in glyphs if glyph.values is not None]
    axes = [(panel.x, panel.y, panel.title) for panel in chart.panels]
    words = [(glyph.label, glyph.names) for glyph in glyphs]
    numbers = np.concatenate([[], *rows, *colours]).tobytes()
    return View((numbers, words, axes, chart.readout, chart.table, chart.notes, warnings))


def controls(figure: Explorer) -> Iterator[str]:
    """The figure must draw, each control must change it, and no end of a slider may crash it."""
    form = figure.form
    usual = view(figure, form.defaults)
    if usual.seen is None:
        yield f"The figure {figure.name} fails as it opens: {usual.fault or usual.refusal}"
        return
    for name in form.defaults:
        values = _settings_that_show(form, name)
        if values is None:  # it appears only for an uploaded file
            continue
        before = usual if values is form.defaults else view(figure, values)
        trials = _other_values(form.controls[name], values, name)
        after = [view(figure, {**values, name: value}) for value in trials]
        for value, each in zip(trials, after, strict=True):
            if each.fault:
                yield f"The figure {figure.name} fails at {name} = {value!r}: {each.fault}"
        if after and all(each.refusal for each in after):
            yield f"The figure {figure.name} refuses every other value of {name}: {after[0].refusal}"
        elif after and all(each == before or each.refusal for each in after):
            yield f"Moving {name} does not change the figure {figure.name}. Does the function use it?"


def _other_values(control: Control, values: Values, name: str) -> list[Any]:
    """A slider's two ends, or other options: all of a few, and the first and last of many."""
    present = values[name]
    if isinstance(control, Slider):
        return [end for end in (control.low, control.high) if end != present]
    if isinstance(control, Choice):
        others = [option for option in control.offered(values).values() if option != present]
        return others if len(others) < 4 else [others[0], others[-1]]
    if isinstance(control, Toggle):
        return [not present]
    return [1.5 * present + 0.001] if isinstance(control, Number) else []


def _settings_that_show(form: Form, name: str) -> Values | None:
    """The defaults, or the defaults with one choice changed so that this control appears."""
    trials = [form.defaults] + [
        {**form.defaults, other: option}
        for other, switch in form.controls.items()
        if isinstance(switch, Choice | Toggle)
        for option in (switch.values.values() if isinstance(switch, Choice) else (True, False))
    ]
    return next(filter(form.controls[name].is_shown, trials), None)


def links(figure: Explorer) -> Iterator[str]:
    """A link must be able to carry each control, and each preset must be within its controls' ranges."""
    form = figure.form
    for name in (name for name in RESERVED if name in form.controls):
        yield f"Rename the control {name} of {figure.name}. That word has another meaning in a link."
    for presets in (control for control in form.controls.values() if isinstance(control, Presets)):
        for label, case in presets.cases.items():
            try:
                settings(figure, case)
            except InputError as error:
                yield f"The preset {label!r} of {figure.name} cannot be set. {error}"


def legend(figure: Explorer, changes: Values) -> Iterator[str]:
    """After these changes, each entry of the legend must have one look, and a look of its own."""
    looks: dict[str, set[tuple[object, ...]]] = {}
    for glyphs in figure.chart_for(settings(figure, changes))[0].colored_glyphs():
        for glyph in filter(lambda glyph: glyph.label, glyphs):
            looks.setdefault(glyph.label, set()).add(look(glyph))
    for (one, its_looks), (other, others) in combinations(looks.items(), 2):
        if its_looks & others:
            yield f"In the figure {figure.name}, {one!r} and {other!r} look alike."
    for label, its_looks in looks.items():
        if sum(kind == "marker" for kind, *_ in its_looks) > 1:
            yield f"In the figure {figure.name}, two different markers are both called {label!r}."


def claim(question: Prediction, figures: dict[str, Explorer]) -> Iterator[str]:
    """The figure must bear out the question's answer."""
    about = f"The question {question.name}"
    if question.figure not in figures:
        known = ", ".join(figures) or "none"
        yield f"{about} is about a figure {question.figure!r}, but this lesson's figures are: {known}."
        return
    figure = figures[question.figure]
    try:
        before, after = before_and_after(question, figure)
        found, holds = question.claim(before, after), question.holds(before, after)
    except Exception as error:
        yield f"{about} cannot be tested: {cause(error)}"
        return
    if not holds:
        verdict = "its claim is false" if question.choices else f"its claim gives {float(found):.4g}"
        shown = ["; ".join(map(" = ".join, each.text.items())) or "no readout" for each in (before, after)]
        yield (
            f"{about} has the answer {key(question)!r}, but {verdict}. "
            f"Before, the figure shows {shown[0]}. After, it shows {shown[1]}."
        )


def students(exercise: Exercise) -> Iterator[str]:
    """Every student's numbers must give an answer, and the words that they are shown must decide it."""
    seen: dict[tuple[str, ...], Question] = {}
    for student in CLASS:
        try:
            question = exercise.for_student(student)
        except Exception as error:
            values = ", ".join(f"{name} = {value}" for name, value in exercise.values_for(student).items())
            yield f"The exercise {exercise.name} cannot be set for a student with {values}: {cause(error)}"
            return
        other = seen.setdefault((question.prompt, *question.choices), question)
        if not other.is_right(question.answer):
            unseen = ", ".join(
                f"{{{name}}}" for name, value in question.values.items() if value != other.values[name]
            )
            yield (
                f"The exercise {exercise.name} shows two students the same words, but wants {key(other)} of "
                f"one and {key(question)} of the other. Is {unseen} missing from its prompt?"
            )
            return


def tolerance(question: Prediction | Exercise) -> Iterator[str]:
    """A tolerance is a fraction. One that was meant as a percentage would mark almost anything right."""
    if not question.choices and question.tolerance >= 1:
        yield (
            f"The question {question.name} takes any number within {question.tolerance:.0%} of its answer. "
            f"For {question.tolerance:g}%, write tolerance={question.tolerance / 100:g}."
        )


def remarks_on(question: Prediction | Exercise) -> Iterator[str]:
    """What is probably not meant in a question's words."""
    first = question.for_student()
    words = [first.prompt, first.explanation, first.hint, *first.choices, *first.choices.values()]
    if latex := re.search(r"\$[^$\s][^$]*\$", "\n".join(words)):
        yield f"The question {question.name} shows {latex[0]} as it is typed. Write V_{{s}} or ω, with no $."
    if isinstance(question, Exercise) and not question.choices:
        for reply, slip in question.slips.items():
            alone = replace(question, slips={SLIP: slip})
            if not any(SLIP in alone.for_student(student).mistakes.values() for student in CLASS):
                yield f"In the exercise {question.name}, the slip {reply!r} always gives the right answer."


def warnings_of(figure: Explorer, changes: Values, when: str) -> Iterator[str]:
    """The first warning that students will see in the figure after these changes, if there is one."""
    for message in figure.chart_for(settings(figure, changes))[1][:1]:
        yield f"{when}, the figure {figure.name} warns: {message}"


def invitations(cells: Sequence[Cell], variables: dict[str, Any], shown: Sequence[Any]) -> Iterator[str]:
    """Each "**Try changing** `this` to `that`" must change what a cell above it shows, and break nothing.

    Args:
        cells: All of the notebook's.
        variables: Its globals once it has run.
        shown: What each cell that runs has shown.
    """
    above: list[tuple[int, Cell]] = []
    for cell in cells:
        if is_run(cell):
            above.append((len(above) + 1, cell))
        for old, new in INVITATION.findall(cell["source"]) if cell["cell_type"] == "markdown" else ():
            about = f"The text invites changing `{old}` to `{new}`, but"
            holders = [(number, code) for number, code in above if old in code["source"] and is_open(code)]
            if not holders:
                yield f"{about} no open cell above it has those words."
                continue
            number, code = holders[-1]
            if code["source"].count(old) > 1:
                yield f"{about} code cell {number} has those words more than once."
            elif fault := _after_edit(number, code["source"].replace(old, new), variables, shown[number - 1]):
                yield f"{about} code cell {number} then {fault}"


def _after_edit(number: int, source: str, variables: dict[str, Any], original: Any) -> str:
    """What goes wrong when an edited cell is run again, if anything does. The lesson is left as it was."""
    kept, figures = dict(variables), dict(Explorer.newest)
    before = _as_it_opens(original)
    try:
        after = _as_it_opens(run_cell(f"the edit, code cell {number}", source, variables))
    except Exception as error:
        after = View(fault=cause(error))
    finally:
        variables.update(kept)
        Explorer.newest.update(figures)
    if after.seen is None:
        return f"fails: {after.fault or after.refusal}"
    return "shows just the same." if after == before else ""


def _as_it_opens(made: Any) -> View:
    return view(made, made.form.defaults) if isinstance(made, Explorer) else View(repr(made))
