"""Conveniences that call a package above their own. Each imports it on first use, and nothing else does."""

from importlib import import_module
from typing import Any


def figure_page(*arguments: Any, **options: Any) -> str:
    """`publish.pages.figure_page`, for a figure's `save_html` and its HTML download."""
    return str(import_module("siteviz.publish.pages").figure_page(*arguments, **options))
