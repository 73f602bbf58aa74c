"""Real servers and a real browser, driven as a student would drive them."""

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from urllib.parse import urlsplit

import numpy as np
import psutil

from tests import processes

PATIENCE = 400_000  # ms for any one step. It only stops a test that hangs, so no machine should need it
PROJECTOR, TABLET, PHONE = (1280, 720), (768, 1024), (390, 844)
SITEVIZ = [sys.executable, "-m", "siteviz"]

# Reads the data that Bokeh's renderers really hold.
DRAWN = """root => (root.sitevizPlots ?? []).map(plot => plot.drawn.map(({glyph, renderer}) => {
    const data = renderer.data_source.data;
    const flat = column => Array.from(column ?? []).flatMap(v => typeof v === "number" ? v : Array.from(v));
    const x = data.x ?? data.at ?? [...data.low, ...data.high];
    return {label: renderer.name, kind: glyph.style.kind, x: flat(x), y: flat(data.y), colors: glyph.colors};
}))"""
# Where each panel's moving marks stand at a time, or at the player's.
MOVING = """(root, time) => (root.sitevizPlots ?? []).map(({overlay}) => overlay.actors
    .filter(actor => actor.shapesAt)
    .map(({glyph, shapesAt}) => ({label: glyph.label, shapes: shapesAt(time ?? overlay.time)
        .map(({x, y, color}) => ({x: [...x], y: [...y], color}))})))"""


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE / 1000
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class Server:
    """A command that prints its address. Leaving the `with` block stops it and all its kernels."""

    def __init__(self, command, cwd=None, env=None):
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "log")
        with self._log.open("wb") as log:
            self.process = psutil.Popen(
                command, cwd=cwd, env={**os.environ, **(env or {})}, stdout=log, stderr=subprocess.STDOUT
            )
        deadline = time.monotonic() + PATIENCE / 1000
        while not (found := re.search(r"(http://127\.0\.0\.1:\d+)/\S*\s", self.log)):
            if self.process.poll() is not None or time.monotonic() > deadline:
                log = self.log
                self.__exit__()
                raise RuntimeError(f"{command} did not start:\n{log}")
            time.sleep(0.05)
        self.address, self.origin = found[0].strip(), found[1]

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def kernels(self):
        return processes.descendants(self.process.pid, "ipykernel_launcher")

    def is_listening(self):
        """Jupyter's servers print an address before they answer at it."""
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", urlsplit(self.origin).port)) == 0

    def __enter__(self):
        return self

    def __exit__(self, *_):
        family = [self.process, *self.process.children(recursive=True)] if self.process.poll() is None else []
        for member in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                member.terminate()
        for survivor in psutil.wait_procs(family, timeout=5)[1]:
            with contextlib.suppress(psutil.NoSuchProcess):
                survivor.kill()
        self._folder.cleanup()


def dashboards(*options, **more):
    """`siteviz` on a free port."""
    return Server([*SITEVIZ, "--no-browser", "--port", "0", *options], **more)


def serve_folder(folder, cull_after=300, preheat=True, first=""):
    """The same server on a folder of our own, after any Python that must run `first`."""
    code = (
        "from pathlib import Path;"
        "from siteviz.commands import package_paths; package_paths.prepare_jupyter();"
        f"from siteviz.commands import dashboards; dashboards.CULL_AFTER = {cull_after};"
        f"dashboards.serve(Path.cwd(), 0, open_browser=False, preheat={preheat})"
    )
    return Server([sys.executable, "-c", f"{first}\n{code}"], cwd=folder)


def launch(playwright):
    """The system's Chromium if there is one, and otherwise Playwright's own."""
    names = ("chromium", "chromium-browser", "google-chrome")
    return playwright.chromium.launch(
        executable_path=next(filter(None, map(shutil.which, names)), None),
        args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
    )


class Lesson:
    """An open page. `problems` gathers console errors and attempts to reach another host."""

    def __init__(self, browser, address, size=PROJECTOR, motion="reduce"):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]},
            reduced_motion=motion,  # with "reduce", animations start paused
            permissions=["clipboard-read", "clipboard-write"],
        )
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.problems = []
        self.page.on("console", self._listen)
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("request", self._watch)
        self.response = self.page.goto(address)

    def open_held(self, address):
        """Load a dashboard as far as its stored pictures. Calling the result lets its widgets come."""
        held = []
        self.page.route("**/voila.js", lambda route: held.append(route), times=1)
        self.response = self.page.goto(address, wait_until="commit")
        wait_until(lambda: self.page.wait_for_timeout(1) or held)
        return held[0].continue_

    def _listen(self, line):
        """Voilà loses widgets on a busy machine, and page.js then shows them."""
        if line.type == "error" and "widget model not found" not in line.text:
            self.problems.append(line.text[:300])

    def _watch(self, request):
        if urlsplit(request.url).hostname not in (None, "127.0.0.1"):
            self.problems.append(f"Outside request: {request.url}")

    def figure(self, name, wait=True):
        """The explorer of that function, scrolled into view and drawn."""
        figure = Figure(self.page, name)
        figure.show(wait)
        return figure

    def figure_names(self):
        """Every explorer on a dashboard, once all have appeared."""
        expected = len(re.findall(r'Explorer\(|"Chart\(', self.response.text()))  # their plain text
        self.page.locator(".sv-figure").nth(expected - 1).wait_for(state="attached")
        return self.page.locator(".sv-figure").evaluate_all("all => all.map(root => root.dataset.figure)")

    def question(self, name):
        """The question's element, once it takes an answer."""
        return self.page.locator(f"css:light=[data-question={name}]")

    def close(self):
        self.page.goto("about:blank")  # leaving the page stops its kernel
        self.context.close()


