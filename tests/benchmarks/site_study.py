"""A whole site study, with its depth profiles, against pystrata, and its memory as the realisations grow."""

import subprocess
import sys
import time
import warnings

import numpy as np

import siteviz as sv
from siteviz import analysis
from siteviz.analysis.study import PERIODS
from siteviz.batch import available_cores
from siteviz.studies import yokel
from tests.benchmarks.verdict import at_least, at_most
from tests.peers import pystrata_run

RECORDS = (
    *("yerba_buena_000", "yerba_buena_090", "rincon_hill_090", "diamond_heights_000"),
    *("diamond_heights_090", "gilroy_1_090", "santa_cruz_000"),
)
REALISATIONS, PGA, ROUNDS = 100, 0.1, 5


def motions():
    return [sv.load_recording(name).scaled_to(PGA) for name in RECORDS]


def pystrata_time(column, motion):
    """Wall and CPU seconds for one run and its spectrum, at pystrata's own FFT length; and its PGA."""
    import pystrata

    start = np.array([time.perf_counter(), time.process_time()])
    surface, _ = pystrata_run(column, motion, None, tolerance=1, max_iterations=30)()  # it takes percent
    pystrata.motion.TimeSeriesMotion("", "", motion.dt, surface).calc_osc_accels(1 / PERIODS[1:])
    return *([time.perf_counter(), time.process_time()] - start), np.abs(surface).max()


def peak_memory(count):
    """In MB, of a new process that does a whole study itself. It is linear, since only the count matters."""
    code = (
        "import warnings; from siteviz import analysis as y;"
        "from tests.benchmarks.site_study import motions; warnings.simplefilter('ignore');"
        f"s = y.site_study(y.built_in_profile('example'), motions(), realisations={count}, subdivide=False, "
        "method='linear', workers=1, depth_profiles=True); s.runs.spectrum, list(s.depth_rows());"
        "print(open('/proc/self/status').read())"  # getrusage would give this process's peak, inherited
    )
    status = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True, text=True).stdout
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def main():
    warnings.simplefilter("ignore")
    profile, shaking = yokel.profile("oakland"), motions()
    workers, runs = min(available_cores(), 2), REALISATIONS * len(shaking)
    analysis.site_study(profile, shaking[:1], subdivide=False, depth_profiles=True)  # compiles the kernels
    pystrata_time(analysis.built_in_profile("example"), shaking[0])
    columns = sv.realisations(profile, ROUNDS * len(shaking))

    # The two take turns, since a machine's speed drifts. Each sample is new ground under each motion once.
    ours, plain, theirs, one_core, gaps = [], [], [], [], []
    for sample in np.arange(len(columns)).reshape(ROUNDS, -1):
        for times in (plain, ours):
            start = time.perf_counter()
            study = analysis.site_study(
                profile,
                shaking,
                realisations=REALISATIONS,
                subdivide=False,
                workers=workers,
                depth_profiles=times is ours,
            )
            times.append(time.perf_counter() - start)
        pairs = [(columns[index], motion) for index, motion in zip(sample, shaking, strict=True)]
        wall, cpu, pga = np.array([pystrata_time(*pair) for pair in pairs]).T
        theirs.append(runs * wall.mean())
        gaps += [*np.abs(study.runs.psa[sample * len(shaking) + np.arange(len(shaking)), 0] / pga - 1)]
        start = time.process_time()
        for pair in pairs:
            study.analysis.run(*pair)
        one_core.append(cpu.sum() / (time.process_time() - start))
    ratios = np.divide(theirs, ours)
    print(
        f"Oakland Wharf, {len(profile.layers)} layers, equivalent-linear to 1%, {PERIODS.size - 1} periods. "
        f"{REALISATIONS} realisations × {len(shaking)} motions: siteviz {np.mean(ours):.1f} s on {workers} "
        f"cores; pystrata, on the one core that it uses, {np.mean(theirs):.0f} s, scaled from {len(gaps)} "
        f"runs. {at_least(sum(theirs) / sum(ours), 40)}"
    )
    print(f"Single rounds give {', '.join(f'{ratio:.0f}×' for ratio in ratios)}")
    print(f"Without depth profiles: {np.mean(plain):.1f} s, or {sum(theirs) / sum(plain):.1f}×")
    print(f"Those runs on one core each, by CPU time: {np.mean(one_core):.0f}×. The first: {shaking[0]}")
    print(f"Their PGAs differ by up to {max(gaps):.1%}: pystrata's complex modulus is Kelvin-Voigt's")
    if sys.platform == "linux":
        few, many = peak_memory(100), peak_memory(1000)
        print(
            f"Peak memory: {few:.0f} MB at 100 realisations, {many:.0f} at 1,000. {at_most(many / few, 1.1)}"
        )
