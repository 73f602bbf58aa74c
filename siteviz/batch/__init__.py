"""Many runs at once: workers, the journal that lets them resume, and a study's folder."""
