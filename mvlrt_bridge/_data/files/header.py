"""The names of the columns, and where the rows of data begin."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..notices import warn
from .cells import MISSING_NUMBERS, is_damaged_number, is_integer, is_number
from .layout import Grid, Kind, Layout, Row, is_comment, word_counts
from .options import advice, skip_advice

_HEADER_ADVICE = advice("header=True or False", "--header or --no-header")
# What R and pandas leave, or read back, above a column of row names.
_UNNAMED = ("", "Unnamed: 0")


class Header(NamedTuple):
    names: list[str]  # "" where a column has none
    start: int  # the position of the first row after the header
    row_numbers: int | None = None  # a column that only numbers the rows, and that the file marks so


def find_header(head: Sequence[Row], layout: Layout, grid: Grid, stated: bool | None) -> Header:
    """The header among the trimmed rows `head`. `stated` is the user's word on whether there is one."""
    blank = [""] * layout.width
    if stated is False:
        return Header(blank, 0)
    first = next((i for i, (_, cells) in enumerate(head) if layout.is_clean(cells)), None)
    if first is None:
        first = next((i for i, (_, cells) in enumerate(head) if layout.kind(cells, False) is Kind.DATA), 0)
    rows = [cells for _, cells in head[first:] if layout.is_clean(cells)]
    chosen = _named_row(head[:first], layout)
    if chosen is None and (short := _short_header(head[:first], rows, layout, grid)):
        return short
    if chosen is None:
        chosen = _numbered_row(head[: first + 1], rows, layout, grid.unit, stated)
    if chosen is None:
        return Header(blank, 0)
    position, names = chosen
    for number, cells in head[:position]:
        numbers, words = word_counts(cells)
        if (
            numbers >= max(2, len(layout.numeric) - 1)
            and words <= len(layout.textual)
            and not is_comment(cells)
        ):
            raise ValueError(
                f"{grid.unit} {number} looks like data, but stands above the names in {grid.unit} "
                f"{head[position][0]}; if it is a note, give {advice('skip_lines=...', '--skip-lines')}"
            )
    j = min(layout.numeric + layout.textual)
    numbered = names[j] in _UNNAMED and _are_row_numbers([cells[j] for cells in rows if cells != names])
    return Header(names[: layout.width], position + 1, j if numbered and any(names[j + 1 :]) else None)


def column_names(names: Sequence[str]) -> list[str]:
    """Names fit for a frame: V1, V2, ... where there is none, and a suffix on a repeat, as R gives them."""
    taken = set(names)
    repeats: Counter[str] = Counter()
    result: dict[str, None] = {}
    for j, given in enumerate(names, 1):
        stem = name = " ".join(given.split()) or f"V{j}"
        while name in result or (name != given and name in taken):
            repeats[stem] += 1
            name = f"{stem}.{repeats[stem]}"
        result[name] = None
    return list(result)


def _uncommented(cells: list[str], layout: Layout) -> list[str]:
    """The names in ``# a b c``, which NumPy writes."""
    if not is_comment(cells):
        return cells
    if layout.spaced and cells[0] == "#":
        return cells[1:]
    return [cells[0].removeprefix("# "), *cells[1:]]


def _could_be_names(cells: list[str], layout: Layout) -> bool:
    values = [cells[j] for j in layout.numeric if cells[j]]
    if 2 * len(values) < len(layout.numeric) or sum(map(bool, cells)) < min(2, layout.width - 1):
        return False
    # A column "a" may well have the levels a and b, so a label alone does not make a row data.
    wordy = len(set(values)) == len(layout.numeric) and all(cell[0].isalpha() for cell in values)
    if (layout.has_label(cells) and not wordy) or any(map(is_number, values)):
        return False
    slips = sum(is_damaged_number(cell) and "." in cell for cell in values)
    return not slips and not MISSING_NUMBERS.issuperset(values)


