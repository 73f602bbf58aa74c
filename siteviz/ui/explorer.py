"""`explore`: a function, its controls and a live figure."""

import inspect
import os
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

import ipywidgets as widgets

from siteviz import checks, upward
from siteviz.errors import InputError, collect_warnings, is_collecting, warn
from siteviz.io import catalogue
from siteviz.io.fetch import fetch
from siteviz.io.output import check_free, write_file
from siteviz.progress import Progress, no_progress
from siteviz.ui import advice, export, gif, own_figures
from siteviz.ui.chart import Chart
from siteviz.ui.controls import Action, Control, Values
from siteviz.ui.form import Form, with_descendants
from siteviz.ui.hosting import links, preview_images, run_mode, view_links
from siteviz.ui.pane import BokehPane
from siteviz.ui.scene import Limits, Pin, Place, Scene, Stage
from siteviz.ui.worker import Worker, in_background, log_error

# Given the fraction done and a function that makes the chart so far, it draws that chart.
Preview = Callable[[float, Callable[[], Chart]], None]

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
FILE_ENDINGS = (".png", ".svg", ".pdf", ".gif", ".html", ".csv")
LOADED_EARLIER = (
    "The real record is here now, but this figure was given its stand-in earlier. Reload the page, or in a "
    "notebook run the cells again."
)


def explore(function: Callable[..., Any], /, **controls: Control) -> "Explorer":
    """Draw what `function` returns, and draw it again whenever a control moves.

    It may return whatever `siteviz.explore` takes. Unlike that, this makes no control that it is not given.

    Each keyword names one of the function's parameters. A slow function also takes `progress`, and calls
    it with the fraction done. It then gets a progress bar, can be cancelled midway, and first runs when
    its figure nears the screen, as every figure of a dashboard does. To show its work so far, it also
    takes `preview=None`, which is a `Preview` while somebody watches. The names of the function and its
    controls appear in links to the figure.
    """
    return Explorer(function, controls)


def without_controls(chart: Chart, name: str = "") -> "Explorer":
    """An explorer that only shows one chart, under the chart's name unless it is given another."""
    return Explorer(lambda: chart, {}, name or chart.name)


