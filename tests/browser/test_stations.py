"""The lesson on station factors, in a real browser."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.driver import PATIENCE
from tests.browser.test_pages import check_page
from tests.io.test_noise import file_of, records_of


@pytest.fixture(scope="module")
def lesson(open_shared_lesson):
    return open_shared_lesson("station_factors")


def test_the_page_fits_and_its_figures_are_live(lesson):
    check_page(lesson, "station_factors")


def test_a_station_is_chosen_by_class_or_by_clicking_its_point(lesson):
    figure = lesson.figure("choose_station")
    figure.root.evaluate("root => root.scrollIntoView({ block: 'center', behavior: 'instant' })")
    assert figure.readout()["First peak, f₀"] == "3.00 Hz"

    x, y = figure.root.evaluate(
        """(root, [vs30, f0]) => {
            const { view } = root.sitevizPlots[0], corner = view.el.getBoundingClientRect();
            return [corner.x + view.frame.x_scale.compute(vs30), corner.y + view.frame.y_scale.compute(f0)];
        }""",
        [1417.6, 39.15],
    )
    with figure.redrawn():
        lesson.page.mouse.click(x, y)
    assert figure.control("name").locator("select").input_value() == "CI.PDM, 1418 m/s"
    assert figure.readout()["Vs30"] == "1418 m/s"

    figure.set("site_class", "B")
    options = figure.control("name").locator("option").all_inner_texts()
    assert [option.split(",")[0] for option in options] == ["CI.BEL", "CI.IRM"]
    expect(figure.root.locator(".sv-readout")).not_to_contain_text("B/A", timeout=PATIENCE)


def test_uploaded_noise_is_trimmed_and_a_wrong_file_keeps_the_figure(lesson, tmp_path):
    vertical = np.random.default_rng(0).integers(-9999, 9999, 60_000, dtype=np.int32)
    channels = {
        "e": records_of("HHE", 3 * vertical),
        "n": records_of("HHN", 4 * vertical[170:], start=1.7),
        "z": records_of("HHZ", vertical),
    }
    for name, channel in channels.items():
        (tmp_path / name).write_bytes(file_of(channel).content)
    (tmp_path / "notes.txt").write_text("Not a recording")

    figure = lesson.figure("h_over_v")
    assert "simulated, not recorded" in figure.text("notes")
    figure.set("files", [tmp_path / name for name in channels])
    assert figure.curve("Windows")[1] == pytest.approx(5, rel=1e-4)
    assert "north component starts 1.7 s late" in figure.text("warning")
    figure.set("files", tmp_path / "notes.txt")
    assert "notes.txt is not a miniSEED file" in figure.text("error")
    assert figure.curve("Windows")[1] == pytest.approx(5, rel=1e-4)


def test_the_sliders_drive_all_three_methods(lesson):
    figure = lesson.figure("three_methods")
    strong = figure.readout()
    assert len(set(strong.values())) == 3
    figure.set("pga", 0.001)
    peaks = [np.abs(figure.curve(label, 1)[0]).max() for label in ("Linear", "Equiv", "Nonlinear")]
    assert peaks == pytest.approx(3 * [peaks[0]], rel=0.1)
    for name, value in [("damping", 8), ("depth", 40)]:
        before = figure.curve("Nonlinear", 0)[1]
        assert not np.allclose(figure.set(name, value).curve("Nonlinear", 0)[1], before, rtol=0.05)
    assert figure.set("beside", "Largest strains").curve("Nonlinear", 1)[1].max() == pytest.approx(40)


def test_a_suite_is_cancelled_midway_and_run_again(lesson):
    figure = lesson.figure("suite_by_pga")
    assert "not recorded: 32 of the 32 motions" in figure.text("notes")
    before = figure.drawn()

    # The page presses Cancel itself at the first report of progress. A click from here could come too late.
    figure.root.locator(".sv-progress").evaluate(
        """box => new MutationObserver((_, observer) => {
            if (box.hidden || box.querySelector("progress").position <= 0) return;
            observer.disconnect();
            box.querySelector("button").click();
        }).observe(box, { attributes: true, subtree: true })"""
    )
    figure.set("name", "CE.11023, 212 m/s", wait=False)
    expect(figure.root).to_contain_text("Cancelled", timeout=PATIENCE)
    expect(figure.root.locator(".sv-progress")).to_be_hidden(timeout=PATIENCE)
    lesson.figure("loops").press("amplitude")  # the kernel is free, and no late result arrives meanwhile
    assert figure.drawn() == before
    assert not figure.text("error")

    figure.click("Run again")
    assert figure.drawn() != before
