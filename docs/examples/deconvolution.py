"""
Deconvolve a surface record to rock
===================================

Deconvolution takes the soil's effect out of a record. Here a rock motion is first sent up through the soil,
so that the right answer is known, and the recovered spectrum should hide the rock's. Frequencies above 15
Hz are dropped on the way down, because undoing damping magnifies them. Read
:doc:`its limits <../methods/solvers>` before you use it on a real record.
"""

import siteviz as sv

clay = sv.Layer(20, 220, 1800, soil="darendeli PI 15")
profile = sv.Profile([clay], sv.Bedrock(800, 2200), water_table=2).subdivided()
rock = sv.load_recording("yerba_buena_090")
surface = sv.equivalent_linear(profile, rock).surface  # or sv.read_motion(path)

down = sv.equivalent_linear(profile, surface, input_at="surface")
print(f"PGA on rock: {rock.pga:.3f} g at first, and {down.outcrop.pga:.3f} g recovered")
print(f"No frequency was multiplied by more than {down.gain:.1f}")

chart = sv.plot(surface=surface, rock=rock, recovered=down.outcrop, view="spectrum")
