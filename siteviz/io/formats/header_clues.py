"""What the header and the numbers of a file in no known format show about it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from siteviz.checks import Array
from siteviz.errors import InputError, warn
from siteviz.io import headings
from siteviz.io.formats.raw_record import NUMBER, miscounted, not_acceleration

_STEP = re.compile(
    r"(?:\b(?:dt|δt|delta[ _]?t?|time[ _]?step|(?:time|sampl\w+)[ _]?(?:interval|increment|period))"
    rf"(?:_(m?s))? *[(\[]?(m?s|sec)?[)\]]?[ :=]+({NUMBER}) *(ms|milli)?)(?! */)"
)
_RATE = re.compile(
    r"\b(?:sampl\w+[ _]?(?:rate|freq\w*|/sec\w*|per sec\w*)(?:_hz)?|fs|sps) *(?:[(\[](?:hz|sps)[)\]])?[ :=]+"
    rf"({NUMBER}) *+(?!khz|m?s\b|m?sec)|(?<![\d.])({NUMBER}) (?:sps|samples ?(?:/|per) ?s)"
)
_COUNT = re.compile(
    r"(?:\bnpts|\bn *=|(?:no\.?|number) of (?:data )?(?:points|samples|values))[ :=]*(\d{1,12})\b"
    r"|^timeseries \S+ +(\d{1,12}) samples",
    re.MULTILINE,
)
_KIND = re.compile(
    r"(?:^\W*|\b(?:type|quantity|data|of|ground)\W+)(velocity|displacement|stress|strain)\b(?!\W*(?:\d|drop|model))"
    r"|(?<!wave )(velocity|displacement|stress|strain)(?= (?:time|rec|hist|series|data|values|in |[(\[])| *$)"
    r"|\btype\W+(vl|dp|vel|disp?)\b"
)
_COMPONENT = re.compile(
    r"\b(?:comp(?:onent)?|channel|orientation|direction)\b *[:= ] *([\w-]+)|^timeseries \S*_(\w{3})_"
    r"|\b(vertical)\b(?! (?:array|eff|stress))",
    re.MULTILINE,
)
# The rest of such a line speaks of a peak, or of the record from which this one was made, in their own units.
_ABOUT_OTHER_VALUES = re.compile(r"peak|max|\bpg[avd]\b|\brms\b|\binit|\bfrom (?:\w+ )?acceleration")


@dataclass(frozen=True)
class Notes:
    """What the lines above the samples say about them. None, or "", where they are silent."""

    dt: float | None
    count: int | None
    units: str | None
    likely_units: str | None
    quantity: str | None
    component: str
    borehole: bool
    factor: float | None

    @classmethod
    def read(cls, lines: Sequence[str]) -> "Notes":
        """Pick out phrases such as `dt = 0.01`, `NPTS: 2000`, `units: cm/s2` and `component: UP`."""
        lines = [re.sub(r"[\";\t]|(?<!\d),|,(?!\d)", "  ", line[:500]).lower() for line in lines[:300]]
        text = re.sub(r"(?<=\d),(?=\d)", ".", "\n".join(lines))
        count = _COUNT.search(text)
        factor = re.search(rf"\b(?:scal\w+[ _]factor|multiplier|gain|calib\w*)[ :=]+({NUMBER})", text)
        component = _COMPONENT.search(text)
        lines = [_ABOUT_OTHER_VALUES.split(line)[0] for line in text.split("\n")]
        lines = [re.sub(r"^timeseries .* (\S+) *$", r"units: \1", line) for line in lines]  # ObsPy's SLIST
        on_units = [found[0] for line in lines if (found := re.search(r"units?(?:\b|_).*", line))]
        on_samples = [
            line for line in lines if re.search(r"\b(acc|data|values)", line) or len(line.split()) <= 2
        ]
        units = _only([*map(headings.stated_unit, on_units)])
        likely = _only([headings.stated_unit(line) or _compound_unit(line) for line in on_samples])
        is_logarithms = re.match(r"\W*(?:log(?:10)?|ln)\W*(?:pg[av]|ps[av]|s[adv])\b", text)
        return cls(
            dt=_stated_step(text),
            count=int(count[1] or count[2]) if count else None,
            units=units,
            likely_units=likely,
            quantity="logarithms of peaks" if is_logarithms else _quantity(lines, bool(units or likely)),
            component=component[component.lastindex or 0].upper() if component else "",
            borehole=any(map(headings.is_borehole, lines)),
            factor=float(factor[1]) if factor else None,
        )

    def require_acceleration(self, name: str) -> None:
        """Refuse a velocity, a displacement, a stress or a strain."""
        if self.quantity:
            raise InputError(f"{name}: the header says that it {not_acceleration(self.quantity)}")

    def warn_of_factor(self, name: str) -> None:
        """Warn of a scale factor, since nothing says whether the samples have been multiplied by it."""
        if self.factor not in (None, 1):
            warn(f"{name} gives a scale factor of {self.factor:g}, which was not applied. Check the peak.")


def _stated_step(text: str) -> float | None:
    """The time step in s, from a step or a sampling rate."""
    if step := _STEP.search(text):
        return float(step[3]) / (1000 if step[4] or "ms" in (step[1], step[2]) else 1)
    rate = float(found[1] or found[2]) if (found := _RATE.search(text)) else 0
    return 1 / rate if rate > 0 else None


def _quantity(lines: list[str], has_units: bool) -> str | None:
    """What a header says that the samples are, if not acceleration. `has_units` means those of one."""
    kinds = [found for line in lines if (found := _KIND.search(line))]
    titled = re.search(r"(velocity|displacement|stress|strain) time (?:series|history)", lines[0])
    if titled and "acc" not in lines[0]:  # whatever a project's name below may say
        return titled[1]
    if has_units or re.search(r"acceleration|(?<!\.)\bacce?l?\b", "\n".join(lines)):
        hints = [found[3] for found in kinds if found[3]]  # only a stated type outweighs these
    else:
        hints = [found[found.lastindex or 0] for found in kinds]
        hints += [found[1] for line in lines if (found := re.search(r"units?\W+(\S+) *$", line))]
        hints += re.findall(r"[(\[]([cm]?m/s(?:ec)?)[)\]](?!\W*\d)", "\n".join(lines[-2:]))
        hints += re.findall(r"^\W*time\b.*?\b(vel|velocity|disp|displacement)\b", lines[-1])
    return headings.other_quantity({"vl": "vel", "dp": "dis"}.get(hints[0], hints[0])) if hints else None


def _only(values: list[str | None]) -> str | None:
    """The value on which all that are given agree."""
    given = set(filter(None, values))
    return given.pop() if len(given) == 1 else None


def _compound_unit(line: str) -> str | None:
    """A unit such as cm/s2 in running text, unless it belongs to a number. A lone g could be anything."""
    unit = None if re.search(r"\d *[a-z]+/s|\d *gal", line) else headings.implied_unit(line)
    return unit if unit != "g" or re.search(r"\bacc\w*[ :=]+g *$", line) else None


def count_and_step(rows: Sequence[Sequence[float]], total: int = 0) -> tuple[int, int | None, float | None]:
    """The bare count and step with which DEEPSOIL, eqsig and many scripts open a file, if they are there.

    Args:
        rows: The first rows of numbers.
        total: How many rows of numbers there are in all, if each is one sample.

    Returns:
        How many rows they take up, the count and the step.
    """
    for used in (1, 2):
        opening, below = [value for row in rows[:used] for value in row], rows[used : used + 10]
        if len(opening) > 2 or len(below) < 2 or not all(below):
            break
        count, step = max(opening), min(opening) if len(opening) == 2 else None
        if not count.is_integer() or not (count >= 10 if step is None else count >= 2 and 0 < step < 1):
            continue
        if count == total - used and (count >= 10 or len(below[0]) == 2):
            return used, int(count), step
        if step is None and len(below[0]) == 1 and 0 < below[0][0] < 1:
            continue  # the step is on the next line
        # A wrong count must not pass for a sample. It towers over what follows, or has a round step.
        firsts = [abs(row[0]) for row in below]
        has_round_step = step is not None and count >= 20 and round(1 / step, 6) % 5 == 0
        stands_out = count > 5 * max(firsts) or (has_round_step and not count < firsts[0] < count + 1)
        if (stands_out and not all(value.is_integer() for value in firsts)) or len(below[-1]) > 2:
            return used, int(count), step
    return 0, None, None


def count_fault(samples: Array, promised: int | None, spare: int) -> str | None:
    """What is wrong if samples are missing, or more than `spare` follow the last and are not zeros."""
    if promised is None or (samples.size >= promised and not samples[promised + spare :].any()):
        return None
    return miscounted(samples.size, promised)


def hidden_count(samples: Array) -> int | None:
    """The place of an opening value that counts those below it, and so belongs to a header."""
    for at, value in enumerate(samples[:5]):
        if value >= 20 and value.is_integer() and 0 <= samples.size - value <= 5 and (samples[5:] % 1).any():
            return at
    return None


def rises(values: Array) -> bool:
    """Whether values behave as time does, allowing for the faults that `time_step` reports."""
    return values.size > 1 and bool(np.mean(np.diff(values) > 0) >= (0.9 if values.size > 30 else 0.6))


def is_clock(values: Array) -> bool:
    """Whether values rise by steps so even that they can only be times or a counter."""
    steps = np.diff(values)
    return steps.size > 2 and bool(np.mean(np.abs(steps - np.median(steps)) < 0.3 * np.median(steps)) > 0.9)


def direction(block: Array) -> Literal["across", "down"] | None:
    """Whether samples follow one another across the rows of a block or down its columns, if that is plain.

    Successive samples of an accelerogram differ much less than unrelated ones do. Read across, that must
    hold at every place in a row, and also from the end of one row to the start of the next.
    """
    if len(block) < 4 or not 0 < (unrelated := np.sqrt(2 * block.var(axis=0).mean())) < np.inf:
        return None
    jumps = np.diff(block.ravel())[: (len(block) - 1) * block.shape[1]].reshape(-1, block.shape[1])
    across = np.sqrt(np.mean(jumps**2, axis=0)).max() / unrelated
    down = np.sqrt(np.mean(np.diff(block, axis=0) ** 2)) / unrelated
    if across < 0.8 and down > 1.25 * across:
        return "across"
    return "down" if down < 0.7 and across > 0.9 else None


def require_oscillation(name: str, samples: Array) -> None:
    """Refuse values that are all positive and wander, as a spectrum's do. An offset stays level instead."""
    if samples.size >= 10 and samples[0] >= 0 and samples[1:].min() > 0:
        levels = [part.mean() for part in np.array_split(samples, 5)]
        if max(levels) > 1.3 * min(levels):
            raise InputError(
                f"{name} has no negative value, so it seems to hold a spectrum or an envelope, not a time "
                "history. If it is one, put it beside a column of times headed 'time (s)'."
            )


