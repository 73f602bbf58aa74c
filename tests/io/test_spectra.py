"""Targets as people and programs save them. The files in inputs/ are invented, and hold SPECTRUM."""

import json
from pathlib import Path

import numpy as np
import pytest

import siteviz as sv
from siteviz.analysis import targets
from siteviz.cli import main
from tests.io import samples
from tests.io.samples import file

INPUTS = Path(__file__).parent / "inputs" / "targets"
SPECTRUM = {0.01: 0.2, 0.05: 0.28, 0.1: 0.42, 0.2: 0.5, 0.5: 0.36, 1: 0.18, 2: 0.08, 4: 0.03}
G = 9.80665


def table(top, row=lambda t, a: f"{t},{a}"):
    return top + "".join(f"\n{row(t, a)}" for t, a in SPECTRUM.items())


def assert_is_the_spectrum(found, first=0.01):
    order = np.argsort(found.periods)
    assert found.periods[order] == pytest.approx([first, *list(SPECTRUM)[1:]])
    assert found.psa[order] == pytest.approx(list(SPECTRUM.values()), rel=1e-5)


@pytest.mark.parametrize(
    ("name", "first", "said"),
    [
        ("hash_heading_ms2.csv", 0.01, "in m/s2"),
        ("hash_heading_hz.csv", 0.01, "frequency in Hz"),
        ("pga_row.csv", 0, "in m/s2"),
        ("period_second.csv", 0.01, "period in s from column 2"),
        ("search_results.csv", 0.01, "Target pSa"),
        ("uhs_one_site.csv", 0, "OpenQuake"),
        ("design_service.json", 0.01, "multiPeriodMCErSpectrum for site class BC"),
        ("no_headings.txt", 0.01, "g (assumed)"),
    ],
)
def test_each_layout_gives_the_spectrum_and_says_how(name, first, said):
    found = targets.read_spectrum(INPUTS / name)
    assert_is_the_spectrum(found, first)
    assert said in found.source


@pytest.mark.parametrize(
    "content",
    [
        table("f,Sa", lambda t, a: f"{1 / t},{a}"),
        table("Units: m/s2\nT,Sa", lambda t, a: f"{t},{a * G}"),
        table("Rock spectrum for the quay (cm/s²)\nT,Sa", lambda t, a: f"{t},{a * G * 100}"),
        table("T (ms),Sa (g)", lambda t, a: f"{1000 * t},{a}"),
        table("Period,PSA\ns,gal", lambda t, a: f"{t},{a * G * 100}"),
        table("period_s,psa_m_s2", lambda t, a: f"{t},{a * G}"),
        table("# Period (s) Sa (m/s2)", lambda t, a: f"{t:.18e} {a * G:.18e}"),
        table("Period (s)  Sa (m/s2)\n----------  ---------", lambda t, a: f"{t}  {a * G}"),
        table("Sa (m/s2),T (s)\n# for the quay", lambda t, a: f"{a * G},{t}"),
        table(",T,Sa", lambda t, a: f"{list(SPECTRUM).index(t)},{t},{a}"),
        table("", lambda t, a: f"{list(SPECTRUM).index(t) + 1} {t} {a}"),
        table("Site,Period (s),Sa (g)", lambda t, a: f"Quay,{t},{a}"),
        table("T (s),SD (m),PSV (m/s),PSA (g)", lambda t, a: f"{t},{a / 9},{a / 3},{a}"),
        table("T (s),Sa 2% damping (g),Sa 5% damping (g)", lambda t, a: f"{t},{1.3 * a},{a}"),
        table("T (s),Sd (g)"),
        table("Time period (s),Sa/g"),
        table("Uniform hazard, 2% probability of exceedance in 50 years, 5% damping\nPeriod,Sa"),
        table("T (s),Sa (g)") + "\n4,0.03\nSource: the hazard study",
        samples.workbook(Notes=[["Quay"]], Target=[["Period (s)", "Sa (g)"], *map(list, SPECTRUM.items())]),
    ],
    ids=range(19),
)
def test_headings_and_units_are_honoured(content):
    assert_is_the_spectrum(sv.read_spectrum(file(content)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((INPUTS / "hazard_curve.csv").read_bytes(), "hazard curve"),
        ((INPUTS / "two_percent.csv").read_bytes(), "2% damped"),
        (table("# Damping ratio: 0.1\nT,Sa"), "10% damped"),
        ((INPUTS / "search_results.csv").read_text().replace("Ratio:, 0.05", "Ratio:, 0.02"), "2% damped"),
        ((INPUTS / "search_results.csv").read_text().replace("Target pSa", "Mean pSa"), "no target"),
        (table("Frequency (Hz),H/V"), "ratio of spectra"),
        (table("# Acceleration transfer function\n# Frequency (Hz),S-1-M-1"), "ratio of spectra"),
        (table("Time (s),Acc (g)"), "time history"),
        (table("Frequency (Hz),Fourier amplitude (g-s)"), "Fourier"),
        (table("T (s),Sa (cm/s)"), "another quantity"),
        (table("T (s),Sa (counts)"), "known unit"),
        (table("T (s),Sa (g)").replace("0.05,", "#DIV/0!,"), "line 3: the period"),
        (table("T (s),Sa (g)").replace("0.01,", "#DIV/0!,"), "line 2: the period"),
        (table("Period (s),Sa (g)").replace("0.01,", "n/a,"), "line 2: the period"),
        (table("", lambda t, a: f"{t},{a - 0.1}"), "negative"),
        (table("", lambda t, a: f"{t},{a},{a}"), "This has 3, with no headings"),
        ('{"response": {"data": {"multiPeriodMCErSpectrum": null}}}', "USGS"),
    ],
    ids=range(17),
)
def test_what_is_not_a_target_is_refused(content, cause):
    with pytest.raises(sv.InputError, match=cause):
        sv.read_spectrum(file(content))


