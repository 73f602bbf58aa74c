"""The steps of the lesson "Build a solver", each checked against the library.

A slip is recognised by its result: the library is made to give what that slip would give.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import FunctionType
from typing import Any

import numpy as np

from siteviz import checks
from siteviz.checks import Array, ComplexArray
from siteviz.errors import collect_warnings
from siteviz.motion.record import Motion
from siteviz.motion.spectra import exact_step, oscillator_response, peak_responses, response_spectrum
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.solvers.equivalent_linear import equivalent_linear, iterate
from siteviz.solvers.linear import linear
from siteviz.solvers.waves import complex_velocity, transfer_function, waves
from siteviz.teaching.code import Function, check_code
from siteviz.teaching.feedback import Feedback, Plot
from siteviz.teaching.side_by_side import SideBySide
from siteviz.units import GRAVITY

# The trials use a burst of three sines, and three layers. It is still shaking at its end, so that a
# transform with no padding shows, and its largest peaks have one sign, so that a missing abs shows.
DT = 0.002
_TIME = DT * np.arange(2000)
ACCEL = (
    0.04
    * np.minimum(_TIME, 1)
    * (np.sin(7 * _TIME) - 1.2 * np.cos(14 * _TIME) + 0.6 * np.sin(21 * _TIME + 0.5))
)
SITE = Profile(
    [Layer(4, 150, 1600, soil="sand"), Layer(7, 190, 1750, soil="clay"), Layer(9, 320, 2050, soil="sand")],
    Bedrock(700, 2400),
)
# Under strong shaking these layers settle slowly and unevenly, so that a wrong rule for stopping shows.
UNEVEN = Profile(
    [
        Layer(6, vs, 1800, soil=soil)
        for vs, soil in ((120, "sand"), (200, "clay"), (140, "sand"), (300, "clay"), (400, "sand"))
    ],
    Bedrock(900, 2400),
)
PERIODS = np.array([0.2, 0.3, 0.45, 0.6])  # each peaks before the record ends
FREQUENCIES = np.linspace(0.5, 7, 66)
_DENSITY = np.append(SITE.density, SITE.bedrock.density)
_VS = np.append(SITE.vs, SITE.bedrock.vs)


def _complex_velocity(vs: Any, damping: Any) -> ComplexArray:
    return complex_velocity(vs, damping, "udaka-lysmer")


UNDAMPED = (SITE.thickness, _DENSITY, _complex_velocity(_VS, 0))
DAMPED = (SITE.thickness, _DENSITY, _complex_velocity(_VS, [0.08, 0.05, 0.03, 0.01]))
# Another count of layers, and below another time step and length, so that no number can be typed in.
LOSSY = (
    np.array([9.0, 14.0]),
    np.array([1700.0, 1900.0, 2300.0]),
    _complex_velocity([110, 240, 900], [0.25, 0.15, 0]),
)


def _profile(thickness: Array, density: Array, velocity: ComplexArray) -> Profile:
    """The site that the student's three arrays describe. The rock is last."""
    materials = list(zip(abs(velocity), density, velocity.imag / abs(velocity), strict=True))
    layers = [Layer(h, *material) for h, material in zip(thickness, materials[:-1], strict=True)]
    return Profile(layers, Bedrock(*materials[-1]))


def _sway(accel: Array, dt: float, period: float, damping: float) -> Array:
    return oscillator_response(Motion(accel, dt), period, damping)


def _spectrum(accel: Array, dt: float, periods: Array) -> Array:
    return response_spectrum(Motion(accel, dt), periods).psa


def _waves(frequencies: Array, *column: Any) -> tuple[ComplexArray, ComplexArray]:
    up, down = waves(frequencies, *column)
    return up / up[0], down / up[0]


def _waves_with(densities: Callable[[Array, ComplexArray], Any]) -> Function:
    """`_waves` with other densities, which change nothing but the impedance ratios."""
    return lambda f, h, density, velocity: _waves(f, h, densities(density, velocity), velocity)


