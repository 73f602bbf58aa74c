"""Write the glossary's index, and its entries as a page shows them beside a term. Run it after an edit."""

import json
import re
from itertools import groupby
from pathlib import Path

import mistune
import nbformat

from siteviz.ui.assets import TEMPLATE

NOTEBOOK = Path(__file__).parents[1] / "notebooks" / "glossary.ipynb"
ENTRIES = TEMPLATE / "glossary.json"


def entries_text() -> str:
    """JSON for each `### Term` of the notebook. A last line `*Also: word, word.*` gives other spellings."""
    text = "\n\n".join(cell.source for cell in nbformat.read(NOTEBOOK, as_version=4).cells)
    entries = []
    for title, body in re.findall(r"^### (.*?)\n(.*?)(?=^#|\Z)", text, re.M | re.S):
        definition, _, others = body.partition("*Also:")
        words = [title, *filter(None, map(str.strip, " ".join(others.split()).strip("*. ").split(",")))]
        html = re.sub(r"</?a\b.*?>", "", str(mistune.html(" ".join(definition.split()))).strip())
        entries.append({"title": title, "anchor": title.replace(" ", "-"), "words": words, "html": html})
    return "[\n" + ",\n".join(json.dumps(entry, ensure_ascii=False) for entry in entries) + "\n]\n"


def index_text() -> str:
    """The notebook's cell that lists every entry by its first letter."""
    entries = sorted(json.loads(entries_text()), key=lambda entry: entry["title"].lower())
    lines = [
        f"**{letter}** " + ", ".join(f"[{entry['title']}](#{entry['anchor']})" for entry in group)
        for letter, group in groupby(entries, key=lambda entry: entry["title"][0])
    ]
    return "\n\n".join(["## A to Z", *lines])


if __name__ == "__main__":
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    next(cell for cell in notebook.cells if cell.id == "a-to-z").source = index_text()
    nbformat.write(notebook, NOTEBOOK)
    ENTRIES.write_text(entries_text(), encoding="utf-8")
