"""A result as the parts of R's ``htest``, and its exact p-value and critical values for R."""

from __future__ import annotations

import warnings
from contextlib import suppress
from typing import Any, NamedTuple, cast

import pandas as pd

from .._distributions.approximations.approximation import ApproximationWarning
from .._distributions.wishart_pair import WishartPair
from .._models.fitted import NotApplicableError
from .._numerics.precision import bits_for
from .._posthoc.catalogue import FOLLOW_UPS
from .._reports.report import Report
from .._results.linear import LinearResult
from .._results.manova_table import ManovaTable
from .._results.repeated import RepeatedResult
from .._results.result import Result
from .aliases import Aliases
from .values import Handle, Matrix, Precise, Records, as_list

# Python's names that an htest has its own for.
_HTEST_NAMES = {"name": "method", "pvalue": "p.value"}
_ATTRIBUTES = {
    name: each for name, each in FOLLOW_UPS.items() if each.settings is None and each.owner != "ManovaTable"
}
_NO_ALIASES = Aliases()


class Held(NamedTuple):
    """A result or a table that R keeps for follow-ups, with R's names for its variables."""

    result: Any
    aliases: Aliases


def report_lines(report: Report) -> list[str]:
    """A report without its title, which R sets in its own way."""
    return report.text().splitlines()[1:]


def _matrices(items: dict[str, Any]) -> dict[str, Any]:
    """The estimates, with their names."""
    variables = list(items["variables"])
    if "x_coefficients" in items:
        split = len(items["x_coefficients"])
        sides = {"x_coefficients": variables[:split], "y_coefficients": variables[split:]}
        return {key: Matrix(items[key], names, []) for key, names in sides.items()}
    if "coefficients" in items:
        rows = {"coefficients": list(items.pop("regressors")), "covariance": variables}
        return {key: Matrix(items[key], names, variables) for key, names in rows.items()}
    return {}


def _common_items(result: LinearResult) -> dict[str, Any]:
    """`criteria`, H and E without pandas, whose frames would double the time of a small test."""
    outcomes, shown = result._outcomes(), result._compared("matrices").named
    names = list(shown.names)
    return {
        "criteria": Records([each.row() for each in outcomes.values()], list(outcomes)),
        "hypothesis_matrix": Matrix(shown.squares(shown.hypothesis), names, names),
        "error_matrix": Matrix(shown.squares(shown.error), names, names),
    }


def _linear_items(result: LinearResult) -> dict[str, Any]:
    """The frames that are attributes in Python, where the result has them."""
    items = _common_items(result) if result._has_criteria else {}
    for name, each in _ATTRIBUTES.items():
        if name in items or not hasattr(type(result), name):
            continue
        with suppress(NotApplicableError), warnings.catch_warnings():
            warnings.simplefilter("ignore", ApproximationWarning)  # the report marks what is not exact
            if (frame := getattr(result, name, None)) is not None:
                items[name] = as_matrix(frame) if each.gives == "matrix" else frame
    return items


def as_matrix(frame: pd.DataFrame) -> Matrix:
    """A frame as an R matrix. Columns that are only numbered get no names."""
    columns = [] if isinstance(frame.columns, pd.RangeIndex) else list(frame.columns)
    return Matrix(frame.to_numpy(), list(frame.index), columns)


def htest(result: Result, aliases: Aliases | None = None) -> dict[str, Any]:
    """The components, the lines to print, and the result itself."""
    aliases = aliases or _NO_ALIASES
    items = result._items()
    items |= _matrices(items)
    report = result._report()
    if isinstance(result.distribution, WishartPair):
        items["parameter"] = {
            key: getattr(result.distribution, key) for key in ("p", "df_hypothesis", "df_error")
        }
    if "pairwise" in items:
        items["pairwise"] = result.pairwise()  # type: ignore[attr-defined]
    if isinstance(result, LinearResult):
        items |= _linear_items(result)
    if len(result.group_sizes) < 2:
        del items["group_sizes"]
    items.pop("tests", None)
    sphericity = None
    if isinstance(result, RepeatedResult):
        items["univariate"] = result._univariate_tests()
        if items.pop("sphericity"):
            sphericity = htest(cast(Result, result.sphericity), aliases)
    elif isinstance(result, LinearResult) and (mauchly := vars(result).get("sphericity")):
        sphericity = htest(mauchly, aliases)  # of a within term that has only its H and E
    name, label = result._headline()
    headline = []
    if name in report.facts:
        headline = [f"{name} = {report.facts.pop(name)}, {label.lower()} = {report.facts.pop(label)}", ""]
    given = {
        _HTEST_NAMES.get(key, key): item
        for key, item in items.items()
        if item is not None and (type(item) is not tuple or item)
    }
    return {
        "items": aliases.shown(given),
        "symbol": name,
        "is_linear": isinstance(result, LinearResult),
        "report": [*headline, *report_lines(aliases.shown(report))],
        "steps": [htest(step) for step in getattr(result, "tests", ())] or None,
        "sphericity": sphericity,
        "held": Handle(Held(result, aliases)),
    }


def table_of_tests(table: ManovaTable, aliases: Aliases) -> dict[str, Any]:
    """An ``htest`` for each term, the lines to print, and the table itself."""
    report = aliases.shown(table._report())
    return {
        "terms": {aliases.text(term): htest(result, aliases) for term, result in table.items()},
        "title": report.title,
        "report": report_lines(report),
        "held": Handle(Held(table, aliases)),
    }


def exact_pvalue(held: Held, digits: int) -> Precise:
    """The p-value to so many digits."""
    return Precise([held.result.exact_pvalue(digits)], bits_for(digits))


def critical_value(held: Held, alpha: Any) -> list[float]:
    """The critical value at each level."""
    return [held.result.critical_value(level) for level in as_list(alpha)]