def time_step(times: Array, error: Callable[[int, str], InputError]) -> float:
    """The step of evenly spaced times, allowing for the rounding with which they were printed.

    `error` makes the refusal for the sample at an index.
    """
    elapsed, steps = times - times[0], np.diff(times)
    dt = float(elapsed[-1]) / steps.size
    places = next((each for each in range(9) if np.allclose(times, times.round(each), 0, 1e-10)), 9)
    rounding = 10.0**-places if 10.0**-places < 0.45 * dt else 0
    tolerance = min(0.01 * dt + rounding + 1e-5 * elapsed[-1], 0.45 * dt)
    drift = np.abs(elapsed - dt * np.arange(times.size))
    if not (0 < dt < np.inf and drift.max() <= tolerance):
        usual = float(np.median(steps))
        odd = np.flatnonzero((np.abs(steps - usual) > max(tolerance, 0)) | (steps <= 0))
        at = int(odd[0]) + 1 if odd.size else max(int(np.argmax(drift)), 1)
        raise error(
            at,
            f"the time step is uneven: the time goes from {times[at - 1]:.10g} to {times[at]:.10g}, where "
            f"the usual step is {usual:.6g}. Mend the row, or resample the record at an even step.",
        )
    # Prefer the round step or sampling rate that the times were printed from: 0.005, not 0.004999999.
    slack = max(float(drift.max()) * 2, 1e-9 * dt) / steps.size
    for digits in range(1, 12):
        for candidate in (float(f"{dt:.{digits}g}"), 1 / float(f"{1 / dt:.{digits}g}")):
            if abs(candidate - dt) <= slack:
                return candidate
    return dt
