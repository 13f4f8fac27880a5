"""From a frame, an array or a file to named columns of numbers."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from .._core.messages import listing, literal, option, plain, warn
from .._core.types import Array
from .containers import BareFrame, as_frame_or_array, is_pandas, is_path
from .entries import CHOOSE, EMPTY, Unused, numbers_in

__all__ = ["as_frame_or_array", "is_pandas", "is_path"]

IN_FORMULA = "of the formula"
_WIDE = 1000  # columns; making a Series of each would take longer than a test


class Table(NamedTuple):
    """Columns as they came: pandas' Series or arrays, or NumPy's vectors."""

    names: list[Hashable]
    columns: list[Any]
    index: Any
    """The rows' labels: a pandas index, or a range."""
    matrix: Array | None = None
    """The same columns as one array of numbers, where they came as one."""
    file: Mapping[str, Any] | None = None
    """The reader's record of the file that they came from."""
    codes: Mapping[Hashable, Mapping[Hashable, float]] | None = None
    """For the columns that have value labels, the number behind each label."""
    choosing: str | None = None
    """The end of the advice "leave the column out ...", unless the argument `variables` chooses them."""
    partition: int | None = None
    """Its number in a Dask frame, if the index does not tell the partitions apart."""

    @staticmethod
    def advice(choosing: str | None) -> str:
        """The end of the advice "leave the column out ..."."""
        return choosing or f"with {option('variables')}"

    def row(self, position: int) -> str:
        """A row, for a message."""
        name = getattr(self.index, "name", None)  # a file's reader names the index for what it counts
        row = f"{name if name in ('line', 'column', 'subject') else 'row'} {plain(self.index[position])!r}"
        return row if self.partition is None else f"{row} of partition {self.partition}"


def as_table(data: Any) -> Table:
    """The columns of a frame, or of an array of one or two axes."""
    if isinstance(data, BareFrame):
        return Table(data.names, data.columns, data.index)
    if is_pandas(data):
        columns = _wide_columns(data) if data.shape[1] > _WIDE else [column for _, column in data.items()]
        file, codes, partition = map(data.attrs.get, ("file", "codes", "partition"))
        return Table(list(data.columns), columns, data.index, None, file, codes, None, partition)
    matrix = data[:, None] if data.ndim == 1 else data
    if matrix.ndim != 2:
        raise ValueError(
            f"data must be a table of rows by variables, not an array of shape {literal(data.shape)}"
        )
    numeric = matrix.dtype.kind in "biufc"
    return Table(
        list(range(matrix.shape[1])), list(matrix.T), range(len(matrix)), matrix if numeric else None
    )


def _wide_columns(frame: Any) -> list[Any]:
    """A frame's columns, with those of NumPy's numbers as vectors."""
    dtypes, columns = frame.dtypes.to_numpy(), dict[int, Any]()
    for dtype in set(dtypes):
        if isinstance(dtype, np.dtype) and dtype.kind in "iufc":
            places = [j for j, each in enumerate(dtypes) if each == dtype]
            columns.update(zip(places, frame.iloc[:, places].to_numpy().T, strict=True))
    return [columns[j] if j in columns else frame.iloc[:, j] for j in range(len(dtypes))]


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
    """The numbers of the chosen columns, by position. With none chosen, those of all that hold numbers."""
    if variables is None:
        found, unused = sort_columns(
            table, [j for j in range(len(table.names)) if j not in apart], keep_empty=True
        )
        announce_unused(unused, bool(found), table.choosing)
        return found
    chosen = find_columns(variables, table.names)
    if not chosen:
        raise ValueError("variables is empty: choose at least one column")
    found = {}
    for j in chosen:
        if j in apart:
            raise ValueError(f"column {listing([table.names[j]])} cannot be both the groups and a variable")
        if isinstance(values := _numbers(table, j, chosen=True), Unused):
            raise ValueError(f"column {listing([table.names[j]])} is not numeric: it holds {values.reason}")
        found[j] = values
    return found


def sort_columns(
    table: Table, positions: Iterable[int], keep_empty: bool = False
) -> tuple[dict[int, Array], dict[Hashable, Unused]]:
    """These columns, divided into those that hold numbers, by position, and the others, by name."""
    if table.matrix is not None:
        return {j: table.columns[j] for j in positions}, {}
    found, unused = {}, {}
    for j in positions:
        values = _numbers(table, j, chosen=False)
        if isinstance(values, Unused):
            unused[table.names[j]] = values
        elif not keep_empty and len(values) and values[0] != values[0] and np.isnan(values).all():
            unused[table.names[j]] = EMPTY
        else:
            found[j] = values
    return found, unused


def announce_unused(unused: Mapping[Hashable, Unused], any_left: bool, choosing: str | None = None) -> None:
    """Warn of the left-out columns that may be measurements. ValueError unless `any_left`."""
    if any_left and not unused:
        return
    advice = "name it in the formula" if choosing == IN_FORMULA else "make it numeric"
    advice = advice if choosing else f"choose it {Table.advice(None)}"
    alike: dict[str, list[Hashable]] = {}
    for name, why in unused.items():
        if why.doubt:
            alike.setdefault(why.doubt.replace(CHOOSE, advice), []).append(name)
    doubts = [
        f"{'each of the columns' if len(names) > 1 else 'column'} {listing(names)} {doubt}"
        for doubt, names in alike.items()
    ]
    if not any_left:
        seen = f"{listing(unused)} hold none" if unused else "none is left"
        raise ValueError(
            "; ".join([f"there is no numeric column to test: of the columns, {seen}", *doubts[:2]])
        )
    for doubt in doubts:
        warn(doubt)


def _numbers(table: Table, j: int, chosen: bool) -> Array | Unused:
    def error(cell: object, position: int) -> ValueError:
        return ValueError(
            f"column {listing([table.names[j]])} has the text {cell!r} in {table.row(position)}, where a "
            f"number should be; correct it, or leave the column out {table.advice(table.choosing)}"
        )

    if not chosen and table.names[j] in (table.file or {}).get("index_columns", ()):
        return Unused("stored index")
    return numbers_in(table.columns[j], chosen, (table.codes or {}).get(table.names[j]), error)
