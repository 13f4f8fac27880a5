"""The tests on data, from R's arguments: columns and rows count from 1, and negative ones are left out."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from .._analyses.catalogue import ANALYSES
from .._data.containers import BareFrame, native
from .._data.labels import by_name
from .._data.summary import Summary
from .._data.table import find_columns
from ..egig._answers import r_indices
from .formula import repeated_measures
from .htest import htest
from .values import Stack, as_list


def chosen(keys: Any, count: int, what: str) -> list[Any]:
    """Convert R's positions or logical mask to positions from 0. Names stay as they are."""
    keys = [keys] if isinstance(keys, str) or not np.ndim(keys) else list(keys)
    if all(isinstance(key, str) for key in keys):
        return list(keys)
    if all(isinstance(key, bool) for key in keys):
        if len(keys) != count:
            raise ValueError(f"{what} has {len(keys)} logical values, where {count} are needed")
        return [k for k, key in enumerate(keys) if key]
    return [position - 1 for position in r_indices(keys, count, what)]


def _columns(keys: Any, frame: BareFrame, what: str) -> list[Any]:
    """The columns chosen, by name wherever that is unambiguous, since lists of them are compared."""
    found, is_unique = chosen(keys, len(frame.names), what), len(set(frame.names)) == len(frame.names)
    return [frame.names[key] if isinstance(key, int) and is_unique else key for key in found]


def _rows(keys: Any, frame: BareFrame, what: str) -> list[Any]:
    found = chosen(keys, len(frame.index), what)
    if not any(isinstance(key, str) for key in found) or frame.index.dtype.kind not in "iu":
        return found
    places = {str(label): k for k, label in enumerate(frame.index)}  # R's row names are always text
    return [places.get(key, key) for key in found]


def _groups(groups: Any, frame: BareFrame, what: str) -> Any:
    """A factor as it is, or else the columns of labels."""
    if isinstance(groups, pd.Categorical):
        return groups
    if not isinstance(groups, str | list) and not groups > 0:
        raise ValueError(f"{what} must be one column, or one label for each row, not {groups}")
    return _labels(groups, frame, what)


def _labels(keys: Any, frame: BareFrame, what: str) -> Any:
    """Columns of labels. Those of `frame` that hold whole codes are made integers."""
    keys = _columns(keys, frame, what)
    for j, (name, column) in enumerate(zip(frame.names, frame.columns, strict=True)):
        if name in keys and column.dtype.kind == "f":
            codes = column[~np.isnan(column)]
            if ((np.abs(codes) < 2**53) & (codes == codes.round())).all():
                frame.columns[j] = pd.array(column, "Int64")  # so that a group is called 1, not 1.0
    return keys[0] if len(keys) == 1 else keys


def _sets(sets: Any, frame: BareFrame, what: str) -> list[Any]:
    """Numbers are the sets' sizes, and lists their columns."""
    return [_columns(each, frame, what) if isinstance(each, list) else each for each in as_list(sets)]


def _measures(keys: Any, frame: BareFrame, what: str) -> Any:
    if isinstance(keys, dict | pd.Series):
        return {name: _columns(each, frame, what) for name, each in keys.items()}
    return _columns(keys, frame, what)


def _factors(keys: Any, frame: BareFrame, what: str) -> Any:
    """Each factor's levels or their number; a frame of the occasions; or else columns."""
    if isinstance(keys, pd.DataFrame):
        return keys
    if isinstance(keys, dict | pd.Series):
        return {name: each if np.ndim(each) == 0 else list(each) for name, each in keys.items()}
    return _labels(keys, frame, what)


def _weights(weights: Any, frame: BareFrame, what: str) -> Any:
    """One for each row, or else a column."""
    return weights if np.ndim(weights) else _columns(weights, frame, what)[0]


_BY_KIND: dict[str, Callable[[Any, BareFrame, str], Any]] = {
    "groups": _groups,
    "columns": _columns,
    "sets": _sets,
    "rows": _rows,
    "measures": _measures,
    "factors": _factors,
    "weights": _weights,
}


def _layout(data: Any) -> BareFrame:
    """A frame with the columns of the data, against which R's names and positions are read."""
    if isinstance(data, BareFrame):
        return data
    if isinstance(data, dict):  # named groups, whose columns are the first one's
        return _layout(next(iter(data.values())))
    if isinstance(data, Stack):
        data = pd.DataFrame(data.values[0], columns=data.columns)
    elif isinstance(data, Summary):
        data = pd.DataFrame(columns=data.variables)
    return BareFrame(list(data.columns), [each.to_numpy() for _, each in data.items()], data.index, {})


def _by_position(keys: Any, frame: BareFrame) -> Any:
    """The same columns, or sets of them, for a stack, whose variables have no names."""
    if isinstance(keys, list):
        return [_by_position(key, frame) for key in keys]
    return find_columns([keys], frame.names)[0] if isinstance(keys, str) else keys


def _stacked(test: str, kinds: dict[str, Any], frame: BareFrame, given: dict[str, Any]) -> pd.DataFrame:
    """A row for each test of a stack."""
    given |= {name: _by_position(given[name], frame) for name in kinds if kinds[name] in ("columns", "sets")}
    if "mu" in given:
        used = [frame.names[j] for j in given.get("variables", range(len(frame.names)))]
        given["mu"] = by_name("mu", given["mu"], columns=used)
    result = ANALYSES[test].function(**given | {"data": given["data"].values})
    rows: pd.DataFrame = result.to_frame().rename(columns={"name": "method", "pvalue": "p.value"})
    return rows


def run(test: str, **given: Any) -> Any:
    """Run a test of the catalogue."""
    kinds = {each.name: each.kind for each in ANALYSES[test].arguments if each.name in given}
    tables = [name for name, kind in kinds.items() if kind == "table"]
    frame = _layout(given["data" if "data" in tables else tables[0]])
    for name, kind in kinds.items():
        if kind == "table" and name != "data" and "data" in tables:
            given[name] = _columns(given[name], frame, name)
        elif kind == "columns" and "data" not in tables and len(tables) > 1:
            # Two tables may name their columns differently, so there a position stays one.
            given[name] = chosen(given[name], len(frame.names), name)
        elif name == "subject":
            given[name] = _labels(given[name], frame, name)
        elif kind in _BY_KIND:
            given[name] = _BY_KIND[kind](given[name], frame, name)
    if isinstance(given.get("data"), Stack):
        if test in ("repeated_measures", "canonical_correlations", "outliers", "find_outliers"):
            raise ValueError(f"{test}() takes one table, and not a stack; call it on each, with lapply()")
        return _stacked(test, kinds, frame, given)
    if test == "repeated_measures":
        return repeated_measures(**given | {"data": native(given["data"])})
    return htest(ANALYSES[test].function(**given))
