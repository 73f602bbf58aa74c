"""One thing of each kind."""

from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import siteviz as sv
from siteviz.errors import collect_warnings
from siteviz.motion import hv
from siteviz.motion.hv_noise import simulate_noise


@pytest.fixture(scope="package")
def made():
    time = np.arange(600) * 0.01
    shaking = 0.05 * np.random.default_rng(0).normal(size=time.size) * np.sin(np.pi * time / 6) ** 2
    motion = sv.Motion(shaking, 0.01, "Trial (stand-in)", synthetic=True)
    layers = [sv.Layer(6, 150, 1700, 0.02, "sand", "Sand"), sv.Layer(14, 190, 1900, 0.02, "clay")]
    profile = sv.Profile(layers, sv.Bedrock(900, 2300), water_table=2, name="Site")
    noise = simulate_noise(lambda at: 1 + 4 * np.exp(-((at - 3) ** 2)), duration=200, dt=0.02, drift=0)
    with collect_warnings():
        return SimpleNamespace(
            motion=motion,
            random=sv.RandomMotion.from_source(6, 30e3),
            spectrum=sv.response_spectrum(motion),
            profile=profile,
            curves=sv.soil_curves("clay"),
            result=sv.equivalent_linear(profile.subdivided(), motion),
            ratio=sv.hv_ratio(noise, hv.Settings(window=20, wavelet_level=0)),
            check=sv.liquefaction.check(profile, magnitude=7, pga=0.3),
            study=sv.site_study(profile, motion, realisations=3, workers=1),
            methods=sv.compare_methods(profile, motion, methods=["code", "linear"]),
        )


@pytest.fixture
def ax():
    return Figure().subplots()
