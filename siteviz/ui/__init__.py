"""Live figures for notebooks: describe a `Chart`, name some controls, and `explore` does the rest."""

from siteviz.studies.comparison import comparison_table
from siteviz.table import Table
from siteviz.teaching.code import check_code
from siteviz.ui.chart import Axis, Chart, Panel
from siteviz.ui.common import (
    BUILDING_PERIOD,
    DAMPING,
    DEPTH,
    DEPTH_AXIS,
    FREQUENCIES,
    FREQUENCY_AXIS,
    IR,
    METHOD_COLORS,
    PERIOD_AXIS,
    PERIODS,
    PSA_AXIS,
    by_layer,
    recording_choice,
    tripartite_grid,
)
from siteviz.ui.controls import Action, Choice, Control, Number, Presets, Slider, Text, Toggle
from siteviz.ui.explorer import Explorer, explore
from siteviz.ui.lesson.question import ask, exercise, hand_in, remark
from siteviz.ui.marks import Band, Bars, HeatMap, Label, Line, Lines, Points, Polygon, Rule, Zone
from siteviz.ui.panels.graphs import (
    curves_panel,
    fourier_panel,
    history_panel,
    loop_panel,
    profile_panel,
    spectrum_panel,
    strain_panel,
    transfer_panel,
)
from siteviz.ui.panels.ground import ground_panel
from siteviz.ui.panels.springs import oscillator_panel, oscillator_row_panel, trace_panel
from siteviz.ui.panels.waves import ColumnWave, wave_panel
from siteviz.ui.playback import Cursor, Moving, Sway, Trace
from siteviz.ui.profile_control import DraggedProfile
from siteviz.ui.upload import Upload

__all__ = [
    "BUILDING_PERIOD",
    "DAMPING",
    "DEPTH",
    "DEPTH_AXIS",
    "FREQUENCIES",
    "FREQUENCY_AXIS",
    "IR",
    "METHOD_COLORS",
    "PERIODS",
    "PERIOD_AXIS",
    "PSA_AXIS",
    "Action",
    "Axis",
    "Band",
    "Bars",
    "Chart",
    "Choice",
    "ColumnWave",
    "Control",
    "Cursor",
    "DraggedProfile",
    "Explorer",
    "HeatMap",
    "Label",
    "Line",
    "Lines",
    "Moving",
    "Number",
    "Panel",
    "Points",
    "Polygon",
    "Presets",
    "Rule",
    "Slider",
    "Sway",
    "Table",
    "Text",
    "Toggle",
    "Trace",
    "Upload",
    "Zone",
    "ask",
    "by_layer",
    "check_code",
    "comparison_table",
    "curves_panel",
    "exercise",
    "explore",
    "fourier_panel",
    "ground_panel",
    "hand_in",
    "history_panel",
    "loop_panel",
    "oscillator_panel",
    "oscillator_row_panel",
    "profile_panel",
    "recording_choice",
    "remark",
    "spectrum_panel",
    "strain_panel",
    "trace_panel",
    "transfer_panel",
    "tripartite_grid",
    "wave_panel",
]
