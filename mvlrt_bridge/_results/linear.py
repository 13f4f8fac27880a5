"""The result of a test of a linear hypothesis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from .._core.messages import option, warn
from .._core.types import Array
from .._core.validation import check_choice
from .._data.summary import Summary
from .._distributions.approximations.approximation import ApproximationWarning
from .._distributions.base import Distribution
from .._hypotheses.determinants import log_wilks
from .._hypotheses.forms import Linear
from .._hypotheses.sscp import SSCP
from .._models.fitted import Model
from .._posthoc import pairwise
from .._posthoc.approximate_tests import partial_eta_squared, rao_f
from .._posthoc.criteria import (
    LABELS,
    TITLES,
    Criterion,
    CriterionTest,
    StatisticName,
    criteria_frame,
    criteria_notes,
    criteria_table,
    criterion,
    effect_size,
    null_distribution,
    outcome,
    stated_pvalue,
    wilks_outcome,
)
from .._reports.pictures import NullDensity, Picture, View, hypothesis_ellipses
from .._reports.report import LN10, Report
from .posthoc_methods import FollowUps
from .result import ResultFields, TestStatistic

if TYPE_CHECKING:
    import pandas as pd


def wilks_statistic(comparison: SSCP, log_statistic: Any = None) -> TestStatistic:
    """Wilks' test, Lambda = |E| / |E + H|. Give `log_statistic` if it is known."""
    p, h, e = comparison.sizes
    if log_statistic is None:
        log_statistic = float(log_wilks(comparison.hypothesis, comparison.error))
    return {
        "log_statistic": log_statistic,
        "distribution": null_distribution("wilks", p, h, e, comparison.is_complex),
        "approximation": partial(rao_f, p, h, e, comparison.is_complex),
        "effect_size": partial_eta_squared(p, h, log_statistic),
    }


