"""Write a release's options.json and students.json. Run it in a checkout of that release, once:

python -m tests.released.record_options tests/released/COMMIT
"""

import json
import sys
from pathlib import Path

from siteviz import ui
from tests import notebooks

STUDENTS = ("", "1001", "Zoë  NG", "O'Brien", "O’Brien")


def link_texts(control):
    """What a link can say for a control: both ends of a slider, or every option of a list or checkbox."""
    if isinstance(control, ui.Slider):
        values = [control.low, control.high]
    elif isinstance(control, ui.Choice):
        values = control.values.values()
    else:
        values = [False, True] if isinstance(control, ui.Toggle) else []
    return [control.to_link(value) for value in values]


def write(name, entries):
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(entry)}" for key, entry in entries.items())
    with Path(sys.argv[1], name).open("x", encoding="utf-8") as file:
        file.write(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    lessons = {name: notebooks.run(name) for name in notebooks.NAMES}
    options = {
        f"{name}.{figure.name}.{key}": texts
        for name, lesson in lessons.items()
        for figure in lesson.figures.values()
        for key, control in figure.form.controls.items()
        if (texts := link_texts(control))
    }
    write("options.json", options)
    questions = {
        f"{name}.{item.name}": {
            "wording": item.wording,
            "values": {each: item.values_for(each) for each in STUDENTS if item.name in lesson.exercises},
        }
        for name, lesson in lessons.items()
        for item in lesson.items
    }
    write("students.json", questions)
