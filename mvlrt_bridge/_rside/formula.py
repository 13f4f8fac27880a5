"""Tests on a model frame. R has evaluated the formula, so no text of the user's is code here."""

from __future__ import annotations

from typing import Any

import pandas as pd

from .._analyses.catalogue import ANALYSES
from .aliases import Aliases
from .htest import table_of_tests
from .values import as_list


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
    **options: Any,
) -> dict[str, Any]:
    """The table of a model.

    Each of `variables` is a label, a number of columns of `frame`, and whether it is a computed covariate;
    the first is the responses. Each of `terms` holds positions in `variables`, from 1.
    """
    stand_ins = [f"mvlrt_{j}_" for j in range(frame.shape[1])]
    names = dict(zip(stand_ins, map(str, frame.columns), strict=True))
    unused = iter(stand_ins)
    parts = [[next(unused) for _ in range(width)] for _, width, _ in variables]
    codes = [_expression(part, as_is) for part, (_, _, as_is) in zip(parts, variables, strict=True)]
    names |= {code: label for code, (label, _, _) in zip(codes[1:], variables[1:], strict=True)}
    right = [":".join(codes[k - 1] for k in as_list(term)) for term in terms]
    source = f"{' + '.join(parts[0])} ~ {' + '.join([str(int(intercept)), *right])}"
    aliases = Aliases(names | {source: formula, "Intercept": "(Intercept)"})
    with aliases.in_messages():
        table = ANALYSES["manova"].function(source, frame.set_axis(stand_ins, axis=1), **options)
        return table_of_tests(table, aliases)