def _named_row(above: Sequence[Row], layout: Layout) -> tuple[int, list[str]] | None:
    """Of the rows of words above the data, the one most like a header: not a title, and not the units."""
    rows = {i: _uncommented(cells, layout) for i, (_, cells) in enumerate(above)}
    rows = {i: c[: layout.width] for i, c in rows.items() if layout.fits(c) and _could_be_names(c, layout)}
    if not rows:
        return None

    def faults(i: int) -> int:
        names = rows[i]
        odd = sum(not name[:1].isalpha() for name in names)
        return len(names) - len(set(names)) + odd + (layout.spaced and layout.has_label(names))

    # A spaced title falls into cells by chance, so there the nearest row wins a tie.
    best = min(rows, key=lambda i: (faults(i), -i if layout.spaced else i))
    set_off = best + 2 < len(above) and not above[best + 2][1]
    if layout.spaced and best + 1 in rows and set_off:  # names written over two lines
        return best + 1, [f"{a} {b}" for a, b in zip(rows[best], rows[best + 1], strict=True)]
    return best, rows[best]


def _are_row_numbers(cells: Sequence[str]) -> bool:
    return len(cells) > 1 and all(map(is_integer, cells)) and len(set(cells)) == len(cells)


def _counts_rows(numbers: Sequence[str]) -> bool:
    """Whether whole numbers rise from 0 or 1, mostly by 1: rows with missing values are not among them."""
    steps = [int(b) - int(a) for a, b in pairwise(numbers)]
    return numbers[0] in ("0", "1") and min(steps) > 0 and 2 * steps.count(1) > len(steps)


def _short_header(above: Sequence[Row], rows: list[list[str]], layout: Layout, grid: Grid) -> Header | None:
    """A header of another width than the rows. R's write.table leaves the row names without a name."""
    if not above or not rows:
        return None
    # Rows with NA may stand between the header and the first clean row.
    position = max((i for i, (_, c) in enumerate(above) if layout.kind(c, False) is not Kind.DATA), default=0)
    number, cells = above[position]
    if not cells or not all(cells) or is_comment(cells) or any(map(is_number, cells)):
        return None
    if len(cells) == layout.width - 1:
        firsts = [row[0] for row in rows]
        if _are_row_numbers(firsts) and (grid.quoted or _counts_rows(firsts)):
            if layout.spaced and not grid.quoted:
                # Without quotes or delimiters the line may be a title, and the first column a variable.
                warn(
                    f"the first column counts the rows and has no name in {grid.unit} {number}, so it is "
                    f"left out; if it is a variable, give {advice('header=False', '--no-header')}"
                )
            return Header(["", *cells], position + 1, 0)
        if 0 in layout.textual and len(set(firsts)) == len(firsts) and (position == 0 or not layout.spaced):
            return Header(["", *cells], position + 1)
    if not layout.spaced and len(cells) >= max(2, layout.width / 2) and len(cells) != layout.width:
        raise ValueError(
            f"{grid.unit} {number} has {len(cells)} names, but the rows below it have {layout.width} cells; "
            f"if it is a title, {skip_advice(number)}"
        )
    return None


def _numbered_row(
    top: Sequence[Row], rows: list[list[str]], layout: Layout, unit: str, stated: bool | None
) -> tuple[int, list[str]] | None:
    """The first row that passes for data, if it is a header after all: years, doses, or 0, 1, 2."""
    position = next((i for i, (_, cells) in enumerate(top) if layout.kind(cells, False) is Kind.DATA), None)
    if position is None:
        return None
    number, cells = top[position]
    if stated:
        return position, cells
    if layout.has_label(cells):
        return None
    values = [cells[j] for j in layout.numeric if cells[j] not in MISSING_NUMBERS]
    numbers = [cell for cell in values if is_number(cell)]
    if len(numbers) < len(values):
        word = next(cell for cell in values if not is_number(cell))
        raise ValueError(
            f"{unit} {number} has {word[:50]!r} among numbers: mend it, or if the {unit} holds names, "
            f"give {advice('header=True', '--header')}"
        )
    if len(numbers) < 2 or not all(map(is_integer, numbers)):
        return None
    steps = {int(b) - int(a) for a, b in pairwise(numbers)}
    below = [row[j] for row in rows[1:] for j in layout.numeric]
    unlike_the_rest = 2 * sum(map(is_integer, below)) < len(below)
    if min(steps) > 0 and (layout.labels or unlike_the_rest):
        if layout.labels and unlike_the_rest:
            return position, cells
        if layout.labels or steps == {1} or (len(steps) == 1 and len(numbers) > 2):
            raise ValueError(
                f"{unit} {number} may hold the columns' names or data; say which with {_HEADER_ADVICE}"
            )
    return None
