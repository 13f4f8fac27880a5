"""The approximations that other programs print, so that users can tie our results to theirs.

Each function takes log Lambda last, so that ``partial(rao_f, p, h, e, complex)`` is what `Result` needs.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np
from scipy import special

from .._distributions.blocks import Block, block_distribution
from .._distributions.exact import BetaProduct, ExactDistribution
from .._reports.report import pvalue_text

TINY = 1e-280  # SciPy's tails lose digits as they near underflow; below this we work in logs


@dataclass(frozen=True, repr=False)
class ApproximateTest:
    """A test statistic referred to an F or chi-square distribution.

    Attributes
    ----------
    name : str
    statistic : float
        The value of F or of chi-square.
    df : tuple of float
        Two degrees of freedom for F, one for chi-square.
    log10_pvalue, pvalue : float

    See Also
    --------
    Result : It has one as `approximation`.
    """

    name: str
    statistic: float
    df: tuple[float, ...]
    log10_pvalue: float

    @property
    def pvalue(self) -> float:
        """The approximate p-value."""
        return cast(float, 10.0**self.log10_pvalue)

    def to_dict(self) -> dict[str, Any]:
        """The attributes by name."""
        return {**vars(self), "pvalue": self.pvalue}

    def __repr__(self) -> str:
        if math.isnan(self.df[-1]):
            return f"{self.name} is not defined for so few rows"
        df = " and ".join(f"{round(value, 2):.12g}" for value in self.df)
        if np.ndim(self.statistic):
            return f"{self.name} on {df} df"
        return f"{self.name} = {self.statistic:.6g} on {df} df, p = {pvalue_text(self.log10_pvalue)}"


def f_test(name: str, df1: float, df2: float, w: Any) -> ApproximateTest:
    """The F test in which exp(-w) = df2 / (df2 + df1 F) is Beta(df2/2, df1/2)."""
    if df2 <= 0:
        return ApproximateTest(name, w * math.nan, (df1, math.nan), w * math.nan)

    def far(w: float) -> float:
        return float(BetaProduct([df2 / 2], [df1 / 2]).negative_log().logsf(w))

    # Whichever of exp(-w) and 1 - exp(-w) is the smaller keeps its relative accuracy.
    if isinstance(w, float) and 0 <= w < 1:
        near = float(special.betaincc(df1 / 2, df2 / 2, -math.expm1(-w)))
        return ApproximateTest(name, math.expm1(w) * df2 / df1, (df1, df2), _log10_tail(near, w, far))
    tail = np.where(
        w < 1,
        special.betaincc(df1 / 2, df2 / 2, -np.expm1(-w)),
        special.betainc(df2 / 2, df1 / 2, np.exp(-w)),
    )
    with np.errstate(over="ignore"):
        statistic = np.expm1(w) * df2 / df1
    return ApproximateTest(name, float_if_scalar(statistic), (df1, df2), _log10_tail(tail, w, far))


def chi_square_test(name: str, df: float, statistic: Any) -> ApproximateTest:
    """The upper tail of chi-square."""
    a = df / 2

    def far(x: float) -> float:
        # Gamma(a, x) = x^(a-1) e^-x (1 + (a-1)/x + (a-1)(a-2)/x^2 + ...). Here x > max(a, 600), so the
        # k-th term is below exp(-k^2 / 2a) or (k/600)^k.
        series = np.cumprod((a - np.arange(1, 40 + 10 * math.sqrt(a))) / x).sum()
        return (a - 1) * math.log(x) - x - math.lgamma(a) + math.log1p(series)

    half = statistic / 2
    return ApproximateTest(
        name, float_if_scalar(statistic), (df,), _log10_tail(special.gammaincc(a, half), half, far)
    )


def rao_f(p: int, df_hypothesis: int, df_error: int, complex: bool, log_statistic: Any) -> ApproximateTest:
    """Rao's F for Wilks' Lambda: Lambda^(1/s) is nearly Beta.

    It is exact if min(p, df_hypothesis) is 1 or, for real data, 2.
    """
    h, e = df_hypothesis, df_error
    b, c = (2, 1) if complex else (1, 2)
    s = math.sqrt((p * p * h * h - c * c) / (p * p + h * h - c * c - 1)) if min(p, h) > 1 else 1.0
    df1 = b * p * h
    df2 = b * (e - (p - h + c - 1) / 2) * s - df1 / 2 + 1
    return f_test("Rao's F", df1, df2, (0.0 - log_statistic) / s)


def box_chi_square(
    alternative: Sequence[Block], null: Sequence[Block], complex: bool, log_statistic: Any
) -> ApproximateTest:
    """Box's chi-square for any distribution of blocks: the usual one for Mauchly's W and for Box's M."""
    return bartlett_chi_square(
        "Box's chi-square", block_distribution(alternative, null, complex=complex), log_statistic
    )


def bartlett_chi_square(name: str, distribution: ExactDistribution, log_statistic: Any) -> ApproximateTest:
    """-2 rho log Lambda as chi-square, where rho cancels the term of order 1/n in its expansion."""
    try:
        fitted = distribution.bartlett()
    except ValueError:  # so few rows that rho is not positive
        return chi_square_test(name, math.nan, log_statistic * math.nan)
    return chi_square_test(name, fitted.f, 2 * fitted.rho * (0.0 - log_statistic))


def box_series(test: ApproximateTest, omega2: float) -> ApproximateTest:
    """A chi-square test with Box's second-order term. Its p-value is NaN where the series leaves 0 .. 1.

    p = (1 - omega2) P(chi2(df) > x) + omega2 P(chi2(df + 4) > x)
    """
    wider = chi_square_test("", test.df[0] + 4, test.statistic).log10_pvalue
    factor = omega2 + (1 - omega2) * 10 ** (test.log10_pvalue - wider) if omega2 else 1
    log10 = (wider if omega2 else test.log10_pvalue) + math.log10(factor) if factor > 0 else math.nan
    return replace(test, name="Box's series", log10_pvalue=min(log10, 0.0) if log10 < 1e-12 else math.nan)


def partial_eta_squared(p: int, df_hypothesis: int, log_statistic: Any) -> Any:
    """1 - Lambda^(1/s), where s = min(p, df_hypothesis) is the number of non-zero eigenvalues."""
    if isinstance(log_statistic, float):
        return 0.0 - math.expm1(min(log_statistic, 0.0) / min(p, df_hypothesis))
    return float_if_scalar(0.0 - np.expm1(np.minimum(log_statistic, 0.0) / min(p, df_hypothesis)))


def _log10_tail(tail: Any, x: Any, far: Callable[[float], float]) -> Any:
    """log10 of a tail probability, taken from far(x), its natural log, where it underflows."""
    if not getattr(tail, "ndim", 0) and tail >= TINY:
        return math.log(tail) / math.log(10)
    logs = np.array(np.log(np.maximum(tail, TINY)))
    small = np.asarray(tail < TINY)
    logs[small] = [far(value) if math.isfinite(value) else -math.inf for value in np.asarray(x)[small]]
    return float_if_scalar(logs / math.log(10))


def float_if_scalar(value: Any) -> Any:
    return float(value) if isinstance(value, float) or not np.ndim(value) else value
