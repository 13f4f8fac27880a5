"""Data in the one layout that the workspace reads: rows of numbers, with a blank line between samples."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..egig._sources import load, split_by_labels

if TYPE_CHECKING:
    from pandas import Series

# Files that go to the workspace untouched. Any other kind is read by us and written out for it.
_PLAIN_SUFFIXES = ("", ".dat", ".txt")


def is_plain_file(data: object) -> bool:
    """Whether the workspace reads `data` itself."""
    return isinstance(data, Path) and data.suffix.lower() in _PLAIN_SUFFIXES


def as_file(data: Any, target: Path) -> Path:
    """A file that the workspace can read: `data` if it is one, or else `target`, written from `data`."""
    if is_plain_file(data):
        return Path(data)
    columns = [[_cells(block.iloc[:, j]) for j in range(block.shape[1])] for block in load(data)]
    if len(columns) > 1 and any(isinstance(column[0], str) for block in columns for column in block):
        raise ValueError("the workspace cannot read several samples that have a column of text; drop it")
    blocks = [zip(*block, strict=True) for block in columns]
    target.parent.mkdir(exist_ok=True)
    target.write_text(as_text(blocks), encoding="ascii")
    return target


def as_text(blocks: Iterable[Iterable[Iterable[complex | str]]]) -> str:
    """The text of a file with these blocks of rows."""
    return "\n".join("".join(" ".join(map(_written, row)) + "\n" for row in block) for block in blocks)


def _written(cell: complex | str) -> str:
    return f"{cell.real!r}{cell.imag:+}i" if isinstance(cell, complex) else str(cell)


def _cells(column: Series[Any]) -> list[Any]:
    """Numbers stay. Labels become plain words, which R sorts in the order of egig's samples."""
    import pandas as pd

    if column.isna().any():
        raise ValueError(
            f"column {column.name!r} has a missing value, which the workspace would take for a break "
            "between samples; drop those rows first"
        )
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        return list(column.tolist())
    codes = np.empty(len(column), dtype=int)
    for code, rows in enumerate(split_by_labels(pd.DataFrame(index=range(len(column))), column.array), 1):
        codes[rows.index] = code
    return [f"label{code:09}" for code in codes]