class Figure:
    """One explorer. Whatever moves a control waits for the new figure, or for an error message."""

    def __init__(self, page, name):
        self.page, self.name = page, name
        self.box = page.locator(f"css:light=.sv-explorer-{name}")  # not inside Bokeh's shadow roots
        self.root = self.box.locator("css:light=.sv-figure")

    def show(self, wait=True):
        self.root.evaluate("root => globalThis.sitevizUnfold?.(root)")
        self.root.scroll_into_view_if_needed()
        if wait:  # figures above may still be taking their places, so keep this one in view
            drawn = "root.dataset.revision || +root.dataset.failures"
            self._wait(f"{drawn} || void root.scrollIntoView({{block: 'center'}})")

    def _wait(self, condition, value=None):
        self.page.wait_for_function(
            f"([root, value]) => ({condition}) && root.querySelector('.sv-progress').hidden",
            arg=[self.root.element_handle(), value],
            polling=50,
        )

    @contextlib.contextmanager
    def redrawn(self):
        """Wait, on leaving the block, for the answer to what was done inside it."""
        stamp = "root.dataset.revision + ' ' + root.dataset.failures"
        before = self.root.evaluate(f"root => {stamp}")
        yield
        self._wait(f"{stamp} !== value", before)

    def control(self, name):
        """The control's element, with its group unfolded."""
        control = self.box.locator(f".sv-control-{name}")
        group = self.box.locator(
            ".jupyter-widget-Collapse, .p-Collapse", has=self.page.locator(f".sv-control-{name}")
        )
        if group.count() and not control.is_visible():
            group.locator(".jupyter-widget-Collapse-header, .p-Collapse-header").click()
        return control

    def set(self, name, value, wait=True):
        """Give a control a new value as it is shown: percent, an option's words, text, or a file's path."""
        control = self.control(name)
        kind = control.get_attribute("class")
        with self.redrawn() if wait else contextlib.nullcontext():
            if "widget-dropdown" in kind:
                control.locator("select").select_option(label=value)
            elif "widget-checkbox" in kind:
                control.locator("input").set_checked(value)
            elif "sv-upload" in kind:
                control.locator("input").set_input_files(value)
            else:
                box = control.locator("input:not([type=range]), textarea")
                box.fill(str(value))
                box.blur()
        return self

    def press(self, name, key="ArrowRight"):
        """Move a slider one step by keyboard."""
        with self.redrawn():
            self.control(name).locator("[type=range]").press(key)
        return self

    def click(self, words, wait=True):
        """Press a button, such as "Pin", "Reset", "Cancel", an action's, or one in the menu."""
        button = self.button(words)
        with self.redrawn() if wait else contextlib.nullcontext():
            button.click()
        return self

    def button(self, words):
        """A button, with the menu opened if it is there."""
        if self.root.locator(".sv-menu[hidden]").get_by_text(words, exact=True).count():
            self.box.get_by_role("button", name="More", exact=True).click()
        return self.box.get_by_role("button", name=words, exact=True)

    def download(self, words):
        """The bytes behind a download button."""
        with self.root.page.expect_download() as download:
            self.click(words, wait=False)
        return Path(download.value.path()).read_bytes()

    def drawn(self):
        """For each panel, each mark's label, kind, x and y."""
        return self.root.evaluate(DRAWN)

    def moving(self, time=None):
        """For each panel, each moving mark's label and shapes."""
        return self.root.evaluate(MOVING, time)

    def time(self):
        """The player's time in s."""
        return self.root.evaluate("root => root.sitevizPlots[0].overlay.time")

    def fingerprint(self):
        """A number that changes with any drawn value or axis. It is much quicker to fetch than `drawn`."""
        axes = "root.sitevizPlots?.map(({plot, key}) => [key, plot.x_range.start, plot.y_range.end])"
        digest = "reduce((sum, letter) => (sum * 31 + letter.charCodeAt()) | 0, 0)"
        return self.root.evaluate(
            f"root => [...JSON.stringify([({DRAWN})(root), ({MOVING})(root), {axes}])].{digest}"
        )

    def curve(self, label, panel=None):
        """x and y of the first mark whose label starts with these words."""
        panels = self.drawn()
        marks = [mark for marks in (panels if panel is None else [panels[panel]]) for mark in marks]
        for mark in marks:
            if (mark["label"] or "").startswith(label):
                return np.array(mark["x"], dtype=float), np.array(mark["y"], dtype=float)
        raise KeyError(f"{label!r} is not among {[mark['label'] for mark in marks]}")

    def readout(self):
        """The key numbers, as text by caption."""
        pairs = "all => all.map(item => [...item.children].slice(0, 2).map(part => part.textContent))"
        return dict(self.root.locator(".sv-readout > div").evaluate_all(pairs))

    def text(self, part):
        """The words in "error", "warning", "notes", "legend" or "data" (the table)."""
        return " ".join(self.root.locator(f".sv-{part}").all_inner_texts())
