"""Who is running the notebook, which decides when a figure is computed and how it is shown."""

import os
import sys


def is_dashboard() -> bool:
    """Whether Voilà started this kernel."""
    return "VOILA_KERNEL_ID" in os.environ


def is_preheated() -> bool:
    """Whether this dashboard is being run ahead of its visitor."""
    return os.environ.get("VOILA_PREHEAT") == "True"


def is_unattended() -> bool:
    """Whether a program such as nbval or nbconvert is running this cell, so that no widget could be used.

    Such a program tells the kernel that nobody is there to answer `input()`.
    """
    shell = sys.modules["IPython"].get_ipython()
    if is_dashboard() or not hasattr(getattr(shell, "kernel", None), "get_parent"):
        return False
    return shell.kernel.get_parent().get("content", {}).get("allow_stdin") is False