def test_what_is_uncertain_is_announced():
    with pytest.warns(sv.SitevizWarning, match="2 columns of acceleration"):
        assert_is_the_spectrum(
            sv.read_spectrum(file(table("T,Sa 475,Sa 2475", lambda t, a: f"{t},{a},{2 * a}")))
        )
    with pytest.warns(sv.SitevizWarning, match="is vertical"):
        sv.read_spectrum(file(table("T,Vertical Sa (g)")))
    with pytest.warns(sv.SitevizWarning), pytest.raises(sv.InputError, match="may be a transfer function"):
        sv.read_spectrum(file(table("# Frequency (Hz),S-1-M-1")))
    two_levels = "lon,lat,0.1~PGA,0.1~SA(1.0),0.02~PGA,0.02~SA(1.0)\n10,45,0.2,0.1,0.4,0.3\n"
    with pytest.warns(sv.SitevizWarning, match="probability of 0.1"):
        assert list(sv.read_spectrum(file(two_levels)).psa) == [0.2, 0.1]
    reply = json.loads((INPUTS / "design_service.json").read_bytes())
    reply["request"]["parameters"]["siteClass"] = "D"
    with pytest.warns(sv.SitevizWarning, match="site class D"):
        sv.read_spectrum(file(json.dumps(reply)))


def test_the_command_runs_a_target_of_15000_periods_and_says_what_it_read(tmp_path, capsys):
    periods = np.arange(15_000) * 0.0003
    psa = np.minimum(np.minimum(0.2 + 3 * periods, 0.5), 0.2 / periods.clip(1e-9))
    np.savetxt(tmp_path / "t.txt", np.column_stack([periods, G * psa]), header="T (s)  Sa (m/s2)")
    assert main(["run", "example", "--target", str(tmp_path / "t.txt"), "--out", str(tmp_path / "out")]) == 0
    assert "'Sa (m/s2)' in m/s2 from column 2; 15,000 periods" in capsys.readouterr().out
    spectra = json.loads((tmp_path / "out" / "summary.json").read_bytes())["study"]["spectra"]
    rock = np.interp([0.05, 0.2, 1, 2], spectra["period_s"], spectra["rock_median_g"])
    assert rock == pytest.approx([0.35, 0.5, 0.2, 0.1], rel=0.03)
