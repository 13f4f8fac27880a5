"""A table too large to hold, summarised a batch of rows at a time under the checks of a small one."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..cleaning import announce_counter, announce_missing, no_labels
from ..groups import factorize
from ..notices import listing, warn
from ..rows import read_rows
from ..samples import Samples
from ..summary import Summary
from ..table import as_table, find_columns, numeric_columns
from ..warnings import DataWarning
from .chunks import Chunk
from .reading import join, sample_column

# 8 MB of doubles. Each group costs a fixed time in each batch, so a batch is longer than a chunk.
BATCH_CELLS = 1_000_000


def batches(chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """The chunks, joined into runs of about `BATCH_CELLS` cells."""
    held: list[Chunk] = []
    for chunk in chunks:
        held.append(chunk)
        if sum(each.frame.size for each in held) >= BATCH_CELLS:
            held = [join(held)]
            yield held.pop()
    if held:
        yield join(held)


class _LateVariable(Exception):
    """A column that was empty so far turns out to hold numbers."""


@dataclass
class _Tally:
    """What is remembered of the rows so far."""

    group: str | None
    variables: list[str]
    choose: bool  # whether the variables are all the columns that hold numbers
    columns: dict[str, bool] = field(default_factory=dict)  # whether each has had a value
    summaries: dict[Hashable, Summary] = field(default_factory=dict)
    labels: pd.Series | None = None
    holes: dict[str, tuple[str, int]] = field(default_factory=dict)  # the first missing value, and how many
    counters: dict[str, tuple[float, float, float]] = field(default_factory=dict)  # least, most, sum
    last: Samples | None = None
    rows: int = 0
    blocks: int = 1
    block_column: str | None = None

    def add(self, frame: pd.DataFrame) -> None:
        self.columns = dict.fromkeys(frame.columns, not self.choose) | self.columns
        if self.choose:
            self._choose(frame)
        frame = frame.reindex(columns=list(dict.fromkeys([*frame.columns, *self.variables])))
        table = as_table(frame)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)  # said once, for the whole file
            samples = Samples.of(read_rows(table, self.group, self.variables or None, "drop", chunk=True))
        for label, summary in zip(samples.labels, samples.summaries, strict=False):
            self.summaries[label] = self.summaries[label] + summary if label in self.summaries else summary
        assert samples.rows is not None
        holes = {name: np.isnan(c) for name, c in zip(self.variables, samples.rows.columns, strict=True)}
        if self.group is not None:
            holes[self.group] = factorize(frame[self.group], len(frame)).codes < 0
            seen = frame[self.group].drop_duplicates()
            self.labels = seen if self.labels is None else pd.concat([self.labels, seen]).drop_duplicates()
        for name, hole in holes.items():
            if hole.any():
                where, count = self.holes.get(name, (table.row(int(hole.argmax())), 0))
                self.holes[name] = where, count + int(hole.sum())
        for name, column in zip(self.variables, samples.rows.columns, strict=True):
            least, most, total = self.counters.pop(name, (np.inf, -np.inf, 0.0 if not self.rows else np.nan))
            if column.dtype.kind in "iuf" and not np.isnan(total) and (column == np.floor(column)).all():
                values = column.astype(float)
                self.counters[name] = min(least, values.min()), max(most, values.max()), total + values.sum()
        self.rows += len(frame)
        self.last = replace(samples, rows=None)

    def _choose(self, frame: pd.DataFrame) -> None:
        """Decide on each column when it first has a value: one for remarks may be empty for a long way."""
        fresh = [name for name in frame.columns if not self.columns[name] and frame[name].notna().any()]
        self.columns |= dict.fromkeys(fresh, True)
        fresh = [name for name in fresh if name != self.group and name not in self.variables]
        if not fresh:
            return
        # A numeric column to stand first, since the gate refuses a table without one.
        table = as_table(pd.concat([pd.Series(0.0, frame.index, name=0), frame[fresh]], axis=1))
        found = [str(table.names[j]) for j in numeric_columns(table, None) if j]
        if found:
            self.variables = [name for name in frame.columns if name in {*self.variables, *found}]
            if self.rows:
                raise _LateVariable


def summarise_batches(
    read: Callable[[], Iterable[Chunk]],
    group: str | None,
    variables: Sequence[str] | None,
    missing: str,
    grouped: bool,
) -> Samples:
    """What `read_samples` makes of the whole table, but with summaries in place of rows.

    `read` gives the batches from the start, each time it is called.
    """
    known = list(variables or ())
    while True:
        tally = _Tally(group, known, variables is None)
        try:
            for frame, blocks in read():
                if blocks is not None:
                    name = tally.block_column = sample_column(frame)
                    tally.blocks = int(blocks[-1]) + 1
                    tally.group = name if group is None and grouped else group
                    frame = frame.assign(**{name: blocks + 1}) if tally.group == name else frame
                tally.add(frame)
        except _LateVariable:
            known = tally.variables
        else:
            return _finish(tally, missing, asked=group is not None)


def _finish(tally: _Tally, missing: str, asked: bool) -> Samples:
    """The checks and warnings that concern the whole table."""
    assert tally.last is not None
    if tally.group is not None and tally.holes.get(tally.group, ("", 0))[1] == tally.rows:
        raise no_labels(tally.group)
    empty = [name for name, filled in tally.columns.items() if not filled and name != tally.group]
    empty += [name for name in tally.variables if tally.holes.get(name, ("", 0))[1] == tally.rows]
    if empty:
        raise ValueError(f"column {listing(empty[:1])} has only missing values; leave it out with variables=")
    if asked and tally.group == tally.block_column and tally.blocks == 1:
        find_columns(tally.group, [name for name in tally.columns if name != tally.group])  # refuses it
    if tally.group is None and tally.blocks > 1:
        warn(
            f"the file's {tally.blocks} samples are pooled into one; where a test takes groups, pass "
            f"groups={tally.block_column!r}"
        )
    dropped = tally.rows - sum(summary.nobs for summary in tally.summaries.values())
    if names := [name for name in (tally.group, *tally.variables) if name in tally.holes]:
        announce_missing(names, tally.holes[str(names[0])][0], dropped, tally.rows, missing)
    if dropped == tally.rows:
        raise ValueError(f"there are no rows to test: all {dropped} have a missing value")
    labels = [None] if tally.labels is None else factorize(tally.labels, len(tally.labels)).labels
    if lost := [label for label in labels if label not in tally.summaries and str(label).strip()]:
        warn(f"no rows are left in group {listing(lost)}")
    labels = [label for label in labels if label in tally.summaries]
    n = tally.rows
    for name, (low, most, total) in tally.counters.items() if tally.choose else ():
        if low in (0, 1) and most == low + n - 1 and total == n * (low + most) / 2:
            announce_counter(name, low)
    summaries = [tally.summaries[label] for label in labels]
    return replace(
        tally.last,
        labels=tuple(labels) if asked or len(labels) > 1 else (None,),
        sizes=tuple(summary.nobs for summary in summaries),
        dropped=dropped,
        is_complex=any(np.iscomplexobj(summary.mean) for summary in summaries),
        given=summaries,
    )
