"""An imitation of an editor that is not Jupyter: a real kernel, whose widgets are drawn in frames.

Nothing is served. The browser's requests are answered here, and its messages go straight to the kernel.
To use Colab's real widget manager, build googlecolab/colab-cdn-widget-manager and name its manager.min.js in
SITEVIZ_TEST_COLAB_MANAGER.
"""

import base64
import contextlib
import os
import queue
import shutil
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

from jupyter_client import KernelManager

from tests.browser import driver

HERE = Path(__file__).parent
VIEW = "application/vnd.jupyter.widget-view+json"
MANAGER = "/manager.min.js"
JAVASCRIPT = [  # the versions in the package.json of Colab's manager, and a bundler
    "@jupyter-widgets/base@5.0.0-alpha.3",
    "@jupyter-widgets/base-manager@1.0.0-alpha.2",
    "@jupyter-widgets/controls@4.0.0-alpha.3",
    "backbone@1.4.0",
    "esbuild@0.28.2",
]
PAGES = {
    "/": '<script type="module" src="/notebook.js"></script>',
    "/frame": '<body style="margin: 0; display: flow-root"><script type="module" src="/output.js"></script>',
}


def build_manager(folder):
    """The file of a widget manager."""
    if real := os.environ.get("SITEVIZ_TEST_COLAB_MANAGER"):
        return Path(real)
    install = [shutil.which("npm"), "install", "--silent", "--no-save", "--prefix", folder, *JAVASCRIPT]
    subprocess.run(install, check=True)
    shutil.copy(HERE / "manager.js", folder)
    for source, target in [
        ("node_modules/@jupyter-widgets/controls/css/widgets.css", "widgets.css.txt"),
        ("manager.js", "built.js"),
    ]:
        bundle = [
            folder / "node_modules/.bin/esbuild",
            source,
            "--bundle",
            "--format=esm",
            "--log-level=error",
        ]
        (folder / target).write_bytes(subprocess.check_output(bundle, cwd=folder))
    return folder / "built.js"


class Editor:
    """A notebook that is open. `problems` gathers the page's errors.

    Like Colab, `is_colab` gives each output a frame, draws only a widget whose output names the manager, and
    ignores what the kernel sends while it is idle. Otherwise all the outputs share a frame, as in VS Code.
    """

    def __init__(self, browser, python, manager, folder, is_colab, in_every_frame="", has_storage=True):
        self.is_colab, self.manager = is_colab, manager
        self.problems, self.outputs, self.finished, self.requests = [], [], set(), []
        self.is_busy, self.ignored = False, 0
        self.kernel = KernelManager()
        self.kernel.kernel_spec.argv = [str(python), "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        self.kernel.start_kernel(cwd=str(folder))
        self.client = self.kernel.client()
        self.client.start_channels()
        self.client.wait_for_ready()
        where = "import importlib.util as each; print(each.find_spec('anywidget').origin)"
        self.anywidget = Path(subprocess.check_output([python, "-c", where], text=True).strip()).parent
        self.context = browser.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        self.context.set_default_timeout(driver.PATIENCE)
        self.context.add_init_script(in_every_frame)
        self.context.route("**", self._answer)
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on("console", lambda line: line.type == "error" and self.problems.append(line.text[:300]))
        self.page.expose_function("fromKernel", self._from_kernel)
        self.page.expose_function("toKernel", self._to_kernel)
        # The browser is in a private window, which refuses storage to the frames of another site.
        self.page.goto("https://notebook.outputs.invalid/" if has_storage else "https://notebook.invalid/")

    def _answer(self, route):
        path = urlsplit(route.request.url).path
        self.requests.append(path)
        if path in PAGES:
            route.fulfill(
                body=f'<!doctype html><meta charset="utf-8">{PAGES[path]}', content_type="text/html"
            )
        elif path.endswith("/dist/index.js"):  # the real manager asks a content network for it
            route.fulfill(
                path=self.anywidget / "nbextension/index.js", headers={"Access-Control-Allow-Origin": "*"}
            )
        elif path.endswith(".js"):
            route.fulfill(path=self.manager if path == MANAGER else HERE / Path(path).name)
        else:
            route.fulfill(status=200 if path.endswith(".css") else 404, content_type="text/css")

    def _to_kernel(self, comm, data, buffers):
        message = self.client.session.msg("comm_msg", {"comm_id": comm, "data": data})
        self.client.shell_channel.send({**message, "buffers": list(map(base64.b64decode, buffers))})

    def _from_kernel(self):
        passed = []
        with contextlib.suppress(queue.Empty):
            while message := self.client.get_iopub_msg(timeout=0):
                passed += self._for_the_page(message)
        return passed

    def _for_the_page(self, message):
        kind, content = message["msg_type"], message["content"]
        if kind == "status":
            self.is_busy = content["execution_state"] == "busy"
            if not self.is_busy:
                self.finished.add(message["parent_header"].get("msg_id"))
        elif self.is_colab and not self.is_busy:
            self.ignored += 1
        elif kind in ("comm_open", "comm_msg"):
            buffers = [base64.b64encode(each).decode() for each in message["buffers"]]
            yield {"kind": kind, "id": content["comm_id"], "data": content["data"], "buffers": buffers}
        elif VIEW in content.get("data", {}):
            named = content["metadata"].get(VIEW, {}).get("colab", {}).get("custom_widget_manager", {})
            if manager := named.get("url") if self.is_colab else MANAGER:
                view = {"kind": "view", "id": content["data"][VIEW]["model_id"], "buffers": []}
                yield {**view, "manager": manager, "isAlone": self.is_colab}
            else:
                self.problems.append(f"Colab would not draw {content['data']['text/plain']}")
        elif kind in ("error", "stream"):
            self.outputs.append(content.get("evalue") or content.get("text") or content["ename"])

    def run(self, source):
        """Run a cell, and return what it printed, or its error's words."""
        self.outputs.clear()
        request = self.client.execute(source, allow_stdin=True, stop_on_error=False)
        driver.wait_until(lambda: self.page.wait_for_timeout(1) or request in self.finished)
        return "".join(self.outputs)

    def frame_with(self, selector):
        def find():
            self.page.wait_for_timeout(1)
            return [frame for frame in self.page.frames[1:] if frame.locator(selector).count()]

        driver.wait_until(find)
        frame = find()[-1]
        frame.frame_element().evaluate("frame => frame.scrollIntoView()")  # out of sight it is not drawn
        return frame

    def locate(self, selector):
        """An element of some output, whose frame is brought into view."""
        return self.frame_with(selector).locator(selector)

    def figure(self, name):
        """As `driver.Lesson.figure`."""
        figure = driver.Figure(self.frame_with(f".sv-explorer-{name} .sv-figure"), name)
        figure.show()
        return figure

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.context.close()
        self.client.stop_channels()
        self.kernel.shutdown_kernel(now=True)
