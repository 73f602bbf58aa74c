"""The views of a solver's result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks
from siteviz.errors import InputError
from siteviz.motion.record import Motion
from siteviz.motion.spectra import response_spectrum
from siteviz.solvers.linear_result import EquivalentLinearResult, LinearResult
from siteviz.solvers.result import Result
from siteviz.ui.chart import Axis, Panel
from siteviz.ui.common import DEPTH_AXIS, by_layer
from siteviz.ui.glyphs import COLORS
from siteviz.ui.marks import Line, Rule
from siteviz.ui.panels.graphs import loop_panel, profile_panel, transfer_panel
from siteviz.ui.panels.ground import ground_panel
from siteviz.views import motions
from siteviz.views.kind import Kind
from siteviz.views.overlay import overlay
from siteviz.views.sites import transfer_frequencies

SOFTENED = "While shaken"
INPUTS = {"outcrop": "rock outcrop", "within": "rock under the soil", "incident": "upgoing wave"}


def _rock(result: Result) -> tuple[str, Motion]:
    """The rock's motion, and which one it is. A deconvolution finds it, and any other run is given it."""
    if isinstance(result, LinearResult) and result.sines.input_depth is not None:
        return INPUTS["outcrop"], result.outcrop
    return INPUTS[result.input_at], result.motion


def _unless_outcrop(words: str) -> str:
    """For a title: what the surface is divided by, if that is not the usual."""
    return "" if words == INPUTS["outcrop"] else f"Relative to the {words}"


def _rock_and_surface(result: Result, view: Callable[[Motion], Panel]) -> Panel:
    words, rock = _rock(result)
    panel = overlay({"Rock": [view(rock)], "Surface": [view(result.surface)]}, own=("",))
    if words == INPUTS["outcrop"]:
        return panel
    renamed = (replace(g, label=words.capitalize()) if g.label == "Rock" else g for g in panel.glyphs)
    return panel.changed(glyphs=tuple(renamed))


def history(result: Result) -> Panel:
    """The two accelerations against time, with the weaker on top."""
    panel = _rock_and_surface(result, motions.MOTION.views["history"])
    return panel.changed(glyphs=panel.glyphs[::-1]) if result.surface.pga > _rock(result)[1].pga else panel


def spectrum(result: Result, damping: float = 0.05, periods: ArrayLike | None = None) -> Panel:
    """The two response spectra."""
    return _rock_and_surface(result, lambda motion: motions.spectrum(motion, damping, periods))


def fourier(result: Result, bandwidth: float = 40) -> Panel:
    """The two Fourier amplitudes."""
    return _rock_and_surface(result, lambda motion: motions.fourier(motion, bandwidth))


def amplification(result: Result, damping: float = 0.05, periods: ArrayLike | None = None) -> Panel:
    """The surface's response spectrum over the rock's."""
    words, rock = _rock(result)
    above, below = (response_spectrum(motion, periods, damping) for motion in (result.surface, rock))
    ratio = above.psa / np.where(below.psa > 0, below.psa, np.nan)
    panel = motions.against_period(above, Axis("Spectral ratio, surface ÷ rock", 0), ratio)
    title = ". ".join(filter(None, (panel.title, _unless_outcrop(words))))
    return panel.changed(glyphs=(Rule(y=1).glyph(), *panel.glyphs), title=title)


def transfer(result: Result, frequencies: ArrayLike | None = None) -> Panel:
    """The transfer function of the last pass. Nonlinear soil has none, so it gets a ratio of amplitudes."""
    (words, rock), note = _rock(result), ""
    if isinstance(result, LinearResult):
        known, ratio = result.transfer_function()
        at = transfer_frequencies(result.profile, frequencies, known[-1])
        gain = np.interp(at, known, np.abs(ratio), left=np.nan, right=np.nan)
    else:
        at = transfer_frequencies(result.profile, frequencies, 0.5 / rock.dt)
        above, below = (motions.fourier_amplitude(motion, at, 40) for motion in (result.surface, rock))
        gain = above / np.where((below > 0) & (at <= 0.5 / rock.dt), below, np.nan)
        note = "Nonlinear soil has no transfer function. Its curve is a ratio of smoothed Fourier amplitudes."
    return transfer_panel(Line(at, gain), title=_unless_outcrop(words)).changed(
        x=motions.log_axis("Frequency (Hz)", at), y=Axis("Surface ÷ rock", 0), note=note
    )


