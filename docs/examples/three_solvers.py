"""
Compare the solvers as the shaking grows
========================================

In weak shaking the three solvers agree. In strong shaking real soil yields, and linear analysis goes on
amplifying. The warnings say where a method has left its range.
"""

import matplotlib.pyplot as plt
import numpy as np

import siteviz as sv

clay = sv.Layer(25, 220, 1800, damping=0.01, soil="darendeli PI 20", friction_angle=30)
profile = sv.Profile([clay], sv.Bedrock(800, 2200), water_table=3).subdivided()
rock = sv.load_recording("yerba_buena_090")
levels = np.geomspace(0.002, 0.35, 7)  # the rock's PGA, in g

figure, ax = plt.subplots(layout="constrained")
for solver, style in [(sv.linear, "o:"), (sv.equivalent_linear, "s--"), (sv.nonlinear, "^-")]:
    ratios = [solver(profile, rock.scaled_to(pga)).surface.pga / pga for pga in levels]
    ax.semilogx(levels, ratios, style, label=solver.__name__)
ax.set(xlabel="PGA on rock (g)", ylabel="Surface PGA over rock PGA", ylim=0, title=rock.name)
ax.legend()
plt.show()
