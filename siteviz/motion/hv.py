"""The horizontal-to-vertical spectral ratio of ambient vibration, H/V.

The numbered steps are those of section 2.4 of the report on amplification at strong-motion stations.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from siteviz import checks, fft, upward
from siteviz.checks import Array
from siteviz.display import Displayed
from siteviz.errors import InputError, keeps_warnings, warn
from siteviz.motion.hv_noise import COMPONENTS, Noise
from siteviz.motion.hv_rejection import Mask, agreeing_windows, steady_windows
from siteviz.motion.smoothing import konno_ohmachi

if TYPE_CHECKING:
    from pandas import DataFrame

Horizontal = Literal["vector sum", "root mean square", "geometric mean"]
Smoothed = Literal["ratio", "spectra"]
MIN_CYCLES = 10  # a window should hold this many cycles of the peak's frequency (SESAME 2004)
MIN_TOTAL_CYCLES = 200  # and all the windows together this many

# SESAME (2004): for f0 below each frequency in Hz, the largest scatter of a clear peak's frequency (as a
# share of f0) and of its height (as a factor).
SCATTER_LIMITS = ((0.2, 0.25, 3.0), (0.5, 0.2, 2.5), (1, 0.15, 2.0), (2, 0.1, 1.78), (np.inf, 0.05, 1.58))


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The choices in an H/V analysis. The defaults are the report's, but for its 900 s of warm-up.

    Attributes:
        warm_up: Time to discard from the start, in s (step 1).
        wavelet: A discrete wavelet that PyWavelets knows; "dmey" is Meyer's (step 2).
        wavelet_level: Depth of the decomposition. Level n removes what lies below the sampling rate over
            2^(n+1). 0 skips the step.
        high_pass: Corner of a fourth-order Butterworth filter, run both ways, in Hz. 0 skips it (step 3).
        window: Length of each window in s (step 4).
        taper: Share of a window under the Tukey taper's two cosine ends (step 5).
        horizontal: How the two horizontal spectra combine (step 7).
        bandwidth: Konno and Ohmachi's b (step 8).
        smooth: Smooth the "ratio", as the report does, or the two "spectra" before dividing.
    """

    warm_up: float = 0.0
    wavelet: str = "dmey"
    wavelet_level: int = 8
    high_pass: float = 0.3
    window: float = 120.0
    taper: float = 0.05
    horizontal: Horizontal = "vector sum"
    bandwidth: float = 40.0
    smooth: Smoothed = "ratio"

    def __post_init__(self) -> None:
        checks.between("warm_up", self.warm_up, 0)
        checks.whole_number("wavelet_level", self.wavelet_level, 0, 20)
        checks.between("high_pass", self.high_pass, 0)
        checks.positive("window", self.window)
        checks.between("taper", self.taper, 0, 1)
        checks.one_of("horizontal", self.horizontal, get_args(Horizontal))
        checks.between("bandwidth", self.bandwidth, 1)
        checks.one_of("smooth", self.smooth, get_args(Smoothed))


DEFAULTS = Settings()
REPORT = Settings(warm_up=900)
GEOPSY = Settings(
    wavelet_level=0, high_pass=0, window=60, taper=0.1, horizontal="root mean square", smooth="spectra"
)