def _transfer(frequencies: Any, *column: Any, input_at: Any = "outcrop") -> ComplexArray:
    return transfer_function(_profile(*column), frequencies, input_at=input_at)


def _surface(accel: Array, dt: float, *column: Any) -> Array:
    return linear(_profile(*column), Motion(accel, dt)).surface.accel[: accel.size]


def _filtered(accel: Array, dt: float, *column: Any, padding: int = 2, use: Function = np.asarray) -> Array:
    length = padding * accel.size
    gain = use(_transfer(np.fft.rfftfreq(length, dt), *column))
    return np.fft.irfft(gain * np.fft.rfft(accel, length), length)[: accel.size]


def _strains(accel: Array, dt: float, *column: Any, share: float = 0.5, use: Function = np.abs) -> Array:
    """The peak strain at `share` of the way down each layer."""
    site = _profile(*column)
    result = linear(site, Motion(accel, dt))
    depths = site.boundaries[:-1] + share * site.thickness
    return np.array([use(result.strain_at(depth)).max() for depth in depths])


def _softened(site: Profile, strain: Array, power: float = 0.5) -> ComplexArray:
    soils = [(layer.soil, each) for layer, each in zip(site.layers, strain, strict=True) if layer.soil]
    ratio, damping = np.transpose([(soil.modulus_ratio_at(at), soil.damping_at(at)) for soil, at in soils])
    rock = site.bedrock
    return _complex_velocity(np.append(site.vs * ratio**power, rock.vs), np.append(damping, rock.damping))


def _iterate(accel: Array, dt: float, site: Profile, strain_ratio: float, passes: int = 60) -> Array:
    motion = Motion(accel, dt)
    return equivalent_linear(
        site, motion, strain_ratio=strain_ratio, tolerance=1e-3, max_iterations=passes
    ).effective_strain


def _times(factor: float, function: Function) -> Function:
    return lambda *arguments: factor * function(*arguments)


@dataclass(frozen=True)
class Step:
    """The arguments of `check_code` for one step.

    Attributes:
        axes: The labels of a plot of its result.
        x: Given a trial's arguments, the positions along that plot. By default, layers counted from 1.
        needs: The earlier steps whose functions it calls.
    """

    reference: Function
    cases: list[tuple[Any, ...]]
    tolerance: float
    slips: Mapping[str, Function]
    axes: tuple[str, str]
    x: Function | None = None
    needs: tuple[str, ...] = ()


def _time(accel: Array, dt: float, *_: Any) -> Array:
    return np.arange(accel.size) * np.float64(dt)


