"""The explorer's behaviour, without a browser."""

import csv
import io
import threading
import time
import warnings

import numpy as np
import pytest

import siteviz as sv
from siteviz import ui
from siteviz.ui import export

pytestmark = pytest.mark.slow

X, Y = ui.Axis("x (s)", 0, 2), ui.Axis("y (m)", 0)
HEIGHT = ui.Slider("Height", 0, 100, 10, 1, unit="m")


def ramp(height, label="Ramp"):
    if height == 13:
        raise sv.InputError("Unlucky height.")
    if height == 14:
        warnings.warn("A doubt.", stacklevel=1)
    return ui.Chart(ui.Panel(X, Y, ui.Line([0, 1], [0, 1 / height**-1], label)), readout={"Top": height})


def send(figure, command, **details):
    figure._receive(figure.pane, {"do": command, **details}, [])


def test_a_control_redraws_and_the_axis_only_grows():
    figure = ui.explore(ramp, height=HEIGHT)
    first = figure.scene.frames[0].y_limits
    assert figure.set(height=5).wait().readout == {"Top": "5"}
    assert figure.scene.frames[0].y_limits == first
    figure.set(height=50).wait()
    assert figure.scene.frames[0].y_limits[1] > 50
    send(figure, "reset")
    assert figure.wait().readout == {"Top": "10"}
    assert figure.scene.frames[0].y_limits == first


@pytest.mark.parametrize(
    ("height", "error", "words"),
    [(13, sv.InputError, "Unlucky height."), (0, ZeroDivisionError, "ZeroDivisionError")],
)
def test_an_error_on_the_thread_is_shown_and_raised_and_the_last_figure_stays(height, error, words):
    figure = ui.explore(ramp, height=HEIGHT)
    with pytest.raises(error):
        figure.set(height=height).wait()
    assert words in figure.pane.status["error"]
    assert figure.scene.chart.readout == {"Top": "10"}
    figure.set(height=20).wait()
    assert figure.pane.status["error"] == ""


def test_a_failure_at_the_start_reaches_stderr_where_nbval_sees_it(capsys):
    ui.explore(ramp, height=ui.Slider("Height", 0, 100, 13))
    assert "ramp failed: Unlucky height." in capsys.readouterr().err


def test_a_python_warning_goes_to_the_page():
    figure = ui.explore(ramp, height=HEIGHT)
    figure.set(height=14).wait()
    assert figure.scene.warnings == ("A doubt.",)


def test_a_pin_keeps_the_old_curve_and_names_its_setting():
    figure = ui.explore(ramp, height=HEIGHT)
    send(figure, "pin")
    figure.set(height=20).wait()
    assert [glyph.ys[0][-1] for glyph in figure.scene.frames[0].glyphs] == pytest.approx([10, 20])
    assert list(figure.scene.legend()) == ["Ramp", "Pin 1: Height 10 m"]
    send(figure, "unpin")
    assert list(figure.scene.legend()) == ["Ramp"]


def test_slow_work_waits_to_be_seen_drops_stale_results_and_can_be_cancelled():
    started, finished, release = threading.Event(), [], threading.Event()

    def slow(height, progress):
        started.set()
        while height != 30 and not release.is_set():
            progress(0.5)
            time.sleep(0.01)
        finished.append(height)
        return ramp(height)

    figure = ui.explore(slow, height=HEIGHT)
    assert figure.scene is None
    send(figure, "start")
    assert started.wait(60)
    assert figure.set(height=30).wait().readout == {"Top": "30"}
    started.clear()
    figure.set(height=40)
    assert started.wait(60)
    send(figure, "cancel")
    assert figure.wait().readout == {"Top": "30"}
    assert figure.pane.status["cancelled"]
    assert finished == [30]


def test_presets_actions_and_dependent_controls():
    figure = ui.explore(
        ramp,
        case=ui.Presets("Case", {"Tall": {"height": 80, "label": "b"}}),
        height=HEIGHT,
        label=ui.Choice("Label", ["a", "b", "c"], offer=lambda now: "ab" if now["height"] < 90 else "c"),
        double=ui.Action("Double", lambda height: {"height": min(2 * height, 100)}),
    )
    figure.form.widgets["case"].value = "Tall"
    assert figure.wait().panels[0].glyphs[0].label == "b"
    figure.form.widgets["double"].click()
    assert figure.wait().readout == {"Top": "100"}
    assert figure.form.values["label"] == "c"
    assert figure.form.widgets["case"].value == ui.Presets.NONE


@pytest.mark.parametrize("text", ["101", "-1", "nan", "inf", "ten", "", "__import__('os')"])
def test_a_links_values_are_validated(text):
    figure = ui.explore(ramp, height=HEIGHT, label=ui.Choice("Label", ["a", "b"]))
    send(figure, "open_link", parameters=[("height", text), ("label", "b"), ("token", "secret")])
    figure.wait()
    assert figure.form.values == {"height": 10, "label": "b"}
    assert "Height" in figure.pane.status["notices"][0]


