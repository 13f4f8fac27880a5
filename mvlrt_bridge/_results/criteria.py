"""The other statistics of a linear hypothesis: functions of the s eigenvalues t of E^-1 H.

Pillai's and Hotelling-Lawley's F match the mean of the statistic; b = 2 carries that to complex data.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._hypotheses.comparison import Comparison
from .approximate_tests import ApproximateTest, f_test
from .report import pvalue_text

LABELS = {"pillai": "Pillai", "hotelling_lawley": "Hotelling-Lawley", "roy": "Roy"}
APPROXIMATE = "Approximate F tests, as other programs print them (Roy's p-value is a lower bound)"
F_HEADER = ["Value", "F", "df1", "df2", "Approx. p"]


class Criterion(NamedTuple):
    """Another function of the eigenvalues of E^-1 H than Wilks' Lambda, with its usual F test."""

    statistic: float
    approximation: ApproximateTest


def criterion(name: str, comparison: Comparison) -> Criterion:
    (p, h, e), t, b = comparison.sizes, comparison.eigenvalues, 1 + comparison.is_complex
    s = len(t)
    if name == "pillai":
        rest = 1 / (1 + t)
        trace = float((t * rest).sum())
        return Criterion(trace, f_test("F", b * p * h, b * s * (e - p + s), np.log1p(trace / rest.sum())))
    if name == "hotelling_lawley":
        trace = float(t.sum())
        return Criterion(trace, f_test("F", b * p * h, s * (b * (e - p + 1) - 2) + 2, np.log1p(trace / s)))
    root = float(t[0])
    return Criterion(root, f_test("F", b * max(p, h), b * (e - max(p, h) + h), np.log1p(root)))


def f_cells(test: ApproximateTest) -> list[str]:
    if np.isnan(test.statistic):  # too few rows for this F to exist
        return ["-"] * 4
    return [
        f"{test.statistic:.5g}",
        *(f"{round(df, 2):.12g}" for df in test.df),
        pvalue_text(test.log10_pvalue),
    ]
