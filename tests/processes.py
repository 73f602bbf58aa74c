"""A process's children. On Windows, an environment's Python is a launcher that starts the real one."""

from contextlib import suppress

import psutil


def descendants(pid, word):
    """The processes under this one that have `word` in their command, without their launchers."""
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        with suppress(psutil.Error):
            found += [(child, child.ppid())] if any(word in each for each in child.cmdline()) else []
    launchers = {parent for _, parent in found}
    return [child for child, _ in found if child.pid not in launchers]


def workers(pid):
    return descendants(pid, "siteviz.batch.workers")
