"""A table's way through the gate: choose its columns, clean its rows, group them, and measure each group."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np

from .account import Account
from .choosing import Choice, choose_columns
from .cleaning import Inspection, announce_missing, inspect, refuse_empty
from .groups import warn_of_small_groups
from .moments import Moments, grain_of, measure, merge
from .notices import warn
from .suspects import warn_of_identifiers, warn_of_missing_codes
from .table import Table, as_list
from .totals.screen import may_hold_totals
from .triangular import CHUNK, Array, batch_slices


@dataclass(frozen=True)
class Rows:
    """A table's usable rows, in groups, not yet copied."""

    variables: tuple[Hashable, ...]
    columns: list[Array]
    matrix: Array | None
    """The same columns as one array, where they came as one: rows are quicker to take from it."""
    kept: Array | None
    """The positions of the rows that are used; None for all."""
    codes: Array
    """The group of each row that is used."""
    index: Any
    labels: tuple[Hashable, ...]
    sizes: tuple[int, ...]
    group_name: Hashable | None

    @property
    def dropped(self) -> int:
        return len(self.index) - len(self.codes)

    def take(self, rows: Array | slice) -> Array:
        """Some rows of the data, by their original positions."""
        if self.matrix is not None:
            return self.matrix[rows]
        return np.array([column[rows].T for column in self.columns]).T

    def moments(self) -> list[Moments]:
        """The moments of each group, with no more than a chunk of the data copied at a time."""
        order = np.argsort(self.codes, kind="stable")
        order = order if self.kept is None else self.kept[order]
        starts, p = np.cumsum([0, *self.sizes]), len(self.columns)
        grain = min(grain_of(dtype) for dtype in {column.dtype for column in self.columns})
        step = max(CHUNK // p, 4 * p)
        by_size: dict[int, list[int]] = {}
        for group, size in enumerate(self.sizes):
            by_size.setdefault(size, []).append(group)
        found = {}
        for size, groups in by_size.items():
            if size > step:
                for group in groups:
                    chunks = np.array_split(order[starts[group] : starts[group + 1]], size // step + 1)
                    parts = (measure(self.take(chunk), grain) for chunk in chunks)
                    found[group] = reduce(lambda total, part: merge([total, part]), parts)
                continue
            # Small groups of one size are measured together, as a batch.
            for part in batch_slices(len(groups), size * p):
                batch = measure(self.take(order[starts[groups[part], None] + np.arange(size)]), grain)
                for i, group in enumerate(groups[part]):
                    found[group] = Moments(size, batch.origin[i], batch.shift[i], batch.root[i], grain)
        return [found[group] for group in range(len(self.sizes))]


def read_rows(
    table: Table,
    groups: Any,
    variables: Any,
    missing: str,
    *,
    leading: Any = (),
    chunk: bool = False,
    chosen: bool = False,
) -> tuple[Rows, Account]:
    """A table's usable rows, in groups, with every warning that they call for. There may be none.

    A `chunk` is a part of a larger table, so that a column with no value in it is no error. With `chosen`,
    the user has picked the table's columns, so that none is suspected of being an ID.
    """
    Account(file=table.file).note_losses()
    choice = choose_columns(table, groups, variables, leading, chunk)
    names, total = [table.names[j] for j in choice.columns], len(table.index)
    found = inspect(choice, missing)
    if not chunk:
        refuse_empty(found.holes, names, total)
    dropped = announce_missing(found.holes, int(np.count_nonzero(found.unusable)), total, missing)
    rows = group_rows(choice, found.unusable)
    sizes = dict(zip(rows.labels, rows.sizes, strict=True))
    if not choice.factor.singles_out:
        warn_of_small_groups(choice.factor.labels, [sizes.get(label, 0) for label in choice.factor.labels])
    warn_of_missing_codes(zip(names, found.glances, strict=True))
    if variables is None and not chosen:
        warn_of_identifiers(islice(zip(names, found.glances, strict=True), len(as_list(leading)), None))
    # A reader has looked already, unless rows have been added under labels of their own.
    if table.file is None or table.index.dtype.kind not in "iu":
        _warn_of_totals(choice, found)
    return rows, Account(choice.left_out, table.file, dropped)


def _warn_of_totals(choice: Choice, found: Inspection) -> None:
    """Warn of the rows, among those that are used, that are sums or means of others."""
    if not may_hold_totals(list(choice.columns.values())):
        return
    import pandas as pd

    from .totals.finder import find_totals

    table = choice.table
    # Other columns of numbers need not add up; those of labels show where the groups are.
    columns = {
        j: choice.columns.get(j, getattr(column, "array", column))
        for j, column in enumerate(table.columns)
        if j in choice.columns or column.dtype.kind not in "iufc"
    }
    if choice.factor.labels != [None]:
        columns = {j: column for j, column in columns.items() if j not in choice.factor.columns}
        columns[-1] = pd.Categorical.from_codes(
            choice.factor.codes, pd.RangeIndex(len(choice.factor.labels)).astype(str)
        )
    totals = [each for each in find_totals(pd.DataFrame(columns, copy=False)) if not found.unusable[each.row]]
    if totals:
        more = f", and {len(totals) - 1} more rows are like it" if len(totals) > 1 else ""
        warn(
            f"{table.row(totals[0].row)} {'is' if totals[0].sure else 'may be'} {totals[0].what}{more}; a "
            f"summary row is no observation, but it is used as one, so remove it from the data"
        )


def group_rows(choice: Choice, unusable: Array) -> Rows:
    """The usable rows, in those groups that have any."""
    table, columns, factor, _ = choice
    kept = np.flatnonzero(~unusable) if unusable.any() else None
    codes, labels = factor.codes if kept is None else factor.codes[kept], factor.labels
    sizes = np.bincount(codes, minlength=len(labels))
    if labels != [None] and not sizes.all():
        labels = [label for label, size in zip(labels, sizes, strict=True) if size]
        codes, sizes = (np.cumsum(sizes > 0) - 1).astype(codes.dtype)[codes], sizes[sizes > 0]
    return Rows(
        variables=tuple(table.names[j] for j in columns),
        columns=list(columns.values()),
        matrix=choice.matrix,
        kept=kept,
        codes=codes,
        index=table.index,
        labels=tuple(labels),
        sizes=tuple(sizes.tolist()),
        group_name=factor.name,
    )
