"""A quantile plot of the rows' distances from a model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from .axes import BLUE, GREY, labelled_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_quantiles(
    expected: NDArray[Any],
    observed: NDArray[Any],
    lower: NDArray[Any],
    upper: NDArray[Any],
    *,
    band: str,
    title: str,
    ax: Axes | None = None,
) -> Axes:
    """Draw ordered distances against those that normal errors would give."""
    ax = labelled_axes(
        ax, title, "Expected for normal errors", "Squared Mahalanobis distance of the residual"
    )
    ax.fill_between(expected, lower, upper, color=GREY, alpha=0.15, linewidth=0, label=band)
    ax.plot(expected, expected, color=GREY, linewidth=1)
    ax.plot(expected, observed, "o", color=BLUE, markersize=3.5)
    ax.legend(frameon=False, fontsize="small", loc="upper left")
    return ax
