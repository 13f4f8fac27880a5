"""The results of `manova`: one for each term, and the table of them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np

from .._data.triangular import Array
from .approximate_tests import ApproximateTest, f_test
from .dropout import DropoutResult
from .report import Report, Reportable, ReportTable, comma_list, jsonable, lambda_text, pvalue_text
from .result import Result, data_facts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

TYPES = {
    1: "type 1: each term is adjusted for those before it",
    2: "type 2: each term is adjusted for all that do not contain it",
    3: "type 3: each term is adjusted for all others, with sum-to-zero contrasts",
}
CRITERIA = {"pillai": "Pillai", "hotelling_lawley": "Hotelling-Lawley", "roy": "Roy"}
APPROXIMATE = "Approximate F tests, as other programs print them (Roy's p-value is a lower bound)"
F_HEADER = ["Value", "F", "df1", "df2", "Approx. p"]


class Criterion(NamedTuple):
    """Another function of the eigenvalues of E^-1 H than Wilks' Lambda, with its usual F test."""

    statistic: float
    approximation: ApproximateTest


class TermResult(Result):
    """The `Result` for one term of a model.

    Attributes
    ----------
    df_hypothesis, df_error : int
    eigenvalues : ndarray
        Those of E^-1 H that are not identically zero, largest first.
    pillai, hotelling_lawley, roy : Criterion
        Each has its `statistic`, and an `approximation` that holds R's F test of it.
    """

    def __init__(
        self, *, eigenvalues: Array, df_hypothesis: int, df_error: int, is_complex: bool, **facts: Any
    ) -> None:
        super().__init__(**facts)
        self.eigenvalues, self.df_hypothesis, self.df_error = eigenvalues, df_hypothesis, df_error
        self._sizes = len(self.variables), df_hypothesis, df_error, len(eigenvalues), 2 if is_complex else 1

    # Pillai's and Hotelling-Lawley's F match the mean of the statistic; b = 2 carries that to complex data.

    @cached_property
    def pillai(self) -> Criterion:
        """Pillai's trace, the sum of t / (1 + t) over the eigenvalues t."""
        p, h, e, s, b = self._sizes
        rest = 1 / (1 + self.eigenvalues)
        trace = float((self.eigenvalues * rest).sum())
        return Criterion(trace, f_test("F", b * p * h, b * s * (e - p + s), np.log1p(trace / rest.sum())))

    @cached_property
    def hotelling_lawley(self) -> Criterion:
        """The Hotelling-Lawley trace, the sum of the eigenvalues."""
        p, h, e, s, b = self._sizes
        trace = float(self.eigenvalues.sum())
        return Criterion(trace, f_test("F", b * p * h, s * (b * (e - p + 1) - 2) + 2, np.log1p(trace / s)))

    @cached_property
    def roy(self) -> Criterion:
        """Roy's largest eigenvalue. Its F is an upper bound, so its p-value is a lower one."""
        p, h, e, _, b = self._sizes
        root = float(self.eigenvalues[0])
        return Criterion(root, f_test("F", b * max(p, h), b * (e - max(p, h) + h), np.log1p(root)))

    def _criteria(self) -> dict[str, Criterion]:
        return {name: getattr(self, name) for name in CRITERIA}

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
        rows = [["Wilks (Rao)", lambda_text(self.log_statistic), *_f_cells(self.approximation)]]
        for name, (statistic, test) in self._criteria().items():
            rows.append([CRITERIA[name], f"{statistic:.7g}", *_f_cells(test)])
        return rows

    def _report(self) -> Report:
        report = super()._report()
        report.tables.append(ReportTable(APPROXIMATE, ["", *F_HEADER], self._f_rows()[1:]))
        return report


def _f_cells(test: ApproximateTest) -> list[str]:
    if np.isnan(test.statistic):  # too few rows for this F to exist
        return ["-"] * 4
    return [
        f"{test.statistic:.5g}",
        *(f"{round(df, 2):.12g}" for df in test.df),
        pvalue_text(test.log10_pvalue),
    ]


