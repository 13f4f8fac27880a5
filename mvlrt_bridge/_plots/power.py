"""The power curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from .axes import GREY, LABEL_LIMIT, group_style, labelled_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class PowerLine(NamedTuple):
    """Powers against sample sizes, or against multiples of an effect."""

    x: Sequence[float]
    power: Sequence[float]
    label: str = ""


def plot_power(
    lines: Sequence[PowerLine],
    marks: PowerLine,
    targets: Sequence[float],
    *,
    title: str,
    xlabel: str,
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw the lines, the points that were asked about, and a rule at each power that was asked for."""
    ax = labelled_axes(ax, title, xlabel, "Power")
    first = sum(line.get_gid() == "power" for line in ax.lines)  # so that plans can share the axes
    for position, line in enumerate(lines, first):
        label = line.label if len(lines) <= LABEL_LIMIT else ""
        own: dict[str, Any] = {"label": label} | ({} if "c" in style else {"color": group_style(position)[0]})
        ax.plot(line.x, line.power, gid="power", **own | style)
    for target in targets:
        ax.axhline(target, color=GREY, linestyle="--", linewidth=1)
    ax.scatter(marks.x, marks.power, color="black", zorder=3, clip_on=False, label=marks.label)
    ax.set_ylim(0, 1.02)
    if all(isinstance(x, int) for x in marks.x):
        ax.locator_params(axis="x", integer=True)
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="lower right", fontsize="small", edgecolor="none", framealpha=0.9)
    return ax
