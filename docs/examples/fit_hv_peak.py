"""
Fit the depth to rock to an H/V peak
====================================

The H/V ratio of ambient noise peaks near the site's fundamental frequency. If the soil's velocity is known,
that gives its depth. The noise here is synthetic, from 42 m of soil. For your own, use
``sv.read_noise("site.mseed")``.
"""

import matplotlib.pyplot as plt
from scipy.optimize import brentq

import siteviz as sv
from siteviz.studies.stations.microtremor import synthetic_noise

site = sv.Profile([sv.Layer(10, 160, 1750), sv.Layer(20, 300, 1900)], sv.Bedrock(1200, 2300))
ratio = sv.hv_ratio(synthetic_noise(site.with_depth(42)))

depth = brentq(lambda depth: site.with_depth(depth).fundamental_frequency - ratio.f0, 15, 150)
print(f"H/V peaks at {ratio.f0:.2f} Hz, which puts the rock at {depth:.0f} m.")

# The two curves share their peak's frequency. Their heights are not comparable.
figure, (above, below) = plt.subplots(2, sharex=True, figsize=(6.4, 6), layout="constrained")
ratio.plot(ax=above)
site.plot("transfer", ax=below, label="First guess, 30 m")
site.with_depth(depth).plot("transfer", ax=below, label=f"Fitted, {depth:.0f} m")
plt.show()
