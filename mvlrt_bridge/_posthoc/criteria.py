"""The four statistics of a linear hypothesis: functions of the s = min(p, h) eigenvalues t of E^-1 H.

    Wilks  prod 1 / (1 + t)      Pillai  sum t / (1 + t)      Hotelling-Lawley  sum t      Roy  max t

Each F is R's. Pillai's and Hotelling-Lawley's match the statistic's mean; b = 2 carries that to complex data.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._core.types import Array
from .._distributions import past_limits
from .._distributions.eigenvalue_statistics import HotellingLawley, Pillai, Roy
from .._distributions.exact import Wilks
from .._hypotheses.sscp import SSCP
from .._numerics.errors import AccuracyError
from .._reports.report import LN10, ReportTable, lambda_text, pvalue_text
from .approximate_tests import ApproximateTest, f_test, float_if_scalar

if TYPE_CHECKING:
    import pandas as pd

StatisticName: TypeAlias = Literal["wilks", "pillai", "hotelling_lawley", "roy"]

LABELS = {"wilks": "Wilks", "pillai": "Pillai", "hotelling_lawley": "Hotelling-Lawley", "roy": "Roy"}
TITLES = {
    "wilks": "Lambda",
    "pillai": "Pillai's trace",
    "hotelling_lawley": "Hotelling-Lawley's trace",
    "roy": "Roy's root",
}
# Where a distribution gives no p-value, an upper bound below this says more than an approximation does.
USEFUL_BOUND = 1e-6


class Criterion(NamedTuple):
    """A function of the eigenvalues of E^-1 H, with its usual F test.

    See Also
    --------
    LinearResult.criteria : The exact p-values of all four statistics.
    """

    statistic: float
    approximation: ApproximateTest


class CriterionTest(NamedTuple):
    """A statistic's test. `kind` is as `Result.pvalue_kind`; a stack has arrays."""

    statistic: Any
    text: str
    log10_pvalue: Any
    kind: Any
    approximation: ApproximateTest

    def numbers(self) -> dict[str, Any]:
        return {
            "statistic": self.statistic,
            "pvalue": 10.0**self.log10_pvalue,
            "log10_pvalue": self.log10_pvalue,
            "pvalue_kind": self.kind,
        }

    def row(self) -> dict[str, Any]:
        """The columns of `criteria_frame`."""
        test, (df1, df2) = self.approximation, self.approximation.df
        approximate = {"F": test.statistic, "df1": df1, "df2": df2, "approximate_pvalue": test.pvalue}
        return self.numbers() | approximate


class _Rule(NamedTuple):
    distribution: type[Pillai | HotellingLawley | Roy]
    value: Callable[[Array], Array]
    odds: Callable[[Array], Array]
    """The statistic on 0 .. infinity, as its distribution takes it."""
    w: Callable[[Array], Array]
    """-log(1 - partial eta squared). Its F is df2 / df1 (exp(w) - 1)."""
    df: Callable[[int, int, int, int, int], tuple[int, int]]
    """Those of the F, from p, h, e, s and b."""
    least_wilks: Callable[[Array], Array]
    """The least -log Lambda among all eigenvalues that give this statistic."""
    past_limits: past_limits.Approximation


def _pillai_odds(t: Array) -> Array:
    """V / (s - V), without the subtraction."""
    odds: Array = (t / (1 + t)).sum(axis=-1) / (1 / (1 + t)).sum(axis=-1)
    return odds


