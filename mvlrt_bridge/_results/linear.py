"""The one result of every linear hypothesis."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from scipy import special

from .._data.summary import Summary
from .._data.triangular import Array
from .._distributions.laws import Wilks
from .._hypotheses.comparison import Comparison
from .._hypotheses.determinants import log_wilks
from .._hypotheses.forms import Linear
from .._models.fitted import Model, NotApplicableError
from . import criteria, pairwise
from .approximate_tests import partial_eta_squared, rao_f
from .criteria import Criterion
from .pictures import HypothesisEllipses, Picture, View
from .report import Report, ReportTable, lambda_text
from .result import Findings, Result, Verdict

if TYPE_CHECKING:
    import pandas as pd


def wilks_verdict(comparison: Comparison, log_statistic: Any = None) -> Verdict:
    """Wilks' test, Lambda = |E| / |E + H|. Give `log_statistic` if it is known."""
    p, h, e = comparison.sizes
    if log_statistic is None:
        log_statistic = float(log_wilks(comparison.hypothesis, comparison.error))
    return {
        "log_statistic": log_statistic,
        "distribution": Wilks(p, h, e, complex=comparison.is_complex),
        "approximation": partial(rao_f, p, h, e, comparison.is_complex),
        "effect_size": partial_eta_squared(p, h, log_statistic),
    }


class LinearResult(Result):
    """The `Result` of a linear hypothesis, which compares a hypothesis matrix H with an error matrix E.

    It comes from `equal_means`, `zero_means`, `parallel_profiles`, `linear_hypothesis`, each term of
    `manova`, `canonical_correlations`, and `independence` of two sets. What it adds to `Result` is computed
    when it is asked for. What makes no sense for the hypothesis at hand raises a ValueError that says why.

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
        comparison: Comparison | None,
        model: Model,
        *,
        patterned: Linear | None = None,
        show_pairs: bool = False,
        **findings: Unpack[Findings],
    ) -> None:
        # There is no comparison where rows drop out. `patterned` is the hypothesis, if it assumes a pattern.
        self._comparison, self._model, self._patterned = comparison, model, patterned
        self._show_pairs = show_pairs
        super().__init__(**findings)
        if show_pairs:
            self._pairs  # noqa: B018 - a refusal belongs to the call

    def _compared(self, wanted: str) -> Comparison:
        """H and E, for something that needs them."""
        if self._comparison is None:
            raise NotApplicableError(
                f"with missing='monotone' each stage of dropout has its own H and E, so the test has no "
                f"{wanted}; use missing='drop' for that"
            )
        return self._comparison

    def _unstructured(self, wanted: str) -> Comparison:
        """H and E, for something that needs E^-1 H."""
        if self._patterned is not None:
            raise NotApplicableError(
                f"a test that assumes a covariance pattern has no {wanted}; use covariance='unstructured' "
                f"for that"
            )
        return self._compared(wanted)

    def _single(self, wanted: str) -> None:
        if self._stacked:
            raise NotApplicableError(f"{wanted} are for one test, not for a stack")

    @property
    def hypothesis_matrix(self) -> pd.DataFrame | Array:
        """H, the sums of squares and products that the hypothesis accounts for, labelled by variable.

        For `parallel_profiles` the variables are the successive differences, and for two sets they are the
        second set. A stack gives an array.
        """
        return self._labelled(self._compared("single hypothesis matrix").named, "hypothesis")

    @property
    def error_matrix(self) -> pd.DataFrame | Array:
        """E, the residuals' sums of squares and products, labelled as `hypothesis_matrix` is."""
        return self._labelled(self._compared("single error matrix").named, "error")

    def _labelled(self, comparison: Comparison, which: str) -> pd.DataFrame | Array:
        import pandas as pd

        matrix, names = comparison.squares(getattr(comparison, which)), list(comparison.names)
        return matrix if self._stacked else pd.DataFrame(matrix, index=names, columns=names)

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
        return np.where(np.isnan(self.log_statistic)[..., None], np.nan, values)

    @cached_property
    def pillai(self) -> Criterion:
        """Pillai's trace, the sum of t / (1 + t) over the eigenvalues t."""
        return criteria.criterion("pillai", self._unstructured("Pillai's trace"))

    @cached_property
    def hotelling_lawley(self) -> Criterion:
        """The Hotelling-Lawley trace, the sum of the eigenvalues."""
        return criteria.criterion("hotelling_lawley", self._unstructured("Hotelling-Lawley trace"))

    @cached_property
    def roy(self) -> Criterion:
        """Roy's largest eigenvalue. Its F is an upper bound, so its p-value is a lower one."""
        return criteria.criterion("roy", self._unstructured("Roy's root"))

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

    @cached_property
    def _pairs(self) -> dict[str, Any]:
        self._single("pairwise comparisons")
        comparison = self._compared("pairwise comparisons").named
        return pairwise.compare_pairs(self._model.means(), comparison, self._patterned)

    def _groups(self) -> Sequence[Summary]:
        return self._model.groups() or super()._groups()

    def _picture(self, view: View) -> Picture:
        if view.kind != "ellipses" or self._stacked or (center := self._model.center()) is None:
            return super()._picture(view)
        comparison = self._compared("ellipses")
        if comparison.is_complex:
            raise ValueError("complex data have no ellipses in the plane; use kind='density'")
        (columns, labels), (p, h, e) = view.plane(self.variables), comparison.sizes
        # Roy's largest root at its critical value, by the usual F bound; with p > e, that of the pair alone.
        df1 = max(p if p <= e else 2, h)
        df2 = e - df1 + h
        root = df1 / df2 * special.fdtri(df1, df2, 1 - view.alpha)
        return HypothesisEllipses(
            comparison.squares(comparison.hypothesis[:, columns]) / (e * root),
            comparison.squares(comparison.error[:, columns]) / e,
            center[columns].real,
            {label: group.mean[columns].real for label, group in self._labelled_groups().items()},
            labels,
            view.alpha,
            self.name,
        )

    def _items(self) -> dict[str, Any]:
        items = super()._items()
        if self._show_pairs:
            rows = zip(*self._pairs.values(), strict=True)
            items["pairwise"] = [dict(zip(self._pairs, row, strict=True)) for row in rows]
        return items

    def _report(self) -> Report:
        report = super()._report()
        if self._show_pairs:
            report.tables.append(pairwise.pairs_table(self._pairs))
        return report


