"""Comparisons of each two groups' mean vectors, with Holm's correction."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._data.triangular import Array, batch_slices, column_norms
from .._distributions.laws import Wilks
from .._hypotheses.comparison import Comparison
from .._hypotheses.determinants import log_wilks
from .._hypotheses.forms import Linear
from .._hypotheses.singularity import Scatter
from .._models.fitted import LevelMeans
from .report import LN10, ReportTable, lambda_text, pvalue_text

MOST_PAIRS = 1_000_000
_SHOWN = 30


def holm(log_pvalues: Array) -> Array:
    """Holm's adjusted p-values, in logs: the i-th smallest of m times m - i + 1, made monotone."""
    order = np.argsort(log_pvalues)
    adjusted = np.empty_like(log_pvalues)
    adjusted[order] = np.maximum.accumulate(log_pvalues[order] + np.log(np.arange(len(order), 0, -1)))
    return np.minimum(adjusted, 0.0)


def compare_pairs(means: LevelMeans, comparison: Comparison, patterned: Linear | None) -> dict[str, Any]:
    """The test of each pair against the overall E, as columns."""
    labels, spread, (p, _, e) = means.labels, means.spread, comparison.sizes
    if (count := math.comb(len(labels), 2)) > MOST_PAIRS:
        raise ValueError(f"the groups make {count:,} pairs, and the limit is {MOST_PAIRS:,}")
    first, second = np.triu_indices(len(labels), 1)
    pair = patterned and replace(patterned, h=1)
    # The overall test has already found E fit for use.
    error = Scatter(comparison.error, np.zeros(p), comparison.names)
    logs = np.empty(count)
    for part in batch_slices(count, p + spread[0].size):
        i, j = first[part], second[part]
        # H = d* d / c, where the difference d of the two means has covariance c Sigma
        scale = (
            np.hypot(spread[i], spread[j]) if spread.ndim == 1 else column_norms((spread[i] - spread[j]).T)
        )
        root = ((means.offsets[i] - means.offsets[j]) / scale[:, None])[:, None, :]
        logs[part] = pair.compare(root, error)[0] if pair else log_wilks(root, error.root)
    law = pair.law(comparison.is_complex) if pair else Wilks(p, 1, e, comparison.is_complex)
    log_p = law.negative_log().logsf(0.0 - logs)
    adjusted = holm(log_p)
    return {
        "group1": [labels[i] for i in first.tolist()],
        "group2": [labels[j] for j in second.tolist()],
        "statistic": np.exp(logs),
        "log_statistic": logs,
        "pvalue": np.exp(log_p),
        "pvalue_holm": np.exp(adjusted),
        "log10_pvalue": log_p / LN10,
        "log10_pvalue_holm": adjusted / LN10,
    }


def pairs_table(pairs: dict[str, Any]) -> ReportTable:
    """The pairs in a report: all of them, or those with the smallest p-values."""
    shown = np.sort(np.argsort(pairs["log10_pvalue"], kind="stable")[:_SHOWN])
    rows = [
        [
            f"{pairs['group1'][k]} - {pairs['group2'][k]}",
            lambda_text(pairs["log_statistic"][k]),
            pvalue_text(pairs["log10_pvalue"][k]),
            pvalue_text(pairs["log10_pvalue_holm"][k]),
        ]
        for k in shown
    ]
    caption = "Pairwise comparisons, with the covariance pooled from all groups"
    if len(shown) < len(pairs["pvalue"]):
        caption += f": the {_SHOWN} smallest p-values of {len(pairs['pvalue']):,}"
    return ReportTable(caption, ["Groups", "Lambda", "Exact p", "Holm's p"], rows)
