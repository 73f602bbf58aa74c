import numpy as np
import pytest

import siteviz as sv
from tests import notebooks
from tests.browser.test_pages import check_page
from tests.io import samples


@pytest.fixture(scope="module")
def page(open_shared_lesson):
    return open_shared_lesson("your_site")


@pytest.fixture
def figure(page):
    workbench = page.figure("workbench")
    yield workbench
    workbench.click("Reset")


def cell(figure, row, heading):
    return figure.box.get_by_label(f"Row {row}, {heading}")


def upload(figure, control, name, content):
    with figure.redrawn():
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content.encode()}
        figure.box.locator(f"{control} input").set_input_files(file)


def test_the_page_fits_and_its_figures_are_live(page):
    check_page(page, "your_site")


def test_the_drawing_and_the_table_follow_each_other_and_undo_keeps_what_was_typed(figure):
    with figure.redrawn():
        cell(figure, 1, "Vs").fill("99")
        cell(figure, 1, "Vs").press("Enter")
    top, sand = (figure.box.get_by_role("slider", name=f"Vs of layer {number}") for number in (1, 3))
    assert top.get_attribute("aria-valuetext") == "99 m/s"
    for key, expected in (("ArrowRight", "305"), ("Control+z", "300")):
        with figure.redrawn():
            sand.press(key)
        assert [cell(figure, row, "Vs").input_value() for row in (1, 3)] == ["99", expected]


def test_typing_adding_and_removing_rows(figure):
    with figure.redrawn():
        cell(figure, 2, "Vs").fill("fast")
        cell(figure, 2, "Vs").press("Enter")
    assert "row 2: Vs must be a finite number, not 'fast'" in figure.text("error")
    assert figure.readout()["Vs30"] == "217 m/s"
    with figure.redrawn():
        cell(figure, 2, "Vs").fill("120")
        cell(figure, 2, "Vs").press("Tab")
    assert (figure.text("error"), figure.readout()["Vs30"]) == ("", "175 m/s")
    assert figure.click("Repeat row 1").readout()["Depth to rock"] == "34 m"
    assert figure.click("Remove row 3").readout()["Depth to rock"] == "22 m"


def test_strengths_stay_out_of_sight_until_asked_for(figure):
    strength = cell(figure, 2, "Strength")
    assert not strength.is_visible()
    figure.click("Show strengths", wait=False)
    assert strength.get_attribute("placeholder") == "implies 737"  # 56.7 MPa × 0.13 × 10%
    with figure.redrawn():
        strength.fill("-5")
        strength.press("Tab")
    assert "row 2: Layer 'Clay': strength" in figure.text("error")
    with figure.redrawn():
        strength.fill("30")
        strength.press("Tab")
    assert sv.read_profile(samples.file(figure.download("site.json"))).strength[1] == 30e3


def test_a_pasted_table_is_converted_and_its_download_loads_again(figure):
    text = "Vs (ft/s)\tThickness (ft)\tUnit weight (pcf)\n1000\t100\t120\n3000\t\t140\n"
    figure.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    with figure.redrawn():
        cell(figure, 1, "Thickness").press("ControlOrMeta+v")
    assert cell(figure, 1, "Thickness").input_value() == "30.48"
    saved = figure.download("site.json").decode()
    with figure.redrawn():
        figure.box.get_by_label("Start from").select_option(label="Yokel: Oakland Wharf")
    assert figure.box.locator(".sv-layers-grid tbody tr").count() == 50
    upload(figure, ".sv-layers-profile_file", "site.json", saved)
    assert figure.readout()["Depth to rock"] == "30.48 m"


def test_a_12_mb_upload_loads_once_controls_supply_its_unit_and_step(figure, shaking):
    accel = np.interp(np.arange(0, 20, 0.0002), shaking.time, shaking.accel) * 2 * samples.GAL
    content = samples.wrapped(accel, "119.20e", 1)
    assert len(content) >= 12e6
    upload(figure, ".sv-control-file", "long.txt", content)
    assert "long.txt does not state its units" in figure.text("error")
    assert "Give dt" in figure.set("units", "cm/s²").text("error")
    assert figure.set("dt", 0.0002).text("error") == ""
    times, drawn = figure.curve("Rock outcrop", panel=4)
    assert (times[-1], np.abs(drawn).max()) == (pytest.approx(20, abs=0.01), pytest.approx(0.2, rel=1e-4))


