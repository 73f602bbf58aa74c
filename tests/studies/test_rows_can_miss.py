"""A row that cannot miss proves nothing. Break each study's method, and see rows miss that did not."""

from functools import cache, reduce
from importlib import import_module

import pytest

from siteviz.errors import collect_warnings
from siteviz.studies import green, stations, yokel
from siteviz.studies.tsang import published as tsang
from siteviz.studies.west_tennessee import published as west_tennessee

pytestmark = pytest.mark.slow


def usgs_medians():
    with pytest.MonkeyPatch.context() as patch:  # the first source alone
        patch.setattr(west_tennessee, "read_rows", lambda name, read=west_tennessee.read_rows: read(name)[:1])
        return west_tennessee.median_motions.__wrapped__()


def mapped_motions():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(west_tennessee, "SITES", ["Paris"])
        return west_tennessee.mapped_motions.__wrapped__()


def forcing(**wrong):
    """A fault: the function always gets these arguments."""
    return lambda function: lambda *arguments, **options: function(*arguments, **{**options, **wrong})


def times(factor):
    """A fault: the function's answer is off by a factor."""
    return lambda function: lambda *arguments, **options: factor * function(*arguments, **options)


# The rows, what is broken (under siteviz.studies), how, and words from a row that must then miss.
FAULTS = {
    "yokel: a strain ratio of 0.2": (
        yokel.comparisons,
        "yokel.analysis.equivalent_linear",
        forcing(strain_ratio=0.2),
        "Oakland, strain ratio 0.55",
    ),
    "yokel: only two passes": (
        yokel.comparisons,
        "yokel.analysis.equivalent_linear",
        forcing(max_iterations=2),
        "",
    ),
    "green: no impedance factor": (
        green.published._loma_prieta,
        "green.amax.impedance_factor",
        lambda _: lambda ratio: 1.0,
        "Airport, near",
    ),
    "green: the outcrop motion taken as within": (
        green.comparisons,
        "green.experiment.transfer_function",
        forcing(input_at="within"),
        "mean response ratio",
    ),
    "tsang: no resonance factor": (
        tsang._oakland,
        "tsang.echoes.resonance_factor",
        lambda _: lambda ratio: 1.0,
        "peak spectral displacement",
    ),
    "tsang: echoes that lose a third more": (
        tsang._against_the_solver,
        "tsang.echoes.damping_factor",
        times(2 / 3),
        "PDR for Ti ≥",
    ),
    "stations: resonances on a rigid base": (
        stations.comparisons,
        "stations.resonance.transfer_function",
        lambda function: (
            lambda profile, frequencies, _, **more: function(profile, frequencies, "within", **more)
        ),
        "f0",
    ),
    "stations: a limiting velocity 5% high": (
        stations.comparisons,
        "stations.extrapolation.limit_velocity",
        times(1.05),
        "Extrapolations",
    ),
    "west tennessee: no free surface": (
        usgs_medians,
        "west_tennessee.published.PointSource.fourier_amplitude",
        times(0.5),
        "median PGA",
    ),
    "west tennessee: the 475-year motion": (
        mapped_motions,
        "west_tennessee.hazard.return_period",
        times(475 / 2475),
        "Paris",
    ),
}


def misses(find_rows):
    with collect_warnings():
        return [row.quantity for row in find_rows() if row.status == "MISS"]


misses_when_whole = cache(misses)


@pytest.mark.parametrize(("find_rows", "target", "fault", "words"), FAULTS.values(), ids=list(FAULTS))
def test_rows_miss_when_the_method_is_broken(monkeypatch, find_rows, target, fault, words):
    assert misses_when_whole(find_rows) == []
    study, module, *path, name = target.split(".")
    owner = reduce(getattr, path, import_module(f"siteviz.studies.{study}.{module}"))
    monkeypatch.setattr(owner, name, fault(getattr(owner, name)))
    assert [quantity for quantity in misses(find_rows) if words in quantity]
