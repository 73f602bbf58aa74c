"""JupyterLab, as `siteviz lab` starts it."""

import contextlib

from tests.browser import driver

IS_IDLE = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === 'idle'"


@contextlib.contextmanager
def opened(browser, folder, home, script="", base="/", options=(), size=driver.PROJECTOR):
    """The folder's first notebook, with its kernel ready. Jupyter keeps its own files in `home`."""
    config = home / "config"
    config.mkdir()
    (config / "jupyter_server_config.py").write_text(
        f"c.ServerApp.base_url = {base!r}\nc.LabApp.expose_app_in_browser = True\n"
    )
    places = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR"), str(config))
    command = [*driver.SITEVIZ, "lab", *options, str(folder), "--no-browser", "--port", "0"]
    with driver.Server(command, env=places) as server:
        lesson = driver.Lesson(browser, "about:blank", size)
        lesson.origin = server.origin
        lesson.page.add_init_script(script)
        lesson.page.goto(f"{server.origin}{base}?token={server.address.partition('token=')[2]}")
        lesson.page.wait_for_function(IS_IDLE)
        try:
            yield lesson
        finally:
            lesson.close()


def run_cells(lesson, count):
    for _ in range(count):
        lesson.page.evaluate("jupyterapp.commands.execute('notebook:run-cell-and-select-next')")


def run_all(lesson):
    lesson.page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    lesson.page.wait_for_function(IS_IDLE)


def show_cell(lesson, words):
    """Scroll to the first cell whose source has these words, and select it."""
    script = """async words => {
        const notebook = jupyterapp.shell.currentWidget.content;
        const index = notebook.widgets.findIndex(cell => cell.model.sharedModel.getSource().includes(words));
        notebook.activeCellIndex = index;
        await notebook.scrollToItem(index, "start");
    }"""
    lesson.page.evaluate(script, words)


def edit_and_run(lesson, old, new):
    """Change some words in the first cell that has them, and run it again."""
    show_cell(lesson, old)
    script = """([old, changed]) => {
        const source = jupyterapp.shell.currentWidget.content.activeCell.model.sharedModel;
        source.setSource(source.getSource().replace(old, changed));
        return jupyterapp.commands.execute("notebook:run-cell");
    }"""
    lesson.page.evaluate(script, [old, new])
