"""
Put a band on a spectrum with random profiles
=============================================

Nobody knows a site's velocities exactly. This Monte Carlo study runs three motions through 30 random
profiles, and shows the median and the 16th and 84th percentiles.
"""

import siteviz as sv

layers = [sv.Layer(8, 200, 1750, soil="clay"), sv.Layer(12, 300, 1850, soil="clay")]
profile = sv.Profile(layers, sv.Bedrock(900, 2300))
names = ["yerba_buena_090", "yerba_buena_000", "rincon_hill_090"]
motions = [sv.load_recording(name).scaled_to(0.08) for name in names]

study = sv.site_study(profile, motions, realisations=30, variation=sv.Variation(vs_sigma=0.2))
print(study)

mean, sigma = study.runs.amplification_lognormal  # at each of study.periods
top = mean.argmax()
print(f"At {study.periods[top]:.2f} s it amplifies by {mean[top]:.2f}, and σ of ln is {sigma[top]:.2f}.")
chart = study.plot()
