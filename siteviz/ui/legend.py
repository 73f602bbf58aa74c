"""Keeping the entries of a legend distinct."""

from dataclasses import replace
from itertools import cycle

from siteviz.ui.glyphs import COLORS, MARKERS, SPARE_DASHES, Glyph

KEPT_SOLID = ("blue", "black", "red", "green")  # of several curves, the first of these colours stays solid
THIN = 1.2  # pixels. A record is drawn no wider than this, and is too ragged to carry a pattern
STROKES = ("line", "lines", "rule")


def look(glyph: Glyph) -> tuple[object, ...]:
    """What tells a glyph's sample in the legend from another's."""
    if glyph.values is not None:
        return "ramp", glyph.label
    if glyph.kind in STROKES:
        return "stroke", glyph.color, glyph.dash, glyph.opacity < 0.5
    if glyph.kind == "points":
        return "marker", glyph.color, glyph.marker
    return "patch", glyph.color, glyph.opacity < 0.5


def told_apart(panels: list[list[Glyph]]) -> list[list[Glyph]]:
    """Give other patterns and markers to labelled glyphs that would be mistaken for one another."""
    return _across_panels(_within_panels(panels))


def _within_panels(panels: list[list[Glyph]]) -> list[list[Glyph]]:
    """Give a pattern to all but one of the solid curves that share a panel, so that colour is not needed."""

    def is_plain(glyph: Glyph) -> bool:
        is_curve = glyph.kind == "line" and glyph.size > THIN and not glyph.movement
        return is_curve and glyph.dash == "solid" and bool(glyph.label)

    rank = {COLORS[name]: place for place, name in enumerate(KEPT_SOLID)}
    dashes: dict[str, str] = {}
    for glyphs in sorted(panels, key=lambda glyphs: -sum(map(is_plain, glyphs))):
        curves = sorted(filter(is_plain, glyphs), key=lambda glyph: rank.get(glyph.color or "", len(rank)))
        taken = {dashes.get(glyph.label) for glyph in curves}
        spare = cycle([dash for dash in ("solid", *SPARE_DASHES) if dash not in taken] or ["solid"])
        dashes |= {
            label: next(spare) for label in dict.fromkeys(g.label for g in curves) if label not in dashes
        }
    return [[replace(g, dash=dashes[g.label]) if is_plain(g) else g for g in glyphs] for glyphs in panels]


def _across_panels(panels: list[list[Glyph]]) -> list[list[Glyph]]:
    """Where two labels have one look, change the later. Thin and moving curves are the last to change."""
    samples: dict[str, Glyph] = {}
    for glyph in (glyph for glyphs in panels for glyph in glyphs if glyph.label):
        samples.setdefault(glyph.label, glyph)
    seen, changed = set(), {}
    in_use = {look(glyph) for glyph in samples.values()}
    for glyph in sorted(samples.values(), key=lambda glyph: glyph.size > THIN and not glyph.movement):
        if look(glyph) in seen:
            others = [replace(glyph, dash=dash) for dash in SPARE_DASHES]
            others += [replace(glyph, marker=marker) for marker in MARKERS]
            if other := next((each for each in others if look(each) not in in_use), None):
                changed[glyph.label, look(glyph)] = other
                in_use.add(look(other))
        seen.add(look(glyph))

    def restyled(glyph: Glyph) -> Glyph:
        other = changed.get((glyph.label, look(glyph)))
        return replace(glyph, dash=other.dash, marker=other.marker) if other else glyph

    return [[restyled(glyph) for glyph in glyphs] for glyphs in panels] if changed else panels
