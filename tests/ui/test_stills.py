"""The pictures that the notebooks store."""

import base64
import io

import nbformat
import pytest
from nbclient import NotebookClient
from nbconvert import HTMLExporter
from PIL import Image

from siteviz import ui
from siteviz.course import report
from siteviz.ui.hosting import preview_images
from tests import notebooks

X, Y = ui.Axis("x", 0, 2), ui.Axis("y", 0, 20)


def ramp(height=10, label="Ramp"):
    return ui.Chart(ui.Panel(X, Y, ui.Line([0, 1], [0, height], label), title=label), notes=label)


def stored(name):
    cells = notebooks.read(name)["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    notes = [(output.get("metadata", {}).get("siteviz", {}), output) for output in outputs]
    return {note["figure"]: (note, output["data"]) for note, output in notes if "figure" in note}


@pytest.mark.parametrize("name", notebooks.NAMES)
def test_every_figure_has_a_small_still_that_is_up_to_date(lesson, name):
    figures, kept = lesson(name).figures, stored(name)
    assert list(kept) == list(figures)
    for figure in figures.values():
        data = kept[figure.name][1]
        assert "\n  " in "".join(data["text/plain"]), f"nbval has no number of {figure.name} to check"
        if "image/png" in data:
            assert len(base64.b64decode("".join(data["image/png"]))) < 1.2 * preview_images.MOST_BYTES
        else:
            assert not figure.wait().panels
    cells = [cell for cell in notebooks.read(name)["cells"] if cell["cell_type"] == "code"]
    for cell, made in zip(cells, lesson(name).run.shown, strict=True):
        assert report.is_stored(cell, made), f"{cell['id']} has changed: run siteviz check --refresh"


def test_a_still_is_repeatable_and_its_fingerprint_notices_what_an_eye_would():
    scene = ui.explore(ramp).scene
    assert preview_images.picture(scene) == preview_images.picture(ui.explore(ramp).scene)
    assert Image.open(io.BytesIO(preview_images.picture(scene))).width == preview_images.WIDTH

    def is_alike(**settings):
        other = ui.explore(lambda: ramp(**settings)).scene
        return preview_images.look_alike(preview_images.fingerprint(scene), preview_images.fingerprint(other))

    assert is_alike(height=10 + 1e-6)
    assert not is_alike(height=10.1)
    assert not is_alike(label="Slope")


def test_an_outline_keeps_words_as_text():
    words = '"><script>'
    figure = ui.explore(ramp, label=ui.Choice(words, [words]), height=ui.Slider(words, 0, 20, 10))
    outline = preview_images.outline(figure.scene, figure.form)
    assert "&lt;script&gt;" in outline
    assert "<script>" not in outline


def test_a_dashboard_computes_nothing_until_asked_and_makes_no_still(monkeypatch):
    monkeypatch.setenv("VOILA_KERNEL_ID", "any")
    runs = []
    figure = ui.explore(lambda: runs.append(1) or ramp())
    assert "image/png" not in figure._repr_mimebundle_()
    assert not runs
    assert figure.export("csv")  # a notebook may still use its figure at once
    assert runs == [1]


def test_nbconvert_shows_even_a_slow_figure(monkeypatch):
    monkeypatch.delenv("SITEVIZ_NO_STILLS", raising=False)
    source = """\
from siteviz import ui
from siteviz.course import report
def slow(progress):
    return ui.Chart(ui.Panel(ui.Axis("x"), ui.Axis("y"), ui.Line([0, 1], [0, 7], "Ramp")))
ui.explore(slow)"""
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    NotebookClient(notebook, kernel_name="python3", startup_timeout=400).execute()
    assert "Ramp: to 1, 7" in notebook.cells[0].outputs[0].data["text/plain"]
    assert 'src="data:image/png' in HTMLExporter().from_notebook_node(notebook)[0]