def profile(result: Result) -> Panel:
    """Vs against depth, and as an equivalent-linear analysis softened it."""
    ground = result.profile
    if not isinstance(result, EquivalentLinearResult):
        return profile_panel(ground)
    softened = by_layer(ground, ground.vs * np.sqrt(result.modulus_ratio), SOFTENED, color="red")
    panel = profile_panel(ground, softened)
    rock, given, *others = panel.glyphs
    return panel.changed(glyphs=(rock, replace(given, label="Before shaking"), *others))


def strain(result: Result) -> Panel:
    """The largest strain of each layer, or of each cell of a nonlinear grid."""
    edges, largest = result.strain_by_depth()
    line = Line(100 * largest.repeat(2), edges.repeat(2)[1:-1], color="blue")
    return Panel(Axis("Peak strain (%)", 0), replace(DEPTH_AXIS, high=1.15 * result.profile.depth), line)


def _peak_panel(result: Result, quantity: str, label: str, scale: float = 1) -> Panel:
    peaks = result.peak_profile()
    line = Line(scale * getattr(peaks, quantity), peaks.depths, color="blue")
    return Panel(Axis(label, 0), replace(DEPTH_AXIS, high=result.profile.depth), line)


def pga(result: Result) -> Panel:
    """Peak acceleration against depth."""
    return _peak_panel(result, "acceleration", "Peak acceleration (g)")


def displacement(result: Result) -> Panel:
    """Peak displacement from the rock against depth."""
    return _peak_panel(result, "relative_displacement", "Peak displacement from the rock (cm)", 100)


def stress_ratio(result: Result) -> Panel:
    """The cyclic stress ratio against depth."""
    return _peak_panel(result, "cyclic_stress_ratio", "Cyclic stress ratio")


def _depth(result: Result, given: float | None) -> float:
    """The depth that is given, or else the middle of the most strained layer or cell."""
    if given is not None:
        return checks.between("depth", given, 0, result.profile.depth)
    edges, largest = result.strain_by_depth()
    return float(edges[largest.argmax() :][:2].mean())


def _by_frequency(result: Result, depth: float | None, is_modulus: bool) -> Panel:
    if not isinstance(result, EquivalentLinearResult):
        raise InputError(f"Only an equivalent-linear result has this view, and this one is {result.method}.")
    depth = _depth(result, depth)
    frequencies, modulus_ratio, loss = result.properties_at(depth)
    at = motions.fourier_frequencies(result.motion)
    return Panel(
        motions.log_axis("Frequency (Hz)", at),
        Axis("G / Gmax", 0, 1.05) if is_modulus else Axis("Damping (%)", 0),
        Line(at, np.interp(at, frequencies, modulus_ratio if is_modulus else 100 * loss)),
        title=f"The soil {depth:.3g} m down",
    )


def modulus(result: Result, depth: float | None = None) -> Panel:
    """G/Gmax against frequency."""
    return _by_frequency(result, depth, is_modulus=True)


def damping(result: Result, depth: float | None = None) -> Panel:
    """The soil's damping against frequency."""
    return _by_frequency(result, depth, is_modulus=False)


def loop(result: Result, depth: float | None = None) -> Panel:
    """Stress against strain."""
    panel = loop_panel(result, _depth(result, depth))
    whole, last_second = panel.glyphs
    return panel.changed(glyphs=(replace(whole, color=COLORS["blue"]), last_second))


def ground(result: Result, building_period: float | None = None) -> Panel:
    """The column in motion."""
    return ground_panel(result, building_period=building_period, height=340)


def _overview(results: list[Result]) -> list[str]:
    has_history = motions.has_history([result.motion for result in results])
    return ["profile", "strain", "spectrum", "history" if has_history else "fourier"]


VIEWS: list[Callable[..., Panel]] = [spectrum, profile, strain, history, amplification, fourier, transfer]
VIEWS += [pga, displacement, stress_ratio, loop, ground, modulus, damping]
RESULT = Kind(
    name="result",
    plural="results",
    views={view.__name__: view for view in VIEWS},
    overview=_overview,
    chief="Surface PGA",
    own=("", "Surface", SOFTENED),
    label=lambda result: result.method.capitalize(),
    is_named=False,
    motions=lambda result: [result.motion],
)