def everything(name):
    motion = sv.Motion([0, 1], 0.01, f"{name} (stand-in)", synthetic=True)
    marks = [
        ui.Line([1, 2], [1, np.nan], name),
        ui.Lines([1, 2], [[1, 2], [2, 3]], "Family", values=[1, 10], log=True),
        ui.Sway([1j, 1], [1, 2]),
        ui.Points([1], [2], names=[name]),
        ui.Band([1, 2], 1, [2, 3], "Band"),
        ui.Bars([1, 2], [2, 3], "Bars"),
        ui.HeatMap([1, 2, 3], [1, 2], [[1, np.nan]], "Heat"),
        ui.Rule(x=1.5),
        ui.Zone(y=(1, 2), label="Zone"),
        ui.Label(1, 1, name),
    ]
    panel = ui.Panel(ui.Axis("x", log=True), ui.Axis(name, flip=True), marks, title=name)
    return ui.Chart(panel, table=ui.Table(["a", "b"], [[name, 1.0]]), motions=[motion])


def test_exports_draw_every_mark_and_keep_a_name_as_text():
    name = r"=$\nope{$ <b>"
    figure = ui.explore(everything, name=ui.Text("Name", name))
    assert figure.export("png").startswith(b"\x89PNG")
    assert figure.export("pdf").startswith(b"%PDF")
    svg = figure.export("svg").decode()
    assert r"=$\nope{$ &lt;b&gt;" in svg
    assert "From a stand-in motion" in svg
    cells = [
        cell for row in csv.reader(io.StringIO(figure.export("csv").decode("utf-8-sig"))) for cell in row
    ]
    assert not [cell for cell in cells if cell.startswith("=")]
    assert any("(stand-in)" in cell for cell in cells)
    assert "<b>" not in figure.pane.scene["table"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ui.Panel(X, Y, ui.Line([1, 2], [1], "Mine")), "2 x but 1 y"),
        (lambda: ui.Panel(X, Y, ui.Line([1], [1j])), "abs"),
        (lambda: ui.Panel(X, Y, ui.Line([1], [1], color="blu")), "blue"),
        (lambda: ui.Slider("Height", 0, 1, 2), "between 0 and 1"),
        (lambda: ui.explore(ramp, height=10), "must be a Control"),
    ],
)
def test_an_authors_mistake_is_named(make, cause):
    with pytest.raises(sv.InputError, match=cause):
        make()


def test_an_error_in_a_controls_own_rule_is_shown():
    rule = ui.Text("Label", show_if=lambda values: 1 / values["height"])
    figure = ui.explore(ramp, height=HEIGHT, label=rule)
    figure.form.widgets["height"].value = 0
    assert "ZeroDivisionError" in figure.pane.status["error"]


def test_an_export_is_of_the_newest_settings_and_an_action_may_make_one():
    go, saved = threading.Event(), []

    def total(count):
        assert count == 1 or go.wait(300)
        return ui.Chart(readout={"Total": count})

    figure = ui.explore(
        total,
        count=ui.Slider("Count", 1, 9, 1, 1),
        save=ui.Action("Save", lambda: saved.append(figure.export("csv"))),
    )
    figure.set(count=7)
    threading.Timer(0.05, go.set).start()
    assert b"Count 7" in figure.export("csv")
    figure.form.widgets["save"].click()
    figure.wait(200)  # an action that waited for itself would outlast this
    assert saved == [figure.export("csv")]


@pytest.mark.parametrize(
    ("height", "crop", "is_in_view"), [(25, False, True), (25, True, False), (99, False, False)]
)
def test_a_given_limit_gives_way_to_a_curve_unless_the_rest_would_be_lost(height, crop, is_in_view):
    def tall():
        beyond = ui.Line([3, 4], [0, 28])  # it is not between the ends of x, so it does not count
        return ui.Chart(ui.Panel(X, ui.Axis("y", 0, 10, crop=crop), ui.Line([0, 1], [0, height]), beyond))

    top = ui.explore(tall).scene.frames[0].y_limits[1]
    assert (height < top < 28) if is_in_view else top == 10


def test_a_picture_has_the_whole_table():
    def tabled():
        table = ui.Table(
            ["Step", "Working"], [[f"row {number}", "a long line " * 30] for number in range(16)]
        )
        return ui.Chart(ui.Panel(X, Y, ui.Line([0, 1], [0, 1])), table=table)

    picture = ui.explore(tabled).export("svg").decode()
    assert all(f"row {number} " in picture for number in range(16))
    assert picture.count("long") == 16 * 30


def test_a_picture_of_true_shape_fills_its_panel():
    def flat():
        wide = ui.Panel(ui.Axis("x", 0, 10), ui.Axis("y", 0, 1, flip=True), aspect=1)
        return ui.Chart(wide, ui.Panel(X, Y))

    with export.drawing(ui.explore(flat).scene, (9, 4)) as drawn:
        drawn.figure.savefig(io.BytesIO())
    shaped, plain = drawn.panels
    assert shaped.bbox.height == pytest.approx(plain.bbox.height)
    across, down = np.diff(shaped.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(-down, rel=0.01)
