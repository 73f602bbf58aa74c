"""Released links still lead to their figures, and copies of the released notebooks still run."""

import numpy as np
import pytest

from tests import notebooks
from tests.released import RELEASES, read_json, releases_with

each_notebook = pytest.mark.parametrize(
    ("release", "name"),
    [
        pytest.param(release, name, id=f"{release.name}-{name}")
        for release in RELEASES
        for name in read_json(release / "surface.json")["links"]
    ],
)


@each_notebook
def test_released_links_still_set_their_controls(lesson, release, name):
    assert name in notebooks.NAMES, "a link's route is its notebook's file name"
    figures, options = lesson(name).figures, read_json(release / "options.json")
    for figure, link in read_json(release / "surface.json")["links"][name].items():
        assert figure in figures
        for key, default in link.items():
            for text in (default, *options.get(f"{name}.{figure}.{key}", [])):
                values, problems = figures[figure].form.parse_link([(key, text)])
                assert not problems, f"{figure}: {key}={text}"
                assert values, f"{figure} ignores {key}={text}"


@each_notebook
def test_a_released_notebook_runs_and_draws_every_figure(lesson, release, name):
    """Its numbers are not compared, since a correction may change them."""
    figures = lesson(name, release / "notebooks").figures
    assert list(figures) == list(read_json(release / "surface.json")["links"][name])
    for figure in figures.values():
        chart = figure.wait()
        assert chart.panels or chart.readout or (chart.table and chart.table.rows), figure.name
        for panel in chart.panels:
            assert any(np.isfinite(row).any() for glyph in panel.glyphs for row in glyph.xs), figure.name


@releases_with("students.json")
@pytest.mark.parametrize("name", [name for name in notebooks.NAMES if notebooks.has_questions(name)])
def test_students_keep_their_numbers_and_their_stored_answers(lesson, release, name):
    """A browser files an answer under its question's name and the checksum of its wording."""
    items = {f"{name}.{item.name}": item for item in lesson(name).items}
    for key, released in read_json(release / "students.json").items():
        if key.startswith(f"{name}."):
            assert items[key].wording == released["wording"], key
            for student, values in released["values"].items():
                versions = [version.values for version in items[key].versions(student)]
                # A curly apostrophe counts as a straight one. Work with its old numbers is still marked.
                assert values in (versions if "’" in student else versions[:1]), (key, student)
