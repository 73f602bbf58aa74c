"""
Check a boring log for liquefaction
===================================

This is Boulanger and Idriss's (2014) procedure, from SPT blow counts. Liquefaction is expected where the
factor of safety is below 1.
"""

import siteviz as sv

tests = [(6, 5), (8, 10), (11, 15), (19, 5), (27, 5), (32, 10)]  # N60 and percent fines, every 2.5 m
layers = [sv.Layer(2.5, 180, 1900, name="Sand", n60=blows, fines=fines) for blows, fines in tests]
profile = sv.Profile(layers, sv.Bedrock(760, 2200), water_table=1)

check = sv.liquefaction.check_spt(profile, magnitude=7, pga=0.25)
for depth, factor in zip(check.depths, check.factor_of_safety, strict=True):
    print(f"{depth:5.2f} m: {factor:.2f}")
chart = check.plot()