@dataclass(frozen=True, eq=False)
class HVRatio(Displayed):
    """H/V in each window of a recording, and its statistics.

    Attributes:
        frequencies: In Hz.
        windows: Smoothed H/V, with a row for each window that was kept and a column a frequency.
        settings: How it was worked out.
        vertical: The vertical component after steps 1 to 3.
        rejected: The H/V of each rejected window, by its number. The first after the warm-up is 0.
        name: That of the recording.
        synthetic: True if the noise was simulated.
        warnings: The warnings that the analysis issued.
    """

    frequencies: Array
    windows: Array
    settings: Settings
    vertical: Array
    rejected: Mapping[int, Array] = field(default_factory=dict)
    name: str = ""
    synthetic: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def mean(self) -> Array:
        """The geometric mean over the windows (step 9)."""
        return np.asarray(10 ** np.log10(self.windows).mean(axis=0))

    @property
    def sigma(self) -> Array:
        """σ, the standard deviation of log10 H/V over the windows. It is 0 for one window."""
        return np.asarray(np.log10(self.windows).std(axis=0, ddof=min(1, len(self.windows) - 1)))

    @property
    def upper(self) -> Array:
        """The mean times 10^σ (step 10)."""
        return self.mean * 10**self.sigma

    @property
    def lower(self) -> Array:
        """The mean divided by 10^σ."""
        return self.mean / 10**self.sigma

    @property
    def f0(self) -> float:
        """Where the mean is highest, in Hz. It is a site's frequency only if there is a `clear_peak`."""
        return float(self.frequencies[self.mean.argmax()])

    @property
    def peak(self) -> float:
        """The highest value of the mean."""
        return float(self.mean.max())

    @property
    def criteria(self) -> dict[str, bool]:
        """SESAME's (2004) six tests of a clear peak, and whether each is met."""
        frequencies, f0, repeated = self.frequencies, self.f0, len(self.windows) > 1
        troughs = frequencies[self.mean < self.peak / 2]
        height = self.peak / (np.sqrt(2) if self.settings.horizontal == "vector sum" else 1)
        envelope_peaks = frequencies[[self.lower.argmax(), self.upper.argmax()]]
        window_peaks = frequencies[self.windows.argmax(axis=1)]
        spread, factor = next(limits for below, *limits in SCATTER_LIMITS if f0 < below)
        met = {
            "falls to half within two octaves below": np.any((troughs >= f0 / 4) & (troughs < f0)),
            "falls to half within two octaves above": np.any((troughs > f0) & (troughs <= 4 * f0)),
            "exceeds 2 for one horizontal": height > 2,
            "envelopes peak within 5% of f0": repeated and np.all(np.abs(envelope_peaks / f0 - 1) <= 0.05),
            "windows agree on f0": repeated and window_peaks.std(ddof=1) < spread * f0,
            "windows agree on the height": repeated and 10 ** self.sigma[self.mean.argmax()] < factor,
        }
        return {test: bool(passed) for test, passed in met.items()}

    @property
    def clear_peak(self) -> bool:
        """Whether at least five of the six `criteria` are met."""
        return sum(self.criteria.values()) >= 5

    @property
    def reliability(self) -> dict[str, bool]:
        """SESAME's (2004) three tests of a reliable curve, and whether each is met."""
        f0, count = self.f0, len(self.windows)
        cycles = f0 * self.settings.window
        near = (self.frequencies > f0 / 2) & (self.frequencies < 2 * f0)
        scatter = 10 ** self.sigma[near].max()
        return {
            f"over {MIN_CYCLES} cycles in a window": cycles > MIN_CYCLES,
            f"over {MIN_TOTAL_CYCLES} cycles in all": count * cycles > MIN_TOTAL_CYCLES,
            "little scatter around the peak": count > 1 and bool(scatter < (2 if f0 > 0.5 else 3)),
        }

    @property
    def reliable(self) -> bool:
        """Whether all three tests of `reliability` are met. A reliable curve need not have a clear peak."""
        return all(self.reliability.values())

    def __repr__(self) -> str:
        found = f"peak {self.peak:.3g} at {self.f0:.3g} Hz" if self.clear_peak else "no clear peak"
        rejected = f", {len(self.rejected)} more rejected" * bool(self.rejected)
        remarks = ", not reliable" * (not self.reliable) + ", synthetic noise" * self.synthetic
        return self._with_warnings(f"HVRatio({len(self.windows)} windows{rejected}, {found}{remarks})")

    def key_numbers(self) -> dict[str, str]:
        """The peak, the windows and SESAME's two verdicts, as text."""
        return {
            "Highest H/V": f"{self.peak:.1f} at {self.f0:.2f} Hz",
            "Windows kept": f"{len(self.windows)} of {len(self.windows) + len(self.rejected)}",
            "Reliable": f"{'yes' if self.reliable else 'no'} ({sum(self.reliability.values())} of 3 tests)",
            "Clear peak": f"{'yes' if self.clear_peak else 'no'} ({sum(self.criteria.values())} of 6 tests)",
        }

    def plot(self, view: str | None = None, *, ax: Any = None, **options: Any) -> Any:
        """Draw H/V against frequency. Its one view, "ratio", has the windows, their mean and its scatter.

        It gives a `Chart`, or draws on the Matplotlib axes `ax` and returns them. See `siteviz.plot`.
        """
        return upward.plot(self, view, ax, options)

    def to_frame(self) -> DataFrame:
        """A pandas DataFrame with a row a frequency: the mean H/V, and one σ below and above it."""
        columns = {
            "Frequency (Hz)": self.frequencies,
            "Mean H/V (ratio)": self.mean,
            "Lower H/V (ratio)": self.lower,
            "Upper H/V (ratio)": self.upper,
        }
        return self._frame(columns, self)


