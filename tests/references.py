"""The cases that SHAKE91 and OpenSees computed, run in siteviz. The manual plots them too."""

import json
import re
from pathlib import Path

import numpy as np

import siteviz as sv

OPENSEES = json.loads((Path(__file__).parent / "solvers/nonlinear/opensees.json").read_text())["cases"]


def shake91_example(records):
    """Our result, then SHAKE91's strain in percent and stress in psf by layer, and depths in m with PGA."""
    folder = records / "benchmarks" / "shake91"
    output = (folder / "output1.txt").read_text(encoding="latin-1")
    table = output[output.rindex("MAX STRAIN") :]
    strain, stress = np.array(
        re.findall(r"^ +\d+ +\d +\S+ +\S+ +(\S+) +(\S+) +\S+\s*$", table, re.M)[:16], float
    ).T
    feet, peaks = np.array(re.findall(r"^ +WITHIN +(\S+) +(\S+)", output, re.M), float).T
    record = sv.read_motion(folder / "DIAM.ACC", units="g", dt=0.02)
    motion = sv.Motion(record.accel[:1900], 0.02).low_passed(25).scaled_to(0.1)  # as the deck asks
    result = sv.equivalent_linear(
        sv.read_profile(folder / "INP.DAT"), motion, strain_ratio=0.5, tolerance=1e-4
    )
    return result, strain, stress, 0.3048 * feet, peaks


def opensees_column(records, case):
    """Our result for one of `OPENSEES`."""
    strain = np.logspace(-6, -1, 101)
    layers = [
        sv.Layer(
            *ground, soil=sv.SoilCurves(strain, 1 / (1 + (strain / reference) ** s), np.full(101, damping))
        )
        for *ground, damping, reference, s in zip(*case["layers"].values(), strict=True)
    ]
    return sv.nonlinear(
        sv.Profile(layers, sv.Bedrock(**case["bedrock"])),
        sv.read_motion(records / case["record"]),
        case["input_at"],
        rule="masing",
        damping_model="rayleigh",
        rayleigh_frequencies=case["rayleigh_frequencies_hz"],
    )
