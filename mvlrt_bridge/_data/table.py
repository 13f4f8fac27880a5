"""From a frame, an array or a file to named columns of numbers."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral, Number
from typing import Any, NamedTuple, SupportsComplex, cast

import numpy as np

from .containers import as_frame_or_array, is_pandas, is_path
from .notices import listing, plain, warn
from .triangular import Array

__all__ = ["as_frame_or_array", "is_pandas", "is_path"]


class Table(NamedTuple):
    """Columns as they came: pandas Series or NumPy vectors."""

    names: list[Hashable]
    columns: list[Any]
    index: Any
    """The rows' labels: a pandas index, or a range."""
    matrix: Array | None = None
    """The same columns as one array of numbers, where they came as one."""

    def row(self, position: int) -> str:
        """A row, for a message."""
        name = getattr(self.index, "name", None)  # a file's reader names the index for what it counts
        return f"{name if name in ('line', 'column') else 'row'} {plain(self.index[position])!r}"


def as_table(data: Any) -> Table:
    """The columns of a frame, or of an array of one or two axes."""
    if is_pandas(data):
        return Table(list(data.columns), [column for _, column in data.items()], data.index)
    matrix = data[:, None] if data.ndim == 1 else data
    if matrix.ndim != 2:
        raise ValueError(f"data must be a table of rows by variables, not an array of shape {data.shape}")
    numeric = matrix.dtype.kind in "biufc"
    return Table(
        list(range(matrix.shape[1])), list(matrix.T), range(len(matrix)), matrix if numeric else None
    )


def as_list(keys: Any) -> list[Any]:
    """Several columns, or one, as a list."""
    return list(keys) if isinstance(keys, Iterable) and not isinstance(keys, str | bytes) else [keys]


def find_columns(keys: Any, names: Sequence[Hashable]) -> list[int]:
    """Where these columns are. A key is a name or, where no column has an integer name, a position from 0."""
    places, counts = {name: j for j, name in enumerate(names)}, Counter(names)
    by_position = not any(isinstance(name, Integral) for name in names)
    found = []
    for key in as_list(keys):
        if isinstance(key, Hashable) and not isinstance(key, bool | np.bool_) and key in places:
            if counts[key] > 1:
                raise ValueError(f"{counts[key]} columns are named {plain(key)!r}; rename them")
            found.append(places[key])
        elif (
            by_position
            and isinstance(key, Integral)
            and not isinstance(key, bool)
            and 0 <= int(key) < len(names)
        ):
            found.append(int(key))
        else:
            raise ValueError(f"there is no column {plain(key)!r}; the columns are {listing(names, 30)}")
    if twice := [names[j] for j, count in Counter(found).items() if count > 1]:
        raise ValueError(f"column {listing(twice)} is chosen more than once")
    return found


def numeric_columns(table: Table, variables: Any, apart: Sequence[int] = ()) -> dict[int, Array]:
    """The numbers of the chosen columns, by position. With none chosen, text columns are left out."""
    if variables is None:
        candidates = {j: _numbers(table, j, chosen=False) for j in range(len(table.names)) if j not in apart}
        found = {j: values for j, values in candidates.items() if values is not None}
        if not found:
            seen = (
                f"{listing(table.names[j] for j in candidates)} hold none" if candidates else "none is left"
            )
            raise ValueError(f"there is no numeric column to test: of the columns, {seen}")
        return found
    chosen = find_columns(variables, table.names)
    if not chosen:
        raise ValueError("variables is empty: choose at least one column")
    found = {}
    for j in chosen:
        if j in apart:
            raise ValueError(f"column {listing([table.names[j]])} cannot be both the groups and a variable")
        if (values := _numbers(table, j, chosen=True)) is None:
            raise ValueError(f"column {listing([table.names[j]])} is not numeric")
        found[j] = values
    return found


def _numbers(table: Table, j: int, chosen: bool) -> Array | None:
    """A column as a vector, with NaN for missing values, copied only if it must be; None if it is text.

    True/false and categorical columns are labels, unless they were chosen by name.
    """
    column = table.columns[j]
    dtype = column.dtype
    if dtype.kind == "b" and not chosen and table.matrix is None:
        return None
    if dtype.kind in "biufc":
        if isinstance(dtype, np.dtype):
            return np.asarray(column)
        target = np.result_type(getattr(dtype, "numpy_dtype", getattr(dtype, "subtype", float)), np.float32)
        values: Array = column.to_numpy(dtype=target if dtype.kind in "fc" else float, na_value=np.nan)
        return values
    if dtype.kind in "mM" or (dtype.name == "category" and not chosen):
        return None
    return _parsed(table, j, chosen)


_MISSING = {"", "na", "n/a", "nan", "null", "none", "#n/a", "."}


def _number(cell: Any) -> complex | None:
    """A cell's value; NaN for a mark of a missing one; None for text."""
    if isinstance(cell, Number):
        return None if isinstance(cell, bool) else complex(cast(SupportsComplex, cell))
    if not isinstance(cell, str):
        return None
    text = cell.strip().lower()
    if text in _MISSING:
        return complex(np.nan)
    # Python reads "1_000" and a bare "j" as numbers; in a table they are labels. It also reads "(1.5)" as
    # 1.5, where an accountant means -1.5.
    if "_" in text or text.lstrip("+-(") in ("i", "j", "j)") or (text[0] == "(" and not text.endswith("j)")):
        return None
    try:
        return complex(text[:-1] + "j" if text.endswith("i") else text)
    except ValueError:
        return None


def _whole(values: Array) -> bool:
    return bool((values == np.round(values.real)).all())


def _parsed(table: Table, j: int, chosen: bool) -> Array | None:
    """Read a column of objects or of text, each distinct cell once."""
    import pandas as pd

    column, name = table.columns[j], listing([table.names[j]])
    try:
        codes, cells = pd.factorize(column)
    except TypeError:  # cells that are lists or the like
        return None
    read = [_number(cell) for cell in cells]
    # Code -1, for a missing cell, finds the last entry.
    values = np.array([*(np.nan if value is None else value for value in read), np.nan], dtype=complex)
    is_text = np.array([*(value is None for value in read), False])[codes]
    texts, numbers = np.count_nonzero(is_text), np.count_nonzero(~np.isnan(values)[codes])
    if texts and (chosen or numbers >= texts):
        first = int(np.argmax(is_text))
        raise ValueError(
            f"column {name} has the text {plain(cells[codes[first]])!r} in {table.row(first)}, where a "
            f"number should be; correct it, or leave the column out with variables="
        )
    if texts or not (numbers or chosen):
        if numbers:
            warn(f"column {name} is left out as text, though {numbers} of its {len(codes)} cells are numbers")
        return None
    if not chosen and all(isinstance(cell, str) for cell in cells) and _whole(values[~np.isnan(values)]):
        warn(f"column {name} holds whole numbers as text, so it is left out; variables= can choose it")
        return None
    parsed: Array = (values if values.imag.any() else values.real)[codes]
    return parsed
