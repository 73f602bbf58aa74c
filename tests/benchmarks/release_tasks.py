"""Tasks in words that every release understands. As a script, it times each one that it is told to."""

import sys
import time
import warnings
from functools import partial

import numpy as np

import siteviz as sv
from siteviz.studies import stations, yokel, your_site

PERIODS = np.geomspace(0.01, 10, 100)


def tasks():
    oakland, small, station = yokel.profile("oakland"), stations.load("CI.DRE"), stations.load("CE.11023")
    layer = sv.Profile([sv.Layer(30, 200, 1800)], sv.Bedrock(800, 2200))
    motion, random = sv.load_recording("yerba_buena_090"), sv.RandomMotion.from_source(6.5, 80e3)
    softening = partial(sv.equivalent_linear, oakland, motion)
    return {
        "transfer function, one layer": partial(sv.transfer_function, layer, np.geomspace(0.1, 25, 400)),
        "response spectrum": partial(sv.response_spectrum, motion, PERIODS),
        "oscillator histories": partial(sv.oscillator_response, motion, PERIODS[::10]),
        "linear, one layer": partial(sv.linear, layer, motion),
        "linear, Oakland": partial(sv.linear, oakland, motion),
        "wave field": sv.linear(layer, motion).wave_field,
        "equivalent-linear, CI.DRE": partial(sv.equivalent_linear, small, motion),
        "equivalent-linear, Oakland": softening,
        "with a quick start": partial(softening, quick_start=True),
        "frequency-dependent": partial(softening, frequency_dependent=True),
        "deconvolution": partial(sv.equivalent_linear, small, motion, "surface"),
        "random vibration, CI.DRE": partial(sv.equivalent_linear, small, random),
        "random vibration, Oakland": partial(sv.equivalent_linear, oakland, random),
        "nonlinear, CI.DRE": partial(sv.nonlinear, small, motion),
        "nonlinear, CE.11023": partial(sv.nonlinear, station, motion.scaled_to(0.3)),
        "nonlinear, Oakland": partial(sv.nonlinear, oakland, motion),
        "site study": partial(your_site.site_study, oakland, [motion], realisations=10, workers=1),
    }


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    named = tasks()
    print(*named, sep="|", flush=True)
    for line in sys.stdin:
        times = []
        while len(times) < 2 or sum(times) < 0.04:
            start = time.perf_counter()
            named[line.strip()]()
            times.append(time.perf_counter() - start)
        print(min(times), flush=True)
