"""Laying the same view of several things on one panel."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import METHOD_COLORS
from siteviz.ui.glyphs import COLORS, Glyph
from siteviz.ui.panels.graphs import ROLE_COLORS


def overlay(drawn: Mapping[str, list[Panel]], own: Collection[str]) -> Panel:
    """One panel with the curves of many, under their labels. A label with several panels is a family.

    Curves with a label in `own` are a thing's own. The others, such as the rock's spectrum, are kept if
    every panel has the same.
    """
    panels = [panel for family in drawn.values() for panel in family]
    first = panels[0]

    def is_own(glyph: Glyph) -> bool:
        return glyph.label in own and not glyph.guide and glyph.kind != "rule"

    glyphs = [
        glyph
        for glyph in first.glyphs
        if not is_own(glyph) and all(any(glyph.is_same_as(other) for other in each.glyphs) for each in panels)
    ]
    titles_differ = any(panel.title != first.title for panel in panels)
    for label, family in drawn.items():
        curves = [glyph for panel in family for glyph in panel.glyphs if is_own(glyph)]
        color = COLORS.get((METHOD_COLORS | ROLE_COLORS).get(label.lower(), ""))
        if titles_differ and (titles := _distinct(panel.title for panel in family)):  # such as the damping
            label = f"{label} ({'; '.join(titles)})"
        if len(family) > 1:
            curves = [_family([glyph for glyph in curves if glyph.kind == "line"])]
        glyphs += [replace(glyph, label=label, color=color) for glyph in curves]
    return first.changed(
        x=_widest([panel.x for panel in panels]),
        y=_widest([panel.y for panel in panels]),
        glyphs=tuple(glyphs),
        title="" if titles_differ else first.title,
        note=" ".join(_distinct(panel.note for panel in panels)),
    )


def side_by_side(drawn: Mapping[str, list[Panel]]) -> list[Panel]:
    """Pictures, which cannot be overlaid, each under its label. They share one colour scale."""
    panels = [(label, panel) for label, family in drawn.items() for panel in family]
    top = max(
        (glyph.value_range[1] for _, panel in panels for glyph in panel.glyphs if glyph.ramp_ends), default=1
    )
    return [
        panel.changed(
            title=f"{label}. {panel.title}",
            glyphs=tuple(
                replace(each, ramp_ends=(0, top)) if each.ramp_ends else each for each in panel.glyphs
            ),
        )
        for label, panel in panels
    ]


def _distinct(texts: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, texts)))


def _family(lines: list[Glyph]) -> Glyph:
    xs, ys = tuple(line.xs[0] for line in lines), tuple(line.ys[0] for line in lines)
    return Glyph(kind="lines", xs=xs, ys=ys, size=1.0, opacity=0.5)


def _widest(axes: list[Axis]) -> Axis:
    """An axis that takes in them all. An end that any leaves open stays open."""
    lows = [axis.low for axis in axes if axis.low is not None]
    highs = [axis.high for axis in axes if axis.high is not None]
    return replace(
        axes[0],
        low=min(lows) if len(lows) == len(axes) else None,
        high=max(highs) if len(highs) == len(axes) else None,
    )
