"""An expected number beside the one that siteviz computes, and what kind of evidence the pair is."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from siteviz import checks
from siteviz.table import Table

Status = Literal["agrees", "known difference", "MISS"]
Basis = Literal["printed", "derived", "median", "outside", "recovered", "own"]
# For each basis: its heading in the totals, and its note under a table.
BASES: dict[Basis, tuple[str, str]] = {
    "printed": ("Printed in the five documents", "the document prints this number."),
    "derived": (
        "Worked out from printed numbers",
        "the document does not print this number; we worked it out from its tables or formulas.",
    ),
    "median": (
        "Medians against a printed band",
        "the document prints only the band. That the median should be 1 is our own, weaker, test.",
    ),
    "outside": ("Outside references", "the number is from a recording, a program or another study."),
    "recovered": (
        "Rules recovered from the same numbers",
        "our rule was worked out from these same numbers, so agreement does not confirm it independently.",
    ),
    "own": (
        "Checks of siteviz's stored results",
        "the number is our own stored result, so agreement shows only that today's code still gives it.",
    ),
}
STORED = "Stored: read from the shipped result of a long run, so it does not test the code on this computer."


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """One published-against-computed row.

    Attributes:
        quantity: What is compared, with its unit.
        source: Where the published value stands, such as "Yokel (1993), section 4.2.1".
        published: The value in the document.
        computed: Our value, in the same unit.
        tolerance: The difference that counts as agreement, as a fraction of the published value.
        absolute: Read `tolerance` and `explained_up_to` in the quantity's own unit instead.
        basis: What `published` is: a number "printed" in one of the five documents, or one of the other
            `BASES`.
        stored: Whether `computed` was read from a shipped table, and not calculated just now.
        stand_in: Whether a stand-in motion or profile went into our value.
        explanation: Why a difference beyond the tolerance is expected.
        explained_up_to: The largest difference that the explanation covers. Past it the row is a miss.
    """

    quantity: str
    source: str
    published: float
    computed: float
    tolerance: float
    absolute: bool = False
    basis: Basis = "printed"
    stored: bool = False
    stand_in: bool = False
    explanation: str = ""
    explained_up_to: float = 0.0

    def __post_init__(self) -> None:
        checks.one_of("The basis", self.basis, BASES)

    @property
    def difference(self) -> float:
        """Computed less published, in the terms of `tolerance`."""
        return (self.computed - self.published) / (1 if self.absolute else abs(self.published))

    @property
    def status(self) -> Status:
        """The verdict. A known difference is never counted as agreement."""
        if abs(self.difference) <= self.tolerance * (1 + 1e-9):
            return "agrees"
        if self.explanation and abs(self.difference) <= self.explained_up_to:
            return "known difference"
        return "MISS"

    @property
    def difference_text(self) -> str:
        """The difference for a table, such as "+2.1%"."""
        return f"{round(self.difference, 6) + 0:+.2g}" if self.absolute else f"{self.difference:+z.1%}"

    @property
    def tolerance_text(self) -> str:
        """The tolerance for a table, such as "±5%"."""
        return f"±{self.tolerance:g}" if self.absolute else f"±{100 * self.tolerance:.3g}%"


def comparison_table(comparisons: Iterable[Comparison], caption: str = "") -> Table:
    """A study's comparisons, each with its basis and whether it is stored, and notes that explain them."""
    comparisons, rows, explanations = list(comparisons), [], []
    for row in comparisons:
        verdict: str = row.status
        if row.status == "known difference":
            if row.explanation not in explanations:
                explanations.append(row.explanation)
            verdict += f" [{explanations.index(row.explanation) + 1}]"
        digits = max(4, len(f"{row.published:g}".replace(".", "").strip("-0")))  # no fewer than were printed
        computed = f"{row.computed:.{digits}g}" + " (stored)" * row.stored + " (stand-in)" * row.stand_in
        numbers = [f"{row.published:g}", computed, row.difference_text, row.tolerance_text]
        rows.append([row.quantity, row.source, row.basis, *numbers, verdict])
    headings = ["Quantity", "Source", "Basis", "Published", "Computed", "Difference", "Tolerance", "Verdict"]
    notes = [f"[{number}] {text}" for number, text in enumerate(explanations, start=1)]
    notes += [f"{basis.title()}: {BASES[basis][1]}" for basis in dict.fromkeys(r.basis for r in comparisons)]
    notes += (
        [STORED]
        if any(row.stored for row in comparisons)
        else ["Every row is recomputed, and none is stored."]
    )
    return Table(headings, rows, caption, notes)


def totals(comparisons: Iterable[Comparison], notes: Sequence[str] = ()) -> Table:
    """A row of counts for each kind of evidence. The kinds are never added together."""
    counts = Counter((row.basis, row.stored, row.status) for row in comparisons)
    rows = [
        [heading, "stored" if stored else "recomputed", *map(str, verdicts)]
        for basis, (heading, _) in BASES.items()
        for stored in (False, True)
        if any(verdicts := [counts[basis, stored, status] for status in get_args(Status)])
    ]
    return Table(["Expected values", "Ours", "Agree", "Known differences", "Misses"], rows, "Totals", notes)
