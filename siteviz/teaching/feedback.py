"""What a check says to a student."""

import base64
import io
from dataclasses import dataclass, field
from html import escape
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

State = Literal["right", "wrong", "waiting"]
OPENINGS = {
    "right": ("✓ Right.", "#00795a"),
    "wrong": ("✗ Not quite.", "#a84a00"),
    "waiting": ("Still to do.", "#5b6470"),
}


@dataclass(frozen=True, eq=False)
class Plot:
    """A student's values against the right ones, for these `arguments`. `x` is by default their positions."""

    yours: NDArray[Any]
    right: NDArray[Any]
    arguments: tuple[Any, ...]
    x_label: str = "Position in the result"
    y_label: str = "Value"
    x: ArrayLike | None = None

    def png(self) -> bytes:
        """One panel; or two, for the real and imaginary parts."""
        from matplotlib.figure import Figure

        parts: dict[str, Any] = {"": np.real}
        if self.yours.imag.any() or self.right.imag.any():
            parts = {"Real part": np.real, "Imaginary part": np.imag}
        x = np.arange(self.right.size) if self.x is None else np.asarray(self.x)
        dots = x.size <= 40
        figure = Figure(figsize=(7.6, 2.6), layout="constrained")
        for axes, (title, part) in zip(
            figure.subplots(1, len(parts), squeeze=False)[0], parts.items(), strict=True
        ):
            axes.plot(x, part(self.right), "o-" if dots else "-", color="#0072b2", label="Right")
            axes.plot(x, part(self.yours), "x--" if dots else "--", color="#d55e00", label="Yours")
            axes.set(xlabel=self.x_label, ylabel=self.y_label, title=title)
            if dots and x.dtype.kind == "i":
                axes.set_xticks(x)
        figure.legend(*axes.get_legend_handles_labels(), loc="outside right upper", frameon=False)
        content = io.BytesIO()
        figure.savefig(content, format="png", dpi=100)
        return content.getvalue()


@dataclass(frozen=True, repr=False)
class Feedback:
    """The reply to an attempt. It is true only if the attempt is right, so it can stand in an `assert`."""

    state: State
    reply: str
    plot: Plot | None = field(default=None, compare=False)

    def __bool__(self) -> bool:
        return self.state == "right"

    def __repr__(self) -> str:
        return f"{OPENINGS[self.state][0]} {self.reply}".strip()

    def _repr_html_(self) -> str:
        opening, color = OPENINGS[self.state]
        style = (
            f"box-sizing:border-box;max-width:820px;padding:6px 14px;border-left:4px solid {color};"
            "background:#f5f7f9;color:#1f2630;font:15px/1.5 system-ui,sans-serif;white-space:pre-line"
        )
        picture = ""
        if self.plot:
            picture = (
                f'<img src="data:image/png;base64,{base64.b64encode(self.plot.png()).decode()}" '
                'alt="Your result plotted against the right one" style="display:block;max-width:100%">'
            )
        return (
            f'<div class="sv-feedback tex2jax_ignore mathjax_ignore" style="{style}">'
            f'<b style="color:{color}">{opening}</b> {escape(self.reply)}{picture}</div>'
        )
