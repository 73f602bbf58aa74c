"""The explore notebook: profiles that are dragged, and charts and Matplotlib figures in JupyterLab."""

import json

import nbformat
import pytest

from tests.browser import driver, lab, test_pages

OWN_CELLS = [
    "import siteviz as sv\nsv.soil_curves('clay').plot()",
    """import matplotlib.pyplot as plt
def ramp(height=2):
    plt.plot([0, 1], [0, height])
    plt.ylim(0, 6)
    return plt.gcf()
sv.explore(ramp)""",
    """def site(ground=sv.Profile([sv.Layer(20, 200, 1800)], sv.Bedrock(800, 2200))):
    return ground
sv.explore(site)""",
    "plt.plot([3, 1]);",
]


@pytest.fixture(scope="module")
def explore(open_shared_lesson):
    return open_shared_lesson("explore")


@pytest.fixture
def dragged(explore):
    return explore.figure("dragged").click("Reset")


def handle(figure, name):
    return figure.box.get_by_role("slider", name=name)


def middle(locator):
    locator.scroll_into_view_if_needed()
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def arrives(figure, layers):
    figure.page.wait_for_url(f"**/*dragged.ground={layers.replace(',', '%2C')}")


def test_the_page(explore):
    test_pages.check_page(explore, "explore")


def test_a_mouse_pulls_a_layer_and_a_finger_a_boundary(dragged):
    page, before = dragged.page, dragged.readout()
    frame = dragged.box.locator(".sv-ground-frame").bounding_box()
    x, y = middle(handle(dragged, "Vs of layer 1"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - frame["width"] / 10, y, steps=3)  # the axis ends at 400 m/s
    page.mouse.up()
    arrives(dragged, "8_140_0,22_260_1")

    x, y = middle(handle(dragged, "Foot of layer 1"))
    touch, scrolled = page.context.new_cdp_session(page), page.evaluate("scrollY")
    for kind, down in (("touchStart", 0), ("touchMove", 30), ("touchMove", 0.88 * frame["height"] / 5)):
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y + down}]})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    arrives(dragged, "17_140_0,13_260_1")  # a fifth of 45 m, and the rock stays where it was
    assert page.evaluate("scrollY") == scrolled
    driver.wait_until(lambda: dragged.readout() != before)


def test_keys_split_remove_and_a_link(dragged, open_lesson):
    with dragged.redrawn():
        handle(dragged, "Foot of layer 2").press("ArrowDown")
    dragged.click("Split")
    with dragged.redrawn():
        handle(dragged, "Vs of layer 3").press("Shift+ArrowRight")
    handle(dragged, "Vs of layer 1").focus()
    with dragged.redrawn():
        dragged.page.keyboard.press("Delete")
    arrives(dragged, "11.25_260_1,11.25_280_1")
    dragged.click("Copy link", wait=False)
    opened = open_lesson(dragged.root.locator(".sv-link input").input_value()).figure("dragged")
    assert handle(opened, "Vs of layer 2").get_attribute("aria-valuetext") == "280 m/s"
    assert opened.readout() == dragged.readout()


def test_in_jupyterlab_charts_are_live_and_the_saved_notebook_has_their_pictures(
    browser, tmp_path, monkeypatch
):
    monkeypatch.delenv("SITEVIZ_NO_STILLS")
    path = tmp_path / "work" / "index.ipynb"
    path.parent.mkdir()
    notebook = nbformat.v4.new_notebook(cells=[*map(nbformat.v4.new_code_cell, OWN_CELLS)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, path)
    with lab.opened(browser, path.parent, tmp_path) as lesson:
        lab.run_cells(lesson, 3)
        assert lesson.figure("curves").curve("clay")[1][0] == 1

        ramp = lesson.figure("ramp")
        image = ramp.root.locator(".sv-drawing img")
        first = image.get_attribute("src")
        ramp.press("height")
        assert image.get_attribute("src") != first
        ramp.press("height", "ArrowLeft")
        assert image.get_attribute("src") == first
        assert "Pin 1: Height 2" in ramp.click("Pin").press("height").text("legend")

        site = lesson.figure("site")
        with site.redrawn():
            handle(site, "Foot of layer 1").press("ArrowDown")
        assert site.readout()["Depth to rock"] == "20.2 m"

        lesson.page.evaluate("jupyterapp.shell.currentWidget.content.activeCellIndex = 3")
        lesson.page.evaluate("jupyterapp.commands.execute('notebook:run-cell')")
        lesson.page.evaluate("jupyterapp.commands.execute('docmanager:save')")
        assert not lesson.problems
    outputs = [cell["outputs"] for cell in json.loads(path.read_bytes())["cells"]]
    assert [len(each) for each in outputs] == [1, 1, 1, 1], "pyplot shows its own figures, and no others"
    assert ["image/png" in each[0]["data"] for each in outputs] == [True, False, False, True]