class ManovaTable(Reportable, Mapping[str, TermResult | DropoutResult]):
    """A read-only mapping from each term of a model to its `Result`. It prints as a table.

    ``table["b:a"]`` finds ``a:b`` too, and ``table["a"]`` finds ``C(a)``.

    Attributes
    ----------
    formula : str
    ss_type : int
    nobs, dropped : int
        The rows used, and those left out for missing values.
    variables : tuple
        The responses.
    notes : tuple of str
    """

    def __init__(
        self,
        formula: str,
        ss_type: int,
        results: Mapping[tuple[str, ...], TermResult | DropoutResult],
        levels: Mapping[str, int],
        covariates: Sequence[str],
        notes: Sequence[str],
    ) -> None:
        self._results = {":".join(parts) or "Intercept": result for parts, result in results.items()}
        if len(self._results) < len(results):
            raise ValueError("two terms have the same name: rename the column called Intercept, or like a:b")
        self._levels, self._covariates = dict(levels), tuple(covariates)
        self._first = first = next(iter(results.values()))
        self.formula, self.ss_type, self.notes = formula, ss_type, (*notes, *first.notes)
        self.nobs, self.dropped, self.variables = first.nobs, first.dropped, first.variables

    def __getitem__(self, term: str) -> TermResult | DropoutResult:
        if term in self._results:
            return self._results[term]
        matches = [label for label in self._results if _loosely(label) == _loosely(str(term))]
        if len(matches) != 1:
            raise KeyError(f"there is no term {term!r}; the terms are {comma_list(self._results, 30)}")
        return self._results[matches[0]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._results)

    def __len__(self) -> int:
        return len(self._results)

    def to_frame(self) -> pd.DataFrame:
        """The numbers as a data frame, with a row for each term."""
        import pandas as pd

        frame = pd.concat([result.to_frame() for result in self.values()]).drop(columns="name")
        return frame.set_axis(pd.Index(list(self), name="term"))

    def to_dict(self) -> dict[str, Any]:
        """The table in plain types, ready for `json.dumps`. Each term's result is under "terms"."""
        own = ("formula", "ss_type", "nobs", "dropped", "variables", "notes")
        items = {"name": "MANOVA", **{name: getattr(self, name) for name in own}}
        for name in ("statistic", "pvalue", "log10_pvalue"):
            items[name] = {term: getattr(result, name) for term, result in self.items()}
        plain: dict[str, Any] = jsonable(items | {"terms": {term: self[term]._items() for term in self}})
        return plain

    def plot(
        self,
        kind: Literal["density", "profiles", "ellipses"] = "density",
        *,
        term: str | None = None,
        **options: Any,
    ) -> Axes:
        """Draw one term's result, by default the last term's. The options are those of `Result.plot`."""
        return self[list(self)[-1] if term is None else term].plot(kind, **options)

    def _report(self) -> Report:
        facts = {"Model": self.formula, "Sums of squares": TYPES[self.ss_type], **data_facts(self._first)}
        facts.pop("Groups", None)
        if self._levels:
            facts["Factors"] = comma_list(
                f"{label} ({count} levels)" for label, count in self._levels.items()
            )
        if self._covariates:
            facts["Covariates"] = comma_list(self._covariates)
        title = "MANOVA"
        header = ["Term", "df", "Lambda", "Exact p-value"]
        rows = [
            [
                term,
                str(result.df_hypothesis),
                lambda_text(result.log_statistic),
                pvalue_text(result.log10_pvalue),
            ]
            for term, result in self.items()
        ]
        if self._first.effect_size is not None:
            header.append("Partial eta squared")
            rows = [
                [*row, f"{result.effect_size:.4f}"] for row, result in zip(rows, self.values(), strict=True)
            ]
        tables = [ReportTable("Wilks' test that each term has no effect", header, rows)]
        if isinstance(self._first, TermResult):
            facts["Error df"] = f"{self._first.df_error:,}"
            approximate = [
                [term if i == 0 else "", *row]
                for term, result in self.items()
                if isinstance(result, TermResult)
                for i, row in enumerate(result._f_rows())
            ]
            tables.append(ReportTable(APPROXIMATE, ["Term", "Statistic", *F_HEADER], approximate, stubs=2))
        if isinstance(self._first, DropoutResult):
            facts["Variables"] = self._first._observed_text()
            title += ", with dropout"
        return Report(title, facts, tables, list(self.notes))


def _loosely(term: str) -> list[str]:
    """A term's parts, whatever their order, quoting and marks."""
    bare = re.sub(r"\b(?:C|factor|Q)\(([^(),]*)(?:,[^:]*)?\)|^\((Intercept)\)$", r"\1\2", term)
    return sorted(part.strip("`'\" ") for part in bare.split(":"))
