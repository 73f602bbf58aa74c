"""Lessons on an imitation of Colab: its versions of every package, and each output in a frame of its own."""

import json
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import expect

from siteviz.course import colab
from tests import notebooks
from tests.browser.test_questions import answer, press, sheet_of
from tests.deployment.editor import host
from tests.deployment.image import ROOT
from tests.deployment.steps import UV, expect_layer
from tests.io import samples
from tests.teaching import samples as homework

# As much of google.colab as anywidget uses.
GOOGLE = f"""import sys, types
output = types.SimpleNamespace(_widgets=types.SimpleNamespace(_installed_url=None))
output.enable_custom_widget_manager = lambda: setattr(output._widgets, "_installed_url", "{host.MANAGER}")
sys.modules.update({{"google.colab": types.SimpleNamespace(output=output), "google.colab.output": output}})
"""
VERSIONS = """import importlib.metadata, json
print(json.dumps({each.name: each.version for each in importlib.metadata.distributions()}))"""
SLOW = """import pathlib, time
from siteviz import ui

def held(height, progress):
    print(height, file=open("heights", "a"), flush=True)
    while pathlib.Path("hold").exists():
        time.sleep(0.05)
    panel = ui.Panel(ui.Axis("x"), ui.Axis("y"), ui.Line([0, 1], [0, height]))
    return ui.Chart(panel, readout={"Top": height})

ui.explore(held, height=ui.Slider("Height", 0, 100, 10, 1))
"""


def cells(name, address):
    notebook = notebooks.read(name)
    colab.set_address(notebook, str(address))
    return [cell["source"] for cell in notebook["cells"] if cell["cell_type"] == "code"]


def drag(editor, element, start, end):
    """Drag sideways in ten steps, between two fractions of an element's width."""
    element.scroll_into_view_if_needed()
    box, mouse = element.bounding_box(), editor.page.mouse
    middle = box["y"] + box["height"] / 2
    mouse.move(box["x"] + start * box["width"], middle)
    mouse.down()
    mouse.move(box["x"] + end * box["width"], middle, steps=10)
    mouse.up()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Holds Colab's environment, on its Python 3.13 if this computer has that, and a wheel of siteviz."""
    folder = tmp_path_factory.mktemp("colab")
    found = subprocess.run([*UV, "python", "find", "3.13"], capture_output=True, text=True)
    subprocess.run([found.stdout.strip() or sys.executable, "-m", "venv", folder / "python"], check=True)
    packages = ["--requirements", host.HERE / "colab-packages.txt", "--python", folder / "python"]
    subprocess.run([*UV, "pip", "install", "--quiet", *packages], check=True)
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    yield folder
    shutil.rmtree(folder)


@pytest.fixture(scope="module")
def index(browser, folder, manager):
    """The index after Run all, in a kernel that has just installed siteviz."""
    with host.Editor(browser, folder / "python/bin/python", manager, folder, is_colab=True) as editor:
        editor.run(GOOGLE)
        editor.before = json.loads(editor.run(VERSIONS))
        editor.refusals = [editor.run(cells("index", address)[0]) for address in ("", folder / "none.whl")]
        editor.printed = [editor.run(cell) for cell in cells("index", next(folder.glob("*.whl")))]
        yield editor


@pytest.fixture
def editor(index):
    yield index
    assert (index.problems, index.ignored) == ([], 0)


def test_the_first_cell_installs_siteviz_and_replaces_no_package(editor):
    assert "does not say where to get siteviz" in editor.refusals[0]
    assert "could not be installed from" in editor.refusals[1]
    assert not any(editor.printed)
    after = json.loads(editor.run(VERSIONS))
    assert editor.before.items() < after.items()
    assert after.keys() - editor.before.keys() == {"siteviz", "disba", "latex2mathml", "pymseed"}
    assert editor.run(cells("index", "")[0]) == "", "a second lesson finds it there"


def test_a_slider_redraws_and_a_file_downloads(editor):
    figure = expect_layer(editor, 30).set("depth", 50)
    expect_layer(editor, 50)
    assert "Transfer function" in figure.download("CSV").decode()
    assert figure.download("PNG").startswith(b"\x89PNG")
    assert not [words for words in ("Copy link", "Enlarge") if figure.button(words).count()]
    assert figure.control("depth").get_attribute("title") == notebooks.run("index").ui.DEPTH.help


