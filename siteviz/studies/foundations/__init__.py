"""What the lesson on real ground needs beside the solvers: a soil test, Oakland's wharf and a town."""

from siteviz.io.catalogue import recording
from siteviz.solvers.nonlinear import cyclic_test
from siteviz.studies.foundations.town import design_shape, town_hazard, town_history
from siteviz.studies.yokel import analyse, profile

__all__ = ["analyse", "cyclic_test", "design_shape", "profile", "recording", "town_hazard", "town_history"]
