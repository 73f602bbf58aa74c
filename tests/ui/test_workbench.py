"""What the workbench shows is what its report says."""

import html
import math
import re

import pytest

import siteviz as sv
from siteviz.cli import main
from tests.io.samples import file

STUDY = {"study": True, "realisations": 0}


@pytest.fixture
def figure(lesson):
    return lesson("your_site").figures["workbench"]


def report(figure):
    figure.wait()
    return html.unescape(re.sub(r"<[^>]+>", " ", figure.export("report.html").decode()))


def test_the_report_has_every_assumption_that_the_page_showed(figure):
    editor = figure.form.widgets["site"]
    editor.paste("Thickness\tVs\tSoil\n5\t150\tclay\n15\t250\tsand\n\t900\t\n", 0, 0)
    shown = [*editor.grid.notices, *editor.grid.reading]
    assert len(editor.grid.notices) == 2, "metres, and densities by a rule"
    text = report(figure.set(**STUDY, shaking="target"))
    assert not [each for each in (*shown, *figure.scene.warnings) if each not in text]
    assert "Eurocode 8 ground E" in text


@pytest.mark.parametrize("fitted", [False, True])
def test_the_report_has_the_whole_scale_factor(figure, fitted):
    recorded = sv.load_recording("yerba_buena_090").pga
    text = report(figure.set(**STUDY, shaking="one", scaled=True, pga=0.6, fitted=fitted))
    factor, as_run = map(float, re.search(r"not recorded +[\d.]+ +([\d.]+) +([\d.]+)", text).groups())
    assert factor == pytest.approx(as_run / recorded, rel=0.01)
    assert (as_run == 0.6) != fitted
    assert "more than a factor of 4" not in text
    assert ("pga" in figure.scene.settings) != fitted, "a slider that would change nothing is hidden"


def test_the_command_reports_the_whole_scale_factor_too(capsys):
    words = "run example yerba_buena_090 --pga 0.6 --realisations 1 --workers 1 --json"
    assert main(words.split()) == 0
    factor = float(re.search(r'"scaled_by": ([\d.]+)', capsys.readouterr().out)[1])
    assert factor == pytest.approx(0.6 / sv.load_recording("yerba_buena_090").pga)


@pytest.mark.parametrize(("ag", "is_warned"), [(0.1, True), (0.3, False)])
def test_an_own_target_is_not_compared_in_silence_with_another_level(figure, ag, is_warned):
    target = file("period (s),sa (g)\n0.01,0.33\n0.15,0.75\n0.4,0.75\n2,0.15\n4,0.0375\n")  # type 1 at 0.3 g
    text = report(figure.set(**STUDY, shaking="target", target=target, ag=ag))
    assert bool(re.search(r"The target is (3|2.9) times the code's rock spectrum", text)) == is_warned
    assert ("another level of shaking. Give" in text) == is_warned


def test_the_units_of_one_motion_do_not_pass_to_a_studys_files(figure):
    bare = file("\n".join(str(number % 7 - 3) for number in range(300)))
    figure.set(file=bare, units="cm/s2", dt=0.01).wait()
    figure.set(**STUDY, shaking="files", files=(file(bare.content + b"\n1"),))
    assert (figure.form.values["units"], figure.form.values["dt"]) == (None, 0)
    with pytest.raises(sv.InputError):
        figure.wait()
    with pytest.raises(sv.InputError, match="earlier result"):
        figure.export("csv")


def test_a_program_may_give_the_units_before_the_file(figure):
    bare = file("\n".join(str(number % 7 - 3) for number in range(300)))
    assert "in cm/s2 (given)" in " ".join(figure.set(units="cm/s2", dt=0.01).set(file=bare).wait().notes)


def test_a_link_names_a_pin_that_it_cannot_carry(figure):
    timed = file("time (s),acceleration (g)\n" + "".join(f"{n / 100},{n % 7 - 3}e-3\n" for n in range(400)))
    figure.set(file=timed).wait()
    figure._obey({"do": "pin"})
    figure.set(file=None).wait()
    assert figure.pane.status["settings"]["left_out"] == ["Pin 1"]
    figure.demonstrate({})


def test_a_study_says_when_it_leaves_out_an_uploaded_record(figure):
    timed = file("time (s),acceleration (g)\n" + "".join(f"{n / 100},{n % 7 - 3}e-2\n" for n in range(400)))
    assert figure.form.layout()[1][0] == "study", "the first control, and not in a fold"
    for shaking in ("target", "one"):
        figure.set(**STUDY, file=timed, shaking=shaking).wait()
        assert ("does not use your record" in " ".join(figure.scene.warnings)) == (shaking != "one")
        assert "file" in figure.scene.settings, "so that it can be removed"


def test_a_study_starts_from_an_uploaded_record(figure):
    timed = file("time (s),acceleration (g)\n" + "".join(f"{n / 100},{n % 7 - 3}e-2\n" for n in range(400)))
    figure.set(file=timed).wait()
    chart = figure.set(**STUDY).wait()
    assert chart.readout["Runs"] == "1 of 1"
    assert f"Read from {timed.name}" in " ".join(chart.notes)


