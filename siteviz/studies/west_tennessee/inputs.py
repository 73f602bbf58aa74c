"""The study's inputs, each marked as opened, derived or unverified."""

from typing import NamedTuple

from siteviz.hazard.inputs import INPUTS as INPUTS
from siteviz.motion import stochastic

REPORT = "Hashash et al. (2004)"
CAVEAT = (
    "Simulated motions, stand-in soil profiles and some unverified parameters: for teaching, not for design."
)


class Provenance(NamedTuple):
    """An input, and how far to trust it: read in a source, worked out from one, or only recalled."""

    what: str
    mark: str
    source: str


def provenance() -> list[Provenance]:
    """Where each input of the hazard, the soil and the simulated motions comes from."""
    tables = [*INPUTS.values(), *stochastic.MODEL.values()]
    return [Provenance(table["what"], table["mark"], table["source"]) for table in tables]
