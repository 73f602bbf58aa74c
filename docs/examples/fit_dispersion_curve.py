"""
Fit a profile to a dispersion curve
===================================

A surface-wave survey gives the speed of Rayleigh waves at each frequency. disba, which is installed with
siteviz, computes that curve, and SciPy fits it. These measurements are synthetic: 12 m at 150 m/s over 25 m
at 320 m/s, with 2% noise. A real fit is seldom unique, so try several first guesses.
"""

import matplotlib.pyplot as plt
import numpy as np
from disba import PhaseDispersion
from scipy.optimize import least_squares

import siteviz as sv

frequencies = np.geomspace(25, 2, 30)  # falling, since disba wants rising periods


def site(thickness, upper_vs, lower_vs):
    layers = [sv.Layer(thickness, upper_vs, 1800), sv.Layer(25, lower_vs, 1900)]
    return sv.Profile(layers, sv.Bedrock(800, 2200))


def phase_velocity(profile):
    """In m/s, with Vp taken as twice Vs. disba works in km, km/s and g/cm³."""
    thickness = np.append(profile.thickness, 0) / 1000
    vs = np.append(profile.vs, profile.bedrock.vs) / 1000
    density = np.append(profile.density, profile.bedrock.density) / 1000
    return 1000 * PhaseDispersion(thickness, 2 * vs, vs, density)(1 / frequencies).velocity


measured = phase_velocity(site(12, 150, 320)) * np.random.default_rng(0).normal(1, 0.02, 30)
guess = (8, 180, 400)
fit = least_squares(lambda x: phase_velocity(site(*x)) / measured - 1, guess, diff_step=0.01)
print("{:.1f} m at {:.0f} m/s, over {:.0f} m/s".format(*fit.x))

figure, (left, right) = plt.subplots(1, 2, figsize=(8, 4), layout="constrained")
left.plot(frequencies, measured, "k.", label="Synthetic measurements")
for label, profile in [("First guess", site(*guess)), ("Fitted", site(*fit.x))]:
    left.plot(frequencies, phase_velocity(profile), label=label)
left.set(xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)")
left.legend()
sv.plot({"First guess": site(*guess), "Fitted": site(*fit.x)}, view="profile", ax=right)
plt.show()