class Explorer(widgets.Box):  # type: ignore[misc]
    """The widget that `explore` returns.

    Attributes:
        error: What the newest run raised, or None.
    """

    newest: ClassVar[dict[str, "Explorer"]] = {}  # by name, so that a question can find its figure
    _of_cell: ClassVar[dict[str, tuple[str, list["Explorer"]]]] = {}  # each cell's last run, and what it made

    def __init__(self, function: Callable[..., Any], controls: dict[str, Control], name: str = "") -> None:
        _show_python_warnings_on_the_page()
        self.function, self.name = function, name or getattr(function, "__name__", "figure")
        self._may_use_pyplot = not name  # until the function has returned something else
        self.is_slow = "progress" in inspect.signature(function).parameters
        self.error: Exception | None = None
        self.pane = BokehPane(
            name=self.name,
            has_controls=bool(controls),
            is_blocking=not run_mode.has_background(),
            status={"busy": None, "error": "", "failures": 0, "notices": []},
        )
        self.form = Form(controls, self.run, self._start_action, self._show_error)
        if self.is_slow and self.pane.is_blocking:  # no step of a drag could be abandoned for the next
            self.form.wait_for_release()
        self._scene: Scene | None = None
        self._shown_values: Values = {}  # those of the scene
        self._asked_values: Values = {}  # the same object, once the newest run has given a result
        self._stage = Stage()
        self._lock = threading.RLock()
        self._unpinned: list[Values] = []  # the settings of pins that are yet to be calculated
        self._worker = Worker(self._show_progress, self._show_error)
        self._revision, self._started = 0, False
        super().__init__([*self.form.boxes(), self.pane])
        self.add_class("sv-explorer").add_class(f"sv-explorer-{self.name}")
        if self.form.is_crowded:
            self.add_class("sv-crowded")
        self.pane.on_msg(self._receive)
        if run_mode.is_dashboard():
            is_wanted = (
                run_mode.is_preheated() and not Explorer.newest
            )  # the first figure, while nobody is waiting yet
        else:
            is_wanted = run_mode.is_unattended() or not self.is_slow
        self._replace_earlier_run()
        if not name:  # a chart by itself has no control for a question to set
            Explorer.newest[self.name] = self
        if is_wanted:
            self._run_at_once()

    def _replace_earlier_run(self) -> None:
        """Close the figures that this cell made when it last ran, so that none goes on working unseen."""
        if running := run_mode.running_cell():
            cell, run = running
            last_run, figures = Explorer._of_cell.get(cell, (run, []))
            while figures and last_run != run:
                figures.pop().close()
            Explorer._of_cell[cell] = run, [*figures, self]

    def close(self) -> None:
        """Stop any work, and take the figure and its controls off the page."""
        if getattr(self, "comm", None) and hasattr(self, "_started"):
            self._worker.cancel()
            if Explorer.newest.get(self.name) is self:
                del Explorer.newest[self.name]
            for widget in with_descendants(self.children):
                widget.close()
        super().close()

    @property
    def scene(self) -> Scene | None:
        """What is on show, or None before the first good run. A quick figure runs now if it never has."""
        if not (self._started or self.is_slow):
            self._run_at_once()
        return self._scene

    def __repr__(self) -> str:
        numbers = preview_images.key_numbers(self._scene.chart) if self._scene else []
        if numbers and self._shown_values is not self._asked_values:  # they are not those of these settings
            numbers = ["No result yet for these settings. wait() gives the chart, or raises the error."]
        return "\n  ".join([f"Explorer({self.name})", *numbers])

    _ipython_display_ = None  # ipywidgets 7 has one, which would come before the method below

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = self.output(**options)
        return {**data, "text/plain": repr(self)}, metadata  # ipywidgets would cut the text short

    def output(self, with_picture: bool = False, **options: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """A cell's output and its metadata: the widget, or a preview image where nobody could use it.

        `with_picture` gives both, so that a saved notebook has the image.
        """
        data: dict[str, Any] = {}
        metadata: dict[str, Any] = {}
        is_unattended = run_mode.is_unattended()
        if self._scene and (is_unattended or (with_picture and not run_mode.is_dashboard())):
            data, metadata = preview_images.output(self.name, self._scene, self.form, small=not with_picture)
        if not (self._scene and is_unattended):
            # The pane's output, pointed at the whole box. Its metadata tells Colab how to draw an anywidget.
            view, for_the_host = self.pane._repr_mimebundle_(**options)
            data[WIDGET_VIEW] = {**view[WIDGET_VIEW], "model_id": self.model_id}
            metadata |= for_the_host
        return data, metadata

    def set(self, **values: Any) -> "Explorer":
        """Move controls, as a user would. The figure follows in the background; `wait` gives its chart."""
        self.form.set(values)
        return self

    def run(self) -> None:
        """Calculate again, in the background, with the present settings."""
        self._submit(notices=[])

    def _submit(self, notices: Sequence[str]) -> None:
        values = self._asked_values = self.form.values
        self._started = True
        self._set_status(notices=list(notices), cancelled=False)
        self._worker.submit(lambda progress: self._calculate(values, progress))

    def demonstrate(self, settings: Values, pinned: Values | None = None) -> None:
        """Start afresh with these settings over the defaults, beside a pin of any others."""
        pins = []
        if pinned is not None:
            self.form.replace({**self.form.defaults, **pinned})
            pins.append(self.form.values)
        self.form.replace({**self.form.defaults, **settings})
        self._start_afresh(pins)

    def _start_afresh(
        self,
        pins: Sequence[Values] = (),
        axes: Mapping[Place, Limits] | None = None,
        notices: Sequence[str] = (),
    ) -> None:
        self._worker.cancel()
        self._stage = Stage(opening=dict(axes or {}))
        self._unpinned = list(pins)
        self._submit(notices)

    def notify(self, notice: str) -> None:
        """Show a sentence under the figure, until a control next moves."""
        self._set_status(notices=[*self.pane.status["notices"], notice])

    def _calculate_pins(self, progress: Progress) -> None:
        stage, waiting = self._stage, self._unpinned
        while waiting:
            values = waiting[0]
            try:
                stage.pin(Pin(self.chart_for(values, progress)[0], self.form.describe(values), values))
            except InputError as error:
                self.notify(f"A pin is left out. {error}")
            del waiting[0]

    def wait(self, timeout: float = 300) -> Chart:
        """The chart, once the background work ends. Raises whatever that work raised."""
        if not self._started:
            self.run()
        if not self._worker.wait(timeout):
            raise TimeoutError(f"{self.name} is still running after {timeout:g} s.")
        if self._worker.is_broken:
            raise RuntimeError(f"{self.name} could not show its result. The log has the reason.")
        if self.error or not self.scene:
            raise self.error or RuntimeError(f"{self.name} was cancelled before it drew anything.")
        return self.scene.chart

    def export(
        self,
        kind: str,
        time: float | None = None,
        speed: float | None = None,
        progress: Progress | None = None,
        zoom: Mapping[Place, Limits] | None = None,
    ) -> bytes:
        """The figure as "svg", "png", "pdf", "gif" or "html", its data as "csv", or one of its own files.

        Marks that move are shown at `time` in s. A GIF plays the part around that time, at `speed`.
        `zoom` gives other ends to some axes of a picture or a page, as in {(0, "x"): (4, 11)}.
        """
        scene = self._current_scene()
        files = scene.chart.files
        if checks.one_of("The download", kind, [*files, "csv", "svg", "png", "pdf", "gif", "html"]) in files:
            content = files[kind]()
            return content.encode() if isinstance(content, str) else content
        if kind == "csv":
            return export.data_csv(scene, time).encode("utf-8-sig")  # the mark tells Excel the encoding
        if kind == "gif":
            return gif.gif_bytes(scene.zoomed(zoom or {}), time, speed)
        if kind == "html":
            return self._page(zoom=zoom, progress=progress).encode()
        return export.figure_bytes(scene.zoomed(zoom or {}), kind, time)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the figure at its present settings, with any pins, to a file.

        Args:
            path: Ending in .png, .svg or .pdf; .gif, if it moves; .html, which stays live; or .csv, its data.
            overwrite: Replace a file that is there already.
        """
        kind = checks.file_ending(path, FILE_ENDINGS).removeprefix(".")
        check_free([Path(path).expanduser()], overwrite=overwrite)
        self.wait()
        return write_file(path, self.export(kind), overwrite=overwrite)

    def _current_scene(self) -> Scene:
        self._worker.wait(300)  # for the settings on show, not the last ones
        if self.scene is None:
            raise InputError("There is no figure to download yet.")
        if self._shown_values is not self._asked_values:
            raise InputError(
                "Nothing was downloaded, because the figure shows an earlier result and not that of the "
                "present settings."
            )
        return self.scene

    def save_html(
        self,
        path: str | os.PathLike[str],
        *,
        live: Mapping[str, Any] | None = None,
        title: str = "",
        binder: str = "",
        overwrite: bool = False,
        progress: Progress | None = None,
    ) -> Path:
        """Write the figure, from its present settings, pins and axes, as one file that needs no server.

        Args:
            live: The controls that stay live. Each has a tuple (low, high, step), a list of values, or None
                for its whole range. By default, as many as fit in 5 MB.
            title: The heading. By default, the function's name.
            binder: A link to the full live figure, as *Copy link* gives on Binder.
        """
        check_free([Path(path).expanduser()], overwrite=overwrite)
        page = self._page(live=live, title=title, binder=binder, progress=progress)
        return write_file(path, page, overwrite=overwrite)

    def _page(self, **options: Any) -> str:
        self._worker.wait(300)
        return upward.figure_page(self, self.form.values, shown=self._scene, **options)

    def _run_at_once(self) -> None:
        self._started, self._asked_values = True, self.form.values
        try:
            self._calculate(self._asked_values, no_progress)()
        except Exception as error:
            self._show_error(error)
            # This stands right under the cell, and nbval notices it.
            print(f"{self.name} failed: {error}{_own_line(error)}", file=sys.stderr)

    def chart_for(self, values: Values, progress: Progress | None = None) -> tuple[Chart, tuple[str, ...]]:
        """The function's chart for every control's value, and its warnings. Nothing is drawn."""
        arguments = dict(values)
        if self.is_slow:
            arguments["progress"] = progress or no_progress
        with collect_warnings() as messages, ExitStack() as stack:
            if self._may_use_pyplot and "matplotlib.pyplot" in sys.modules:
                stack.enter_context(export.one_at_a_time)
                stack.enter_context(own_figures.kept_from_jupyter())
            chart = self.function(**arguments)
            if not isinstance(chart, Chart):
                chart = upward.as_chart(self.name, chart)
            self._may_use_pyplot = bool(chart.drawing)
            if chart.needs_record:
                warn(chart.needs_record)
        # Among several things a chart says whose each warning is, which is better than the bare one.
        messages = [message for message in messages if not any(message in each for each in chart.warnings)]
        return chart, tuple(advice.suited(each, self.form.controls) for each in (*messages, *chart.warnings))

    def _calculate(self, values: Values, progress: Progress) -> Callable[[], None]:
        def show(chart: Chart, messages: tuple[str, ...]) -> None:
            self._draw(chart, self.form.describe(values), messages)
            self.error, self._shown_values = None, values
            self._set_status(error="")

        def preview(fraction: float, make_chart: Callable[[], Chart]) -> None:
            with collect_warnings() as messages:
                chart = make_chart()
            progress(fraction)  # which raises if the work is no longer wanted
            self._show_progress(fraction)  # at once, so that part of a result never passes for all of it
            show(chart, tuple(messages))

        self._calculate_pins(progress)
        is_watched = progress is not no_progress and "preview" in inspect.signature(self.function).parameters
        chart, messages = self.chart_for({**values, "preview": preview} if is_watched else values, progress)
        return lambda: show(chart, messages)

    def _start_action(self, action: Action) -> None:
        values = self.form.values

        def job(progress: Progress) -> Callable[[], None]:
            offered = {**values, "progress": progress}
            wanted = inspect.signature(action.function).parameters
            with collect_warnings() as messages:
                changes = action.function(**{name: offered[name] for name in wanted if name in offered})

            def apply() -> None:
                self.form.replace(changes or {})
                self.run()
                self._set_status(notices=messages)

            return apply

        self._worker.submit(job)

    def _draw(
        self, chart: Chart, settings: dict[str, str], messages: tuple[str, ...], fit: bool = False
    ) -> None:
        with self._lock:
            scene = self._stage.compose(chart, settings, messages, fit)
            self._revision += 1
            self.pane.show({**export.message(scene), "revision": self._revision})
            self._scene = scene

    def _redraw(self, fit: bool = False) -> None:
        with self._lock:
            if self.scene:
                self._draw(self.scene.chart, self.scene.settings, self.scene.warnings, fit)
                self._set_status(settings=view_links.to_keep(self.form, self._stage.pins))

    def _set_status(self, **changes: Any) -> None:
        with self._lock:
            self.pane.status = {**self.pane.status, **changes}

    def _show_progress(self, fraction: float | None) -> None:
        self._set_status(busy=fraction, settings=view_links.to_keep(self.form, self._stage.pins))

    def _show_error(self, error: Exception) -> None:
        self.error = error
        self._set_status(error=_in_words(error), failures=self.pane.status["failures"] + 1)

    def _receive(self, _pane: Any, message: dict[str, Any], _buffers: Any) -> None:
        try:
            self._obey(message)
        except Exception as error:
            self._show_error(error)

    def _send_download(self, request: dict[str, Any]) -> None:
        def progress(fraction: float) -> None:
            self.pane.send({"progress_of": request["id"], "fraction": fraction})

        try:
            kind, time, speed = request["kind"], request.get("time"), request.get("speed")
            content = self.export(kind, time, speed, progress, view_links.read_axes(request.get("zoom", "")))
        except Exception as error:
            self.pane.send({"reply_to": request["id"], "refusal": _in_words(error)})
        else:
            self.pane.send({"reply_to": request["id"]}, [content])

    def _send_link(self, request: dict[str, Any]) -> None:
        parameters, left_out = view_links.link(
            self.form, self._stage.pins, self._scene, request.get("zoom", "")
        )
        try:
            address = links.share_address(request["page"], {"figure": self.name, **parameters})
        except InputError as error:
            self.pane.send({"reply_to": request["id"], "refusal": str(error)})
        else:
            self.pane.send({"reply_to": request["id"], "address": address, "left_out": left_out})

    def _open_link(self, parameters: list[tuple[str, str]], earlier: list[dict[str, str | None]]) -> None:
        values, problems = self.form.parse_link(parameters)
        pins, axes, view_problems = view_links.read(self.form, dict(parameters))
        for changes in earlier:
            given = ((name, text) for name, text in changes.items() if text is not None)
            self.form.earlier.append(self.form.completed(self.form.parse_link(given)[0]))
        self.form.write(values)
        self._start_afresh(pins, axes, problems + view_problems)

    @property
    def _stand_ins(self) -> frozenset[str]:
        return frozenset(self._scene.chart.stand_ins if self._scene else ())

    def _fetch_records(self, request: dict[str, Any]) -> None:
        """Download the records behind this figure's stand-ins, and redraw every figure that imitates one."""
        try:
            outcomes = list(fetch(map(catalogue.recording, sorted(self._stand_ins))))
            arrived = {outcome.name for outcome in outcomes if outcome.available}
            revision = self._revision
            for figure in dict.fromkeys([self, *Explorer.newest.values()]):
                if figure._stand_ins & arrived:
                    figure.run()
            notices = [outcome.complaint for outcome in outcomes if not outcome.available]
            if arrived and self._worker.wait(600) and self._revision > revision and self._stand_ins & arrived:
                notices.append(LOADED_EARLIER)
            self._set_status(notices=notices)
        except Exception as error:
            self._show_error(error)
        self.pane.send({"reply_to": request["id"]})

    def _obey(self, message: dict[str, Any]) -> None:
        """Carry out one request from static/figure.js."""
        match message["do"]:
            case "start" if not self._started:
                self.run()
            case "run":
                self.run()
            case "cancel":
                self._set_status(cancelled=self._worker.cancel())
            case "pin" if self.scene:
                self._stage.pin(Pin(self.scene.chart, self.scene.settings, self._shown_values))
                self._redraw()
            case "unpin":
                self._stage = replace(self._stage, pins=[])
                self._redraw()
            case "fit":
                self._redraw(fit=True)
            case "reset":
                self.demonstrate({})
            case "restore" if self.form.earlier:
                self.form.restore()
                self._start_afresh()
            case "select":
                self.set(
                    **{message["control"]: self.form.controls[message["control"]].from_link(message["name"])}
                )
            case "download":  # a GIF takes seconds, and the figure must go on answering meanwhile
                in_background(lambda: self._send_download(message))
            case "fetch_records":  # not the worker's job, which the next move of a slider would cancel
                in_background(lambda: self._fetch_records(message))
            case "copy_link":
                self._send_link(message)
            case "check":  # see static/watchdog.js
                state = {
                    "working": not self._worker.wait(0),
                    "broken": self._worker.is_broken,
                    "revision": self._revision,
                    "failures": self.pane.status["failures"],
                    "controls": self.form.positions(),
                }
                self.pane.send({"reply_to": message["id"], **state})
            case "open_link":
                self._open_link(message["parameters"], message.get("earlier", []))


def _in_words(error: Exception) -> str:
    """An error as the page gives it. One that is no fault of the input also goes to a server's log."""
    if isinstance(error, InputError):
        return str(error)
    if not run_mode.is_notebook():  # there the library's traceback would bury the words; wait() gives it
        log_error(error)
    return f"The calculation failed. {type(error).__name__}: {error}{_own_line(error)}"


def _own_line(error: Exception) -> str:
    """In a notebook, words that quote the last line of its own that an error came through."""
    steps = zip(
        traceback.walk_tb(error.__traceback__), traceback.extract_tb(error.__traceback__), strict=True
    )
    lines = [step.line for (frame, _), step in steps if frame.f_globals.get("__name__") == "__main__"]
    return f"\nSee the line: {lines[-1]}" if lines and run_mode.is_notebook() else ""


def _show_python_warnings_on_the_page() -> None:
    """Send ordinary warnings that arise inside an explorer's function to its page, not to a hidden log."""
    usual = warnings.showwarning
    if getattr(usual, "__module__", None) == __name__:
        return

    def show(message: Warning | str, *details: Any, **more: Any) -> None:
        if is_collecting():
            warn(str(message))
        else:
            usual(message, *details, **more)

    warnings.showwarning = show
    warnings.filterwarnings("always", module="__main__")  # a notebook's own warning shows on every run
