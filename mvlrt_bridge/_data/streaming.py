"""A table too large to hold, summarised a batch of rows at a time under the checks of a small one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace

import pandas as pd

from .files.chunks import Chunk
from .files.reading import join, sample_column
from .notices import warn
from .samples import Samples
from .table import find_columns
from .tally import summarise_frames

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
    first = next(iter(read()))
    name = None if first.samples is None else sample_column(first.frame)
    by_sample = name is not None and (group == name or (group is None and grouped))
    del first
    count = 1

    def frames() -> Iterator[pd.DataFrame]:
        nonlocal count
        for frame, blocks in read():
            count = 1 if blocks is None else int(blocks[-1]) + 1
            yield frame.assign(**{str(name): blocks + 1}) if by_sample and blocks is not None else frame

    samples = summarise_frames(frames, name if by_sample else group, variables, missing)
    if by_sample and count == 1:
        if group is not None:
            find_columns(group, [*samples.variables, *samples.account.left_out])  # refuses it
        return replace(samples, labels=(None,))
    if group is None and not by_sample and count > 1:
        warn(
            f"the file's {count} samples are pooled into one; where a test takes groups, pass groups={name!r}"
        )
    return samples
