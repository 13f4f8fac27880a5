"""The table of a model's terms, each with its result."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .criteria import LABELS, TITLES, criteria_notes, criteria_table, marked_pvalue
from .dropout import DropoutResult
from .linear import LinearResult
from .plot_kinds import PlotKind
from .report import Report, Reportable, ReportTable, comma_list, jsonable, lambda_text
from .result import data_facts

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

TYPES = {
    1: "type 1: each term is adjusted for those before it",
    2: "type 2: each term is adjusted for all that do not contain it",
    3: "type 3: each term is adjusted for all others, with sum-to-zero contrasts",
}


class ManovaTable(Reportable, Mapping[str, LinearResult]):
    """A read-only mapping from each term of a model to its `LinearResult`. It prints as a table.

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
        results: Mapping[tuple[str, ...], LinearResult],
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

    def __getitem__(self, term: str) -> LinearResult:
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
        items |= {"statistic_name": self._first.statistic_name, **self._first._account.to_dict()}
        plain: dict[str, Any] = jsonable(items | {"terms": {term: self[term]._items() for term in self}})
        return plain

    def plot(
        self,
        kind: PlotKind = "density",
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
        report = Report("MANOVA", facts, [terms_table(self._results)], list(self.notes))
        if isinstance(self._first, DropoutResult):
            facts["Variables"] = self._first._observed_text()
            report.title += ", with dropout"
        else:
            facts["Error df"] = f"{self._first.df_error:,}"
            tests = {term: result._outcomes() for term, result in self.items()}
            report.tables.append(criteria_table(tests))
            report.notes += criteria_notes(tests)
        return report


def terms_table(results: Mapping[str, LinearResult]) -> ReportTable:
    """A row for each term, by the statistic that was chosen."""
    first = next(iter(results.values()))
    name, with_effects = first.statistic_name, first.effect_size is not None
    rows = [
        [
            term,
            str(result.df_hypothesis),
            lambda_text(result.log_statistic) if name == "wilks" else f"{result.statistic:.7g}",
            marked_pvalue(result.log10_pvalue, result.pvalue_kind),
            *([f"{result.effect_size:.4f}"] if with_effects else []),
        ]
        for term, result in results.items()
    ]
    header = ["Term", "df", TITLES[name], "Exact p-value", *["Partial eta squared"] * with_effects]
    owner = LABELS[name] + ("'" if name == "wilks" else "'s")
    return ReportTable(f"{owner} test that each term has no effect", header, rows)


def _loosely(term: str) -> list[str]:
    """A term's parts, whatever their order, quoting and marks."""
    bare = re.sub(r"\b(?:C|factor|Q)\(([^(),]*)(?:,[^:]*)?\)|^\((Intercept)\)$", r"\1\2", term)
    return sorted(part.strip("`'\" ") for part in bare.split(":"))
