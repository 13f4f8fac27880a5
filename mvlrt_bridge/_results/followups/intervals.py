"""Simultaneous confidence intervals for the differences between groups.

Two means differ by d, whose covariance is c Sigma. The interval for variable j is d_j +- sqrt(t c E_jj), and
the methods differ only in t.
"""

from __future__ import annotations

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from scipy import special

from ..._data.triangular import column_norms
from ..._distributions.eigenvalue_laws import Roy
from ..._hypotheses.comparison import Comparison
from ..._models.fitted import LevelMeans
from ..._numerics.errors import AccuracyError
from ..pairwise import MOST_PAIRS, pair_differences, pairs_of

IntervalMethod: TypeAlias = Literal["roy", "bonferroni"]


def roy_point(alpha: float, groups: int, comparison: Comparison) -> float:
    """The largest root's upper point: it bounds every contrast of the means in every combination."""
    p, _, e = comparison.sizes
    try:
        return float(Roy(p, groups - 1, e, comparison.is_complex).isf(alpha))
    except AccuracyError as error:
        raise AccuracyError(f"{error}; the intervals can be had with method='bonferroni'") from error


def bonferroni_point(alpha: float, groups: int, comparison: Comparison) -> float:
    """Student's t, squared and over e, at a level shared out among the intervals: 1 / (1 + t) is Beta."""
    (p, _, e), half = comparison.sizes, (1 + comparison.is_complex) / 2
    each = alpha / (p * math.comb(groups, 2))
    return float(special.betainccinv(half, half * e, each) / special.betaincinv(half * e, half, each))


POINTS = {"roy": roy_point, "bonferroni": bonferroni_point}


def intervals(means: LevelMeans, comparison: Comparison, level: float, method: str) -> dict[str, Any]:
    """A row for each pair and variable, as columns."""
    (p, _, e), (first, second) = comparison.sizes, pairs_of(means)
    if len(first) * p > MOST_PAIRS:
        raise ValueError(f"there would be {len(first) * p:,} intervals, and the limit is {MOST_PAIRS:,}")
    point = POINTS[method](1 - level, len(means.labels), comparison)
    differences, scales = map(np.concatenate, zip(*pair_differences(means), strict=True))
    difference, size = differences.ravel(), np.outer(scales, column_norms(comparison.error)).ravel()
    margin = math.sqrt(point) * size
    columns = {
        "group1": [means.labels[i] for i in first.repeat(p).tolist()],
        "group2": [means.labels[j] for j in second.repeat(p).tolist()],
        "variable": list(comparison.names) * len(first),
        "difference": difference if comparison.is_complex else difference.real,
        "standard_error": size / math.sqrt(e),
    }
    if comparison.is_complex:
        return columns | {"radius": margin}
    return columns | {"lower": difference.real - margin, "upper": difference.real + margin}
