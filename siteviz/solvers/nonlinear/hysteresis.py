"""How soil unloads and reloads, remembering every loop that it has not yet closed.

The extended Masing rules: first loading follows the backbone τ = B(γ). After a reversal at (γ₀, τ₀) the
path is the backbone at twice its size, τ = τ₀ + 2·B((γ - γ₀)/2). A path that closes a loop carries on along
the path that the loop interrupted, and one that passes the largest strain so far rejoins the backbone.

Masing's loops hold more energy than real soil loses at large strain. The non-Masing rule keeps their tips,
and so the modulus, and scales their width about the secant Gs through the largest strain so far:

    τ = Gs·γ + width·(τ_Masing - Gs·γ)
"""

from collections.abc import Sequence
from typing import Literal, get_args

import numpy as np

from siteviz import checks
from siteviz.kernels.hysteresis import MAX_REVERSALS, NEVER, Branches, History, Hysteresis, Tables
from siteviz.kernels.strain_table import TABLE_SIZE
from siteviz.solvers.nonlinear.backbone import BackboneTable

Rule = Literal["non-masing", "masing"]


def check_rule(rule: Rule) -> Rule:
    """`rule`, if it is "non-masing" or "masing"."""
    return checks.one_of("rule", rule, get_args(Rule))


def unstrained(backbones: Sequence[BackboneTable], rule: Rule) -> Hysteresis:
    """Cells that have never been loaded, one for each of `backbones`."""
    cells, yields = len(backbones), np.array([backbone.soil is not None for backbone in backbones], float)
    starts = {backbone: TABLE_SIZE * row for row, backbone in enumerate(dict.fromkeys(backbones))}
    stresses, widths = np.hstack([(backbone.stress, backbone.width) for backbone in starts])
    tables = Tables(
        start=np.array([starts[backbone] for backbone in backbones], np.intp),
        stresses=stresses.astype(np.float32),
        widths=np.ones(widths.size) if rule == "masing" else widths,
        below=np.zeros(cells, np.uintp),
    )
    branches = Branches(
        origin_strain=np.zeros(cells),
        origin_stress=np.zeros(cells),
        size=np.ones(cells),
        secant=np.ones(cells),
        width=yields.copy(),
    )
    history = History(
        strain=np.zeros(cells),
        masing_stress=np.zeros(cells),
        direction=yields,
        closing_strain=np.full(cells, NEVER),
        open_count=np.zeros(cells, np.intp),
        reversals=np.empty((MAX_REVERSALS, cells, 2)),
    )
    return Hysteresis(branches, history, tables)
