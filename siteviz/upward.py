"""Conveniences that call a package above their own. Each imports it on first use, and nothing else does."""

from importlib import import_module
from typing import Any


def plot(thing: object, view: str | None, ax: Any, options: dict[str, Any]) -> Any:
    """`views.plot_one`, for every `.plot()`."""
    return import_module("siteviz.views").plot_one(thing, view, ax, **options)


def as_chart(function_name: str, returned: object) -> Any:
    """`views.as_chart`, for an explorer whose function returns something other than a `Chart`."""
    return import_module("siteviz.views").as_chart(function_name, returned)


def explorer_of(chart: object) -> Any:
    """`ui.explorer.without_controls`, for a chart that is shown or saved by itself."""
    return import_module("siteviz.ui.explorer").without_controls(chart)


def figure_page(*arguments: Any, **options: Any) -> str:
    """`publish.pages.figure_page`, for a figure's `save_html` and its HTML download."""
    return str(import_module("siteviz.publish.pages").figure_page(*arguments, **options))


def first_resonance(profile: object) -> float:
    """`solvers.resonance.first_resonance`, for a profile's `fundamental_frequency`."""
    return float(import_module("siteviz.solvers.resonance").first_resonance(profile))


def report_html(study: object, project: str) -> str:
    """`ui.workbench.report_page.report_html`, for a study's `save_report`."""
    return str(import_module("siteviz.ui.workbench.report_page").report_html(study, project=project))
