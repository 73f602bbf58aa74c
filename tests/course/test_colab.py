"""The cell that installs siteviz on Colab. tests/deployment/test_colab.py lets it do so."""

import json
import subprocess

import pytest

from siteviz import cli
from siteviz.course import colab
from siteviz.io.notebooks import read_notebook

ADDRESS = 'git+https://example.org/a "b"\\1@v1'


def notebook_of(*sources):
    hidden = {"jupyter": {"source_hidden": True}}
    cells = [{"cell_type": "code", "metadata": dict(hidden), "source": source} for source in sources]
    return {"cells": [{"cell_type": "markdown", "metadata": {}, "source": "# Mine"}, *cells]}


def test_the_cell_is_added_once_and_a_new_address_keeps_the_lecturers_edits():
    notebook = notebook_of("# Hidden.\n1", "%%time\n2")
    colab.collapse(notebook)
    assert (notebook, colab.address_of(notebook)) == (notebook_of("# Hidden.\n1", "%%time\n2"), None)
    colab.set_address(notebook, "first")
    notebook["cells"][1]["source"] = colab.INSTALL.replace('= ""', "= 'typed'  # by hand") + "\nmine = 1"
    assert colab.address_of(notebook) == "typed"
    for _ in range(2):
        colab.set_address(notebook, ADDRESS)
        colab.collapse(notebook)
    _, installer, hidden, timed = notebook["cells"]
    assert (hidden["source"], timed["source"]) == ("# Hidden.\n# @title\n1", "%%time\n2")
    variables = {}
    exec(installer["source"], variables)
    assert (variables["INSTALL_FROM"], colab.address_of(notebook), variables["mine"]) == (ADDRESS, ADDRESS, 1)


def test_anywhere_else_the_cell_does_nothing(monkeypatch, capsys):
    monkeypatch.delattr(subprocess, "run")
    monkeypatch.delattr(colab, "install_missing")
    exec(colab.INSTALL, {})
    assert capsys.readouterr() == ("", "")


def test_a_new_lesson_takes_the_address_of_the_others(write_lesson):
    first = write_lesson("week1")
    notebook = read_notebook(first)
    colab.set_address(notebook, ADDRESS)
    first.write_text(json.dumps(notebook), encoding="utf-8")
    first.with_name("damaged.ipynb").write_text("{")
    assert colab.address_of(read_notebook(write_lesson("week2"))) == ADDRESS


@pytest.mark.parametrize(
    ("words", "reason"), [(["a.whl"], "needs --refresh"), (["siteviz>=0.1", "--refresh"], "is not ours")]
)
def test_an_address_that_cannot_be_used_is_refused(tmp_path, capsys, words, reason):
    assert cli.main(["check", str(tmp_path), "--install-from", *words]) == 2
    assert reason in capsys.readouterr().err