class TermResult(LinearResult):
    """The result for one term of a model."""

    def _criteria(self) -> dict[str, Criterion]:
        return {name: getattr(self, name) for name in criteria.LABELS}

    def _items(self) -> dict[str, Any]:
        own = {name: getattr(self, name) for name in ("df_hypothesis", "df_error", "eigenvalues")}
        for name, (statistic, test) in self._criteria().items():
            own[name] = {"statistic": statistic, "approximation": test.to_dict()}
        return super()._items() | own

    def to_frame(self) -> pd.DataFrame:
        """The numbers as a data frame of one row."""
        own: dict[str, Any] = {"df_hypothesis": self.df_hypothesis, "df_error": self.df_error}
        for name, (statistic, test) in self._criteria().items():
            own |= {name: statistic, f"{name}_f": test.statistic, f"{name}_approximate_pvalue": test.pvalue}
        return super().to_frame().assign(**own)

    def _f_rows(self) -> list[list[str]]:
        assert self.approximation is not None
        rows = [["Wilks (Rao)", lambda_text(self.log_statistic), *criteria.f_cells(self.approximation)]]
        for name, (statistic, test) in self._criteria().items():
            rows.append([criteria.LABELS[name], f"{statistic:.7g}", *criteria.f_cells(test)])
        return rows

    def _report(self) -> Report:
        report = super()._report()
        report.tables.append(ReportTable(criteria.APPROXIMATE, ["", *criteria.F_HEADER], self._f_rows()[1:]))
        return report
