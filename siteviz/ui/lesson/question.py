"""Predictions, exercises, remarks and the box that hands them in.

The browser judges an answer from the widget's `content`, so a question works while Python is busy, or gone.
Python is asked only for *Show me*, and for a student's own numbers.
"""

import dataclasses
import re
from collections.abc import Callable
from functools import partial
from html import escape
from typing import Any, ClassVar

import anywidget
import traitlets

from siteviz import checks
from siteviz.errors import InputError
from siteviz.io import answer_sheets
from siteviz.teaching import typed_numbers
from siteviz.teaching.exercises import Exercise
from siteviz.teaching.marking import Item, key
from siteviz.teaching.questions import Prediction, Question, Remark, check_name
from siteviz.ui.assets import module_text, static_text
from siteviz.ui.explorer import Explorer
from siteviz.ui.hosting import run_mode
from siteviz.ui.lesson.claims import warn_if_untrue
from siteviz.ui.worker import in_background
from siteviz.version import VERSION

MARKUP = {r"\*\*(.+?)\*\*": r"<b>\1</b>", r"\*(.+?)\*": r"<i>\1</i>", r"_\{(.+?)\}": r"<sub>\1</sub>"}
OPENINGS = {Prediction: "Predict.", Exercise: "Exercise.", Remark: "Explain."}
NAME_BOX = (
    '<label class="sv-number">Your name or student number <input type="text" name="student" '
    f'maxlength="{answer_sheets.LONGEST_NAME}" autocomplete="off"></label>'
)


def ask(name: str, prompt: str, **details: Any) -> "QuestionWidget":
    """Ask for a prediction about a figure. The details are these attributes."""
    return QuestionWidget(_made(Prediction, name, prompt, details))


def exercise(name: str, prompt: str, **details: Any) -> "QuestionWidget":
    """Set a sum or a decision. The details are these attributes."""
    return QuestionWidget(_made(Exercise, name, prompt, details))


ask.__doc__ = "\n\n    ".join(map(str, (ask.__doc__, Question.__doc__, Prediction.__doc__)))  # for help()
exercise.__doc__ = f"{exercise.__doc__}\n\n    {Exercise.__doc__}"


def _made(kind: type[Prediction | Exercise], name: str, prompt: str, details: dict[str, Any]) -> Item:
    for detail in details:
        checks.one_of(
            f"In the question {name!r}, the argument",
            detail,
            [each.name for each in dataclasses.fields(kind)],
        )
    return kind(name, prompt, **details)


def remark(name: str, prompt: str) -> "QuestionWidget":
    """Ask for a few sentences, which go into the answer sheet."""
    return QuestionWidget(Remark(name, prompt))


def hand_in(lesson: str) -> "HandIn":
    """The box that downloads and loads this notebook's answer sheet. `lesson` names the sheet."""
    return HandIn(lesson)


class Card(anywidget.AnyWidget):  # type: ignore[misc]
    """A widget whose `content` has the default numbers, and which sends a student's own when asked."""

    _css = static_text("question.css")
    content = traitlets.Dict().tag(sync=True)
    made: ClassVar[list["Card"]] = []  # by this notebook, in order

    def __init__(self) -> None:
        super().__init__(content=self.describe(""))
        self.on_msg(self._receive)
        Card.made.append(self)

    def describe(self, student: str) -> dict[str, Any]:
        """All that the browser needs. Its "markup" is the card's HTML."""
        raise NotImplementedError

    def printed(self) -> str:
        """HTML for a notebook that is only read."""
        raise NotImplementedError

    def show_me(self) -> None:
        """Set the figure, if there is one."""

    _ipython_display_ = None  # ipywidgets 7 has one, which would come before the method below

    def _repr_mimebundle_(self, **options: Any) -> Any:
        """The widget; or, where nobody could use it, its words, and an outline for dashboards."""
        if not run_mode.is_unattended():
            return super()._repr_mimebundle_(**options)
        markup = self.content["markup"].replace("<fieldset>", "<fieldset disabled>")
        page = f'<div class="sv-question">{self.printed()}</div>'
        outline = f'<div class="sv-question" data-awaits="{self.content.get("name", "")}">{markup}</div>'
        return {"text/plain": repr(self), "text/html": page}, {"siteviz": {"outline": outline}}

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        try:
            if "student" in message:
                self.send({"student": message["student"], "content": self.describe(message["student"])})
            else:
                self.show_me()
        except InputError as error:
            self.send({"error": str(error)})


def asked() -> list[Item]:
    """This notebook's questions. A cell that is run again replaces its question."""
    cards = (card for card in Card.made if isinstance(card, QuestionWidget))
    return list({card.question.name: card.question for card in cards}.values())


