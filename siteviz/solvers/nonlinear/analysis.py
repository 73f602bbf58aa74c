"""Nonlinear site response: the entry point and its result."""

import math
from dataclasses import dataclass
from typing import get_args

import numpy as np

from siteviz import checks
from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.kernels import compiler
from siteviz.kernels.stepping import ACCELERATION, STRAIN, STRESS
from siteviz.motion.record import Motion
from siteviz.progress import Progress, no_progress
from siteviz.site.profile import Profile
from siteviz.solvers.column import Location, check_above_rock, check_location
from siteviz.solvers.nonlinear.damping import DampingModel, FrequencyBand
from siteviz.solvers.nonlinear.grid import Grid
from siteviz.solvers.nonlinear.hysteresis import Rule, check_rule
from siteviz.solvers.nonlinear.misfit import departures
from siteviz.solvers.nonlinear.simulation import Simulation
from siteviz.solvers.nonlinear.stepping import Scheme
from siteviz.solvers.result import Result, response_motion, ringing_length
from siteviz.solvers.result_warnings import with_warnings
from siteviz.units import GRAVITY


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class NonlinearResult(Result):
    """A time-domain result. Plot `stress_at(depth)` against `strain_at(depth)` to see the loops.

    Histories at depth are worked out when first asked for, by repeating the run.

    Attributes:
        rule: The hysteresis rule.
        damping_model: How small-strain damping was made.
        max_frequency: The highest frequency in Hz that the grid was built for.
        node_depths: The boundaries of the grid's cells, in m.
        time_step: The solver's own step in s.
        cell_strain: The peak strain of each cell.
    """

    rule: Rule
    damping_model: DampingModel
    max_frequency: float
    node_depths: Array
    time_step: float
    cell_strain: Array | None = None
    _run: Simulation

    def strain_by_depth(self) -> tuple[Array, Array]:
        """The boundaries of the cells in m, and the peak strain of each cell."""
        return super().strain_by_depth() if self.cell_strain is None else (self.node_depths, self.cell_strain)

    def motion_at(self, depth: float) -> Motion:
        """The motion that a sensor at `depth` in m would record."""
        accel = self._history(ACCELERATION, depth) / GRAVITY
        return response_motion(accel, self.motion, f"{depth:.4g} m deep")

    def strain_at(self, depth: float) -> Array:
        """Shear strain at `depth` in m, as a fraction. On a boundary, that of the layer below."""
        return self._history(STRAIN, depth)

    def stress_at(self, depth: float) -> Array:
        """Shear stress at `depth` in m, in Pa, with that of small-strain damping included."""
        return self._history(STRESS, depth)

    def _field(self, depths: Array) -> tuple[Motion, Array, Array, Array]:
        base, slip, strain, stress = (
            history[: self.surface.accel.size] for history in self._run.whole_field(depths)
        )
        return response_motion(base / GRAVITY, self.motion, "Top of the rock"), slip, strain, stress

    def _history(self, quantity: int, depth: float) -> Array:
        check_above_rock(checks.between("depth", depth, 0), self.profile.depth)
        grid = self._run.scheme.grid
        around = grid.nodes_around(depth) if quantity == ACCELERATION else grid.cells_around(depth)
        return checks.frozen(self._run.history(quantity, *around)[: self.surface.accel.size])


