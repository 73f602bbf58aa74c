"""A lecturer's folder, made from the starter lesson."""

import json

import pytest

from siteviz import cli
from siteviz.io.notebooks import read_notebook


@pytest.fixture
def write_lesson(tmp_path, capsys):
    """`write_lesson("week1", old=new)` writes the starter with some of its words changed."""

    def write(name, *edits, **metadata):
        path = tmp_path / "course" / f"{name}.ipynb"
        assert cli.main(["new", str(path)]) == 0
        capsys.readouterr()
        notebook = read_notebook(path)
        for old, new in edits:
            cell = next(cell for cell in notebook["cells"] if old in cell["source"])
            cell["source"] = cell["source"].replace(old, new)
        notebook["metadata"]["siteviz"].update(metadata)
        path.write_text(json.dumps(notebook), encoding="utf-8")
        return path

    return write
