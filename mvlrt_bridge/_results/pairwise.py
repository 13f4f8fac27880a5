"""Comparisons of each two groups' mean vectors, with Holm's correction."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.summary import moments_of, offsets
from .._data.triangular import Array, batch_slices
from .._hypotheses.forms import Linear
from .._hypotheses.singularity import within
from .report import Report, ReportTable, lambda_text, pvalue_text
from .result import LN10, Result

if TYPE_CHECKING:
    import pandas as pd

MOST_PAIRS = 1_000_000
_SHOWN = 30


def holm(log_pvalues: Array) -> Array:
    """Holm's adjusted p-values, in logs: the i-th smallest of m times m - i + 1, made monotone."""
    order = np.argsort(log_pvalues)
    adjusted = np.empty_like(log_pvalues)
    adjusted[order] = np.maximum.accumulate(log_pvalues[order] + np.log(np.arange(len(order), 0, -1)))
    return np.minimum(adjusted, 0.0)


class EqualMeansResult(Result):
    """The `Result` of `equal_means`, which can go on to say which groups differ."""

    def __init__(self, hypothesis: Linear, is_complex: bool, show_pairs: bool, **found: Any) -> None:
        super().__init__(**found)
        self._hypothesis, self._is_complex, self._show_pairs = hypothesis, is_complex, show_pairs
        if show_pairs:
            self._check_pairs()

    def pairwise(self) -> pd.DataFrame:
        """Compare each two groups, with the covariance matrix pooled from all the groups.

        Returns
        -------
        DataFrame
            A row for each pair: `group1`, `group2`, `statistic` (Lambda), the exact `pvalue`, `pvalue_holm`
            (adjusted for the number of pairs by Holm's method), `log10_pvalue` and `log10_pvalue_holm`.
        """
        import pandas as pd

        return pd.DataFrame(self._pairs).drop(columns="log_statistic")

    def _check_pairs(self) -> None:
        if self._stacked:
            raise ValueError("pairwise comparisons are for one test, not for a stack")
        if (count := math.comb(len(self.group_sizes), 2)) > MOST_PAIRS:
            raise ValueError(f"the groups make {count:,} pairs, and the limit is {MOST_PAIRS:,}")

    @cached_property
    def _pairs(self) -> dict[str, Any]:
        self._check_pairs()
        labels, sizes = list(self.group_sizes), np.array(list(self.group_sizes.values()), dtype=float)
        first, second = np.triu_indices(len(labels), 1)
        means = offsets([moments_of(sample) for sample in self._samples])
        # The overall test has already found E fit for use.
        error = within(self._samples)._replace(verdict=np.array(False))
        pair = replace(self._hypothesis, h=1)
        logs = np.empty(len(first))
        for part in batch_slices(len(first), means.shape[1]):
            i, j = first[part], second[part]
            # H = n_i n_j / (n_i + n_j) d* d, with d the difference of the two means
            root = (means[i] - means[j]) / np.sqrt(1 / sizes[i] + 1 / sizes[j])[:, None]
            logs[part] = pair.compare(root[:, None, :], error)[0]
        log_p = pair.law(self._is_complex).negative_log().logsf(0.0 - logs)
        adjusted = holm(log_p)
        return {
            "group1": [labels[i] for i in first],
            "group2": [labels[j] for j in second],
            "statistic": np.exp(logs),
            "log_statistic": logs,
            "pvalue": np.exp(log_p),
            "pvalue_holm": np.exp(adjusted),
            "log10_pvalue": log_p / LN10,
            "log10_pvalue_holm": adjusted / LN10,
        }

    def _items(self) -> dict[str, Any]:
        if not self._show_pairs:
            return super()._items()
        rows = [dict(zip(self._pairs, row, strict=True)) for row in zip(*self._pairs.values(), strict=True)]
        return {**super()._items(), "pairwise": rows}

    def _report(self) -> Report:
        report = super()._report()
        if self._show_pairs:
            pairs = self._pairs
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
            report.tables.append(ReportTable(caption, ["Groups", "Lambda", "Exact p", "Holm's p"], rows))
        return report
