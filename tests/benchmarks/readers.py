"""Time and peak memory of each reader, at a usual size and at ten times that.

Run `python -m tests.benchmarks.readers`. It exits with 1 if either grows out of step with the input.
"""

import sys
import time
import tracemalloc

import numpy as np

import siteviz as sv
from siteviz.io.saved_site import site_text
from siteviz.studies.green import read_deaggregation
from tests.io import samples, written

SAMPLES, LAYERS, POINTS = 20_000, 200, 500  # a long record, a fine profile, and 25 curves
MOST_GROWTH = 15  # for ten times the input


def accel(scale):
    return np.tile(samples.ACCEL, SAMPLES * scale // samples.ACCEL.size)


def layers(scale):
    return samples.PROFILE.replace("4.5,150,1700,0.05,clay\n", "0.5,150,1700,0.05,clay\n" * LAYERS * scale)


def cases(scale):
    """Each format's name, reader and content."""
    for name, write in (samples.MOTIONS | written.MOTIONS).items():
        yield name, sv.read_motion, write(accel(scale))
    rows = [[at * samples.DT, value] for at, value in enumerate(accel(scale).tolist())]
    yield "xlsx", sv.read_motion, samples.workbook(Data=[["time_s", "accel_g"], *rows])
    yield "de-aggregation, 1,000 cells", read_deaggregation, written.cell_list(50 * scale)
    target = "".join(f"{at / 1000},{0.5 / (1 + at / 1000)}\n" for at in range(1500 * scale))
    yield "target spectrum", sv.read_spectrum, "T (s),Sa (g)\n" + target
    yield "layer table", sv.read_profile, layers(scale)
    yield "saved site", sv.read_profile, site_text(sv.read_profile(samples.file(layers(scale))))
    points = "".join(f"Soil {at // 20},{(1 + at % 20) / 100},0.5,5\n" for at in range(POINTS * scale))
    yield "soil curves", sv.read_soil_curves, "soil,strain (%),G/Gmax,damping (%)\n" + points


def measure(read, content):
    """Size in bytes, the best CPU time in s of three, and peak memory in bytes."""
    file, times = samples.file(content), []
    for _ in range(3):
        start = time.process_time()
        read(file)
        times.append(time.process_time() - start)
    tracemalloc.start()
    read(file)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return len(file.content), min(times), peak


def main():
    print("| Format | Usual size | Time | At ten times | Memory | At ten times |\n|---|---|---|---|---|---|")
    worst = 0
    for (name, read, usual), (_, _, large) in zip(cases(1), cases(10), strict=True):
        small, big = measure(read, usual), measure(read, large)
        _, slower, larger = np.divide(big, small)
        worst = max(worst, slower, larger)
        size, seconds, memory = small
        print(
            f"| {name} | {size / 1e3:.0f} kB | {1e3 * seconds:.0f} ms | {slower:.1f}× | "
            f"{memory / 1e6:.1f} MB | {larger:.1f}× |",
            flush=True,
        )
    return int(worst > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
