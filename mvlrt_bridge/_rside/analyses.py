"""The tests on data, from R's arguments: columns and rows count from 1, and negative ones are left out."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from .._analyses.catalogue import ANALYSES
from .._data.files import read_table
from ..egig._answers import r_indices
from .htest import htest

TESTS = {name: each.function for name, each in ANALYSES.items() if name != "manova"}


def table(data: Any) -> pd.DataFrame:
    """A frame from R, or a file's table with names for its columns and with rows that count from 1."""
    if isinstance(data, pd.DataFrame):
        return data
    frame = read_table(data)
    if frame.index.name != "line" and frame.index.equals(pd.RangeIndex(len(frame))):
        frame.index = pd.RangeIndex(1, len(frame) + 1)
    frame.columns = pd.Index([str(name) for name in frame.columns])
    return frame


def _chosen(keys: Any, count: int, what: str) -> list[Any]:
    """Names as they are; positions and masks as positions from 0."""
    keys = list(keys) if np.ndim(keys) else [keys]
    if all(isinstance(key, str) for key in keys):
        return list(keys)
    if all(isinstance(key, bool) for key in keys):
        if len(keys) != count:
            raise ValueError(f"{what} has {len(keys)} True or False values, where {count} are needed")
        return [k for k, key in enumerate(keys) if key]
    return [position - 1 for position in r_indices(keys, count, what)]


def _columns(keys: Any, frame: pd.DataFrame, what: str) -> list[Any]:
    """The columns chosen, by name wherever that is unambiguous, since lists of them are compared."""
    chosen = _chosen(keys, frame.shape[1], what)
    return [frame.columns[key] if isinstance(key, int) and frame.columns.is_unique else key for key in chosen]


def _with_groups(frame: pd.DataFrame, groups: Any) -> tuple[pd.DataFrame, Any]:
    if np.ndim(groups):
        return frame, groups
    if not isinstance(groups, str) and not groups > 0:
        raise ValueError(f"groups must be one column, or one label for each row, not {groups}")
    (key,) = _columns(groups, frame, "groups")
    if frame.columns.is_unique and key in frame.columns and frame[key].dtype.kind == "f":
        codes = frame[key].dropna()
        if ((codes.abs() < 2**53) & (codes == codes.round())).all():
            frame = frame.copy(deep=False)
            frame[key] = frame[key].astype("Int64")  # so that a group is called 1, not 1.0
    return frame, key


def run(test: str, **given: Any) -> dict[str, Any]:
    """Run a test. `sets` holds columns, and `sizes` stands for it where R gave a vector of numbers."""
    picks_columns = test == "canonical_correlations" and "data" in given
    for key in ("data",) if picks_columns else given.keys() & {"data", "x", "y"}:
        given[key] = table(given[key])
    frame = given["data" if "data" in given else "x"]
    for key in given.keys() & {"variables", "given", *("xy" if picks_columns else "")}:
        # Two tables may name their columns differently, so there a position stays one.
        two = key == "variables" and "y" in given
        given[key] = _chosen(given[key], frame.shape[1], key) if two else _columns(given[key], frame, key)
    if "groups" in given:
        given["data"], given["groups"] = _with_groups(frame, given["groups"])
    if "sets" in given:
        given["sets"] = [_columns(each, frame, "sets") for each in given["sets"]]
    if "sizes" in given:
        given["sets"] = given.pop("sizes")
    if "rows" in given:
        given["rows"] = _chosen(given["rows"], len(frame), "rows")
    for key in ("L", "M", "rhs"):
        # A frame's names are matched to the data's columns, so one whose names R made up loses them.
        if isinstance(given.get(key), pd.DataFrame) and not given.pop(f"named_{key}", False):
            given[key] = given[key].to_numpy()
    return htest(TESTS[test](**given))
