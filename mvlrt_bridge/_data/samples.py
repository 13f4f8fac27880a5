"""Clean data in groups: what the gate hands to a test."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any

import numpy as np

from .notices import listing
from .roots import CHUNK, Array
from .summary import Moments, Summary, grain_of, measure, merge, wrap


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
        return np.array([column[rows] for column in self.columns]).T


@dataclass(frozen=True)
class Samples:
    """Clean data in groups. `values`, `codes`, `positions` and `row_labels` exist only for a table."""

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
        return values.astype(complex if self.is_complex else float, copy=False)

    @property
    def codes(self) -> Array:
        """Each kept row's group, as a position in `labels`."""
        return self._rows.codes

    @property
    def positions(self) -> Array:
        """Where the kept rows stood in the data, from 0."""
        return np.arange(self.nobs) if self._rows.kept is None else self._rows.kept

    @property
    def row_labels(self) -> list[Hashable]:
        """The kept rows' labels in a frame's index; for an array, their positions."""
        index = self._rows.index
        return list(self.positions.tolist() if isinstance(index, range) else index[self.positions])

    @cached_property
    def summaries(self) -> list[Summary]:
        """One summary for each group, made a chunk of rows at a time."""
        if self.given is not None:
            return self.given
        rows, p = self._rows, len(self.variables)
        order = np.argsort(rows.codes, kind="stable")
        order = order if rows.kept is None else rows.kept[order]
        grain = max(grain_of(dtype) for dtype in {column.dtype for column in rows.columns})
        step = max(CHUNK // p, 4 * p)

        def moments(members: Array) -> Moments:
            chunks = (members[start : start + step] for start in range(0, max(1, len(members)), step))
            parts = (measure(rows.take(chunk), grain) for chunk in chunks)
            return reduce(lambda total, part: merge([total, part]), parts)

        return [
            wrap(moments(group), self.variables)
            for group in np.split(order, np.cumsum(self.sizes[:-1], dtype=int))
        ]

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