@keeps_warnings
def hv_ratio(
    noise: Noise,
    settings: Settings = DEFAULTS,
    frequencies: ArrayLike | None = None,
    *,
    sta_lta: float | None = None,
    peak_deviations: float | None = None,
) -> HVRatio:
    """H/V of a microtremor recording. On soft soil over rock it peaks near the site's fundamental frequency.

    Args:
        noise: The recording, as `read_noise` gives it.
        settings: The choices; `REPORT` and `GEOPSY` are ready-made sets.
        frequencies: Where to give the ratio, in Hz. By default, 400 from 0.3 to 30 Hz, or to 80% of the
            Nyquist frequency if that is lower.
        sta_lta: Reject a window if any second of it is more than this many times as strong as its first
            30 s, or under a fifth as strong. 2.5 is usual. By default, as in the report, all are kept.
        peak_deviations: Then reject windows whose peak lies more than this many standard deviations from
            the others' in ln(frequency), and repeat (Cox et al. 2020). 2 is usual.

    Returns:
        An `HVRatio`, with the `mean` ratio at its `frequencies`, and the peak's frequency `f0`. Both are in
        Hz.

    Example:
        Synthetic noise from a layer that resonates at Vs/4H = 2 Hz:

        >>> import siteviz as sv
        >>> from siteviz.studies.stations.microtremor import synthetic_noise
        >>> profile = sv.Profile([sv.Layer(25, 200, 1800)], sv.Bedrock(1500, 2300))
        >>> ratio = sv.hv_ratio(synthetic_noise(profile))  # or sv.read_noise("site.mseed")
        >>> print(f"{ratio.f0:.0f} Hz", ratio.clear_peak)
        2 Hz True
    """
    from scipy.signal.windows import tukey

    for name, limit in {"sta_lta": sta_lta, "peak_deviations": peak_deviations}.items():
        if limit is not None:
            checks.between(name, limit, 1)
    channels = cleaned(noise, settings)  # steps 1 to 3
    centres = _centres(frequencies, noise.dt)
    length = round(settings.window / noise.dt)
    count = channels.shape[1] // max(length, 1)
    if length < 16 or count == 0:
        raise InputError(
            f"A window of {settings.window:g} s does not fit: it must hold at least 16 samples, and "
            f"{channels.shape[1] * noise.dt:g} s of the recording remain after the warm-up."
        )
    live = _live_windows(noise, settings, count, length)
    windows = channels[:, : count * length].reshape(3, count, length)[:, live]  # 4
    windows -= windows.mean(axis=2, keepdims=True)
    kept = np.ones(live.sum(), dtype=bool) if sta_lta is None else steady_windows(windows, noise.dt, sta_lta)
    if not kept.any():
        raise InputError(
            f"An STA/LTA limit of {sta_lta:g} rejects all {kept.size} windows. Raise it, or shorten them."
        )
    windows *= tukey(length, settings.taper)  # 5
    east, north, vertical = np.maximum(np.abs(fft.rfft(windows))[..., 1:], 1e-100)  # 6
    if settings.horizontal == "geometric mean":  # 7
        horizontal = np.sqrt(east * north)
    else:
        horizontal = np.hypot(east, north) / (1 if settings.horizontal == "vector sum" else np.sqrt(2))

    fourier = fft.rfftfreq(length, noise.dt)[1:]
    if settings.smooth == "ratio":  # 8
        ratios = konno_ohmachi(fourier, horizontal / vertical, centres, settings.bandwidth)
    else:
        smoothed = konno_ohmachi(fourier, np.array([horizontal, vertical]), centres, settings.bandwidth)
        ratios = smoothed[0] / smoothed[1]
    if peak_deviations is not None:
        kept[kept.copy()] = agreeing_windows(centres, ratios[kept], peak_deviations)
    rejected = dict(zip(np.flatnonzero(live)[~kept].tolist(), checks.frozen(ratios[~kept]), strict=True))
    kept_ratios, vertical = checks.frozen(ratios[kept]), checks.frozen(channels[2])
    result = HVRatio(centres, kept_ratios, settings, vertical, rejected, noise.name, noise.synthetic)
    _warn_of_doubts(result, noise.dt)
    return result


