"""A study's folder holds one run, and leaves other work alone."""

import json

import pytest

from siteviz import InputError
from siteviz.batch.folder import StudyFolder

FILES = ("table.csv", "summary.txt")


def folder(path, study="yokel", seed=1, **options):
    return StudyFolder(path, study, FILES, {"sites": ("a",)}, seed=seed, **options)


def test_it_resumes_only_the_same_run(tmp_path):
    with folder(tmp_path).journal({}):
        pass
    assert json.loads((tmp_path / "manifest.json").read_text())["format_version"] == 1
    folder(tmp_path).refuse_if_finished()
    with pytest.raises(InputError, match="seed was 1, and is now 2"):
        folder(tmp_path, seed=2)
    with pytest.raises(InputError, match="the study 'yokel', not 'green'"):
        folder(tmp_path, "green")


def test_results_stay_until_another_run_begins_and_other_files_stay_for_good(tmp_path):
    first = folder(tmp_path)
    first.begin()
    first.write(dict.fromkeys([*FILES, "notes.txt"], "first"))
    first.write({"table.csv": "again"})
    with pytest.raises(InputError, match="already exists"):
        folder(tmp_path).refuse_if_finished()
    second = folder(tmp_path, seed=2, overwrite=True)
    assert (tmp_path / "table.csv").read_text() == "first"
    second.begin()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["manifest.json", "notes.txt"]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("thesis.txt", "", "not from a siteviz study"),
        ("manifest.json", "[1", "damaged"),
        ("manifest.json", '{"format_version": 1, "settings": 3}', "damaged"),
        ("manifest.json", '{"format_version": 2}', "from a newer siteviz"),
    ],
)
def test_it_leaves_other_work_alone(tmp_path, name, content, said):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=said):
        folder(tmp_path)
    assert [path.read_text() for path in tmp_path.iterdir()] == [content]