STEPS = {
    "sway": Step(
        _sway,
        [(ACCEL, DT, 0.5, 0.05), (ACCEL, DT, 1.2, 0.1), (ACCEL[:1500], DT / 2, 0.3, 0.05)],
        0.03,  # the lesson's simple stepping is itself about 1% from the library's exact one
        {
            "The ground's acceleration is in g. Multiply it by 9.81 to get m/s².": _times(1 / GRAVITY, _sway),
            "Your mass moves the wrong way. When the ground speeds up to the right, the mass is left behind, "
            "so the ground's term has a minus sign.": _times(-1, _sway),
            "You have used the frequency 1/T for ω. The angular frequency is ω = 2π/T.": (
                lambda a, dt, period, damping: _sway(a, dt, 2 * np.pi * period, damping)
            ),
            "The period belongs under the line: ω = 2π/T, not 2πT.": (
                lambda a, dt, period, damping: _sway(a, dt, 1 / period, damping)
            ),
            "Your oscillator has half the damping that it should. The damper's term is 2ξωv.": (
                lambda a, dt, period, damping: _sway(a, dt, period, damping / 2)
            ),
            "You move the mass with the old velocity, which feeds it a little energy at every step. Update "
            "the velocity first.": (  # that acts as a damping of -ω·dt/2
                lambda a, dt, period, damping: _sway(a, dt, period, damping - np.pi * dt / period)
            ),
            "Your oscillator has no damping. Take 2ξωv from its acceleration.": (
                lambda a, dt, period, damping: _sway(a, dt, period, 0)
            ),
        },
        ("Time (s)", "Displacement (m)"),
        _time,
    ),
    "spectrum": Step(
        _spectrum,
        [(ACCEL, DT, PERIODS), (-ACCEL, DT / 2, PERIODS / 2)],
        0.02,
        {
            "Your spectrum is in m/s². Divide it by 9.81 to get g.": _times(GRAVITY, _spectrum),
            "That is the spectral displacement SD. Multiply it by ω² and divide by 9.81.": (
                lambda a, dt, periods: response_spectrum(Motion(a, dt), periods).sd
            ),
            "You have multiplied by ω, where SA needs ω².": (
                lambda a, dt, periods: _spectrum(a, dt, periods) * periods / (2 * np.pi)
            ),
            "The largest sway may be to the left. Take np.abs before you take the maximum.": (
                lambda a, dt, periods: (
                    oscillator_response(Motion(a, dt), periods).max(0) * (2 * np.pi / periods) ** 2 / GRAVITY
                )
            ),
        },
        ("Period (s)", "SA (g)"),
        lambda accel, dt, periods: periods,
        ("sway",),
    ),
    "complex_velocity": Step(
        _complex_velocity,
        [(200.0, 0.2), (np.array([90.0, 760.0]), np.array([0.05, 0.0]))],
        1e-6,
        {
            "The imaginary part has the wrong sign, so your waves would grow as they travel.": (
                lambda vs, damping: _complex_velocity(vs, -damping)
            ),
            "Your velocity is a real number. In Python the imaginary unit is written 1j.": (
                lambda vs, damping: vs * (np.sqrt(1 - damping**2) + damping)
            ),
            "That is a form that many books use, and it is close at low damping. To match the library, "
            "use the one above, with √(1 − ξ²).": lambda vs, damping: vs * np.sqrt(1 + 2j * damping),
            "That is close, but the real part is √(1 − ξ²) and not 1.": (
                lambda vs, damping: vs * (1 + 1j * damping)
            ),
        },
        ("Layer", "Vs* (m/s)"),
    ),
    "waves": Step(
        _waves,
        [(FREQUENCIES, *UNDAMPED), (FREQUENCIES, *DAMPED), (FREQUENCIES[::2], *LOSSY)],
        1e-6,
        {
            "You have used f where the wavenumber needs ω = 2πf.": (
                lambda f, *column: _waves(f / (2 * np.pi), *column)
            ),
            "Your impedance ratio is upside down. IR is the layer below over this one, and the stress "
            "term is divided by it.": _waves_with(lambda density, v: 1e11 / density / abs(v) ** 2),
            "An impedance is density times velocity, and you have left out the densities.": (
                _waves_with(lambda density, v: np.full(v.size, 2000))
            ),
            "The signs in your two exponentials are swapped. The upgoing wave takes exp(+ikh).": (
                lambda *arguments: _waves(*arguments)[::-1]
            ),
            "Your waves double at every boundary. Each needs its factor of one half.": (
                lambda *arguments: tuple(
                    wave * np.c_[2 ** np.arange(len(wave))] for wave in _waves(*arguments)
                )
            ),
        },
        ("Frequency (Hz)", "The wave that differs most"),
        lambda frequencies, *_: frequencies,
    ),
    "transfer": Step(
        _transfer,
        [(FREQUENCIES, *DAMPED), (FREQUENCIES[::2], *LOSSY)],
        1e-6,
        {
            "Your result is twice too large. Bare rock has a free surface too, so it moves by 2U.": (
                _times(2, _transfer)
            ),
            "Your result is half the right size. The surface moves by U + D, which is 2.": (
                _times(0.5, _transfer)
            ),
            "You have divided by U + D, the motion within the rock under the soil. Bare rock moves by 2U.": (
                lambda *arguments: _transfer(*arguments, input_at="within")
            ),
            "Your ratio is upside down: it should be the surface over the rock.": (
                lambda *arguments: 1 / _transfer(*arguments)
            ),
            "The size is right, but keep the complex number. Its angle holds the wave's delay.": (
                lambda *arguments: abs(_transfer(*arguments))
            ),
        },
        ("Frequency (Hz)", "Transfer function"),
        lambda frequencies, *_: frequencies,
        ("waves",),
    ),
    "surface_motion": Step(
        _surface,
        [(ACCEL, DT, *DAMPED), (np.tile(ACCEL, 3)[:4500], 1.5 * DT, *DAMPED), (ACCEL, DT, *LOSSY)],
        0.01,
        {
            "The ringing after the end of the record has wrapped around into its start. Make the "
            "transform longer than the record.": lambda *arguments: _filtered(*arguments, padding=1),
            "You have used only the size of the transfer function, so no wave is delayed. Leave out abs.": (
                lambda *arguments: _filtered(*arguments, use=np.abs)
            ),
            "Your frequencies are in cycles a sample. Give np.fft.rfftfreq the time step too.": (
                lambda accel, dt, *column: _filtered(accel, 1, *column)
            ),
        },
        ("Time (s)", "Acceleration (g)"),
        _time,
        ("transfer",),
    ),
    "peak_strains": Step(
        _strains,
        [(ACCEL, DT, *DAMPED), (-ACCEL, DT, *DAMPED), (ACCEL, DT, *LOSSY)],
        0.01,
        {
            "The record is in g. Multiply it by 9.81, so that the displacement is in m.": (
                _times(1 / GRAVITY, _strains)
            ),
            "Your strains are in percent. Keep them as fractions.": _times(100, _strains),
            "Your strains are twice too large. Divide by 2U of the rock, not by U.": _times(2, _strains),
            "That is the strain at the foot of each layer. Go down by half its thickness only.": (
                lambda *arguments: _strains(*arguments, share=1 - 1e-6)
            ),
            "That is the strain at the top of each layer. Go down by half its thickness first.": (
                lambda *arguments: _strains(*arguments, share=0)
            ),
            "The largest strain may be negative. Take np.abs before you take the maximum.": (
                lambda *arguments: _strains(*arguments, use=np.asarray)
            ),
        },
        ("Layer", "Peak strain"),
        needs=("waves",),
    ),
    "softened": Step(
        _softened,
        [(SITE, np.array([1e-3, 4e-4, 5e-5]))],
        1e-6,
        {
            "The curve gives G/Gmax, and a velocity goes with the square root of G.": (
                lambda site, strain: _softened(site, strain, power=1)
            ),
            "Your soil does not soften. Multiply its velocity by √(G/Gmax).": (
                lambda site, strain: _softened(site, strain, power=0)
            ),
            "The curves take strain as a fraction, not in percent.": (
                lambda site, strain: _softened(site, 100 * strain)
            ),
        },
        ("Layer, and last the rock", "Vs* (m/s)"),
        needs=("complex_velocity",),
    ),
    "iterate": Step(
        _iterate,
        [(ACCEL, DT, SITE, 0.65), (0.5 * ACCEL, DT, SITE, 0.4), (3 * ACCEL, 2 * DT, UNEVEN, 0.65)],
        0.03,  # the student stops at a change of 1%, a little short of where the strains would settle
        {
            "You soften the soil by its peak strain. Multiply the peak by the strain ratio first.": (
                lambda a, dt, site, ratio: _iterate(a, dt, site, 1)
            ),
            "That is the result of the first pass alone. Each pass must start from the last one's strain, "
            "and the change must be a share of the strain, taken without its sign.": (
                lambda a, dt, site, ratio: _iterate(a, dt, site, ratio, passes=1)
            ),
            "You have typed in 0.65. Use the argument strain_ratio, since Oakland needs another value.": (
                lambda a, dt, site, ratio: _iterate(a, dt, site, 0.65)
            ),
        },
        ("Layer", "Effective strain"),
        needs=("peak_strains", "softened"),
    ),
}