def test_names_from_files_stay_text(figure, shaking):
    name = r"=1+1 <img src=x onerror=console.error(1)> $\alpha$"
    content = f"name,{name}\n" + samples.PROFILE.replace("soil", "soil,name").replace("sand", f"sand,{name}")
    upload(figure, ".sv-layers-profile_file", "<b>site.csv", content)
    upload(figure, ".sv-control-file", "<i>a.AT2", samples.at2(15 * shaking.accel).replace("Test", name))
    assert cell(figure, 2, "Name").input_value() == name
    assert name in figure.text("warning")
    assert figure.text("notes").count(name) == 2
    assert figure.box.locator("img, i:not(.fa), mjx-container").count() == 0  # .fa is a fold's arrow
    assert sv.read_profile(samples.file(figure.download("site.json"))).name == name


def test_a_study_fills_in_can_be_cancelled_and_gives_a_report(figure):
    assert figure.set("study", True).readout()["Runs"] == "50 of 50"
    figure.set("realisations", "1,000", wait=False)
    figure.box.get_by_text("of 5,000 runs.").wait_for()
    figure.click("Cancel", wait=False)
    figure.box.get_by_text("Cancelled.").wait_for()
    assert "Unfinished: these are the first" in figure.download("report.html").decode()


def paste(figure, text):
    figure.page.evaluate("text => navigator.clipboard.writeText(text)", text)
    with figure.redrawn():
        cell(figure, 1, "Thickness").press("ControlOrMeta+v")


def test_show_me_a_preset_and_a_paste_can_each_be_undone(page, figure):
    paste(figure, "Thickness (m)\tVs (m/s)\tDensity (kg/m3)\n45\t210\t1800\n\t900\t2200\n")
    question = page.question("wrong_place")
    question.get_by_label("It falls").check()
    question.get_by_role("button", name="Check").click()

    def show_me():
        with figure.redrawn():
            question.get_by_role("button", name="Show me").click()

    def preset():
        with figure.redrawn():
            figure.box.locator(".sv-layers-start select").select_option(label="Tsang: Melbourne")

    for overwrite, way_back in (
        (show_me, "Restore my settings"),
        (show_me, "Undo"),
        (preset, "Undo"),
        (lambda: paste(figure, "9\t100\t1700\n\t800\t2200\n"), "Undo"),
    ):
        overwrite()
        assert figure.readout()["Depth to rock"] != "45 m"
        assert figure.click(way_back).readout()["Depth to rock"] == "45 m"
    assert figure.click("Redo").readout()["Depth to rock"] == "9 m"


def test_the_units_of_one_upload_never_apply_to_the_next(figure):
    wave = 0.2 * np.sin(np.arange(600) / 5)
    upload(figure, ".sv-control-file", "bare.txt", "\n".join(f"{981 * each:.3f}" for each in wave))
    figure.set("dt", "0,01").set("units", "cm/s²")
    assert "peak 0.2 g" in figure.text("notes")
    rows = (f"{number / 50} {each:.5f}" for number, each in enumerate(wave))
    upload(figure, ".sv-control-file", "next.txt", "\n".join(["Time[s] Accel[g]", *rows]))
    assert not figure.text("error")
    assert "in g (stated), 600 samples at 0.02 s, peak 0.2 g" in figure.text("notes")


def log_to_report(figure):
    """The steps of the lesson's own section, on the log that it prints."""
    (section,) = (cell for cell in notebooks.read("your_site")["cells"] if cell["id"] == "design")
    log = "".join(section["source"]).split("```")[1].strip()
    figure.page.evaluate("text => navigator.clipboard.writeText(text)", log)
    cell(figure, 1, "Thickness").press("ControlOrMeta+v")
    with figure.redrawn():
        figure.box.get_by_label("Vs from blow counts").select_option(label="Brandenberg et al. (2010)")
    for heading, text in (("Vs", "760"), ("Density", "2200")):
        with figure.redrawn():
            cell(figure, 6, heading).fill(text)
            cell(figure, 6, heading).press("Tab")
    with figure.redrawn():
        figure.box.get_by_label("Its soil curves").select_option(label="Accept those offered")
    figure.set("study", True).set("code", "ASCE 7-16").set("liquefaction", True)
    return figure.download("report.html").decode()


def test_a_boring_log_goes_to_a_report_with_no_code(figure):
    report = log_to_report(figure)
    assert cell(figure, 2, "Vs").get_attribute("placeholder").startswith("≈ 1")
    assert cell(figure, 5, "N60").input_value() == "50"
    assert figure.readout()["SDS"] in report.split("Design values")[1][:200]
    assert "Boulanger and Idriss" in report
