"""
Make a motion that matches a code's spectrum
============================================

The motion is synthetic, and another seed gives another with the same spectrum. ``sv.save_motion`` writes it
for another program. Between the matched periods the fit is looser; ``periods_per_decade=80`` tightens it.
"""

import matplotlib.pyplot as plt
import numpy as np

import siteviz as sv

target = sv.codes.eurocode8(np.geomspace(0.05, 3, 60), pga=0.2, ground="A")
match = sv.match_spectrum(target.periods, target.psa, duration=12, seed=1)
print(f"The worst misfit at a matched period is {match.worst_misfit:.0%}.")

figure, (above, below) = plt.subplots(2, figsize=(6.4, 6), height_ratios=[1, 2], layout="constrained")
match.motion.plot(ax=above)
sv.plot(target=target, matched=sv.response_spectrum(match.motion, target.periods), ax=below)
plt.show()
