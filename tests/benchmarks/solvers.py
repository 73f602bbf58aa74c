"""Equivalent-linear analysis in its three forms, and response spectra against pystrata, pyrotd and eqsig."""

import time
import warnings
from functools import partial

import numpy as np

import siteviz as sv
from siteviz.studies import stations, yokel
from tests.benchmarks.verdict import at_least
from tests.peers import pystrata_run

LENGTH, PASSES = 16384, 8


def best_times(contenders, rounds):
    """The least time in s of each, taking turns so that all meet the same machine."""
    times = {name: [] for name in contenders}
    for _ in range(rounds + 1):
        for name, work in contenders.items():
            work()  # each is timed with the processor's caches its own
            start = time.perf_counter()
            work()
            times[name].append(time.perf_counter() - start)
    return {name: min(taken) for name, taken in times.items()}


def report(task, times, target):
    ours = times.pop("siteviz")
    ratios = ", ".join(f"{name} {1e3 * taken:.1f} ms ({taken / ours:.1f}×)" for name, taken in times.items())
    print(f"{task}: siteviz {1e3 * ours:.2f} ms; {ratios}. {at_least(min(times.values()) / ours, target)}")


def main(target=None):
    warnings.simplefilter("ignore")  # a fixed number of passes never "converges"
    import eqsig
    import pyrotd
    import pystrata

    pyrotd.processes = 1  # its pool of processes only slows it at this size
    profile, motion = yokel.profile("oakland"), sv.load_recording("yerba_buena_090")
    print(f"{motion}; Oakland Wharf, {len(profile.layers)} layers")
    settings = {"tolerance": 0, "max_iterations": PASSES}
    contenders = {
        "siteviz": lambda: sv.equivalent_linear(profile, motion, fft_length=LENGTH, **settings),
        "pystrata": pystrata_run(profile, motion, LENGTH, **settings),
    }
    report(f"Equivalent-linear, {PASSES} passes, FFT of {LENGTH}", best_times(contenders, 4), target or 29)

    # Each starts from its own equivalent-linear result, and then makes passes until they settle to 1%.
    settled = {"frequency_dependent": True, "tolerance": 0.01, "max_iterations": 30}
    ours = partial(sv.equivalent_linear, profile, motion, complex_modulus="kelvin-voigt", fft_length=LENGTH)
    contenders = {
        "siteviz": partial(ours, **settled),
        "pystrata": pystrata_run(profile, motion, LENGTH, **settled | {"tolerance": 1}),  # in percent
    }
    peaks = contenders["siteviz"]().surface.pga, np.abs(contenders["pystrata"]()[0]).max()
    report(
        "Frequency-dependent, to 1% (PGA {:.3f} and {:.3f} g)".format(*peaks),
        best_times(contenders, 1),
        target or 10,
    )

    random = sv.RandomMotion.from_source(6.5, 80e3)
    contenders = {
        "siteviz": lambda: (
            sv.equivalent_linear(profile, random, complex_modulus="kelvin-voigt", **settings).surface.pga
        ),
        "pystrata": pystrata_run(profile, random, None, **settings),
    }
    peaks = contenders["siteviz"](), contenders["pystrata"]()[0]
    task = f"Random vibration, {PASSES} passes, {random.frequencies.size} frequencies"
    report(task + " (PGA {:.3f} and {:.3f} g)".format(*peaks), best_times(contenders, 4), target or 15)

    periods, accel = np.geomspace(0.01, 10, 100), np.array(motion.accel)
    small, frequencies = stations.load("CI.DRE"), np.geomspace(0.05, 100, 1024)
    coarse = sv.RandomMotion(frequencies, np.interp(frequencies, *random.fourier_spectrum()), random.duration)
    ours = partial(sv.equivalent_linear, small, coarse, complex_modulus="kelvin-voigt", **settings)
    contenders = {
        "siteviz": lambda: sv.response_spectrum(ours().surface, periods).psa,
        "pystrata": pystrata_run(small, coarse, None, periods=periods, **settings),
    }
    gap = np.abs(contenders["siteviz"]() / contenders["pystrata"]()[0] - 1).max()
    task = f"The same on CI.DRE's {len(small.layers)} layers at 1,024 frequencies, with a spectrum"
    report(f"{task} (they differ by {gap:.1%})", best_times(contenders, 8), target or 15)

    contenders = {
        "siteviz": lambda: sv.response_spectrum(motion, periods),
        "pystrata": lambda: pystrata.motion.TimeSeriesMotion("", "", motion.dt, accel).calc_osc_accels(
            1 / periods
        ),
        "pyrotd": lambda: pyrotd.calc_spec_accels(motion.dt, accel, 1 / periods),
        "eqsig": lambda: eqsig.sdof.pseudo_response_spectra(accel, motion.dt, periods, 0.05),
    }
    report("Spectrum at 100 periods", best_times(contenders, 8), target or 20)