def test_a_log_is_read_step_by_step_and_its_estimates_follow_the_table(figure):
    editor = figure.form.widgets["site"]
    assert editor.correlation.layout.display == "none"
    editor.paste(
        "Base (m),Soil type,Unit weight (kN/m3),SPT N\n4,Loose sand,18,8\n12,Silty clay,18,15\n", 0, 0
    )
    assert "under “Vs from blow counts”" in editor.grid.error
    assert editor.correlation.layout.display is None
    editor.correlation.value = "Brandenberg et al. (2010)"
    assert "no Vs for the bedrock" not in editor.grid.error
    assert [row[4] for row in editor.grid.rows] == ["", "", ""], "no curves until they are accepted"
    assert "'Silty clay': darendeli PI 20" in " ".join(editor.grid.notices)
    editor.grid.rows = [*editor.grid.rows[:2], ["", "760", "2200"]]
    editor.offered.value, editor.energy.value = "Accept those offered", "75"
    assert [row[4] for row in editor.grid.rows] == ["darendeli PI 0", "darendeli PI 20", ""]
    figure.wait()
    assert "as for dry ground" in " ".join(figure.scene.warnings)

    editor.water_table.value = "0"
    figure.wait()
    assert "as for dry ground" not in " ".join(figure.scene.warnings)
    sand = math.exp(4.045 + 0.096 * math.log(8 * 1.25 * 0.75) + 0.236 * math.log(2 * (18 - 9.807)))
    control, draft = figure.form.controls["site"], editor.value
    for each in (draft, control.from_link(control.to_link(draft))):
        assert each.profile_if_any.vs[0] == pytest.approx(sand, rel=1e-3)
        assert each.profile_if_any.layers[0].vs_from == "brandenberg"
    assert draft.rearranged([(3, round(sand), 0), (9, 250, 1)])[:2] == (
        ("3", "", *draft.rows[0][2:]),
        ("9", "250", *draft.rows[1][2:]),
    )
    assert re.search(
        r"σ of its logarithm by layer: 0.43, 0.28", report(figure.set(study=True, solver="linear"))
    )


def test_class_e_says_what_it_needs_for_design_values(figure):
    chart = figure.set(**STUDY, shaking="target", code="asce7-16", ground="E", ss=0.75, s1=0.25).wait()
    assert "SDS" not in chart.readout
    assert "needs your own Fa and Fv" in figure.scene.warnings[0]
    chart = figure.set(fa=1.3, fv=4.0).wait()
    assert chart.readout["SD1"] == "0.533 g"  # 0.8 × ⅔ × 4 × 0.25
    assert "unverified" in chart.caveat


def test_further_profiles_join_the_study(figure):
    lower = file("thickness_m,vs_m_s,density_kg_m3,soil\n30,150,1800,clay\n,900,2300,\n")
    assert figure.set(**STUDY, shaking="target", profiles=(lower,)).wait().readout["Runs"] == "2 of 2"
    assert "Each profile by itself" in report(figure)


def test_a_studys_axes_do_not_stay_where_a_stronger_run_left_them(figure):
    figure.set(scaled=True, pga=1).wait()
    for ag in (0.5, 0.1):
        figure.set(**STUDY, shaking="target", ag=ag).wait()
    spectra, _, _, strains, *_ = figure.scene.frames
    for frame, side, top in ((spectra, "y", spectra.y_limits[1]), (strains, "x", strains.x_limits[1])):
        assert 0.45 * top < max(row.max() for glyph in frame.glyphs for row in glyph.reach(side)) < top


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        ("Thickness\tVs\n5\t150\n\t900\n", "Type the real densities"),
        ("Thickness\tVs\tUnit weight (pcf)\n15\t600\t110\n\t3000\t140\n", "under “Its lengths”"),
        ("Depth (m)\tVs (m/s)\tDensity (kg/m3)\n0\t150\t1800\n9\t300\t1900\n", "add a row for the bedrock."),
    ],
)
def test_advice_about_a_table_can_be_followed_in_the_browser(figure, table, advice):
    editor = figure.form.widgets["site"]
    editor.paste(table, 0, 0)
    figure.wait()
    said = " ".join([editor.grid.error, *editor.grid.notices, *figure.scene.warnings])
    assert advice in said
    assert not re.search("in Python|in a shell", said)


def test_the_report_has_a_title_a_date_and_the_class_of_its_own_code(figure):
    text = report(figure.set(**STUDY, shaking="target", project="Quay <3>"))
    assert "Site study: Quay <3>" in text
    assert re.search(r"made on \d{4}-\d\d-\d\d", text)
    assert re.search(r"Ground type in Eurocode 8 +C ", text)
    assert "Class in ASCE" not in text
    assert "“They imply” is the shear strength" in text
    assert re.search(r"Class in ASCE 7-16 +C, as given", report(figure.set(code="asce7-16", ground="C")))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({}, "Invented site"),
        ({"site": "yokel:1"}, "partly assumed"),
        ({"site": "yokel:oakland"}, "Assumed densities and soil curves"),
        ({"site": "west_tennessee:Covington"}, "Stand-in profile"),
        ({"site": "stations:CE.11023"}, "extrapolated"),
        ({"realisations": 10}, "Assumed scatter. Ground type unverified"),
        ({"code": "asce7-16"}, "MCE level"),
    ],
)
def test_what_is_assumed_stays_in_view(figure, settings, words):
    assert words in figure.set(**STUDY | settings, shaking="target", solver="linear").wait().caveat


def test_a_file_with_several_channels_says_which_is_used(figure):
    rows = "".join(f"{n / 100},{n % 7 - 3}e-2,{n % 5 - 2}e-2\n" for n in range(400))
    chart = figure.set(file=file(f"time (s),NS (g),EW (g)\n{rows}")).wait()
    assert "Only channel 0 is used" in chart.caveat
    assert chart.notes[0].startswith("Read from")
