"""The second step of the gate: which columns are the variables, and which hold the groups."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .groups import Factor, factor_of
from .table import Table, as_list, find_columns, numeric_columns
from .triangular import Array

MOST_VARIABLES = 20_000
"""A covariance matrix of this many variables fills 3.2 GB."""


def check_width(p: int) -> None:
    """Refuse more variables than the limit."""
    if p > MOST_VARIABLES:
        raise ValueError(
            f"the data have {p:,} variables, and the limit is {MOST_VARIABLES:,}; each column is a variable"
        )


class Choice(NamedTuple):
    """The columns of a table that a test uses, with all their rows."""

    table: Table
    columns: dict[int, Array]
    """The variables' numbers, by their positions in the table."""
    factor: Factor


def choose_columns(table: Table, groups: Any, variables: Any, leading: Any = ()) -> Choice:
    """The variables and the groups. `leading` columns come first, where `variables` is None."""
    factor = (
        Factor(np.zeros(len(table.index), np.int16), [None]) if groups is None else factor_of(groups, table)
    )
    columns = numeric_columns(table, leading, factor.columns) if as_list(leading) else {}
    columns |= numeric_columns(table, variables, [*factor.columns, *columns])
    check_width(len(columns))
    return Choice(table, columns, factor)


def choose_positions(names: Sequence[Hashable], variables: Any, leading: Any = ()) -> list[int]:
    """The positions of the chosen variables, where all are numbers."""
    if variables is None:
        first = find_columns(leading, names)
        chosen = first + [j for j in range(len(names)) if j not in first]
    elif not (chosen := find_columns(variables, names)):
        raise ValueError("variables is empty: choose at least one column")
    check_width(len(chosen))
    return chosen