class LinearResult(FollowUps["LinearResult"]):
    """The `Result` of a linear hypothesis, which compares a hypothesis matrix H with an error matrix E.

    It comes from `equal_means`, `zero_means`, `parallel_profiles`, `linear_hypothesis`, each term of
    `manova`, `canonical_correlations`, and `independence` of two sets. What it adds to `Result` is computed
    when it is asked for. What makes no sense for the hypothesis at hand raises a ValueError that says why.

    To follow up the test, see `univariate`, `stepdown`, `pairwise`, `intervals`, `discriminants`,
    `assumptions`, `permutation_pvalue` and `apa`; for the size of the effect, `effect_size_interval`,
    `hotelling_t2`, `mahalanobis_distance` and `mahalanobis_interval`.

    Attributes
    ----------
    statistic_name : {"wilks", "pillai", "hotelling_lawley", "roy"}
        The statistic behind `statistic`, `pvalue`, `distribution`, `critical_value`, `effect_size` and
        `approximation`. Large values of the last three are evidence against the hypothesis.
    pvalue_kind : {"exact", "bound", "approximate"}
        Wilks' p-value is always exact. Past the range of another statistic's distribution, `pvalue` is an
        upper bound or an approximation, and there is a warning.

    See Also
    --------
    ManovaTable, Contrasts

    Examples
    --------
    >>> import mvlrt_bridge as mv
    >>> rows = {"u": [1, 2, 3, 2, 6, 7, 9, 8], "v": [2, 1, 5, 3, 4, 7, 5, 8]}
    >>> result = mv.equal_means(rows, list("aaaabbbb"))
    >>> result.hypothesis_matrix
           u       v
    u  60.50  35.750
    v  35.75  21.125
    >>> result.df_hypothesis, result.df_error, result.eigenvalues.round(4)
    (1, 6, array([8.7035]))
    """

    def __init__(
        self,
        comparison: SSCP | None,
        model: Model,
        *,
        statistic: StatisticName = "wilks",
        patterned: Linear | None = None,
        show_pairs: bool = False,
        variance_factor: float | None = None,
        **findings: Unpack[ResultFields],
    ) -> None:
        # There is no comparison where rows drop out. `patterned` is the hypothesis, if it assumes a pattern.
        # If the hypothesis is one contrast, its estimate has the covariance `variance_factor` times Sigma.
        self._comparison, self._model, self._patterned = comparison, model, patterned
        self._variance_factor = variance_factor
        self._show_pairs, self._log_lambda = show_pairs, findings["log_statistic"]
        self.statistic_name = check_choice("statistic", statistic, LABELS)
        self._found: dict[str, CriterionTest] = {}
        super().__init__(**findings)
        if show_pairs:
            self._pairs  # noqa: B018 - so that the test raises any error, and not the report

    def _log_pvalue(self) -> Any:
        if (name := self.statistic_name) == "wilks":
            return super()._log_pvalue()
        # The fields are those of Wilks' test; the chosen statistic replaces them.
        comparison, chosen = self._unstructured(TITLES[name]), self._outcome(name)
        self.distribution = null_distribution(name, *comparison.sizes, comparison.is_complex)
        with np.errstate(divide="ignore"):
            self.statistic, self.log_statistic = chosen.statistic, np.log(chosen.statistic)
        self.effect_size, self.pvalue_kind = effect_size(name, self.eigenvalues), chosen.kind
        self.approximation = chosen.approximation
        _warn_if_inexact({name: chosen})
        return chosen.log10_pvalue * LN10

    def _upper_tail(self) -> tuple[Distribution, Any]:
        return (
            super()._upper_tail() if self.statistic_name == "wilks" else (self.distribution, self.statistic)
        )

    def critical_value(self, alpha: float = 0.05) -> float:
        if self.statistic_name == "wilks":
            return super().critical_value(alpha)
        return float(self.distribution.isf(self._level(alpha)))

    @property
    def hypothesis_matrix(self) -> pd.DataFrame:
        """H, the sums of squares and products that the hypothesis accounts for, labelled by variable.

        For `parallel_profiles` the variables are the successive differences, and for two sets they are the
        second set. A stack gives an array.
        """
        return self._labelled(self._compared("single hypothesis matrix").named, "hypothesis")

    @property
    def error_matrix(self) -> pd.DataFrame:
        """E, the residuals' sums of squares and products, labelled as `hypothesis_matrix` is."""
        return self._labelled(self._compared("single error matrix").named, "error")

    def _labelled(self, comparison: SSCP, which: str) -> pd.DataFrame:
        import pandas as pd

        matrix, names = comparison.squares(getattr(comparison, which)), list(comparison.names)
        return matrix if self._stacked else pd.DataFrame(matrix, index=names, columns=names)  # type: ignore[return-value]

    @property
    def df_hypothesis(self) -> int:
        """The degrees of freedom of H."""
        return self._compared("df_hypothesis").df_hypothesis

    @property
    def df_error(self) -> int:
        """The degrees of freedom of E."""
        return self._compared("single df_error").df_error

    @property
    def eigenvalues(self) -> Array:
        """The eigenvalues of E^-1 H that are not identically zero, largest first."""
        values = self._unstructured("eigenvalues of E^-1 H").eigenvalues
        if not self._stacked and not math.isnan(self._log_lambda):
            return values.copy()
        return np.where(np.isnan(self._log_lambda)[..., None], np.nan, values)

    @property
    def criteria(self) -> pd.DataFrame:
        """All four statistics, with their exact p-values and the F tests that R prints.

        The rows are "wilks", "pillai", "hotelling_lawley" and "roy"; for a stack, these for each test. The
        columns are `statistic`, `pvalue`, `log10_pvalue`, `pvalue_kind`, and `F`, `df1`, `df2` and
        `approximate_pvalue`. Roy's F is an upper bound, so its approximate p-value is far too small.
        """
        outcomes = self._outcomes()
        _warn_if_inexact(outcomes)
        return criteria_frame(outcomes)

    def _outcome(self, name: str) -> CriterionTest:
        comparison = self._unstructured(TITLES[name] if name != "wilks" else "other statistics than its own")
        if name not in self._found:
            if name != "wilks":
                self._found[name] = outcome(name, comparison, self.eigenvalues)
            elif self.statistic_name == name and (own := self.approximation) and own.name == "Rao's F":
                self._found[name] = wilks_outcome(self.log_statistic, self.log10_pvalue, own)
            else:
                logs = np.minimum(self._log_lambda, 0.0)
                sizes = *comparison.sizes, comparison.is_complex
                tail = null_distribution(name, *sizes).negative_log().logsf(0.0 - logs)
                self._found[name] = wilks_outcome(logs, tail / LN10, rao_f(*sizes, logs))
        return self._found[name]

    def _outcomes(self) -> dict[str, CriterionTest]:
        return {name: self._outcome(name) for name in LABELS}

    @property
    def _has_criteria(self) -> bool:
        """Whether reports and exports show all four statistics."""
        return self._comparison is not None and self._patterned is None and not self._stacked

    def _criterion(self, name: str) -> Criterion:
        return criterion(name, self._unstructured(TITLES[name]), self.eigenvalues)

    @property
    def pillai(self) -> Criterion:
        """Pillai's trace, the sum of t / (1 + t) over the eigenvalues t, with its F test."""
        return self._criterion("pillai")

    @property
    def hotelling_lawley(self) -> Criterion:
        """The Hotelling-Lawley trace, the sum of the eigenvalues, with its F test."""
        return self._criterion("hotelling_lawley")

    @property
    def roy(self) -> Criterion:
        """Roy's largest eigenvalue, with its F test."""
        return self._criterion("roy")

    def _narrower(
        self, comparison: SSCP, model: Model, patterned: Linear | None, name: str, statement: str
    ) -> LinearResult:
        """The result of another hypothesis on the same data, such as a contrast."""
        if patterned is None:
            tested = wilks_statistic(comparison)
        else:
            log = pairwise.patterned_logs(patterned, comparison.hypothesis, comparison.error)
            tested = {"log_statistic": log, "distribution": patterned.distribution(comparison.is_complex)}
        return LinearResult(comparison, model, patterned=patterned, **tested, **self._shared(name, statement))

    def _shared(self, name: str, statement: str) -> dict[str, Any]:
        """The keywords of a narrower result, besides its statistic's value and distribution."""
        return {
            "name": name,
            "statement": statement,
            "statistic": self.statistic_name,
            "nobs": self.nobs,
            "variables": self.variables,
            "dropped": self.dropped,
            "provenance": self._provenance,
        }

    def _groups(self) -> Sequence[Summary]:
        return self._model.groups() or super()._groups()

    def _picture(self, view: View) -> Picture:
        if view.kind != "ellipses" or self._stacked or (center := self._model.center()) is None:
            return super()._picture(view)
        comparison = self._compared("ellipses")
        if comparison.is_complex:
            raise ValueError(f"complex data have no ellipses in the plane; use {option('kind', 'density')}")
        groups = self._labelled_groups()
        return hypothesis_ellipses(comparison, center, groups, self.variables, view, self.name)

    def _density(self, alpha: float) -> NullDensity:
        if self.statistic_name == "wilks":
            return super()._density(alpha)
        title = self.name
        if not self._stacked:
            pvalue = stated_pvalue(self.log10_pvalue, self.pvalue_kind)
            title += f"\n{TITLES[self.statistic_name]} = {self.statistic:.7g}, {pvalue}"
        observed = None if self._stacked else self.log_statistic
        return NullDensity(self.distribution, observed, math.log(self.critical_value(alpha)), alpha, title)

    def _headline(self) -> tuple[str, str]:
        return TITLES[self.statistic_name], super()._headline()[1]

    def _test_facts(self) -> dict[str, str]:
        facts = super()._test_facts()
        if (name := self.statistic_name) != "wilks":
            facts[TITLES[name]] = self._outcome(name).text
        if (distance := self._one_contrast().get("mahalanobis_distance")) is not None:
            facts["Hotelling's T²"] = f"{self.hotelling_t2:.6g}; Mahalanobis' D = {distance:.4g}"
        return facts

    def _one_contrast(self) -> dict[str, float]:
        """Hotelling's T squared and Mahalanobis' D, as far as the result has them."""
        if self._comparison is None or self._comparison.df_hypothesis != 1:
            return {}
        names = ("hotelling_t2", "mahalanobis_distance")
        return {name: value for name in names if (value := getattr(self, name, None)) is not None}

    def to_frame(self) -> pd.DataFrame:
        """The numbers as a data frame: one row, with all four statistics, or one for each test of a stack."""
        own: dict[str, Any] = {"statistic_name": self.statistic_name}
        if self._comparison is not None:
            own |= {"df_hypothesis": self.df_hypothesis, "df_error": self.df_error}
        for name, each in self._outcomes().items() if self._has_criteria else ():
            own |= {
                name: each.statistic,
                f"{name}_pvalue": 10.0**each.log10_pvalue if each.kind == "exact" else math.nan,
                f"{name}_f": each.approximation.statistic,
                f"{name}_approximate_pvalue": each.approximation.pvalue,
            }
        return super().to_frame().assign(**{key: np.ravel(x) if np.ndim(x) else x for key, x in own.items()})

    def _items(self) -> dict[str, Any]:
        items = super()._items() | {"statistic_name": self.statistic_name}
        if self._comparison is not None:
            items |= {"df_hypothesis": self.df_hypothesis, "df_error": self.df_error}
        if self._has_criteria:
            items |= {"eigenvalues": self.eigenvalues, **self._one_contrast()}
            for name, each in self._outcomes().items():
                items[name] = each.numbers() | {"approximation": each.approximation.to_dict()}
        if self._show_pairs:
            rows = zip(*self._pairs.values(), strict=True)
            items["pairwise"] = [dict(zip(self._pairs, row, strict=True)) for row in rows]
        return items

    def _report(self) -> Report:
        report = super()._report()
        if self._has_criteria:
            tests = {"": self._outcomes()}
            report.tables.append(criteria_table(tests))
            report.notes += criteria_notes(tests)
        elif self.statistic_name != "wilks":
            report.facts["Statistic"] = TITLES[self.statistic_name]
        if self._show_pairs:
            report.tables.append(pairwise.pairs_table(self._pairs))
        return report


def _warn_if_inexact(outcomes: dict[str, CriterionTest]) -> None:
    for name, each in outcomes.items():
        for kind, words in (("bound", "an upper bound"), ("approximate", "an approximation")):
            if count := np.count_nonzero(np.asarray(each.kind) == kind):
                where = f" in {count:,} tests" if np.ndim(each.kind) else ""
                warn(
                    f"the exact distribution of {TITLES[name]} is past its range{where}, so the p-value "
                    f"given is {words}; Wilks' p-value is exact at any size",
                    ApproximationWarning,
                )
