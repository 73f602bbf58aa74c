import math

import numpy as np
import pytest

import siteviz as sv
from siteviz.analysis import built_in_profile, compare_methods
from siteviz.ui.panels import graphs
from siteviz.ui.workbench import site_figure
from siteviz.ui.workbench.layer_draft import Draft
from siteviz.ui.workbench.layer_table import LayerTable
from tests.io.samples import CURVES, DECK, PROFILE, file

CONTROL = LayerTable("Site")


@pytest.fixture
def editor():
    return CONTROL.widget()


def type_in(editor, row, column, text):
    rows = [list(cells) for cells in editor.grid.rows]
    rows[row][column] = text
    editor.grid.rows = rows


@pytest.mark.parametrize(
    "name", ["yokel:oakland", "tsang:melbourne", "west_tennessee:Paris", "stations:CE.11023"]
)
def test_editing_one_cell_of_a_built_in_profile_keeps_the_rest(editor, name):
    editor.start.value = name
    original = built_in_profile(name)
    assert editor.value.profile() == original
    type_in(editor, 0, 1, "123,5")
    edited = editor.value.profile()
    assert edited.vs == pytest.approx([123.5, *original.vs[1:]], rel=1e-4)
    assert edited.damping == pytest.approx(original.damping, rel=1e-4)
    assert [layer.soil for layer in edited.layers] == [layer.soil for layer in original.layers]
    assert (edited.name, edited.water_table) == (f"{original.name}, edited", original.water_table)


def test_curves_that_share_a_name_stay_apart():
    soils = [sv.SoilCurves([1e-4, 1e-2], [1, low], [0.01, 0.2], "Clay") for low in (0.1, 0.2)]
    layers = [sv.Layer(5, 200, 1800, soil=soil) for soil in (*soils, "clay")]
    profile = sv.Profile(layers, sv.Bedrock(math.inf, 2200))
    again = Draft.of(profile).edited(water_table="1").profile()
    assert (again.layers, again.bedrock, again.water_table) == (profile.layers, profile.bedrock, 1)


@pytest.mark.parametrize(
    ("column", "text", "said"),
    [(1, "fast", "row 2: Vs must be"), (4, "cley", "row 2: the soil curve 'cley'")],
)
def test_a_bad_cell_is_kept_and_named(editor, column, text, said):
    type_in(editor, 1, column, text)
    assert editor.grid.rows[1][column] == text
    with pytest.raises(sv.InputError, match=said):
        editor.value.profile()


def test_pasting_a_column_a_bare_table_and_a_headed_one(editor):
    editor.paste("111\r\n222\r\n", 1, 1)
    assert editor.value.profile().vs.tolist() == [160, 111, 222]
    editor.paste("30\t200\t1800\n\t800\t2200\n", 0, 0)
    assert editor.value.profile().layers == (sv.Layer(30, 200, 1800),)
    assert editor.value.name.startswith("Pasted table")
    editor.paste("Vs (ft/s)\tThickness (ft)\tUnit weight (pcf)\n1000\t100\t120\n3000\t\t140", 1, 2)
    assert editor.value.profile().depth == pytest.approx(30.48)


def test_a_refused_file_leaves_the_table_until_its_units_are_given(editor):
    before = editor.value
    editor.profile_file.value = (file("thickness,vs,gamma (pcf)\n100,1000,120\n,3000,140"),)
    assert "states no unit" in editor.grid.error
    assert (editor.value, editor.units.layout.display) == (before, None)
    editor.units.value = "ft and ft/s"
    assert (editor.grid.error, editor.value.profile().depth) == ("", pytest.approx(30.48))


@pytest.mark.parametrize("order", [("profile_file", "curves_file"), ("curves_file", "profile_file")])
def test_a_profile_and_its_curves_may_come_in_either_order(editor, order):
    files = {"profile_file": file(PROFILE.replace("clay", "peat")), "curves_file": file(CURVES)}
    for part in order:
        getattr(editor, part).value = (files[part],)
    assert editor.value.profile().layers[0].soil == sv.read_soil_curves(file(CURVES))["Peat"]
    assert CONTROL.to_link(editor.value) is None


def test_own_curves_take_the_place_of_built_in_ones_until_removed(editor):
    editor.curves_file.value = (file(CURVES.replace("Peat", "Clay")),)
    assert editor.value.profile().layers[1].soil.strain.size == 2
    editor.curves_file.value = ()
    assert editor.value.profile().layers[1].soil == sv.soil_curves("clay")


def test_a_deck_brings_its_curves_and_reset_restores_the_start(editor):
    start = editor.value
    editor.profile_file.value = (file(DECK),)
    type_in(editor, 3, 4, "1: soft")
    assert editor.value.profile().layers[3].soil == sv.read_soil_curves(file(DECK))["1: soft"]
    CONTROL.write(editor, start)
    assert (editor.value, editor.profile_file.value, editor.start.value) == (start, (), "example")


