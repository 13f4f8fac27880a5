"""`manova` on a model frame. R has evaluated the formula, so no text of the user's is code here."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from .._analyses import manova as analysis
from .._data.kinds import Missing
from .._results.presenting import report_of
from .._results.report import Report, ReportTable
from .htest import htest, report_lines
from .values import Matrix


def _renamed(value: Any, rename: Callable[[str], str]) -> Any:
    """`value` with every text in it renamed."""
    if isinstance(value, str):
        return rename(value)
    if isinstance(value, Report | ReportTable):
        return replace(value, **_renamed(vars(value), rename))
    if isinstance(value, Mapping):
        return {_renamed(key, rename): _renamed(item, rename) for key, item in value.items()}
    if isinstance(value, Matrix):
        return Matrix(*_renamed(list(value), rename))
    return [_renamed(item, rename) for item in value] if type(value) in (list, tuple) else value


def _expression(columns: list[str], as_is: bool) -> str:
    if len(columns) > 1:
        return f"np.column_stack([{', '.join(columns)}])"
    # I() keeps away the warning that a column of codes may be meant as a factor.
    return f"I({columns[0]})" if as_is else columns[0]


def manova(
    frame: pd.DataFrame,
    variables: list[list[Any]],
    terms: list[Any],
    intercept: bool,
    formula: str,
    ss_type: Any,
    missing: Missing,
) -> dict[str, Any]:
    """The table of a model.

    Each of `variables` is a label, a number of columns of `frame`, and whether it is a computed covariate;
    the first is the responses. Each of `terms` holds positions in `variables`, from 1.
    """
    placeholders = [f"mvlrt_{j}_" for j in range(frame.shape[1])]
    names = dict(zip(placeholders, map(str, frame.columns), strict=True))
    unused = iter(placeholders)
    parts = [[next(unused) for _ in range(width)] for _, width, _ in variables]
    codes = [_expression(part, as_is) for part, (_, _, as_is) in zip(parts, variables, strict=True)]
    names |= {code: label for code, (label, _, _) in zip(codes[1:], variables[1:], strict=True)}
    right = [":".join(codes[k - 1] for k in (term if isinstance(term, list) else [term])) for term in terms]
    source = f"{' + '.join(parts[0])} ~ {' + '.join([str(int(intercept)), *right])}"
    names |= {source: formula, "Intercept": "(Intercept)"}
    pattern = re.compile("|".join(map(re.escape, sorted(names, key=len, reverse=True))))

    def rename(text: str) -> str:
        return pattern.sub(lambda match: names[match[0]], text)

    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            table = analysis.manova(source, frame.set_axis(placeholders, axis=1), ss_type, missing=missing)
    except ValueError as error:
        raise ValueError(rename(str(error))) from None
    finally:
        for each in caught:
            warnings.warn(rename(str(each.message)), each.category, stacklevel=1)

    def edit(value: Any) -> Any:
        return _renamed(value, rename)

    return {
        "terms": {rename(term): htest(result, edit) for term, result in table.items()},
        "report": report_lines(edit(report_of(table))),
    }
