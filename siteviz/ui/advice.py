"""The solvers' warnings end with advice. A figure must not ask for a control that it does not have."""

import re
from collections.abc import Mapping

from siteviz.ui.controls import Control

# How each piece of advice begins, and a word in the name of a control that can follow it.
REMEDIES = {
    "allow more passes": "passes",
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
_ADVICE = re.compile(rf"(?<=[.;] )({'|'.join(REMEDIES)})", re.I)


def suited(warning: str, controls: Mapping[str, Control]) -> str:
    """The warning, with any advice that these controls cannot follow marked as being for elsewhere.

    A figure with no controls is the reader's own analysis, and so is one with a table of layers.
    """
    if not controls or any(control.is_wide for control in controls.values()):
        return warning

    def marked(found: re.Match[str]) -> str:
        opening = found[1].lower()
        if (word := REMEDIES[opening]) and any(word in name for name in controls):
            return found[1]
        return f"{'In' if found[1][0].isupper() else 'in'} an analysis of your own, {opening}"

    return _ADVICE.sub(marked, warning)