def test_strengths_are_shown_typed_and_linked(editor):
    assert editor.grid.implied[1] == f"{1750 * 180**2 * 0.1 * 0.13 / 1000:.0f}"  # the clay, at 10% strain
    type_in(editor, 1, 6, "45")
    type_in(editor, 2, 7, "35")
    linked = CONTROL.from_link(CONTROL.to_link(editor.value)).profile()
    assert [(layer.strength, layer.friction_angle) for layer in linked.layers[1:]] == [
        (45e3, None),
        (None, 35),
    ]
    assert Draft.of(linked).edited(water_table="2.0").profile().layers == linked.layers


def test_curves_from_a_file_follow_an_edited_water_table(editor):
    editor.profile_file.value = (file("Log 7\n" + PROFILE.replace("sand", "darendeli PI 15")),)
    assert editor.grid.rows[1][4] == "darendeli PI 15"
    assert (
        "2 layers, 2 with soil curves; bedrock at 30 m; the file gives no water table. Not used"
        in " ".join(editor.grid.reading)
    )
    editor.water_table.value = "0"
    stress = 2 / 3 * 9.80665 * (700 * 4.5 + 900 * 12.75)
    assert editor.value.profile().soils[1].damping == pytest.approx(sv.darendeli(stress, 15).damping)


def test_a_log_that_ends_in_soil_waits_for_its_bedrock(editor):
    editor.profile_file.value = (file("h_m,vs_m_s,rho_kg_m3\n5,150,1800\n15,250,1900"),)
    assert "gives no bedrock" in editor.grid.notices[0]
    with pytest.raises(sv.InputError, match="row 3: Vs is missing"):
        editor.value.profile()
    editor.paste("900\t2200", 2, 1)
    assert (editor.value.profile().depth, editor.value.profile().bedrock.vs) == (20, 900)


def test_a_link_carries_an_edited_or_a_pasted_table(editor):
    for change in (lambda: type_in(editor, 0, 0, "7"), lambda: editor.paste(PROFILE, 0, 0)):
        change()
        linked, shown = CONTROL.from_link(CONTROL.to_link(editor.value)).profile(), editor.value.profile()
        assert (linked.layers, linked.water_table) == (shown.layers, shown.water_table)


@pytest.mark.parametrize(
    "text", ["nowhere", "[", "[1]", "[null,1,2,3]", '[null,"",["1","-2","3"],["","1","1"]]']
)
def test_a_bad_link_is_refused(text):
    with pytest.raises(sv.InputError):
        CONTROL.from_link(text)


def test_a_long_history_is_thinned_without_losing_its_peaks(site_a):
    motion = sv.Motion(np.random.default_rng(0).normal(0, 0.01, 30_001), 0.01)
    with sv.errors.collect_warnings():
        chart = site_figure.site_chart(compare_methods(site_a, motion, methods=()))
    [drawn] = chart.panels[-1].glyphs[0].ys
    assert drawn.size <= graphs.MOST_POINTS
    assert (drawn.min(), drawn.max()) == (motion.accel.min(), motion.accel.max())


LOG = "Thickness\tVs\tSoil\n5\t150\tclay\n15\t250\tsand\n"


def test_a_change_of_units_keeps_what_was_typed_or_can_be_undone(editor):
    editor.paste(LOG, 0, 0)
    editor.paste("900\t2200", 2, 1)
    type_in(editor, 0, 4, "fill")
    editor.units.value = "ft and ft/s"
    assert editor.grid.rows[0][:2] + editor.grid.rows[0][4:5] == ["1.524", "45.72", "fill"]
    assert editor.grid.rows[2][1:3] == ["900", "2200"]

    editor.grid.rows = [editor.grid.rows[0], *editor.grid.rows]
    typed = editor.value
    editor.units.value = "m and m/s"
    assert "Undo brings them back" in " ".join(editor.grid.notices)
    editor.undo()
    assert (editor.value, editor.units.value) == (typed, "ft and ft/s")


def test_a_typed_water_table_outlasts_a_log_that_has_none_but_the_examples_does_not(editor):
    editor.paste(PROFILE, 0, 0)
    assert editor.value.profile().water_table is None
    editor.water_table.value = "10 ft"
    editor.paste(PROFILE.replace("sand", "clay"), 0, 0)
    assert editor.value.profile().water_table == pytest.approx(3.048)
    assert "the one that you typed is kept" in editor.grid.notices[-1]


def test_a_link_keeps_a_sites_name_and_what_was_assumed_of_it(editor):
    editor.paste(LOG + "\t900\t\n", 0, 0)
    with sv.errors.collect_warnings() as warnings:
        linked = CONTROL.from_link(CONTROL.to_link(editor.value)).profile()
    assert linked.name == "Pasted table"
    assert warnings == editor.grid.notices != []


@pytest.mark.parametrize("is_pasted", [True, False])
def test_a_table_that_is_not_finished_outlasts_a_reload(editor, is_pasted):
    if is_pasted:
        editor.paste(LOG, 0, 0)
    type_in(editor, 0, 1, "")
    kept = CONTROL.from_link(CONTROL.to_link(editor.value))
    assert (kept.rows, kept.name) == (editor.value.rows, editor.value.name)
