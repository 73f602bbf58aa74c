"""Who is running the notebook, which decides when a figure is computed and how it is shown."""

import os
import sys
import threading
from typing import Any


def is_dashboard() -> bool:
    """Whether Voilà started this kernel."""
    return "VOILA_KERNEL_ID" in os.environ


def is_notebook() -> bool:
    """Whether this is a kernel whose code is in view, as in JupyterLab."""
    return not is_dashboard() and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def is_preheated() -> bool:
    """Whether this dashboard is being run ahead of its visitor."""
    return os.environ.get("VOILA_PREHEAT") == "True"


def is_unattended() -> bool:
    """Whether a program such as nbval or nbconvert is running this cell, so that no widget could be used.

    Such a program tells the kernel that nobody is there to answer `input()`.
    """
    return not is_dashboard() and _request().get("content", {}).get("allow_stdin") is False


def has_background() -> bool:
    """Whether a figure can work in a thread, while Python goes on answering the page.

    Python in a browser has no threads, and Colab's page ignores what a thread sends once the kernel is idle.
    """
    return sys.platform != "emscripten" and "google.colab" not in sys.modules


def running_cell() -> tuple[str, str] | None:
    """The id of the cell that is running, and of this run of it, if the notebook's program says."""
    request = _request()
    cell = request.get("metadata", {}).get("cellId")
    is_the_cell = threading.current_thread() is threading.main_thread()  # and not a figure's worker
    return (cell, request["header"]["msg_id"]) if cell and is_the_cell else None


def _request() -> dict[str, Any]:
    """The message that this kernel is obeying, which is empty outside Jupyter."""
    kernel = getattr(sys.modules["IPython"].get_ipython(), "kernel", None)
    return kernel.get_parent() if kernel and hasattr(kernel, "get_parent") else {}
