"""Random ground for Hypothesis."""

from hypothesis import strategies as st

import siteviz as sv

layers = st.builds(
    sv.Layer, st.floats(0.5, 40), st.floats(60, 900), st.floats(1400, 2400), st.floats(0.005, 0.25)
)
rocks = st.builds(sv.Bedrock, st.floats(300, 3500), st.floats(1800, 2800), st.floats(0, 0.05))
profiles = st.builds(sv.Profile, st.lists(layers, min_size=1, max_size=8), rocks)
