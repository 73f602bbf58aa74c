"""
Sweep the depth of the soil
===========================

Deeper soil amplifies longer periods. Here the same clay is 10 to 80 m deep, under the same earthquake.
"""

import siteviz as sv

rock = sv.load_recording("yerba_buena_090")
site = sv.Profile([sv.Layer(30, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))

results = {}
for depth in (10, 20, 40, 80):
    profile = site.with_depth(depth).subdivided()
    results[f"{depth} m"] = sv.equivalent_linear(profile, rock)
    print(f"{depth} m: 4H/Vs is {profile.period:.1f} s")

chart = sv.plot(results, view="amplification")