RULES = {
    "pillai": _Rule(
        Pillai,
        value=lambda t: (t / (1 + t)).sum(axis=-1),
        odds=_pillai_odds,
        w=lambda t: np.log1p(_pillai_odds(t)),
        df=lambda p, h, e, s, b: (b * p * h, b * s * (e - p + s)),
        least_wilks=lambda t: t.shape[-1] * np.log1p(_pillai_odds(t)),
        past_limits=past_limits.pillai,
    ),
    "hotelling_lawley": _Rule(
        HotellingLawley,
        value=lambda t: t.sum(axis=-1),
        odds=lambda t: t.sum(axis=-1),
        w=lambda t: np.log1p(t.sum(axis=-1) / t.shape[-1]),
        df=lambda p, h, e, s, b: (b * p * h, s * (b * (e - p + 1) - 2) + 2),
        least_wilks=lambda t: np.log1p(t.sum(axis=-1)),
        past_limits=past_limits.hotelling_lawley,
    ),
    "roy": _Rule(
        Roy,
        value=lambda t: t[..., 0],
        odds=lambda t: t[..., 0],
        w=lambda t: np.log1p(t[..., 0]),
        df=lambda p, h, e, s, b: (b * max(p, h), b * (e - max(p, h) + h)),
        least_wilks=lambda t: np.log1p(t[..., 0]),
        past_limits=past_limits.roy,
    ),
}


@lru_cache(maxsize=64)
def null_distribution(name: str, p: int, h: int, e: int, complex: bool) -> Any:
    """A statistic's distribution. The terms of a table, and tests in a loop, often share it."""
    return (Wilks if name == "wilks" else RULES[name].distribution)(p, h, e, complex)


def criterion(name: str, comparison: SSCP, t: Array) -> Criterion:
    """The statistic of the eigenvalues t, and its F test."""
    rule = RULES[name]
    df = rule.df(*comparison.sizes, t.shape[-1], 1 + comparison.is_complex)
    return Criterion(float_if_scalar(rule.value(t)), f_test("F", *df, rule.w(t)))


def effect_size(name: str, t: Array) -> Any:
    """Partial eta squared as SPSS has it: V / s, U / (s + U), and t / (1 + t) for the largest t."""
    return float_if_scalar(0.0 - np.expm1(-RULES[name].w(t)))


def outcome(name: str, comparison: SSCP, t: Array) -> CriterionTest:
    """The exact test or, past the range of its distribution, a small upper bound or else an approximation."""
    statistic, approximation = criterion(name, comparison, t)
    rule, sizes = RULES[name], (*comparison.sizes, comparison.is_complex)
    if t.ndim == 1:
        with suppress(AccuracyError):
            log = null_distribution(name, *sizes)._log_pvalue(math.log1p(rule.odds(t)))
            return CriterionTest(statistic, f"{statistic:.7g}", log / LN10, "exact", approximation)
    flat = t.reshape(-1, t.shape[-1])
    logs, exact = np.full(len(flat), np.nan), np.ones(len(flat), bool)
    if (tested := ~np.isnan(flat[:, 0])).any():
        logs[tested], exact[tested] = _exact_or_bound(name, sizes, flat[tested])
    kinds = np.array(["exact"] * len(flat), object)
    if not exact.all():
        kinds[~exact] = "bound"
        if (vague := ~exact & (logs >= np.log(USEFUL_BOUND))).any():
            logs[vague] = np.minimum(logs[vague], rule.past_limits(sizes, rule.value(flat[vague])))
            kinds[vague] = "approximate"
    logs /= LN10
    if t.ndim == 1:
        return CriterionTest(statistic, f"{statistic:.7g}", float(logs[0]), kinds[0], approximation)
    return CriterionTest(
        statistic, "", logs.reshape(t.shape[:-1]), kinds.reshape(t.shape[:-1]), approximation
    )


def wilks_outcome(log_lambda: Any, log10_pvalue: Any, approximation: ApproximateTest) -> CriterionTest:
    text = "" if np.ndim(log_lambda) else lambda_text(log_lambda)
    return CriterionTest(float_if_scalar(np.exp(log_lambda)), text, log10_pvalue, "exact", approximation)


