"""A table's way through the gate: choose its columns, clean its rows, group them, and measure each group."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from .choosing import Choice, choose_columns
from .cleaning import unusable_rows
from .moments import Moments, grain_of, measure, merge
from .notices import listing, warn
from .table import Table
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
    table: Table, groups: Any, variables: Any, missing: str, *, leading: Any = (), chunk: bool = False
) -> Rows:
    """A table's usable rows, in groups. There may be none.

    A `chunk` is a part of a larger table, so that a column with no value in it is no error.
    """
    choice = choose_columns(table, groups, variables, leading)
    return _grouped(choice, unusable_rows(choice, missing, chunk), chunk)


def _grouped(choice: Choice, unusable: Array, chunk: bool) -> Rows:
    table, columns, factor = choice
    kept = np.flatnonzero(~unusable) if unusable.any() else None
    codes, labels = factor.codes if kept is None else factor.codes[kept], factor.labels
    sizes = np.bincount(codes, minlength=len(labels))
    if labels != [None] and not sizes.all():
        lost = [label for label, size in zip(labels, sizes, strict=True) if not size and str(label).strip()]
        if lost and sizes.any() and not chunk:
            warn(f"no rows are left in group {listing(lost)}")
        labels = [label for label, size in zip(labels, sizes, strict=True) if size]
        codes, sizes = (np.cumsum(sizes > 0) - 1).astype(codes.dtype)[codes], sizes[sizes > 0]
    return Rows(
        variables=tuple(table.names[j] for j in columns),
        columns=list(columns.values()),
        matrix=table.matrix if list(columns) == list(range(len(table.names))) else None,
        kept=kept,
        codes=codes,
        index=table.index,
        labels=tuple(labels),
        sizes=tuple(sizes.tolist()),
        group_name=factor.name,
    )