class QuestionWidget(Card):
    """What static/question.js brings to life."""

    _esm = module_text("question.js")

    def __init__(self, question: Item) -> None:
        self.question = question
        super().__init__()
        for card in Card.made:
            if isinstance(card, HandIn):  # a question below the box belongs on the sheet too
                card.content = card.describe("")

    def __repr__(self) -> str:
        kind = "Question" if isinstance(self.question, Prediction) else type(self.question).__name__
        return f"{kind}({self.question.name})"

    def describe(self, student: str) -> dict[str, Any]:
        item = self.question
        if isinstance(item, Remark):
            box = (
                f'<textarea name="answer" maxlength="{answer_sheets.LONGEST_REMARK}" aria-label="Your words">'
            )
            note = "<small>It is kept as you type, and goes into your answer sheet.</small>"
            markup = _card(OPENINGS[Remark], _html(item.prompt), f"{box}</textarea>{note}")
            return {**_entry(item, student), "markup": markup}
        return _entry(item, student, self._words)

    def _words(self, question: Question) -> dict[str, Any]:
        item = self.question
        choices = "".join(
            f'<label><input type="radio" name="answer" value="{index}"><span>{_html(words)}</span></label>'
            for index, words in enumerate(question.choices)
        )
        box = (
            f'<label class="sv-number">Your number <input type="text" name="answer" '
            f'maxlength="{typed_numbers.LONGEST}" autocomplete="off"> {escape(question.unit)}</label>'
        )
        fields = f'<div class="sv-answers">{choices or box}<button type="submit">Check</button></div>'
        if not choices:
            fields += f'<small class="sv-precision">{question.precision}</small>'
        whose = (
            '<form class="sv-whose tex2jax_ignore mathjax_ignore"><fieldset><div class="sv-answers">'
            f"<span>Handing in? First get your own numbers.</span>{NAME_BOX}"
            '<button type="submit">Use</button></div></fieldset>'
            '<p hidden></p><p class="sv-unnamed"></p></form>'
        )
        return {
            "markup": _card(OPENINGS[type(item)], _html(question.prompt), fields) + whose * _varies(item),
            "figure": item.figure if isinstance(item, Prediction) else None,
            "answer": _html(_answer_in_words(question)),
            "hint": _html(question.hint),
            "explanation": _html(question.explanation),
            "most_attempts": answer_sheets.MOST_ATTEMPTS,
        }

    def printed(self) -> str:
        item = self.question
        opening = f"<b>{OPENINGS[type(item)]}</b>"
        if isinstance(item, Remark):
            return f"<p>{opening} {_html(item.prompt)}</p>"
        question = item.for_student()
        choices = "".join(f"<li>{_html(words)}</li>" for words in question.choices)
        answer = f"<b>{_html(_answer_in_words(question))}.</b> {_html(question.explanation)}"
        return (
            f"<p>{opening} {_html(question.prompt)}</p><ul>{choices}</ul>"
            f"<details><summary>Answer</summary>{answer}</details>"
        )

    def show_me(self) -> None:
        question = self.question
        if isinstance(question, Prediction):
            if question.figure not in Explorer.newest:
                raise InputError(f"Run the cell that draws {question.figure} first.")
            settings = {**question.start, **question.settings}
            figure = Explorer.newest[question.figure]
            figure.demonstrate(settings, question.start if question.pin else None)
            if run_mode.is_notebook():  # where a student may have edited the figure
                in_background(partial(warn_if_untrue, question, figure))


class HandIn(Card):
    """What static/hand_in.js brings to life."""

    _esm = module_text("hand_in.js")
    WORDS = (
        "Your answers stay in this browser, under your name. To hand them in, or to go on at another "
        'computer, download your answer sheet. Always give the same name<span class="sv-live-only">, since '
        "it also decides your numbers in the exercises</span>."
    )

    def __init__(self, lesson: str) -> None:
        check_name(lesson)
        self.lesson = lesson
        super().__init__()

    def __repr__(self) -> str:
        return f"HandIn({self.lesson})"

    def describe(self, student: str) -> dict[str, Any]:
        fields = (
            f'<div class="sv-answers">{NAME_BOX}</div><div class="sv-answers">'
            '<button type="submit">Download my sheet</button><button type="button" name="load">Load a sheet'
            '</button><button type="button" name="forget">Clear my name and answers</button>'
            '<input type="file" name="file" hidden></div><p class="sv-tally">&nbsp;</p>'
            '<p class="sv-unnamed"></p>'
        )
        return {
            "markup": _card("Hand in.", self.WORDS, fields),
            "lesson": self.lesson,
            "questions": [_entry(item, student) for item in asked()],
            "format": answer_sheets.FORMAT,
            "format_version": answer_sheets.FORMAT_VERSION,
            "siteviz_version": VERSION,
            "max_bytes": answer_sheets.MAX_BYTES,
        }

    def printed(self) -> str:
        return "<p><b>Hand in.</b> When this lesson is running, you can download your answers here.</p>"


def _entry(
    item: Item, student: str, more: Callable[[Question], dict[str, Any]] = lambda _: {}
) -> dict[str, Any]:
    """What the browser files and judges a question's answers by, with any `earlier` versions of it."""
    entry = {"name": item.name, "wording": item.wording, "kind": type(item).__name__.lower()}
    if isinstance(item, Remark):
        return {**entry, "values": {}, "earlier": []}
    first, *earlier = (
        {
            **entry,
            "values": dict(question.values),
            "varies": _varies(item),
            "rules": None if question.choices else typed_numbers.rules(question.unit),
            "verdicts": [{**each, "reply": _html(each["reply"])} for each in question.verdicts()],
            **more(question),
        }
        for question in item.versions(student)
    )
    return {**first, "earlier": earlier}


def _varies(item: Item) -> bool:
    return isinstance(item, Exercise) and item.varies


def _card(opening: str, html: str, fields: str) -> str:
    return (
        f'<form class="tex2jax_ignore mathjax_ignore"><fieldset><legend><strong>{opening}</strong> '
        f"{html}</legend>{fields}</fieldset></form>"
        '<div class="sv-reply tex2jax_ignore mathjax_ignore" role="status" tabindex="-1"></div>'
    )


def _answer_in_words(question: Question) -> str:
    return key(question).rstrip(".") if question.choices else f"About {key(question)}".replace(" %", "%")


def _html(text: str) -> str:
    html = escape(" ".join(text.split()), quote=False)
    for pattern, replacement in MARKUP.items():
        html = re.sub(pattern, replacement, html)
    return html
