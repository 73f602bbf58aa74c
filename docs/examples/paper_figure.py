"""
Style a figure for a paper
==========================

With ``ax=``, a plot goes on your own Matplotlib axes and takes their style. This figure is 180 mm wide,
with 8 point text. ``figure.savefig("figure.pdf")`` writes it for a journal.
"""

import matplotlib.pyplot as plt

import siteviz as sv

layers = [sv.Layer(8, 150, 1700, soil="clay"), sv.Layer(22, 280, 1900, soil="clay")]
profile = sv.Profile(layers, sv.Bedrock(900, 2300)).subdivided()
result = sv.equivalent_linear(profile, sv.load_recording("yerba_buena_090"))

style = {"font.family": "serif", "font.size": 8, "xtick.direction": "in", "ytick.direction": "in"}
with plt.style.context(style):
    figure, axes = plt.subplots(
        1, 3, figsize=(7.1, 2.8), dpi=200, width_ratios=[3, 2, 4], layout="constrained"
    )
    for ax, view, letter in zip(axes, ["profile", "strain", "spectrum"], "abc", strict=True):
        result.plot(view, ax=ax)
        ax.set_title(f"({letter})", loc="left")
    axes[0].legend(loc="upper right", fontsize=6, handlelength=1)
    axes[2].set(xlim=(0.05, 5))
    plt.show()