def _exact_or_bound(name: str, sizes: tuple[int, int, int, bool], t: Array) -> tuple[Array, Any]:
    """The log p-values of tests of the same sizes, and which are exact. The others are upper bounds."""
    rule = RULES[name]
    try:
        logs, exact = null_distribution(name, *sizes)._log_pvalues(np.log1p(rule.odds(t)))
    except AccuracyError:
        logs, exact = np.zeros(len(t)), np.zeros(len(t), bool)
    if not exact.all():
        by_wilks = null_distribution("wilks", *sizes).negative_log().logsf(rule.least_wilks(t[~exact]))
        logs[~exact] = np.minimum(logs[~exact], by_wilks)
    return logs, exact


def criteria_frame(outcomes: Mapping[str, CriterionTest]) -> pd.DataFrame:
    """A row for each statistic or, in a stack, for each test and statistic."""
    import pandas as pd

    rows = [each.row() for each in outcomes.values()]
    if not (shape := np.shape(rows[0]["statistic"])):
        return pd.DataFrame(rows, pd.Index(outcomes, name="criterion"))
    index = pd.MultiIndex.from_product([range(math.prod(shape)), outcomes], names=["test", "criterion"])
    columns = {key: np.stack([np.broadcast_to(row[key], shape) for row in rows], -1) for key in rows[0]}
    return pd.DataFrame({key: column.ravel() for key, column in columns.items()}, index)


def marked_pvalue(log10_pvalue: float, kind: str) -> str:
    """A p-value in a table, marked if it is not exact."""
    return {"exact": "", "bound": "< "}.get(kind, "~ ") + pvalue_text(log10_pvalue)


def stated_pvalue(log10_pvalue: float, kind: str) -> str:
    """A p-value in a title: p = 0.03, p < 0.03 or p ~ 0.03."""
    return ("p = " if kind == "exact" else "p ") + marked_pvalue(log10_pvalue, kind)


def pvalue_title(kinds: Any) -> str:
    """The heading of one p-value or several, from their kinds. It says "exact" only if all are."""
    found = set([kinds] if isinstance(kinds, str) else np.ravel(kinds).tolist()) - {"none"} or {"exact"}
    if len(found) > 1:
        return "p-value"
    return "Bound on the p-value" if found == {"bound"} else f"{found.pop().capitalize()} p-value"


def criteria_table(tests: Mapping[str, Mapping[str, CriterionTest]]) -> ReportTable:
    """The four outcomes of each term; a test that stands alone has the name ""."""
    rows = [
        [term if name == "wilks" else "", LABELS[name], *_cells(each)]
        for term, outcomes in tests.items()
        for name, each in outcomes.items()
    ]
    exact = all(each.kind == "exact" for outcomes in tests.values() for each in outcomes.values())
    header = ["Term", "Statistic", "Value", "Exact p" if exact else "p-value", "F", "df1", "df2", "Approx. p"]
    first = 0 if any(tests) else 1
    caption = "All four statistics. Approximate F tests are as R prints them"
    return ReportTable(caption, header[first:], [row[first:] for row in rows], stubs=2 - first)


def criteria_notes(tests: Mapping[str, Mapping[str, CriterionTest]]) -> list[str]:
    """What the marks in that table mean, if it has any."""
    kinds = {each.kind for outcomes in tests.values() for each in outcomes.values()}
    meanings = {"bound": "< marks an upper bound", "approximate": "~ marks an approximation"}
    marks = [meaning for kind, meaning in meanings.items() if kind in kinds]
    return [f"Where an exact distribution is past its range, {' and '.join(marks)}."] if marks else []


def _cells(each: CriterionTest) -> list[str]:
    test = each.approximation
    exact = [each.text, marked_pvalue(each.log10_pvalue, each.kind)]
    if math.isnan(test.statistic):  # too few rows for this F to exist
        return [*exact, "-", "-", "-", "-"]
    degrees = (f"{round(df, 2):.12g}" for df in test.df)
    return [*exact, f"{test.statistic:.5g}", *degrees, pvalue_text(test.log10_pvalue)]
