"""How long a lesson's main path takes, by the rule in docs/how-to/teach.md."""

import re

from siteviz.teaching.exercises import Exercise
from siteviz.teaching.questions import Prediction, Remark
from siteviz.ui.explorer import Explorer
from siteviz.ui.lesson.notebook import is_run
from siteviz.ui.lesson.question import QuestionWidget

WORDS_A_MINUTE = 130
MINUTES = {Explorer: 2, Prediction: 1, Exercise: 4, Remark: 4}


def minutes_by_section(cells, shown):
    """The minutes under each heading that is not folded, given what each cell that runs has shown."""
    sections, heading, is_folded, shown = {}, "Opening", False, iter(shown)
    for cell in cells:
        tags, made = cell["metadata"].get("tags", []), next(shown) if is_run(cell) else None
        words, minutes = "", 0
        if cell["cell_type"] == "markdown" and "notebook-only" not in tags:
            words = re.sub(r"<details>.*?</details>|<[^>]*>", "", cell["source"], flags=re.S)
            is_folded = "fold" in tags or (is_folded and not words.startswith("## "))
            heading = next(iter(re.findall(r"(?m)^## (.*)", words)), heading)
        elif isinstance(made, QuestionWidget):
            item = made.question
            posed = item if isinstance(item, Remark) else item.for_student()
            words = " ".join(
                [posed.prompt, *getattr(posed, "choices", ()), getattr(posed, "explanation", "")]
            )
            minutes = MINUTES[type(item)]
        elif isinstance(made, Explorer):
            minutes = MINUTES[Explorer]
        if not is_folded:
            sections[heading] = sections.get(heading, 0) + minutes + len(words.split()) / WORDS_A_MINUTE
    return sections
