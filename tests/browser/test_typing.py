"""A control's box reads numbers as an answer's box does, and never drops one in silence."""

import nbformat
import pytest

from tests.browser import driver, lab

FIGURE = """\
from siteviz import ui
from siteviz.ui.workbench.layer_table import LayerTable

def echo(frequency, damping, density, step, site):
    numbers = {"frequency": frequency, "damping": damping, "density": density, "step": step}
    readout = {name: f"{value:g}" for name, value in numbers.items()}
    return ui.Chart(readout={**readout, "rock": site.rows[-1][1]})

ui.explore(
    echo,
    frequency=ui.Slider("Frequency", 0.001, 3, 0.4, unit="Hz"),
    damping=ui.Slider("Damping", 0, 0.25, 0.1, unit="%"),
    density=ui.Slider("Density", 1000, 2500, 2000, 50, unit="kg/m³"),
    step=ui.Number("Step", 1.0, unit="s"),
    site=LayerTable("Site"),
)"""


@pytest.fixture(scope="module", params=["dashboard", "JupyterLab"])
def figure(request, browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lessons")
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(FIGURE)], metadata=kernel)
    nbformat.write(notebook, folder / "index.ipynb")
    if request.param == "JupyterLab":
        with lab.opened(browser, folder, tmp_path_factory.mktemp("home")) as lesson:
            lab.run_cells(lesson, 1)
            yield lesson.figure("echo")
    else:
        with driver.serve_folder(folder, preheat=False) as server:
            lesson = driver.Lesson(browser, server.address)
            yield lesson.figure("echo")
            lesson.close()


def enter(figure, name, text):
    box = figure.control(name).locator("input:not([type=range])")
    box.click()
    box.fill(text)
    box.press("Enter")
    return box


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("frequency", "0,5", "0.5"),
        ("frequency", "1 Hz", "1"),
        ("frequency", "1.5 e-3", "0.0015"),
        ("damping", "5%", "0.05"),
        ("density", "1.8 g/cm3", "1800"),
        ("step", "5 ms", "0.005"),
    ],
)
def test_enter_applies_a_number_as_it_was_meant(figure, name, typed, meant):
    with figure.redrawn():
        enter(figure, name, typed)
    assert figure.readout()[name] == meant


def test_what_cannot_be_used_is_explained(figure):
    before, control = figure.readout()["frequency"], figure.control("frequency")
    assert enter(figure, "frequency", "2 m").input_value() == before
    assert "“2 m” was not used. Give the number in Hz." in control.inner_text()
    with figure.redrawn():
        enter(figure, "frequency", "30")
    assert "It goes only from 0.001 to 3." in control.inner_text()
    assert "only" not in figure.press("frequency", "ArrowLeft").control("frequency").inner_text()


def test_enter_works_in_any_other_box_of_a_figure(figure):
    box = figure.box.get_by_label("Row 4, Vs")  # the last, so that Enter does not move the focus on
    box.click()
    box.fill("950")
    with figure.redrawn():
        box.press("Enter")
    assert figure.readout()["rock"] == "950"


def test_nobody_is_asked_about_news(figure):
    assert not figure.page.get_by_text("Jupyter news").count()
