"""Nonlinear site response in the time domain.

Read in this order: `backbone` (first loading), `hysteresis` (unloading and reloading), `grid`, `damping`
(at small strain), `stepping` (the equation of motion), `simulation` and `analysis`. They give the equations
and set a run up; the loops over time and cells have the same names in `kernels`. `element` tests one piece of
soil, `misfit` says where the loops left the curves, and `hyperbola` sums curves up in two numbers.
"""

from siteviz.solvers.nonlinear.analysis import NonlinearResult, nonlinear
from siteviz.solvers.nonlinear.element import Loop, cyclic_test, element_stress
from siteviz.solvers.nonlinear.hyperbola import Backbone, fit_backbone

__all__ = [
    "Backbone",
    "Loop",
    "NonlinearResult",
    "cyclic_test",
    "element_stress",
    "fit_backbone",
    "nonlinear",
]
