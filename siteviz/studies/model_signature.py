"""What the studies that resume share, to tell a folder of today's model from one of another."""

import numpy as np

from siteviz.batch.journal import Journal
from siteviz.site.profile import Profile

STRAINS = (1e-6, 1e-4, 1e-3, 1e-2, 0.1)


def ground_signature(profile: Profile) -> list[float]:
    """For a `Journal`'s model: a column's size and stiffness, its rock and its mean curves at `STRAINS`."""
    rock, soils = profile.bedrock, [soil for soil in profile.soils if soil]
    curves = [[*soil.modulus_ratio_at(STRAINS), *soil.damping_at(STRAINS)] for soil in soils]
    return [
        *(len(profile.layers), profile.depth, profile.period, profile.density.mean(), profile.damping.mean()),
        *(1 / rock.vs, rock.density, rock.damping),
        *(np.mean(curves, axis=0) if curves else ()),
    ]


def model_note(journal: Journal) -> list[str]:
    """A line for the summary of a folder whose results are not those of today's model."""
    note = (
        f"These results are of another model ({journal.model_change}). They are shown as they stand. For "
        "today's model, use another folder or overwrite this one."
    )
    return [note] if journal.model_change else []
