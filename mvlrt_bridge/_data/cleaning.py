"""The third step of the gate: the rows that must go for missing values, and the cells that are refused."""

from collections.abc import Hashable, Sequence

import numpy as np

from .choosing import Choice
from .notices import listing, warn
from .table import Table
from .triangular import Array


def check_missing(missing: str, *more: str) -> None:
    """Refuse an unknown way with missing values."""
    if missing not in ("drop", "raise", *more):
        hint = "; equal_means, manova and linear_hypothesis also take 'monotone'"
        raise ValueError(f"missing must be 'drop' or 'raise', not {missing!r}{hint}")


def unusable_rows(choice: Choice, missing: str, chunk: bool) -> Array:
    """Refuse infinite values, and find the rows that must go for missing ones."""
    table, columns, factor = choice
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


def warn_of_counters(names: Sequence[Hashable], columns: Sequence[Array]) -> None:
    """A column that counts the rows, in any order, is probably no measurement."""
    for name, column in zip(names, columns, strict=True):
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
