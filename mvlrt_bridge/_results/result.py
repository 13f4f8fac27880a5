"""The result of a test."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .report import Report, Reportable, comma_list, jsonable, lambda_text, pvalue_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from .._data.summary import Summary
    from .._distributions.base import Distribution
    from .approximate_tests import ApproximateTest
    from .views import Scatter

LN10 = math.log(10)


class Result(Reportable):
    """A likelihood ratio test with its exact p-value. It prints as a short report.

    The tests make results; there is no need to build one. For a stack of tests, the statistic, the
    p-values and the effect size are arrays, with NaN for a member that could not be tested.

    Attributes
    ----------
    name, statement : str
        The test, and its null hypothesis in words.
    statistic, log_statistic : float
        Lambda, between 0 and 1, and its natural logarithm. Small values speak against the hypothesis.
    pvalue : float
        The exact probability, under the hypothesis, of a Lambda as small as this one.
    log10_pvalue : float
        Its logarithm, which stays finite where `pvalue` underflows to 0.
    distribution : Distribution
        The null distribution of Lambda.
    nobs, dropped : int
        The rows used, and those left out for missing values.
    variables : tuple
        The columns used.
    group_sizes : dict
        The rows in each group; empty if there are no groups.
    effect_size : float or None
        Partial eta squared, 1 - Lambda^(1/min(p, df_hypothesis)), unless the report names another.
    approximation : ApproximateTest or None
        The F or chi-square test that other programs print: `name`, `statistic`, `df` and `pvalue`.
    notes : tuple of str
        Caveats, which the report prints too.

    Examples
    --------
    >>> import mvlrt_bridge as mv
    >>> rows = [[1, 2], [2, 1], [3, 5], [2, 3], [6, 4], [7, 7], [9, 5], [8, 8]]
    >>> result = mv.equal_means(rows, list("aaaabbbb"))
    >>> round(result.statistic, 4), round(result.pvalue, 4)
    (0.1031, 0.0034)
    """

    def __init__(
        self,
        *,
        name: str,
        statement: str,
        log_statistic: Any,
        distribution: Distribution,
        nobs: int,
        variables: Sequence[Hashable] = (),
        group_sizes: Mapping[Any, int] | None = None,
        dropped: int = 0,
        approximation: Callable[[Any], ApproximateTest] | None = None,
        effect_size: Any = None,
        effect_name: str = "partial eta squared",
        notes: Sequence[str] = (),
        samples: Sequence[Summary] = (),
        scatter: Callable[[], Scatter] | None = None,
    ) -> None:
        # `samples` (in the order of `group_sizes`) and `scatter` serve the plots alone.
        self.name = name
        self.statement = statement
        self.distribution = distribution
        self.nobs = int(nobs)
        self.variables = tuple(variables)
        self.group_sizes = dict(group_sizes or {})
        self.dropped = int(dropped)
        self.effect_size = effect_size
        self.notes = tuple(notes)
        self._effect_name = effect_name
        self._approximate = approximation
        self._samples = samples
        self._scatter = scatter
        self._stacked = getattr(log_statistic, "ndim", 0) > 0
        # Rounding can leave log Lambda a hair above 0.
        self.log_statistic: Any = (
            np.minimum(log_statistic, 0.0) if self._stacked else min(float(log_statistic), 0.0)
        )
        log_p = self._log_pvalue()
        exp: Callable[[Any], Any] = np.exp if self._stacked else math.exp
        self.statistic: Any = exp(self.log_statistic)
        self.pvalue: Any = exp(log_p)
        self.log10_pvalue: Any = log_p / LN10 if self._stacked else float(log_p) / LN10

    def _log_pvalue(self) -> Any:
        return self.distribution.negative_log().logsf(0.0 - self.log_statistic)

    @cached_property
    def approximation(self) -> ApproximateTest | None:
        """The F or chi-square test that other programs print."""
        return self._approximate(self.log_statistic) if self._approximate else None

    def exact_pvalue(self, digits: int = 30) -> Any:
        """The p-value to so many significant digits, as an `mpmath.mpf` (a list for a stack).

        They are the digits of the p-value of `log_statistic`, which is itself a double.
        """
        law = self.distribution.negative_log()
        if not self._stacked:
            return law.sf(0.0 - self.log_statistic, digits=digits)
        import mpmath

        values = np.full(self.log_statistic.shape, mpmath.nan, dtype=object)
        known = ~np.isnan(self.log_statistic)
        values[known] = law.sf((0.0 - self.log_statistic[known]).tolist(), digits=digits)
        return values.tolist()

    def critical_value(self, alpha: float = 0.05) -> float:
        """The Lambda below which the hypothesis is rejected at level `alpha`."""
        return float(self.distribution.ppf(self._level(alpha)))

    def _level(self, alpha: float) -> float:
        """The lower tail of `distribution` in which a test at level alpha rejects."""
        if not 0 < alpha < 1:
            raise ValueError(f"alpha must lie between 0 and 1, as 0.05 does; got {alpha!r}")
        return alpha

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for `json.dumps`. NaN becomes None."""
        plain: dict[str, Any] = jsonable(self._items())
        return plain

    def _items(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "statement": self.statement,
            "statistic": self.statistic,
            "log_statistic": self.log_statistic,
            "pvalue": self.pvalue,
            "log10_pvalue": self.log10_pvalue,
            "nobs": self.nobs,
            "dropped": self.dropped,
            "variables": self.variables,
            "group_sizes": self.group_sizes,
            "distribution": repr(self.distribution),
            "effect_size": self.effect_size,
            "effect_name": None if self.effect_size is None else self._effect_name,
            "approximation": self.approximation and self.approximation.to_dict(),
            "notes": self.notes,
        }

    def to_frame(self) -> pd.DataFrame:
        """The numbers as a data frame: one row, or one for each test of a stack."""
        import pandas as pd

        columns = {
            name: getattr(self, name)
            for name in ("name", "statistic", "log_statistic", "pvalue", "log10_pvalue", "nobs", "dropped")
        }
        if self.effect_size is not None:
            columns["effect_size"] = self.effect_size
        if self.approximation:
            columns["approximation"] = self.approximation.name
            columns["approximate_statistic"] = self.approximation.statistic
            columns["approximate_pvalue"] = self.approximation.pvalue
        return pd.DataFrame(
            {name: np.ravel(value) if np.ndim(value) else value for name, value in columns.items()},
            index=range(np.size(self.statistic)),
        )

    def plot(
        self,
        kind: Literal["density", "profiles", "ellipses"] = "density",
        *,
        variables: Sequence[Hashable] | None = None,
        alpha: float = 0.05,
        standardize: bool = False,
        ax: Axes | None = None,
    ) -> Axes:
        """Draw the result, and return the matplotlib axes.

        Parameters
        ----------
        kind : {"density", "profiles", "ellipses"}
            "density" is the null density, with the observed Lambda and the critical value.
            "profiles" is each group's means across the variables, with confidence intervals from the
            pooled variance.
            "ellipses" shows two variables. For a test on means these are the hypothesis and error
            ellipses: the first reaches outside the second only if Roy's F test rejects. For other
            tests they are each group's covariance ellipse.
        variables : sequence, optional
            The names or positions of the variables to show. By default all for profiles, and the first
            two for ellipses.
        alpha : float
            The level of the critical value, the intervals and the hypothesis ellipse.
        standardize : bool
            For profiles of variables on different scales: show each group's distance from the overall
            mean, in pooled standard deviations.
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        """
        from .views import draw

        return draw(self, kind, variables, alpha, standardize, ax)

    def _report(self) -> Report:
        facts = {"Null hypothesis": self.statement, **data_facts(self)}
        facts |= self._stack_facts() if self._stacked else self._test_facts()
        return Report(self.name, facts, notes=list(self.notes))

    def _test_facts(self) -> dict[str, str]:
        facts = {"Lambda": lambda_text(self.log_statistic), "Exact p-value": pvalue_text(self.log10_pvalue)}
        if self.effect_size is not None:
            facts["Effect size"] = f"{self._effect_name} = {self.effect_size:.4g}"
        if self.approximation:
            facts["Approximation"] = repr(self.approximation)
        return facts

    def _stack_facts(self) -> dict[str, str]:
        logs = self.log10_pvalue[~np.isnan(self.log10_pvalue)]
        failed = self.log10_pvalue.size - logs.size
        facts = {"Tests": f"{self.log10_pvalue.size:,}" + (f", of which {failed:,} gave NaN" * bool(failed))}
        if logs.size:
            facts["Exact p-values"] = (
                f"from {pvalue_text(logs.min())} to {pvalue_text(logs.max())}; "
                f"{np.sum(self.pvalue < 0.05):,} below 0.05, with no correction for their number"
            )
        return facts


def data_facts(result: Result) -> dict[str, str]:
    """The lines of a report that say which data were used."""
    facts = {}
    if result.variables:
        facts["Variables"] = comma_list(result.variables, limit=100)
    facts["Rows"] = f"{result.nobs:,}"
    if result.dropped:
        facts["Rows"] += f" used, {result.dropped:,} dropped for missing values"
    if len(result.group_sizes) > 1:
        facts["Groups"] = comma_list(f"{label} ({size:,})" for label, size in result.group_sizes.items())
    return facts
