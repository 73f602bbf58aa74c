"""
Find a design spectrum by ASCE 7-16
===================================

A site study gives the site's own spectrum, and chapter 21 keeps it above a floor of 80% of the code's. With
no motions, the study runs the code's rock spectrum by random vibration theory. Some of the rules are
:doc:`unverified <../methods/practice>`.
"""

import siteviz as sv

clay = sv.Layer(30, 260, 1900, soil="darendeli PI 20", friction_angle=32)
profile = sv.Profile([clay], sv.Bedrock(760, 2200), water_table=5)

design = sv.site_study(profile, code=sv.Asce7(ss=0.5, s1=0.15)).design
print(*design.working, sep="\n")
chart = design.plot()
