"""The data file of a test on the command line: its columns, and its rows or their summaries."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import pandas as pd
from tqdm import tqdm

from .._data.files import locate
from .._data.files.chunks import Chunk
from .._data.files.options import ReadOptions
from .._data.files.reading import join, read_chunks, sample_column, with_samples
from .._data.notices import listing
from .._data.samples import Samples
from .._data.streaming import batches, summarise_batches


class Source:
    """A file, read as far as is needed to tell its columns and whether it is large."""

    def __init__(self, path: str, options: ReadOptions, missing: str, progress: bool | None) -> None:
        self.missing, self.progress = missing, progress
        self._path, self._options = locate(path), options
        self._rest: Iterator[Chunk] | None = self._read()
        self._start = list(islice(self._rest, 2))
        self._is_large = len(self._start) > 1
        self.names = [str(name) for name in self._start[0].frame.columns]
        frame, blocks = self._start[0]
        # In a large file the second sample may still be to come.
        self._sample = (
            sample_column(frame) if blocks is not None and (self._is_large or blocks.any()) else None
        )

    def _read(self) -> Iterator[Chunk]:
        with tqdm(
            total=1.0,
            desc=f"Reading {self._path.name}",
            bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
            disable=None if self.progress is None else not self.progress,
            delay=0 if self.progress else 1,
            leave=False,
        ) as bar:

            def advance(fraction: float) -> None:
                bar.update(min(fraction, 1.0) - bar.n)

            yield from batches(read_chunks(self._path, self._options, advance))

    def _batches(self) -> Iterator[Chunk]:
        """All the batches; the first time, without reading again those already read."""
        rest, self._rest = self._rest, None
        if rest is None:
            return self._read()
        return chain((self._start.pop(0) for _ in range(len(self._start))), rest)

    def rows(self) -> pd.DataFrame:
        """The whole table."""
        return with_samples(join(self._batches()))

    def data(
        self, group: str | None = None, variables: Sequence[str] | None = None, *, grouped: bool = False
    ) -> pd.DataFrame | Samples:
        """What a test that needs only summaries is given: the table, or if it is large, the summaries."""
        if not self._is_large or self.missing == "monotone":
            return self.rows()
        return summarise_batches(self._batches, group, variables, self.missing, grouped)

    def column(self, text: str | None) -> str | None:
        """The one column that `text` names, or None for None."""
        if text is None:
            return None
        found = self._resolve(text.strip())
        if len(found) != 1:
            raise ValueError(f"{text!r} names {len(found)} columns, where one is needed")
        return found[0]

    def columns(self, text: str | None) -> list[str] | None:
        """The columns of a list such as ``height,mass`` or ``2:5``, or None for None."""
        return None if text is None else self.column_list(text)

    def column_list(self, text: str) -> list[str]:
        items = (
            [text]
            if text in self.names
            else next(csv.reader([" ".join(text.split("\n"))], skipinitialspace=True))
        )
        found = [name for item in items if item.strip() for name in self._resolve(item.strip())]
        if not found:
            raise ValueError("a list of columns is empty")
        return found

    def _resolve(self, item: str) -> list[str]:
        """A name; else a name in another letter case; else a number from 1; else a range of either."""
        if (name := self._one(item)) is not None:
            return [name]
        ends = [self._one(end.strip()) for end in re.split(":" if ":" in item else r"(?<=\d)-(?=\d)", item)]
        places = [self.names.index(end) for end in ends if end in self.names]
        if len(ends) == len(places) == 2 and places[0] <= places[1]:
            return self.names[places[0] : places[1] + 1]
        raise ValueError(f"there is no column {item!r}; the columns are {listing(self.names, 30)}")

    def _one(self, item: str) -> str | None:
        if item in self.names or item == self._sample:
            return item
        alike = [name for name in self.names if name.casefold() == item.casefold()]
        if len(alike) == 1:
            return alike[0]
        # Where names are numbers, a number that is not among them is more likely a slip than a position.
        by_number = re.fullmatch("[0-9]{1,9}", item) and not any(name.isdigit() for name in self.names)
        return self.names[int(item) - 1] if by_number and 1 <= int(item) <= len(self.names) else None
