"""
Move from pystrata
==================

The same equivalent-linear analysis runs here in both libraries. Four things differ. siteviz takes density
in kg/m³, where pystrata takes unit weight in kN/m³. Its stress is in Pa, not kPa. Its bedrock is not a
layer. And a solver returns a result, so there are no outputs to list beforehand.
"""

import matplotlib.pyplot as plt
import numpy as np
from pystrata import motion, output, propagation, site

import siteviz as sv

rock = sv.load_recording("yerba_buena_090")
periods = np.geomspace(0.05, 5, 40)

# %%
# In pystrata:

clay = site.DarendeliSoilType(unit_wt=18, plas_index=20, ocr=1, stress_mean=100)
layers = [site.Layer(clay, 2, 200) for _ in range(10)]
column = site.Profile([*layers, site.Layer(site.SoilType("Rock", 22, None, 0.01), 0, 800)])
record = motion.TimeSeriesMotion("", "", rock.dt, np.array(rock.accel), fa_length=16384)
calculator = propagation.EquivalentLinearCalculator()
calculator(record, column, column.location("outcrop", index=-1))
theirs = output.ResponseSpectrumOutput(1 / periods, output.OutputLocation("outcrop", index=0), 0.05)
theirs(calculator)

# %%
# In siteviz:

clay = sv.Layer(20, 200, 18e3 / sv.GRAVITY, soil=sv.darendeli(100e3, plasticity_index=20))
profile = sv.Profile([clay], sv.Bedrock(800, 22e3 / sv.GRAVITY)).subdivided(2)
ours = sv.response_spectrum(sv.equivalent_linear(profile, rock).surface, periods)

# %%
# Each has used its own defaults. Given the same curves and complex modulus, they
# :doc:`agree more closely <../methods/validation>`.

print(f"The spectra differ by {abs(ours.psa / theirs.values - 1).max():.1%} at most.")
figure, ax = plt.subplots(layout="constrained")
ours.plot(ax=ax, label="siteviz")
ax.plot(periods, theirs.values, "ko", fillstyle="none", label="pystrata")
ax.legend()
plt.show()
