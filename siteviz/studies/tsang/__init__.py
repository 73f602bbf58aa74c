"""Tsang, Sheikh, Venkatesan and Lam (2010): a displacement design spectrum for soil sites, by hand."""

from siteviz.io.catalogue import recording
from siteviz.site import nehrp
from siteviz.studies import yokel
from siteviz.studies.tsang.echoes import peak_displacement_ratio, spectral_ratio
from siteviz.studies.tsang.procedure import SiteAmplification, profile_amplification, site_amplification
from siteviz.studies.tsang.published import comparisons
from siteviz.studies.tsang.study import run_study

__all__ = [
    "SiteAmplification",
    "comparisons",
    "nehrp",
    "peak_displacement_ratio",
    "profile_amplification",
    "recording",
    "run_study",
    "site_amplification",
    "spectral_ratio",
    "yokel",
]
