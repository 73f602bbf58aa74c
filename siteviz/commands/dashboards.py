"""Voilà, set up for one person's computer, where it answers only on loopback."""

import json
import mimetypes
import re
import socket
import subprocess
import sys
import tempfile
from contextlib import suppress
from copy import deepcopy
from pathlib import Path
from typing import Any

from siteviz.commands.lab import DASHBOARD_EXTENSIONS
from siteviz.course.contents import handouts

PICTURES = r".*\.(png|jpg|gif|svg)"  # the files that Voilà serves by default
HOST = "127.0.0.1"
CULL_AFTER = 300  # s without a page; a page that is closed normally stops its kernel at once
# Python takes file types from Windows' registry, which may be wrong. A browser would then refuse the file.
FILE_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


def correct_file_types() -> None:
    """Have this process serve scripts and styles as what they are."""
    for ending, kind in FILE_TYPES.items():
        mimetypes.add_type(kind, ending)


def serve(notebooks: Path, port: int, *, open_browser: bool, preheat: bool) -> None:
    """Serve a folder of notebooks until the process is interrupted."""
    settings: dict[str, dict[str, Any]] = {
        "Voila": {
            "ip": HOST,
            "port": port,
            "open_browser": open_browser,
            "root_dir": str(notebooks),
            "tornado_settings": {
                "allow_remote_access": False,  # refuses other host names that are pointed at loopback
                "ws_ping_interval": 0,  # on loopback, a late answer to a ping means only a busy computer
            },
        },
        "VoilaConfiguration": {
            "template": "siteviz",
            "extension_allowlist": DASHBOARD_EXTENSIONS,
            "file_allowlist": [
                PICTURES,
                *(re.escape(name) + "$" for name in handouts(notebooks.glob("*.ipynb"))),
            ],
            "show_tracebacks": True,  # whoever sees the page is at this computer, and may be its author
        },
        "MappingKernelManager": {
            "cull_idle_timeout": CULL_AFTER,
            "cull_interval": CULL_AFTER // 10 or 1,
            "cull_busy": True,
            "transport_encryption": "auto",
        },
    }
    correct_file_types()
    try:
        from siteviz.commands import voila_server

        voila_server.run(deepcopy(settings), preheat)
    except Exception as error:
        print(f"This Voilà has changed inside ({error!r}), so lessons will open more slowly.", flush=True)
        _serve_plainly(settings)


def _serve_plainly(settings: dict[str, dict[str, Any]]) -> None:
    """Run Voilà's own command. It opens on a list of the notebooks, and prints its address."""
    if not settings["Voila"]["port"]:  # it would print the 0
        with socket.create_server((HOST, 0)) as free:
            settings["Voila"]["port"] = free.getsockname()[1]
    code = (
        f"from {__name__} import correct_file_types; correct_file_types(); import voila.app; voila.app.main()"
    )
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "voila.json").write_text(json.dumps(settings), encoding="utf-8")
        with suppress(KeyboardInterrupt):  # Voilà reads its settings from the folder that it starts in
            subprocess.run([sys.executable, "-c", code], cwd=folder, check=True)
