"""Figures where no thread can be started, as in Python in a browser. Colab takes the same path."""

import sys
import threading

import pytest

from siteviz import ui
from siteviz.ui.hosting import run_mode
from tests.ui.test_explorer import HEIGHT, ramp, send


@pytest.fixture(autouse=True)
def no_threads(monkeypatch):
    def refuse(_thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setitem(sys.modules, "google.colab", None)
    monkeypatch.setattr(threading.Thread, "start", refuse)


def test_python_in_a_browser_has_no_background_either(monkeypatch):
    monkeypatch.delitem(sys.modules, "google.colab")
    assert run_mode.has_background()
    monkeypatch.setattr(sys, "platform", "emscripten")
    assert not run_mode.has_background()


def test_a_control_an_error_an_action_and_a_download_are_done_before_the_message_returns():
    def raised(height):
        return {"height": height + 1}

    figure = ui.explore(ramp, height=HEIGHT, up=ui.Action("Up", raised))
    figure.form.widgets["height"].value = 12
    assert figure.scene.chart.readout == {"Top": "12"}
    figure.form.widgets["up"].click()
    assert (figure.pane.status["error"], figure.pane.status["busy"]) == ("Unlucky height.", None)
    figure.demonstrate({"height": 30}, pinned={"height": 20})
    assert [glyph.ys[0][-1] for glyph in figure.scene.frames[0].glyphs] == pytest.approx([20, 30])
    replies = []
    figure.pane.send = lambda message, buffers=(): replies.append((message, buffers))
    send(figure, "download", kind="svg", id="a")
    assert replies[0][0] == {"reply_to": "a"}
    assert b"<svg" in replies[0][1][0]


def test_a_slow_figure_says_that_it_is_busy_and_outlives_the_notebooks_stop_button():
    busy = []

    def slow(height, progress):
        busy.append(figure.pane.status["busy"])
        if height == 50:
            raise KeyboardInterrupt
        return ramp(height)

    figure = ui.explore(slow, height=HEIGHT)
    assert not figure.form.widgets["height"].continuous_update
    send(figure, "start")
    assert (busy, figure.scene.chart.readout) == ([0], {"Top": "10"})
    with pytest.raises(KeyboardInterrupt):
        figure.set(height=50)
    assert "interrupted" in figure.pane.status["error"]
    assert figure.pane.status["busy"] is None
    assert figure.set(height=20).wait().readout == {"Top": "20"}


def test_show_me_checks_its_claim_at_once(monkeypatch):
    monkeypatch.setattr(run_mode, "is_notebook", lambda: True)
    figure = ui.explore(ramp, height=HEIGHT)
    details = {"figure": "ramp", "settings": {"height": 20}, "claim": lambda _, after: after["Top"]}
    ui.ask("top", "How high?", answer=99, explanation="So.", **details).show_me()
    assert "does not bear out" in figure.pane.status["notices"][0]
