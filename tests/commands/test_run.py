import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

import siteviz as sv
from siteviz.cli import main
from siteviz.io.motions import motion_text
from tests.io import samples

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch, shaking):
    monkeypatch.chdir(tmp_path)
    Path("site.csv").write_text(samples.PROFILE)
    Path("a.AT2").write_text(samples.at2(shaking.accel))
    Path("bare.txt").write_text(samples.wrapped(shaking.accel * samples.GAL, "f", 1))


def run(capsys, line):
    code = main(["run", *line.split()])
    return code, *capsys.readouterr()


@pytest.mark.filterwarnings("ignore:.*the default damping")
def test_the_summary_shows_every_method(capsys):
    code, out, _ = run(capsys, "site.csv a.AT2")
    pga = sv.linear(sv.read_profile("site.csv"), sv.read_motion("a.AT2")).surface.pga
    rows = {line.split()[0]: line.split()[1:] for line in out.splitlines() if line}
    assert code == 0
    assert {"NEHRP", "Green", "Tsang", "Equivalent-linear", "Nonlinear"} < rows.keys()
    assert float(rows["Linear"][0]) == pytest.approx(pga, abs=5e-4)


def test_json_is_all_that_is_printed_and_follows_the_options(capsys, shaking):
    options = "--units gal --dt 0.01 --pga 0.05 --input-at within --strain-ratio 0.5 --subdivide"
    _, out, _ = run(capsys, f"site.csv bare.txt --method equivalent-linear --json {options}")
    methods = json.loads(out)["motions"][0]["methods"]
    result = sv.equivalent_linear(
        sv.read_profile("site.csv").subdivided(), shaking.scaled_to(0.05), "within", 0.5
    )
    assert list(methods) == ["rock", "equivalent-linear"]
    assert methods["equivalent-linear"]["pga_g"] == pytest.approx(result.surface.pga, rel=1e-4)


def test_what_was_read_is_shown_and_what_a_log_lacks_can_be_given(capsys):
    Path("log.csv").write_text("B-7\nh_m,vs_m_s,soil,Su (kPa),SPT\n5,100,clay,30,2\n15,250,sand,,20\nGWL 2 m")
    line = "log.csv a.AT2 --method linear --density 2000 --bedrock 900 2300 --friction-angle 45"
    _, out, _ = run(capsys, line)
    assert "2 layers, 2 with soil curves; bedrock at 20 m; water table at 2 m" in out
    assert "Not used: column 'SPT'; line 1, 'B-7'." in out
    assert ["clay", "260", "30"] in [row.split()[-3:] for row in out.splitlines()]  # 20 MPa × 0.13 × 10%
    site = json.loads(run(capsys, f"{line} --json")[1])["site"]
    assert site["strength_pa"] == pytest.approx([30e3, 9.80665 * (2000 * 12.5 - 1000 * 10.5)])


def test_a_motions_channel_is_named_and_can_be_overruled(capsys, shaking):
    rows = (
        f"{time:.2f},{value / 2},{value}\n" for time, value in zip(shaking.time, shaking.accel, strict=True)
    )
    Path("two.csv").write_text("time (s),UD (g),NS (g)\n" + "".join(rows))
    _, out, _ = run(capsys, "site.csv two.csv --method code")
    assert "channel 1 (NS" in out
    assert "in g (stated), 2,000 samples at 0.01 s, peak 0.1 g. Other channels: 0 (UD" in out
    source = json.loads(run(capsys, "site.csv two.csv --method code --channel 0 --json")[1])["motions"][0][
        "source"
    ]
    assert (source["vertical"], source["pga"]) == (True, pytest.approx(0.05))


def test_built_in_names_work_and_a_stand_in_is_labelled(capsys):
    _, out, _ = run(capsys, "yokel:oakland yerba_buena_090 --method linear")
    assert "Site: Oakland Wharf" in out
    assert "synthetic, not recorded" in out


def test_out_writes_files_that_load_again_and_replaces_none_unasked(capsys):
    line = "site.csv a.AT2 a.AT2 --method linear --out results"
    assert run(capsys, line)[0] == 0
    summary = json.loads(Path("results/summary.json").read_text())
    assert (summary["format_version"], [each["folder"] for each in summary["motions"]]) == (1, ["1_a", "2_a"])
    assert sv.read_profile("results/site.json") == sv.read_profile("site.csv")
    pga = summary["motions"][1]["methods"]["linear"]["pga_g"]
    assert sv.read_motion("results/2_a/surface_linear.csv").pga == pga

    for name in ("summary.json", "site.json"):
        Path("results", name).unlink()
    before = {path: path.read_bytes() for path in Path("results").rglob("*.*")}
    code, out, error = run(capsys, f"{line} --pga 0.2")
    assert (code, out) == (2, "")
    assert "already exists" in error
    assert {path: path.read_bytes() for path in Path("results").rglob("*.*")} == before
    assert run(capsys, f"{line} --pga 0.2 --overwrite")[0] == 0
    assert sv.read_motion("results/2_a/surface_linear.csv").pga == pytest.approx(2 * pga)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("site.csv a.AT2 bare.txt", "bare.txt does not state its units"),
        ("site.csv absent.AT2", "Cannot read absent.AT2"),
        ("a.AT2 site.csv", "a.AT2 has no row of headings"),
        ("yokel:okland a.AT2", "Did you mean"),
        ("site.csv a.AT2 --pga 0", "--pga must be greater than zero"),
    ],
)
def test_bad_input_stops_the_run_before_it_writes(capsys, line, said):
    code, out, error = run(capsys, f"{line} --out results")
    assert (code, out, Path("results").exists()) == (2, "", False)
    assert said in error


def test_names_stay_text_everywhere(capsys, shaking):
    name = r"=1+1 <b>$\nosuch{$"
    Path("odd.csv").write_text(motion_text(sv.Motion(shaking.accel, 0.01, name)))
    Path("site.csv").write_text("name,Quay\x1b[2J\n" + samples.PROFILE)
    _, out, _ = run(capsys, "site.csv odd.csv --method code --out results")
    assert name in out
    assert "\x1b" not in out
    assert next(csv.reader(Path("results/1_odd/spectra.csv").read_text().splitlines())) == [
        "name",
        f"'{name}",
    ]
    assert name in "".join(ElementTree.parse("results/1_odd/figure.svg").getroot().itertext())
