"""The nonlinear solver against PySeismoSoil's, and a batch on two cores against one.

Run `python -m tests.benchmarks.nonlinear` on a quiet machine, with the `benchmark` extra installed. It takes
about two minutes. With `--accuracy` it instead checks all 112 stations against the linear solver and against
a grid twice as fine.
"""

import os
import sys
import tempfile
import time
from contextlib import chdir
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.signal import resample

import siteviz as sv
from siteviz.batch import available_cores, run_batch
from siteviz.errors import collect_warnings
from siteviz.solvers.nonlinear import fit_backbone
from siteviz.studies import stations
from siteviz.units import GRAVITY
from tests.benchmarks.verdict import at_least

RECORDING = "yerba_buena_090"
DURATION = 40  # s
PGA = 0.3
PERIODS = np.geomspace(0.05, 5, 60)
JOBS = 300
FRICTION_ANGLE = 35
TARGETS = {0.005: 170, 0.01: 100}  # times PySeismoSoil, by the record's time step


def spectral_gap(first, second):
    """The relative difference between two motions' spectra at each of `PERIODS`."""
    return np.abs(sv.response_spectrum(first, PERIODS).psa / sv.response_spectrum(second, PERIODS).psa - 1)


def record(dt):
    """The recording at a given time step. Its stand-in is shorter, and starts again to fill `DURATION`."""
    motion = sv.load_recording(RECORDING)
    accel = resample(np.resize(motion.accel, round(DURATION / motion.dt)), round(DURATION / dt))
    return sv.Motion(accel, dt, motion.name).scaled_to(PGA)


def timed(work):
    """Seconds of wall time, seconds of CPU time with child processes included, and the result."""
    wall, cpu, children = time.perf_counter(), time.process_time(), sum(os.times()[2:4])
    result = work()
    return time.perf_counter() - wall, time.process_time() - cpu + sum(os.times()[2:4]) - children, result


def seismosoil(profile, motion):
    """PySeismoSoil's run, ready to call. It always models up to 30 Hz, with ten cells to a wavelength.

    Its hybrid hyperbola is our fitted one, with the change to its second form put out of reach. The same
    parameters set its damping, which is then Masing's, and which spares it a fit of several minutes.
    """
    from PySeismoSoil.class_ground_motion import Ground_Motion
    from PySeismoSoil.class_parameters import HH_Param_Multi_Layer
    from PySeismoSoil.class_simulation import Nonlinear_Simulation
    from PySeismoSoil.class_Vs_profile import Vs_Profile

    rows, columns, rock = [], [], profile.bedrock
    for number, layer in enumerate(profile.layers, start=1):
        backbone = fit_backbone(layer.soil)
        rows.append([layer.thickness, layer.vs, layer.soil.damping[0], layer.density, number])
        columns.append([10, 1, backbone.reference_strain, 1, backbone.curvature, layer.gmax, 1, 1e6, 1])
    rows.append([0, rock.vs, rock.damping, rock.density, 0])
    parameters = HH_Param_Multi_Layer(np.transpose(columns))
    simulation = Nonlinear_Simulation(
        Vs_Profile(np.array(rows)),
        Ground_Motion(np.column_stack([motion.time, motion.accel * GRAVITY]), unit="m/s/s"),
        G_param=parameters,
        xi_param=parameters,
    )

    def run():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            surface = simulation.run(verbose=False).accel_on_surface.accel[:, 1]
        return sv.Motion(surface / GRAVITY, motion.dt)

    return run


