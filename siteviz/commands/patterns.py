"""Patterns such as *.AT2, which Windows' shells pass on as they were typed."""

import glob
import os
import re
from collections.abc import Iterable
from pathlib import Path

from siteviz.errors import InputError


def expanded(words: Iterable[str | Path]) -> list[str]:
    """The words, with each pattern replaced by the names that match it, in order.

    A file's own name is never taken for a pattern, and square brackets may stand for themselves.
    """
    names = []
    for word in map(str, words):
        pattern = os.path.expanduser(word)  # noqa: PTH111 (a Path would tidy the word)
        if os.path.lexists(pattern) or not re.search(r"[*?[]", pattern):
            names.append(word)
            continue
        found = glob.glob(pattern.replace("[", "[[]")) or glob.glob(pattern)  # noqa: PTH207 (Path.glob takes no absolute pattern)
        if not found:
            raise InputError(f"No file matches {word}.")
        names += sorted(found)
    return names


def only_match(word: str | Path) -> str:
    """The one name that a word stands for."""
    first, *others = expanded([word])
    if others:
        raise InputError(
            f"{word} matches {len(others) + 1} files, such as {first} and {others[0]}. Name one."
        )
    return first
