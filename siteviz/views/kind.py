"""What `plot` needs to know of one kind of thing."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from siteviz.table import Table
from siteviz.ui.chart import Panel, Shaking


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """The views of one class, and what goes around them.

    Attributes:
        name: Of one, for a download's name or an unnamed thing.
        plural: Of several, for messages.
        views: By name. Each takes one thing, then any options. One pair of axes gets the first of
            them that is in the overview.
        overview: Given the things, the views to show when none is asked for.
        chief: The caption, or its end, of the key number that compares several.
        own: The labels of the curves that are the thing's own. Among several things these take its label,
            and any other curve is kept only if all of them share it. With none, they cannot be overlaid.
        label: A thing's label, if the user gives none.
        is_named: Whether a thing that is drawn alone has its label in the legend.
        motions: The motions behind a thing, so that the chart credits them and labels stand-ins.
        notes: Sentences for under the chart.
        table: For under the overview.
    """

    name: str
    plural: str
    views: Mapping[str, Callable[..., Panel]]
    overview: Callable[[list[Any]], list[str]]
    chief: str
    own: tuple[str, ...] = ("",)
    label: Callable[[Any], str] = lambda thing: getattr(thing, "name", "")
    is_named: bool = True
    motions: Callable[[Any], Iterable[Shaking]] = lambda _: ()
    notes: Callable[[Any], Iterable[str]] = lambda _: ()
    table: Callable[[Any], Table | None] = lambda _: None