def test_show_me_goes_to_the_figures_frame_and_back(editor):
    figure, question = editor.figure("two_buildings"), editor.locate("[data-question=tall_building]")
    assert "Right" in answer(question, "No, hardly any")
    editor.page.evaluate("scrollTo(0, 1e6)")
    with figure.redrawn():
        question.get_by_role("button", name="Show me").dispatch_event("click")
    expect(figure.control("building_period").locator("[type=text]")).to_have_value("3")
    expect(figure.root).to_be_in_viewport()
    editor.page.evaluate("scrollTo(0, 1e6)")
    figure.button("Back to the question").dispatch_event("click")
    expect(question).to_be_in_viewport()


def test_a_plot_is_live_too(editor):
    assert editor.run('sv.load_recording("yerba_buena_090").plot("spectrum")') == ""
    name = editor.run('print(sv.load_recording("yerba_buena_090").plot("spectrum").name)').strip()
    assert editor.figure(name).drawn()[0]


def test_a_slow_figure_waits_for_the_drags_end_and_says_that_it_is_calculating(editor, folder):
    editor.run(SLOW)
    figure = editor.figure("held")
    (folder / "hold").touch()
    drag(editor, figure.control("height").locator("[type=range]"), 0.12, 1)
    expect(figure.root.locator(".sv-progress")).to_have_text("Calculating")  # with no Cancel
    expect(figure.root.locator(".sv-progress")).to_be_visible()
    editor.page.wait_for_timeout(8000)  # past the time after which silence is reported
    assert not figure.text("error")
    with figure.redrawn():
        (folder / "hold").unlink()
    assert (folder / "heights").read_text().split() == ["10", "100"]
    assert figure.readout() == {"Top": "100"}


def test_the_workbench_has_its_groups_and_takes_an_upload(editor):
    assert not any(editor.run(cell) for cell in cells("your_site", "")[:3])
    figure = editor.figure("workbench")
    headers = figure.box.locator(".p-Collapse-header").all_inner_texts()
    assert [each.strip() for each in headers] == list(
        notebooks.run("your_site").figures["workbench"].form.layout()[2]
    )
    expect(figure.box.locator(".sv-control-strain_ratio")).to_be_hidden()
    expect(figure.control("strain_ratio")).to_be_visible()

    before, revision = figure.readout(), int(figure.root.get_attribute("data-revision"))
    with figure.redrawn():
        drag(editor, figure.box.locator(".sv-ground-speed").first, 0.5, 2)
    assert figure.readout()["Vs30"] != before["Vs30"]
    assert int(figure.root.get_attribute("data-revision")) == revision + 1
    before = figure.readout()
    with figure.redrawn():
        file = {"name": "site.csv", "mimeType": "", "buffer": samples.PROFILE.encode()}
        figure.box.locator(".sv-layers-profile_file input").set_input_files(file)
    assert figure.readout() != before
    assert not figure.text("error")


@pytest.mark.usefixtures("index")  # which installs siteviz
@pytest.mark.parametrize("has_storage", [True, False])
def test_answers_in_many_frames_reach_one_sheet(browser, folder, manager, has_storage):
    with host.Editor(browser, folder / "python/bin/python", manager, folder, True, "", has_storage) as editor:
        assert not any(map(editor.run, [GOOGLE, *homework.CELLS[:4]]))
        answer(editor.locate("[data-question=deeper]"), "It doubles")  # before there is a name, or a box
        editor.run(homework.CELLS[5])
        box = editor.locate(".sv-hand-in")
        expect(box).to_contain_text("answered 1 of 2 predictions")
        expect(box).to_contain_text(
            "may forget your answers" if has_storage else "is not keeping your answers"
        )
        assert list(sheet_of(box, "1001")["answers"]) == ["deeper"]
        expect(editor.locate("[data-question=period]")).to_contain_text("These numbers are for 1001")
        answer(editor.locate("[data-question=at_90]"), "1.8")
        expect(editor.locate(".sv-hand-in")).to_contain_text("answered 2 of 2 predictions")
        assert list(sheet_of(box, "1001")["answers"]) == ["deeper", "at_90"]
        press(box, "Clear my name")
        press(box, "Clear them")
        expect(editor.locate("[data-question=deeper]").get_by_role("status")).to_be_empty()
        assert not editor.problems
