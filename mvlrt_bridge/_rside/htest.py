"""A result as the parts of R's ``htest``, and the later questions that R asks of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._distributions.laws import Wilks
from .._numerics.precision import bits_for
from .._plots.density import POINTS, TAIL
from .._results.outliers import OutlierResult, counted_from_one
from .._results.pictures import NullDensity, View
from .._results.presenting import fields_of, headline_of, picture_of, report_of
from .._results.report import Report
from .._results.result import Result
from .values import Handle, Matrix, Precise

# Python's names that an htest has its own for.
_HTEST_NAMES = {"name": "method", "pvalue": "p.value"}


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


def htest(result: Result, edit: Callable[[Any], Any] = lambda value: value) -> dict[str, Any]:
    """The components, the lines to print, and the result itself. `edit` changes the names in them."""
    shown = counted_from_one(result) if isinstance(result, OutlierResult) else result
    items = {_HTEST_NAMES.get(key, key): value for key, value in fields_of(shown).items()}
    items |= _matrices(items)
    report = report_of(shown)
    if isinstance(law := result.distribution, Wilks):
        items["parameter"] = {"p": law.p, "df_hypothesis": law.df_hypothesis, "df_error": law.df_error}
    if "pairwise" in items:
        items["pairwise"] = result.pairwise()  # type: ignore[attr-defined]
    if len(result.group_sizes) < 2:
        del items["group_sizes"]
    items.pop("tests", None)
    name, label = headline_of(result)
    headline = f"{name} = {report.facts.pop(name)}, {label.lower()} = {report.facts.pop(label)}"
    return {
        "items": edit({key: value for key, value in items.items() if not (value is None or _empty(value))}),
        "report": [headline, "", *report_lines(edit(report))],
        "steps": [htest(step) for step in getattr(result, "tests", ())] or None,
        "result": Handle(result),
    }


def _empty(value: object) -> bool:
    return isinstance(value, tuple) and not value


def exact_pvalue(result: Result, digits: int) -> Precise:
    """The p-value to so many digits."""
    return Precise([result.exact_pvalue(digits)], bits_for(digits))


def critical_value(result: Result, alpha: Any) -> list[float]:
    """The critical value at each level."""
    return [result.critical_value(level) for level in (alpha if isinstance(alpha, list) else [alpha])]


def density(result: Result, alpha: float) -> dict[str, Any]:
    """The null density with its two marks, on the scale of -log Lambda where Lambda's own is unreadable."""
    law = result.distribution
    picture = picture_of(result, View(alpha=alpha))
    assert isinstance(picture, NullDensity)
    marks = [-result.log_statistic, -picture.critical]
    logs = not 0.02 < law.ppf(0.5) < 0.9999
    observed, critical = marks if logs else (math.exp(-mark) for mark in marks)
    if logs:
        law = law.negative_log()
    x = np.union1d(np.linspace(float(law.ppf(TAIL)), float(law.isf(TAIL)), POINTS), [critical])
    return {"x": x, "y": law.pdf(x), "observed": observed, "critical": critical, "logs": logs}