def nonlinear(
    profile: Profile,
    motion: Motion,
    input_at: Location = "outcrop",
    *,
    max_frequency: float = 30,
    rule: Rule = "non-masing",
    damping_model: DampingModel = "nondispersive",
    rayleigh_frequencies: tuple[float, float] | None = None,
    progress: Progress | None = None,
) -> NonlinearResult:
    """Step the wave equation through time, with each depth following its own stress-strain loops.

    The soil's backbone is its own G/Gmax curve, bent to the layer's strength if it has one, and its
    small-strain damping is the first value of its damping curve. The solver cuts the layers into its own
    cells, finer where strong shaking will soften them. Curves and strengths that depend on stress are worked
    out for each cell's depth. The analysis is in total stress: there is no pore pressure.

    Args:
        profile: The site. Layers without `soil` stay linear, with their own `damping`.
        motion: The input, at the top of the bedrock.
        input_at: "outcrop", "within" or "incident"; see `transfer_function`.
        max_frequency: The highest frequency to carry accurately, in Hz. Doubling it halves the cells and
            the time step, for four times the work. Nothing above twice this frequency is returned.
        rule: "non-masing" sizes the loops to match the damping curve. "masing" is the extended Masing
            rules, which overdamp at large strain.
        damping_model: Small-strain damping. "nondispersive" is the same at all frequencies, and agrees
            with `linear`. "memory" is too, by causal memory variables, under which Vs rises slowly with
            frequency. "rayleigh" is right at two frequencies and too large outside them.
        rayleigh_frequencies: Those two, in Hz. By default 1 and 5 times 1/`profile.period`.
        progress: Called as the run advances. It may raise to stop it.

    Returns:
        A `NonlinearResult`, with the `surface` motion in g and strains as fractions. `stress_at` gives Pa.

    Example:
        In very weak shaking the soil does not yield, and the solvers agree.

        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> weak = sv.load_recording("yerba_buena_090").scaled_to(1e-5)
        >>> stepped, iterated = sv.nonlinear(profile, weak), sv.equivalent_linear(profile, weak)
        >>> print(f"{stepped.surface.pga / iterated.surface.pga:.1f}")
        1.0
    """
    compiler.require("Nonlinear analysis")
    checks.instance("profile", profile, Profile)
    checks.instance("motion", motion, Motion)
    check_location("input_at", input_at)
    max_frequency = checks.between("max_frequency", max_frequency, 0.1, 10_000)
    checks.one_of("damping_model", damping_model, get_args(DampingModel))
    rock, outcrop_factor = profile.bedrock, 2 if input_at == "incident" else 1
    scheme = Scheme(
        grid=Grid.of(profile, max_frequency, outcrop_factor * motion.pgv),
        sample_dt=motion.dt,
        base_impedance=math.inf if input_at == "within" else rock.density * rock.vs,
        rule=check_rule(rule),
        damping_model=damping_model,
        band=FrequencyBand.around(1 / profile.period, max_frequency),
        frequencies=_matched_frequencies(profile, damping_model, rayleigh_frequencies),
    )
    run = Simulation(scheme, motion.accel * GRAVITY * outcrop_factor, max_frequency)
    surface, peak_strain, cell_strain = run.to_rest(progress or no_progress)
    first_cells = np.searchsorted(scheme.grid.layer, range(len(profile.layers)))
    surface = surface[: ringing_length(surface, motion.accel.size)] / GRAVITY
    result = NonlinearResult(
        method="nonlinear",
        profile=profile,
        motion=motion,
        input_at=input_at,
        surface=response_motion(surface, motion, "Surface"),
        peak_strain=checks.frozen(peak_strain),
        layer_max_strain=checks.frozen(np.maximum.reduceat(cell_strain, first_cells)),
        warnings=(*run.doubts, *departures(scheme.grid, rule, cell_strain)),
        rule=rule,
        damping_model=damping_model,
        max_frequency=max_frequency,
        node_depths=checks.frozen(scheme.grid.nodes),
        time_step=scheme.dt,
        cell_strain=checks.frozen(cell_strain),
        _run=run,
    )
    matched = scheme.frequencies if damping_model == "rayleigh" else None
    result = with_warnings(result, rayleigh_frequencies=matched)
    for message in result.warnings:
        warn(message)
    return result


def _matched_frequencies(
    profile: Profile, damping_model: DampingModel, given: tuple[float, float] | None
) -> tuple[float, float]:
    if given is None:
        return 1 / profile.period, 5 / profile.period
    if damping_model != "rayleigh":
        raise InputError('rayleigh_frequencies has no effect unless damping_model is "rayleigh".')
    pair = checks.series("rayleigh_frequencies", given)
    if pair.size != 2 or pair.min() <= 0:
        raise InputError(f"rayleigh_frequencies must be two frequencies above zero, not {given!r}.")
    return float(pair[0]), float(pair[1])
