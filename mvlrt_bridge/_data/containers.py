"""From any container to a pandas frame or a NumPy array."""

import os
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._core.messages import InputTypeError, listing
from .._core.types import Array


@dataclass
class BareFrame:
    """The parts of a pandas frame. To build one, and take it apart again, takes as long as a small test."""

    names: list[Any]
    columns: list[Any]
    """NumPy's vectors or pandas' arrays."""
    index: Any
    attrs: dict[Any, Any]

    def to_pandas(self) -> Any:
        import pandas as pd

        frame = pd.DataFrame(dict(enumerate(self.columns)), self.index, copy=False)
        frame.columns, frame.attrs = pd.Index(self.names, dtype=object), self.attrs
        return frame


def is_pandas(value: Any) -> bool:
    """Whether this is a frame or a series, without importing pandas to find out."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(value, pandas.DataFrame | pandas.Series)


def is_dask(value: Any) -> bool:
    """Whether this is a Dask frame or series, without importing Dask to find out."""
    dask = sys.modules.get("dask.dataframe")
    return dask is not None and isinstance(value, dask.DataFrame | dask.Series)


def is_path(value: Any) -> bool:
    """Whether this names a file."""
    return isinstance(value, str | os.PathLike)


def native(value: Any) -> Any:
    """An object of Polars, Arrow or xarray as one of pandas; a masked array with NaN where it is masked."""
    if isinstance(value, np.ndarray):
        return _unmasked(value) if type(value) is not np.ndarray else value
    if is_dask(value):
        raise InputTypeError(
            "this needs the rows themselves, and a Dask DataFrame gives only its summaries; if the rows fit "
            "in memory, compute them first"
        )
    if isinstance(value, Iterator):
        return list(value)
    if hasattr(type(value), "to_pandas"):
        return np.asarray(value) if getattr(value, "ndim", 0) > 2 else value.to_pandas()
    return value


def _unmasked(array: Array) -> Array:
    if array.dtype.names:
        return array  # its fields are unmasked one by one
    if not np.ma.is_masked(array):
        return np.asarray(array)
    masked, values = np.ma.getmaskarray(array), np.ma.getdata(array)
    return np.asarray(
        np.where(masked, np.nan, values if values.dtype.kind in "biufc" else values.astype(object))
    )


def as_frame_or_array(data: Any) -> Any:
    """A pandas frame or a NumPy array, from anything tabular."""
    if is_path(data):
        from .._io.reading import read_table

        return read_table(data)
    data = native(data)
    if is_pandas(data):
        return data.to_frame(0 if data.name is None else data.name) if data.ndim == 1 else data
    if names := getattr(getattr(data, "dtype", None), "names", None):
        data = {name: data[name] for name in names}
    if isinstance(data, Mapping):
        return _from_columns(data)
    if isinstance(data, list | tuple) and not {list, tuple, float, int}.issuperset(map(type, data)):
        data = [native(part) for part in data]
        if data and all(isinstance(part, Mapping) or (is_pandas(part) and part.ndim == 1) for part in data):
            return _from_records(data)
        if data and all(is_pandas(part) for part in data):
            data = [frame.to_numpy() for frame in with_same_columns(dict(enumerate(data)), "table")]
    try:
        array = np.asarray(data)
    except ValueError:
        raise ValueError(
            "the data are ragged: every row must have the same number of values; groups of different sizes "
            "go in a dict"
        ) from None
    if array.ndim == 0:
        raise InputTypeError(
            f"data must be a data frame, an array, a path or summaries, not {type(data).__name__}"
        )
    # A list that mixes text and numbers keeps its numbers.
    return np.array(data, dtype=object) if array.dtype.kind in "US" else array


def _from_columns(data: Mapping[Any, Any]) -> Any:
    import pandas as pd

    columns = {name: native(column) for name, column in data.items()}
    try:
        return pd.DataFrame(columns)
    except ValueError as error:
        raise ValueError(
            f"a dict must hold columns of one length or, for a test that takes groups, a table of rows by "
            f"variables for each group ({error})"
        ) from None


def _from_records(rows: list[Any]) -> Any:
    """Rows that each name their values."""
    import pandas as pd

    return pd.DataFrame([dict(row.items()) for row in rows])


def with_same_columns(frames: Mapping[Any, Any], word: str) -> list[Any]:
    """Frames with their columns in the first one's order; ValueError if their columns differ."""
    (first, model), *_ = frames.items()
    for label, frame in frames.items():
        if differing := set(frame.columns) ^ set(model.columns):
            raise ValueError(
                f"{word} {listing([first])} and {word} {listing([label])} differ in their columns: only one "
                f"has {listing(sorted(differing, key=str))}"
            )
    return [
        frame if frame.columns.equals(model.columns) else frame[model.columns] for frame in frames.values()
    ]
