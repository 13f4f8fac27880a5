"""The checks on a table's cells: infinite and missing values, emptied groups, row numbers."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .groups import Factor, factor_of
from .notices import listing, warn
from .samples import Rows, Samples
from .table import Table, as_list, numeric_columns
from .triangular import Array

MOST_VARIABLES = 20_000
"""A covariance matrix of this many variables fills 3.2 GB."""


def check_width(p: int) -> None:
    """Refuse more variables than the limit."""
    if p > MOST_VARIABLES:
        raise ValueError(
            f"the data have {p:,} variables, and the limit is {MOST_VARIABLES:,}; each column is a variable"
        )


def clean(
    table: Table,
    groups: Any,
    variables: Any,
    missing: str,
    *,
    leading: Any = (),
    numeric: bool = False,
    chunk: bool = False,
) -> Samples:
    """A table's usable rows, in groups. There may be none.

    With `numeric`, the columns are already the chosen vectors. A `chunk` is a part of a larger table, so that
    a column with no value in it is no error.
    """
    factor = (
        Factor(np.zeros(len(table.index), np.int16), [None]) if groups is None else factor_of(groups, table)
    )
    if numeric:
        columns = dict(enumerate(table.columns))
    else:
        columns = numeric_columns(table, leading, factor.columns) if as_list(leading) else {}
        columns |= numeric_columns(table, variables, [*factor.columns, *columns])
    check_width(len(columns))
    unusable = _unusable_rows(table, columns, factor, missing, chunk)
    dropped = int(np.count_nonzero(unusable))
    kept = np.flatnonzero(~unusable) if dropped else None
    codes, labels = factor.codes if kept is None else factor.codes[kept], factor.labels
    sizes = np.bincount(codes, minlength=len(labels))
    if groups is not None and not sizes.all():
        lost = [label for label, size in zip(labels, sizes, strict=True) if not size and str(label).strip()]
        if lost and sizes.any() and not chunk:
            warn(f"no rows are left in group {listing(lost)}")
        labels = [label for label, size in zip(labels, sizes, strict=True) if size]
        codes, sizes = (np.cumsum(sizes > 0) - 1).astype(codes.dtype)[codes], sizes[sizes > 0]
    matrix = table.matrix if list(columns) == list(range(len(table.names))) else None
    return Samples(
        variables=tuple(table.names[j] for j in columns),
        labels=tuple(labels),
        sizes=tuple(sizes.tolist()),
        dropped=dropped,
        is_complex=any(column.dtype.kind == "c" for column in columns.values()),
        group_name=factor.name,
        rows=Rows(list(columns.values()), matrix, kept, codes, table.index),
    )


def _unusable_rows(
    table: Table, columns: dict[int, Array], factor: Factor, missing: str, chunk: bool
) -> Array:
    """Refuse infinite values, and find the rows that must go for missing ones."""
    unusable = factor.codes < 0
    first_holes = []
    if unusable.any():
        first_holes.append(("groups" if factor.name is None else factor.name, np.argmax(unusable)))
        if unusable.all() and not chunk:
            raise no_labels(first_holes[0][0])
    absent = np.zeros(len(unusable), np.int16)
    for j in _not_all_finite(table, columns):
        name = listing([table.names[j]])
        if (infinite := np.isinf(columns[j])).any():
            raise ValueError(f"column {name} has an infinite value in {table.row(int(np.argmax(infinite)))}")
        if (hole := np.isnan(columns[j])).all() and not chunk:
            raise ValueError(f"column {name} has only missing values; leave it out with variables=")
        if hole.any():
            first_holes.append((table.names[j], np.argmax(hole)))
            absent += hole
    unusable |= absent >= (len(columns) if missing == "keep" else 1)
    if count := np.count_nonzero(unusable):
        names, rows = zip(*first_holes, strict=True)
        announce_missing(names, table.row(int(rows[0])), int(count), len(unusable), missing)
    return unusable


def no_labels(name: Hashable) -> ValueError:
    """The error for groups in which every label is missing."""
    return ValueError(f"there are no rows to test: every group label in {listing([name])} is missing")


def announce_missing(names: Sequence[Hashable], where: str, count: int, total: int, missing: str) -> None:
    """Refuse, or warn of, `count` incomplete rows. `where` is the first hole in the first column named."""
    if missing == "raise":
        raise ValueError(
            f"column {listing(names[:1])} has a missing value in {where}; "
            f"missing='drop' would leave out {count} of {total} rows"
        )
    warn(f"{count} of {total} rows dropped for missing values in {listing(names)}")


def _not_all_finite(table: Table, columns: dict[int, Array]) -> list[int]:
    """The columns that deserve a closer look. A sum needs no memory, and is finite only if its terms are."""
    with np.errstate(all="ignore"):
        if table.matrix is not None and np.isfinite(table.matrix.sum()):
            return []
        return [j for j, column in columns.items() if not np.isfinite(column.sum())]


def warn_of_counters(samples: Samples) -> None:
    """A column that counts the rows, in any order, is probably no measurement."""
    assert samples.rows is not None
    for name, column in zip(samples.variables, samples.rows.columns, strict=True):
        n = len(column)
        # A handful of rows may count by chance.
        if n < 5 or column.dtype.kind in "bc" or column[0] % 1 or column[-1] % 1:
            continue
        low = float(column.min())
        if low in (0, 1) and column.max() == low + n - 1 and (np.sort(column) == np.arange(n) + low).all():
            announce_counter(name, low)


def announce_counter(name: Hashable, low: float) -> None:
    """Warn of a column that counts the rows from `low`."""
    warn(
        f"column {listing([name])} counts the rows from {low:g}, like a row number or an ID, but is used "
        f"as a variable; choose the columns with variables="
    )
