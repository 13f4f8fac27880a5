"""Clean data in groups: what the gate hands to a test."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np

from .notices import listing
from .summary import Moments, Summary, grain_of, measure, merge, wrap
from .triangular import CHUNK, Array, batch_slices


@dataclass(frozen=True)
class Rows:
    """The rows behind some samples, not yet copied."""

    columns: list[Array]
    matrix: Array | None
    """The same columns as one array, where they came as one: rows are quicker to take from it."""
    kept: Array | None
    """The positions of the rows that are used; None for all."""
    codes: Array
    """The group of each row that is used."""
    index: Any

    def take(self, rows: Array | slice) -> Array:
        """Some rows of the data, by their original positions."""
        if self.matrix is not None:
            return self.matrix[rows]
        return np.array([column[rows].T for column in self.columns]).T

    def moments(self, sizes: tuple[int, ...]) -> list[Moments]:
        """The moments of each group, with no more than a chunk of the data copied at a time."""
        order = np.argsort(self.codes, kind="stable")
        order = order if self.kept is None else self.kept[order]
        starts, p = np.cumsum([0, *sizes]), len(self.columns)
        grain = min(grain_of(dtype) for dtype in {column.dtype for column in self.columns})
        step = max(CHUNK // p, 4 * p)
        by_size: dict[int, list[int]] = {}
        for group, size in enumerate(sizes):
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
        return [found[group] for group in range(len(sizes))]


@dataclass(frozen=True)
class Samples:
    """Clean data in groups. `values`, `codes`, `row_positions` and `row_labels` exist only for a table."""

    variables: tuple[Hashable, ...]
    labels: tuple[Hashable, ...]
    """The groups; (None,) if there are none."""
    sizes: tuple[int, ...]
    dropped: int
    is_complex: bool
    group_name: Hashable | None = None
    rows: Rows | None = field(default=None, repr=False)
    given: list[Summary] | None = field(default=None, repr=False)

    @property
    def nobs(self) -> int:
        return sum(self.sizes)

    @property
    def group_sizes(self) -> dict[Hashable, int]:
        """The rows in each group; empty if there are no groups."""
        return {} if self.labels == (None,) else dict(zip(self.labels, self.sizes, strict=True))

    @property
    def _rows(self) -> Rows:
        if self.rows is None:
            raise TypeError("this test needs one table of rows: summaries and stacks will not do")
        return self.rows

    @cached_property
    def values(self) -> Array:
        """The kept rows by the variables, as doubles or complex doubles, in their original order."""
        values = self._rows.take(slice(None) if self._rows.kept is None else self._rows.kept)
        return (
            values.astype(complex, copy=False) if self.is_complex else values.real.astype(float, copy=False)
        )

    @property
    def codes(self) -> Array:
        """Each kept row's group, as a position in `labels`."""
        return self._rows.codes

    @property
    def row_positions(self) -> Array:
        """Where the kept rows stood in the data, from 0."""
        return np.arange(self.nobs) if self._rows.kept is None else self._rows.kept

    @property
    def row_labels(self) -> list[Hashable]:
        """The kept rows' labels in a frame's index; for an array, their positions."""
        index = self._rows.index
        return list(self.row_positions.tolist() if isinstance(index, range) else index[self.row_positions])

    @cached_property
    def summaries(self) -> list[Summary]:
        """One summary for each group."""
        if self.given is not None:
            return self.given
        return [wrap(moments, self.variables) for moments in self._rows.moments(self.sizes)]

    def require_groups(self) -> None:
        """Refuse data that have a single group."""
        if self.labels == (None,):
            raise ValueError(
                "this test compares groups: give groups, a column name or one label for each row "
                "(with summaries, give a list or dict of them)"
            )
        if len(self.labels) < 2:
            column = "groups" if self.group_name is None else f"column {listing([self.group_name])}"
            raise ValueError(
                f"{column} has only one group, {listing(self.labels)}; this test needs at least 2"
            )
