"""A plain curve."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from .axes import BLUE, labelled_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike


def plot_curve(
    x: ArrayLike,
    y: ArrayLike,
    *,
    title: str = "",
    xlabel: str = "",
    ylabel: str = "",
    ax: Axes | None = None,
    **style: Any,
) -> Axes:
    """Draw y against x as one line, with matplotlib's line options in `style`, and return the axes."""
    ax = labelled_axes(ax, title, xlabel, ylabel)
    if not ax.lines and "c" not in style:
        style.setdefault("color", BLUE)
    ax.plot(x, y, **style)
    return ax
