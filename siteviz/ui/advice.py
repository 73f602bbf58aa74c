"""The solvers' warnings end with advice. A figure must not ask for a control that it does not have."""

import re
from collections.abc import Mapping

from siteviz.ui.controls import Control

# How each piece of advice begins, and a word in the label of a control that can follow it.
REMEDIES = {
    "allow more passes": "after pass",
    "compare with a nonlinear analysis": "method",
    "extend the curves": "",
    "give it a strength": "strength",
    "give the layer a strength": "strength",
    "give the layer soil curves": "",
    "match it at a higher": "rayleigh",
    "subdivide it": "sublayer",
    "try a higher and a lower strength": "strength",
    "use a nonlinear analysis": "method",
    "use a record sampled": "",
    "use an equivalent-linear or nonlinear analysis": "method",
}
_ADVICE = re.compile(rf"(?:\.|;|, or) ({'|'.join(REMEDIES)})", re.I)


def suited(warning: str, controls: Mapping[str, Control]) -> str:
    """The warning, with any advice that these controls cannot follow marked as being for elsewhere.

    A figure with no controls is the reader's own analysis, and so is one with a table of layers.
    """
    if not controls or any(control.is_wide for control in controls.values()):
        return warning
    labels = " ".join(control.label for control in controls.values()).lower()
    for found in _ADVICE.finditer(warning):
        opening = found[1].lower()
        if not (REMEDIES[opening] and REMEDIES[opening] in labels):
            marked = f"{'In' if found[1][0].isupper() else 'in'} an analysis of your own, {opening}"
            return warning[: found.start(1)] + marked + warning[found.end() :]
    return warning
