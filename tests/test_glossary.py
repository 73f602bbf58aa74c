"""The glossary's notebook, the entries that dashboards show, and the lessons' links to them."""

import json
import re
import runpy
from collections import Counter

import pytest

from tests import notebooks

SCRIPT = runpy.run_path(str(notebooks.FOLDER.parent / "scripts" / "glossary.py"))
STORED = SCRIPT["ENTRIES"].read_text(encoding="utf-8")
ENTRIES = json.loads(STORED)
TEXT = "\n".join(notebooks.cells("glossary", "markdown"))


def test_the_dashboards_entries_are_the_notebooks():
    assert SCRIPT["entries_text"]() == STORED, "run scripts/glossary.py"
    assert SCRIPT["index_text"]() in TEXT, "run scripts/glossary.py"
    assert [entry["title"] for entry in ENTRIES] == re.findall(r"^### (.*)", TEXT, re.M)


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_link_to_the_glossary_leads_to_an_entry(name):
    text = "\n".join(notebooks.cells(name, "markdown") + notebooks.cells(name, "code"))
    anchors = {entry["anchor"] for entry in ENTRIES} | {"Notation"}
    assert set(re.findall(r"glossary\.ipynb#([^)\s\"']*)", text)) <= anchors


def test_an_entry_fits_a_card_and_names_its_lesson():
    for entry in ENTRIES:
        assert re.fullmatch(r"[A-Z][A-Za-z0-9 ]*", entry["title"]), "a title is also an anchor"
        assert not re.search(r"\$|&lt;|Also:|<[ou]l", entry["html"]), entry["title"]
        assert " See " in entry["html"], entry["title"]
    assert set(re.findall(r"\]\((\w+)\.ipynb", TEXT)) <= set(notebooks.NAMES)


def test_no_spelling_belongs_to_two_entries():
    owners = Counter(word for entry in ENTRIES for word in {word.lower() for word in entry["words"]})
    assert [word for word, count in owners.items() if count > 1] == []
