"""Voilà's server, changed to open on the index, to preheat lessons in turn and to leave no kernel behind.

These classes reach inside Voilà. If they fail to start, `dashboards.serve` uses Voilà as it comes.
"""

import logging
import re
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado import httpserver, ioloop, netutil, web, websocket
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

from siteviz.course import contents

INDEX = "voila/render/index.ipynb"
PREHEAT_GAP = 4  # s between lessons, so that the index has the processor first
LEAVING_TIME = 2  # s that a closed page has to stop its kernel itself
WAKE_EVERY = 250  # ms; on Windows, Ctrl+C is noticed only when something else wakes the server


class KernelManager(AsyncMappingKernelManager):  # type: ignore[misc]
    """Starts a kernel's idle time when it leaves the pool, so that it is not culled while its page loads."""

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        kernel = self.get_kernel(kernel_id)  # Voilà never asks about kernels that are still in the pool
        if not getattr(kernel, "handed_out", False):
            kernel.handed_out, kernel.last_activity = True, datetime.now(UTC)
        await super().cull_kernel_if_idle(kernel_id)


class PageHandler(TornadoVoilaHandler):  # type: ignore[misc]
    """Stops the kernel of a visitor who left before the page could do that itself."""

    has_left = False

    def on_connection_close(self) -> None:
        self.has_left = True

    def should_use_rendered_notebook(self, *arguments: Any, **named: Any) -> bool:
        """A preheated page is out of date once any of the course's notebooks has been saved again."""
        is_unchanged = _versions(self.contents_manager.root_dir) == self.settings["siteviz_versions"]
        return is_unchanged and bool(super().should_use_rendered_notebook(*arguments, **named))

    async def get(self, path: str | None = None) -> None:
        folder = Path(self.contents_manager.root_dir)
        if path == "index.ipynb" and not (folder / path).exists():
            from siteviz.publish.course import front_page  # only now, since it takes a second to import

            self.write(
                front_page([contents.FRONT_PAGE, *contents.pages(contents.notebooks_in(folder))], "ipynb")
            )
        else:
            await super().get(path)

    async def get_generator(self, *arguments: Any, **named: Any) -> AsyncIterator[str]:
        page = []
        async for html in super().get_generator(*arguments, **named):
            page.append(html)
            yield html
        kernel = re.search(r'name="sv-kernel" content="([\w-]+)"', "".join(page))
        if self.has_left and kernel and kernel[1] in self.kernel_manager:
            await self.kernel_manager.shutdown_kernel(kernel[1])


def _versions(folder: str) -> dict[Path, int]:
    return {path: path.lstat().st_mtime_ns for path in Path(folder).glob("*.ipynb")}


class Presence(websocket.WebSocketHandler):
    """A socket that a page holds from its first moment. When it closes, an unused kernel is stopped."""

    def on_close(self) -> None:
        ioloop.IOLoop.current().call_later(LEAVING_TIME, self._stop_kernel)

    async def _stop_kernel(self) -> None:
        kernels, [kernel] = self.settings["kernel_manager"], self.path_args
        if kernel in kernels and not kernels.kernel_model(kernel)["connections"]:
            with suppress(web.HTTPError, KeyError):  # the page's own farewell may have just done it
                await kernels.shutdown_kernel(kernel)


class Dashboards(Voila):  # type: ignore[misc]
    """Opens on the index instead of a list of files."""

    def init_handlers(self) -> list[Any]:
        return [
            (r"/(?:voila/tree/?)?", web.RedirectHandler, {"url": f"/{INDEX}", "permanent": False}),
            (r"/presence/([\w-]+)", Presence),
            # Voilà's own handler loops for ever on the older protocol, which a reconnecting page may use.
            (r"/api/kernels/(?P<kernel_id>[\w-]+)/channels", KernelWebsocketHandler),
            *(
                (pattern, PageHandler if handler is TornadoVoilaHandler else handler, *options)
                for pattern, handler, *options in super().init_handlers()
            ),
        ]

    def listen(self) -> None:
        host = self.config.Voila.ip
        self.app.settings["siteviz_versions"] = _versions(self.root_dir)
        try:
            sockets = netutil.bind_sockets(self.config.Voila.port, host)
        except OSError:
            sockets = netutil.bind_sockets(0, host)  # any free port
        httpserver.HTTPServer(self.app).add_sockets(sockets)
        self.port = sockets[0].getsockname()[1]
        self.ioloop = ioloop.IOLoop.current()
        if self.voila_configuration.preheat_kernel:
            lessons = sorted(
                path.name for path in Path(self.root_dir).glob("*.ipynb") if path.stem != "index"
            )
            for turn, name in enumerate(lessons, start=2):
                self.ioloop.call_later(turn * PREHEAT_GAP, self.kernel_manager.fill_if_needed, 0, name)
        address = f"http://{host}:{self.port}/{INDEX}"
        print(f"siteviz is at {address}\nPress Ctrl+C to stop it.", flush=True)
        if self.open_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        ioloop.PeriodicCallback(lambda: None, WAKE_EVERY).start()
        try:
            self.ioloop.start()
        except KeyboardInterrupt:
            pass
        finally:
            self.stop()


def run(settings: dict[str, dict[str, Any]], preheat: bool) -> None:
    """Serve until the process is interrupted, with these settings of Voilà's and our own."""
    config = Config(settings)
    config.VoilaConfiguration.update(
        preheat_kernel=preheat,
        multi_kernel_manager_class=KernelManager,
        resources={"siteviz_presence": True, "siteviz_front_page": True},
    )
    config.VoilaKernelManager.update(preheat_denylist=[r"^(?!.*\bindex\.ipynb$)"], fill_delay=PREHEAT_GAP)
    config.Voila.log_level = logging.ERROR
    app = Dashboards.instance(config=config)
    app.initialize([])
    app.start()
