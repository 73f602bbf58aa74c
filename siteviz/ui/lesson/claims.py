"""Holding a prediction's claim against its figure."""

from contextlib import suppress

from siteviz.teaching.questions import KeyNumbers, Prediction
from siteviz.ui.controls import Values
from siteviz.ui.explorer import Explorer
from siteviz.ui.form import Form

EDITED = (
    "This figure does not bear out the question's answer. If you have edited the code, change it back and "
    "run the cell again."
)


def settings(figure: Explorer, changes: Values) -> Values:
    """Every control's value after these changes, which must be ones that the controls can take."""
    form = Form(figure.form.controls, print, print, print)
    form.write(changes)
    for name, value in changes.items():
        if (text := form.controls[name].to_link(value)) is not None:
            form.controls[name].from_link(text)
    return form.values


def reading(figure: Explorer, changes: Values) -> KeyNumbers:
    """What a claim reads of the figure after these changes."""
    chart, _ = figure.chart_for(settings(figure, changes))
    return KeyNumbers(chart.readout, chart)


def before_and_after(question: Prediction, figure: Explorer) -> tuple[KeyNumbers, KeyNumbers]:
    """What the claim reads where the question starts, and after *Show me*."""
    return reading(figure, question.start), reading(figure, {**question.start, **question.settings})


def warn_if_untrue(question: Prediction, figure: Explorer) -> None:
    """After *Show me*, say so if an edit has parted the figure from the question's words."""
    with suppress(Exception):  # the figure shows its own errors
        shown = figure.wait()
        if not question.holds(*before_and_after(question, figure)) and figure.wait() is shown:
            figure.notify(EDITED)
