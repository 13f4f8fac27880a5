"""Groups along their discriminant functions: in the plane of the first two, or in strips along one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .axes import GREY, LABEL_LIMIT, group_legend, group_style, labelled_axes, literal
from .ellipses import outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GOLDEN = 0.618034  # its multiples spread evenly, so strips need no random jitter


def plot_discriminants(
    scores: NDArray[Any],
    levels: NDArray[Any],
    centroids: NDArray[Any],
    groups: Sequence[str],
    structure: NDArray[Any],
    variables: Sequence[str],
    *,
    labels: Sequence[str],
    title: str,
    ax: Axes | None = None,
) -> Axes:
    """Draw the rows' scores and each centroid, with the 68% of a group that normal errors would give."""
    in_plane = len(labels) == 2
    ax = labelled_axes(ax, title, labels[0], labels[1] if in_plane else "")
    if not in_plane:
        scores = np.column_stack([scores, levels + 0.4 * (np.arange(len(levels)) * GOLDEN % 1 - 0.5)])
        centroids = np.column_stack([centroids, range(len(groups))])
    handles = []
    for position, centroid in enumerate(centroids):
        color, marker = group_style(position)
        ax.plot(*scores[levels == position].T, marker, color=color, markersize=3.5, alpha=0.55, mew=0)
        ax.plot(*outline(centroid, np.eye(2)) if in_plane else _bar(centroid), color=color, linewidth=1)
        handles += ax.plot(*centroid, marker, color=color, markersize=8, mec="black", zorder=3)
    if in_plane:
        _arrows(ax, structure, variables, np.abs(np.vstack([scores, centroids, [2, 2]])).max(axis=0))
        ax.set_aspect("equal", adjustable="datalim")
        group_legend(ax, handles, groups)
    else:
        named = groups if len(groups) <= LABEL_LIMIT else ()
        ax.set_yticks(range(len(named)), map(literal, named))
        ax.set_ylim(len(groups) - 0.4, -0.6)
    return ax


def _bar(centroid: NDArray[Any]) -> NDArray[Any]:
    """One standard deviation each way."""
    ends: NDArray[Any] = centroid[:, None] + [[-1, 1], [0, 0]]
    return ends


def _arrows(ax: Axes, structure: NDArray[Any], variables: Sequence[str], reach: NDArray[Any]) -> None:
    """Each variable's correlations with the two functions, to one scale that fills the picture."""
    from matplotlib.patheffects import withStroke

    tips = 0.85 * structure / (np.abs(structure) / reach).max(initial=1e-9)
    ax.update_datalim(1.2 * tips)
    for name, (x, y) in zip(variables, tips, strict=True):
        ax.annotate("", (x, y), (0, 0), arrowprops={"arrowstyle": "->", "color": GREY, "shrinkA": 0})
        ax.text(
            x,
            y,
            literal(name),
            ha="left" if x >= 0 else "right",
            va="bottom" if y >= 0 else "top",
            color=GREY,
            fontsize="small",
            path_effects=[withStroke(linewidth=3, foreground="white")],
        )
