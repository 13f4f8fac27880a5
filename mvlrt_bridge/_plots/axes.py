"""The look that all the plots share."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# From Okabe and Ito's palette, which stays distinct for colour-blind readers.
BLUE, RED, GREY = "#0072B2", "#D55E00", "#555555"
GROUP_COLORS = (BLUE, RED, "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
GROUP_MARKERS = "osD^vP"  # 6 markers and 7 colours make 42 distinct pairs
LABEL_LIMIT = 20  # more groups than this are drawn without their names


def labelled_axes(ax: Axes | None, title: str, xlabel: str, ylabel: str) -> Axes:
    """The given axes, or those of a new figure, with their labels."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(6.4, 4.2), layout="constrained")
        ax.spines[["top", "right"]].set_visible(False)
    ax.set_title(literal(title), fontsize="medium")
    ax.set(xlabel=literal(xlabel), ylabel=literal(ylabel))
    return ax


def literal(text: str) -> str:
    """Keep matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def group_style(position: int) -> tuple[str, str]:
    """The colour and the marker of a group."""
    return GROUP_COLORS[position % len(GROUP_COLORS)], GROUP_MARKERS[position % len(GROUP_MARKERS)]


def group_legend(ax: Axes, handles: Sequence[Artist], labels: Sequence[str], beside: bool = False) -> None:
    """Name the groups, in the axes or `beside` them, unless there is one or there are too many to read."""
    if 1 < len(labels) <= LABEL_LIMIT:
        texts = [literal(label) for label in labels]
        place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if beside else {}
        ax.legend(handles, texts, frameon=False, fontsize="small", ncols=1 + len(labels) // 8, **place)
