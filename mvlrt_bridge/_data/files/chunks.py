"""From rows of cells to frames of data, a chunk at a time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..notices import warn
from .cells import Notation, find_notation, is_number
from .header import Header, column_names, find_header
from .layout import HEAD_ROWS, Grid, Kind, Layout, Row, commonest_width, is_comment, word_counts
from .options import ReadOptions, advice, skip_advice

# About 15 MB of Python strings: it bounds the memory, and is long enough for NumPy to pay.
CHUNK_CELLS = 200_000
_HEAD_CELLS = 100_000
_FEWEST_HEAD_ROWS = 30

_PLAIN = re.compile(r" *+[-+]?[0-9.,]*[0-9][-+0-9eE ]*+").fullmatch
_TOTAL = re.compile(r"(grand |sub)?(total|sum|mean|average|median|sd|std\.? ?dev\.?)s?:?", re.I)
_NUMBER_WITH_SIGN = re.compile(r"[-+(<>]?[$€£¥'] ?[-+]?[0-9][0-9., ]*\)?|[-+]?[0-9][0-9., ]*\s?[%$€£]")


class Chunk(NamedTuple):
    """Some rows of a table, and for each the number of its sample, from 0 (None if a file has no samples)."""

    frame: pd.DataFrame
    samples: NDArray[np.intp] | None = None


def grid_chunks(grid: Grid, options: ReadOptions) -> Iterator[Chunk]:
    """The table among the rows of `grid`."""
    if options.transpose:
        grid = _transposed(grid)
    head = _head(grid.rows)
    if not any(any(cells) for _, cells in head):
        raise ValueError("it is empty")
    layout = Layout.of(head, grid.delimiter)
    header = find_header(head, layout, grid, options.header)
    data = [row for row in head[header.start :] if layout.kind(row[1], False) is Kind.DATA]
    cells = ((number, j, cells[j]) for number, cells in data for j in layout.numeric)
    notation = find_notation(cells, grid.delimiter, options.decimal, options.na_values)
    names = column_names(header.names)
    _check_columns(data, layout, notation, names, grid.unit)

    # A column that is unnamed and empty so far is a margin. It comes back if it is ever filled.
    margins = {j for j in range(layout.width) if not header.names[j] and not any(c[j] for _, c in data)}
    rows = _data_rows(chain(head[header.start :], grid.rows), layout, header, grid.unit, options)
    empty = True
    while batch := list(islice(rows, max(1, CHUNK_CELLS // layout.width))):
        empty = False
        numbers, samples, table = zip(*batch, strict=True)
        columns: dict[str, object] = {}
        for j, column in enumerate(islice(zip(*table, strict=False), layout.width)):
            if j in margins and not "".join(column).strip():
                continue
            margins.discard(j)
            if j != header.row_numbers:
                columns[names[j]] = (
                    notation.labels(column) if j in layout.textual else notation.numbers(column)
                )
        frame = pd.DataFrame(columns, index=pd.Index(np.array(numbers), name=grid.unit))
        _refuse_brackets(frame)
        # A table with a column of group labels is one table, whatever lies between its rows.
        yield Chunk(frame, None if layout.labels else np.array(samples))
    if empty:
        raise ValueError("it has no rows of data")


def _trimmed(cells: Iterable[str]) -> list[str]:
    return [cell.strip() for cell in cells]


def _head(rows: Iterator[Row]) -> list[Row]:
    head: list[Row] = []
    size = filled = 0
    for number, cells in rows:
        head.append((number, _trimmed(cells)))
        size += len(cells)
        filled += any(head[-1][1])
        if filled >= HEAD_ROWS or (size > _HEAD_CELLS and filled >= _FEWEST_HEAD_ROWS):
            break
    return head


def _shown(cells: Sequence[str]) -> str:
    text = " ".join(filter(None, cells))
    return repr(text if len(text) <= 50 else text[:47] + "...")


def _ragged(unit: str, number: int, cells: Sequence[str], width: int) -> ValueError:
    count = f"{len(cells)} cell{'s' * (len(cells) != 1)} where the table has {width} columns"
    fault = "numbers that do not fit the table's columns" if len(cells) == width else count
    return ValueError(f"{unit} {number} ({_shown(cells)}) has {fault}; {skip_advice(number)}")


def _data_rows(
    rows: Iterable[Row], layout: Layout, header: Header, unit: str, options: ReadOptions
) -> Iterator[tuple[int, int, list[str]]]:
    """The line number, sample number and cells of each row of data."""
    width, first, last = layout.width, layout.numeric[0], layout.numeric[-1]
    label = layout.textual[0] if layout.textual else first
    skipped = () if options.transpose else options.skip_lines
    sample, after_data = -1, False
    doubt, doubts = "", 0
    totals: dict[str, Row | None] = {}
    for number, cells in rows:
        if number in skipped:
            continue
        if not (len(cells) == width and _PLAIN(cells[first]) and _PLAIN(cells[last]) and cells[0][:1] != "#"):
            cells = _trimmed(cells)
            kind = _kind((number, cells), layout, header, unit, after_data, started=sample >= 0)
            if kind is Kind.DOUBTFUL:
                doubt, doubts = doubt or f"{unit} {number} ({_shown(cells)})", doubts + 1
            if kind is not Kind.DATA:
                after_data = False
                continue
        if _TOTAL.fullmatch(text := cells[label].strip()):
            totals[text] = None if text in totals else (number, cells)  # twice, it is a group's name
        sample += not after_data
        after_data = True
        yield number, sample, cells
    for number, cells in filter(None, totals.values()):
        raise ValueError(f"{unit} {number} ({_shown(cells)}) looks like a summary row; {skip_advice(number)}")
    if doubts:
        warn(f"{doubt} was taken for a note and not for data" + f", as were {doubts - 1} more" * (doubts > 1))


def _kind(row: Row, layout: Layout, header: Header, unit: str, after_data: bool, started: bool) -> Kind:
    """What a row below the header is. ValueError if it can be neither kept nor passed over."""
    number, cells = row
    if any(header.names) and sorted(cells[: layout.width]) == sorted(header.names):
        if cells[: layout.width] != header.names:
            raise ValueError(f"{unit} {number} ({_shown(cells)}) has the columns' names in another order")
        return Kind.NOTE
    kind = layout.kind(cells, after_data)
    if kind is Kind.RAGGED:
        raise _ragged(unit, number, cells, layout.width)
    if kind is not Kind.NOTE or not layout.fits(cells) or is_comment(cells):
        return kind
    # Words in every numeric column may be units, or spoilt data; but with spaces, also "1st sample".
    values = [cells[j] for j in layout.numeric]
    wordy = all(values) and (not layout.spaced or len(set(values)) == 1)
    unmeasured = not any(values) and not started
    return Kind.DOUBTFUL if (wordy or unmeasured) and (started or header.start) else kind


def _refuse_brackets(frame: pd.DataFrame) -> None:
    """Among numbers, (1.5) is -1.5 to an accountant and 1.5 to Python."""
    for name in frame.columns[frame.dtypes == object]:  # noqa: E721
        for number, cell in frame[name].items():
            if isinstance(cell, str) and cell[:1] + cell[-1:] == "()" and is_number(cell[1:-1].strip()):
                raise ValueError(
                    f"{frame.index.name} {number}, column {name!r}: {cell!r} may be a negative number; "
                    "write it with a minus sign, or without the brackets"
                )


def _check_columns(
    data: Sequence[Row], layout: Layout, notation: Notation, names: list[str], unit: str
) -> None:
    """A column of numbers that cannot be read must not pass for text, which a test would leave out."""
    for j in layout.numeric:
        unread = [(n, c[j]) for n, c in data if "," in c[j] or notation.decimal == ","]
        unread = [(n, cell) for n, cell in unread if notation.number(cell) is None and is_number(cell)]
        if unread:
            number, cell = unread[0]
            raise ValueError(
                f"{unit} {number}, column {names[j]!r}: {cell!r} does not fit the decimal mark "
                f"{notation.decimal!r} of the other numbers; mend it, or if the other mark groups thousands, "
                "give " + advice(f"decimal={notation.decimal!r}", f"--decimal {notation.decimal}")
            )
    for j in layout.textual:
        signed = [cells[j] for _, cells in data if _NUMBER_WITH_SIGN.fullmatch(cells[j])]
        if 2 * len(signed) > len(data) and len(set(signed)) > len(signed) / 2:
            warn(f"column {names[j]!r} is read as text, since its cells are like {signed[0]!r}")


def _transposed(grid: Grid) -> Grid:
    """A table with one variable to a row, turned; the notes around it are left behind."""
    rows = [(number, _trimmed(cells)) for number, cells in grid.rows]
    width = commonest_width(cells for _, cells in rows)
    kept = []
    for number, cells in rows:
        numbers, words = word_counts(cells)
        if is_comment(cells):
            continue
        if len(cells) >= width and not any(cells[width:]) and (any(cells[1:]) or numbers > words):
            kept.append(cells[:width])
        elif numbers > words:
            raise _ragged(grid.unit, number, cells, width)
    turned = ((j, list(cells)) for j, cells in enumerate(zip(*kept, strict=True), 1))
    return Grid(turned, "column", ";" if grid.delimiter == ";" else "")