def cleaned(noise: Noise, settings: Settings = DEFAULTS) -> Array:
    """Steps 1 to 3: east, north and vertical as rows, less their warm-up and their slow drift."""
    from scipy.signal import butter, sosfiltfilt

    checks.instance("settings", settings, Settings)
    channels = _warmed_up(checks.instance("noise", noise, Noise), settings)
    if channels.shape[1] < 32:
        raise InputError(
            f"The recording lasts {noise.duration:g} s, which leaves too little after a warm-up of "
            f"{settings.warm_up:g} s."
        )
    channels -= channels.mean(axis=1, keepdims=True)
    if settings.wavelet_level:
        channels = _without_approximation(channels, settings.wavelet, settings.wavelet_level)
    if settings.high_pass:
        checks.between("high_pass (Hz)", settings.high_pass, 1e-6 / noise.dt, 0.4 / noise.dt)
        channels = sosfiltfilt(butter(4, settings.high_pass, "high", fs=1 / noise.dt, output="sos"), channels)
    return channels


def _warmed_up(noise: Noise, settings: Settings) -> Array:
    start = round(min(settings.warm_up, noise.duration) / noise.dt)
    return np.array([noise.east[start:], noise.north[start:], noise.vertical[start:]])


def _without_approximation(channels: Array, wavelet: str, level: int) -> Array:
    """Decompose `level` times, and rebuild from the details alone."""
    import pywt

    checks.one_of("wavelet", wavelet, pywt.wavelist(kind="discrete"))
    if level == 0:
        return np.zeros_like(channels)
    approximation, detail = pywt.dwt(channels, wavelet)
    rebuilt = pywt.idwt(_without_approximation(approximation, wavelet, level - 1), detail, wavelet)
    return np.asarray(rebuilt[:, : channels.shape[1]])


def _centres(frequencies: ArrayLike | None, dt: float) -> Array:
    nyquist = 0.5 / dt
    if frequencies is None:
        if nyquist < 1:
            raise InputError(f"At {1 / dt:g} samples a second the recording is too coarse for H/V.")
        return checks.frozen(np.geomspace(0.3, min(30, 0.8 * nyquist), 400))
    centres = checks.rising("frequencies", frequencies)
    if centres[-1] > nyquist:
        raise InputError(f"The recording holds nothing above {nyquist:g} Hz, so not {centres[-1]:g} Hz.")
    return centres


def _live_windows(noise: Noise, settings: Settings, count: int, length: int) -> Mask:
    """The windows in which every raw channel moves. A dead channel would give a ratio of 0 or infinity."""
    raw = _warmed_up(noise, settings)[:, : count * length].reshape(3, count, length)
    dead = np.ptp(raw, axis=2) == 0
    live = ~dead.any(axis=0)
    component = COMPONENTS[dead.sum(axis=1).argmax()]
    if not live.any():
        raise InputError(f"The {component} component is flat, so there is no ratio to take.")
    if not live.all():
        warn(f"Left out {np.sum(~live)} of {live.size} windows, where the {component} component is flat.")
    return np.asarray(live)


def _warn_of_doubts(result: HVRatio, dt: float) -> None:
    settings = result.settings
    if len(result.windows) == 1:
        cause = "Rejection left" if result.rejected else "The recording holds"
        warn(f"{cause} only one window, so the scatter is unknown. Try a shorter window.")
    if result.f0 * settings.window < MIN_CYCLES:
        warn(
            f"A window of {settings.window:g} s holds fewer than {MIN_CYCLES} cycles at {result.f0:.2g} Hz, "
            "where H/V is highest. Try a longer window."
        )
    cutoff = 1 / (dt * 2 ** (settings.wavelet_level + 1))
    if settings.wavelet_level and cutoff > 2 * result.frequencies[0]:
        warn(
            f"Wavelet level {settings.wavelet_level} removes the signal below {cutoff:.2g} Hz, so H/V means "
            "little there. Try a higher level."
        )