def check(function: Callable[..., Any]) -> Feedback:
    """Check the student's function for one step, which is known by the function's name."""
    name = getattr(function, "__name__", "")
    if name not in STEPS:
        return Feedback("wrong", f"Give the check one of your functions by its name: {', '.join(STEPS)}.")
    return _check(name, {**getattr(function, "__globals__", {}), name: function})


def _check(name: str, variables: Mapping[str, Any]) -> Feedback:
    if name not in variables:
        return Feedback("waiting", f"Run the cell that defines {name}.")
    step = STEPS[name]
    feedback = check_code(
        variables[name], step.reference, step.cases, slips=step.slips, tolerance=step.tolerance
    )
    if feedback.state == "wrong":  # the fault may lie in a function that this one calls
        for need in step.needs:
            if not _check(need, variables):
                return Feedback("waiting", f"{name} uses {need}, so first make {_step(need)} pass.")
    is_unexplained = feedback or (feedback.plot and feedback.reply not in step.slips)
    if name == "iterate" and is_unexplained and (early := _stops_early(variables[name])) is not None:
        feedback = early
    if plot := feedback.plot:
        x = step.x(*plot.arguments) if step.x else 1 + np.arange(plot.right.size)
        feedback = replace(feedback, plot=replace(plot, x_label=step.axes[0], y_label=step.axes[1], x=x))
    return Feedback("right", f"Your {name} agrees with the library.") if feedback else feedback


