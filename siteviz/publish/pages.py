"""One figure as one file, and what every stored page is made of."""

import base64
import gzip
import re
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import jinja2

from siteviz.errors import InputError
from siteviz.progress import Progress
from siteviz.publish import plan, states
from siteviz.ui.assets import TEMPLATE, bundle
from siteviz.ui.controls import Values
from siteviz.ui.explorer import Explorer
from siteviz.ui.hosting import links, preview_images, view_links
from siteviz.ui.pane import bokeh_scripts
from siteviz.ui.scene import Limits, Place, Scene, Stage
from siteviz.version import VERSION

STATIC = Path(__file__).parent / "static"
USUAL_BYTES = 3.1e6  # of packed states; as text, and beside BokehJS, they stay within 5 MB
USUAL_STATES = 400
CITATION = (
    f"Made with siteviz {VERSION}. Cite it as: The siteviz developers, siteviz: live lessons and a "
    f"small library on how soil changes earthquake shaking, version {VERSION}. Please also cite the "
    "documents and recordings that a figure names. Drawn with BokehJS, © Anaconda and the Bokeh "
    "contributors (BSD licence)."
)


def figure_page(
    figure: Explorer,
    present: Values,
    *,
    live: Mapping[str, Any] | None = None,
    asked: Collection[str] = (),
    shown: Scene | None = None,
    zoom: Mapping[Place, Limits] | None = None,
    title: str = "",
    binder: str = "",
    notebook: Path | None = None,
    workers: int | None = None,
    progress: Progress | None = None,
) -> str:
    """A figure's HTML, opening at the `present` values. `Explorer.save_html` describes the options.

    `asked` names controls that were set in so many words. The page takes its pins and axes from `shown`.
    """
    form = figure.form
    moved = {name for name, text in form.changes(present)[0].items() if text is not None}
    kept = {*asked, *(moved & {*(live or {})})}
    if not live:
        plan.check_met(form, present, [plan.as_texts(form, present)], {}, kept)
    if shown and shown.chart.drawing:  # only Python can draw pins on the user's own figure
        shown = None
    pins, axes = (list(shown.pins.values()), view_links.moved_axes(shown)) if shown else ([], {})
    if binder and not binder.startswith("https://"):
        raise InputError(f"The link to Binder must start with https://, not {binder[:40]!r}.")
    stored = states.store(
        figure,
        present,
        live=live,
        kept=kept,
        pins=pins,
        most_bytes=USUAL_BYTES,
        most_states=USUAL_STATES,
        notebook=notebook,
        workers=workers,
        progress=progress,
    )
    values = plan.as_values(form, stored.states[0], present)
    chart, warnings = figure.chart_for(values)
    scene = Stage(pins, opening=dict(axes)).compose(chart, form.describe(values), warnings)
    opening = {"opening_axes": view_links.axes_text(axes), "opening_zoom": view_links.axes_text(zoom or {})}
    data = {"bokeh": bokeh(), "figure-first": stored.first, "figure-rest": stored.rest}
    return render(
        "figure.html.j2",
        title=title or figure.name.replace("_", " ").capitalize(),
        description={**stored.description, **opening, "data": "figure"},
        still=as_text(preview_images.picture(scene)) if scene.frames else "",
        settings=scene.settings.values(),
        live=[form.controls[name].label for name in stored.description["states"][0]],
        binder=binder,
        data={name: as_text(content) for name, content in data.items()},
        script=script(with_questions=False),
    )


def binder_link(repository: str, notebook: Path, parameters: Mapping[str, str] | None = None) -> str:
    """The address of a lesson on mybinder.org. `repository` is GitHub's OWNER/REPOSITORY/COMMIT."""
    if not re.fullmatch(r"[\w.-]+/[\w.-]+/[\w.-]+", repository):
        raise InputError(f"--binder needs OWNER/REPOSITORY/COMMIT, not {repository[:80]!r}.")
    target = f"voila/render/{notebook.parent.name}/{notebook.name}?{urlencode(parameters or {})}"
    return links.on_binder("https://mybinder.org", f"v2/gh/{repository}", target.rstrip("?"))


def render(template: str, **context: Any) -> str:
    """Fill in a template. Whatever it is given stays text, unless the template says otherwise."""
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader([STATIC, TEMPLATE]), autoescape=True)
    return environment.get_template(template).render(version=VERSION, citation=CITATION, **context)


def as_text(content: bytes) -> str:
    """Bytes in base 64."""
    return base64.b64encode(content).decode()


@cache
def bokeh() -> bytes:
    """BokehJS, compressed."""
    return gzip.compress(b"\n".join(bokeh_scripts()), 6, mtime=0)


def script(*, with_questions: bool) -> str:
    """The live widgets' modules and ours, as one plain script."""
    return f"{bundle(STATIC / ('stored_lesson.js' if with_questions else 'stored_single.js'))};"
