"""Many runs at once: workers, the journal that lets them resume, and a study's folder."""

from siteviz.batch.jobs import available_cores, run_batch
from siteviz.batch.journal import Journal, Outcome

__all__ = ["Journal", "Outcome", "available_cores", "run_batch"]