def _stops_early(loop: Any) -> Feedback | None:
    """The reply to a loop that ends while a layer is still changing. Its result alone may be near enough."""
    peaks: list[Array] = []

    def watched(*arguments: Any, **more: Any) -> Any:
        peaks.append(np.array(loop.__globals__["peak_strains"](*arguments, **more)))
        return peaks[-1].copy()

    case = STEPS["iterate"].cases[-1]
    try:
        with collect_warnings(), np.errstate(all="ignore"):
            variables = {**loop.__globals__, "peak_strains": watched}
            yours = FunctionType(loop.__code__, variables, argdefs=loop.__defaults__)(*case)
            change = np.abs(peaks[-1] - peaks[-2]) / peaks[-1]
            right = _iterate(*case)
    except Exception:  # it is written some other way, and is judged by its results
        return None
    if not change.max() > 0.011:
        return None
    reply = (
        f"Your loop stopped after {len(peaks)} passes, while the strain of layer {change.argmax() + 1} was "
        f"still changing by {change.max():.1%}. Take each layer's change as a share of its own strain and "
        "without its sign, and then the largest of those."
    )
    plot = Plot(np.asarray(yours), right, case) if np.shape(yours) == right.shape else None
    return Feedback("wrong", reply, plot)


def _step(name: str) -> str:
    return f"step {list(STEPS).index(name) + 1}"


def progress(variables: Mapping[str, Any]) -> Feedback:
    """Whether every step passes, given the notebook's `globals()`."""
    left = [f"{_step(name)} ({name})" for name in STEPS if not _check(name, variables)]
    if left:
        return Feedback("waiting", f"Your Oakland is drawn here once these pass: {', '.join(left)}.")
    return Feedback("right", "Every step agrees with the library.")


def beside(yours: Callable[..., Any]) -> SideBySide:
    """The student's `waves`, `spectrum` or `iterate`, beside the functions that define it in the library."""
    ours: dict[str, tuple[Function, ...]] = {
        "waves": (waves,),
        "spectrum": (exact_step, peak_responses),
        "iterate": (iterate,),
    }
    name = checks.one_of("The function", getattr(yours, "__name__", ""), ours)
    return SideBySide(yours, ours[name])