def against_seismosoil(profile, motion):
    """Print both solvers' times, and how far apart their answers are. Return whether the target is met.

    Ours is timed with a friction angle in every layer, and compared without one.
    """
    strong = replace(
        profile, layers=[replace(each, friction_angle=FRICTION_ANGLE) for each in profile.layers]
    )
    target = TARGETS[motion.dt]
    with collect_warnings():
        sv.nonlinear(profile, motion)  # compile
        first = timed(lambda: sv.nonlinear(strong, motion))[0]
        ours = np.min([timed(lambda: sv.nonlinear(strong, motion))[:2] for _ in range(9)], axis=0)
        masing = sv.nonlinear(profile, motion, rule="masing").surface
    *theirs, surface = timed(seismosoil(profile, motion))
    ratios = np.divide(theirs, ours)
    print(
        f"Nonlinear, {profile.name} to 30 Hz under {motion.duration:.0f} s of {motion.name} at {PGA} g, "
        f"{1 / motion.dt:.0f} samples a second: "
        f"siteviz with φ = {FRICTION_ANGLE}° {1e3 * ours[0]:.0f} ms ({1e3 * first:.0f} ms at first); "
        f"PySeismoSoil {theirs[0]:.1f} s ({ratios[0]:.0f}×, or "
        f"{ratios[1]:.0f}× in CPU time: {ours[1]:.3f} s and {theirs[1]:.1f} s). {at_least(ratios[0], target)}"
    )
    gap = spectral_gap(masing, surface)
    print(
        f"  With Masing's rules, spectra differ by {np.median(gap):.1%} (median) and {gap.max():.1%} (most)."
    )
    return bool(ratios[0] >= target)


def two_cores_against_one(profile, motion):
    """Print the speed-up on two threads, and on two processes with their start-up included."""
    if available_cores() < 2:
        print("Batch: this machine has one core, so there is no speed-up to measure.")
        return False
    jobs = dict(enumerate(motion.scaled_to(pga) for pga in np.linspace(0.05, 0.5, JOBS)))
    batch = partial(run_batch, partial(sv.nonlinear, profile), jobs)
    one, ratios = timed(partial(batch, workers=1))[0], []
    for kind in "threads", "processes":
        two = timed(partial(batch, workers=2, processes=kind == "processes"))[0]
        ratios.append(one / two)
        print(
            f"Batch of {JOBS} nonlinear runs: {one:.1f} s on one core; {two:.1f} s on two {kind} "
            f"({at_least(one / two, 1.7)})"
        )
    return min(ratios) >= 1.7


def accuracy():
    """Print how far each station's spectrum is from the linear one at 1e-5 g, and from a finer grid's."""
    motion = sv.load_recording(RECORDING)
    weak, strong, linear, halved = motion.scaled_to(1e-5), motion.scaled_to(PGA), [], []
    for name in stations.names():
        profile = stations.load(name)
        layers = [replace(layer, damping=layer.soil.damping[0]) for layer in profile.layers]
        with collect_warnings():
            expected = sv.linear(replace(profile, layers=layers), weak).surface
            linear.append(spectral_gap(sv.nonlinear(profile, weak).surface, expected))
            surfaces = (sv.nonlinear(profile, strong, max_frequency=each).surface for each in (30, 60))
            halved.append(spectral_gap(*surfaces))
    print(f"{len(linear)} stations under {motion.name}; each station's largest difference in spectrum:")
    for label, gaps, bound in [
        ("Against linear at 1e-5 g, 0.05 to 5 s", np.array(linear), 0.05),
        (f"Halving the grid at {PGA} g, 0.05 to 5 s", np.array(halved), 0.03),
        (f"Halving the grid at {PGA} g, 0.15 to 5 s", np.array(halved)[:, PERIODS >= 0.15], 0.03),
    ]:
        worst = gaps.max(axis=1)
        print(
            f"  {label}: median {np.median(worst):.1%}, most {worst.max():.1%} "
            f"({stations.names()[worst.argmax()]}); {np.sum(worst < bound)} are under {bound:.0%}"
        )


def main():
    """Print the ratios, and return whether every target is met."""
    profile = stations.load("CE.11023")
    # PySeismoSoil takes 30 steps to each sample, so its time depends on the sampling rate. Ours hardly does.
    met = [against_seismosoil(profile, record(dt)) for dt in TARGETS]
    return all([*met, two_cores_against_one(profile, record(0.005))])


if __name__ == "__main__":
    if "--accuracy" in sys.argv:
        accuracy()
    else:
        main()
