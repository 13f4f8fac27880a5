"""Arguments from R, which ``r/R/convert.R`` has taken apart, and the kinds of results that R gets.

Doubles come as their bytes, so that none is rounded. One string or one logical value comes as it is, and any
other value as a dictionary with a "kind".
"""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from functools import lru_cache
from numbers import Number
from typing import Any, NamedTuple

import mpmath
import numpy as np

from .._data.containers import BareFrame

Wire = dict[str, Any]


class Precise(NamedTuple):
    """Numbers that R gets as an mpfr vector of at least `bits` bits."""

    values: list[mpmath.mpf]
    bits: int


class Matrix(NamedTuple):
    """A matrix with names for its rows and columns. An empty list leaves them unnamed."""

    values: Any
    rows: list[Any]
    columns: list[Any]
    as_frame: bool = False


class Records(NamedTuple):
    """The rows of a data frame, and their names."""

    rows: list[dict[str, Any]]
    names: list[str]


class Stack(NamedTuple):
    """An array of tests by rows by variables, and the variables' names."""

    values: Any
    columns: list[str]


class Handle(NamedTuple):
    """An object that R only keeps, to hand it back."""

    target: object


def as_list(value: Any) -> list[Any]:
    """The items of a vector from R, which arrives as a scalar if it has only one."""
    return value if isinstance(value, list) else [value]


def _one_or_all(items: list[Any]) -> Any:
    return items[0] if len(items) == 1 else items


def _typed_number(text: str | None) -> float:
    number = math.nan if text is None else float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


@lru_cache(maxsize=4)
def _factor_type(levels: tuple[str, ...], ordered: bool) -> Any:
    """Tables in a loop mostly share their levels, which pandas is slow to validate."""
    import pandas as pd

    return pd.CategoricalDtype(pd.Index(levels, dtype=object), ordered)


def _labels(wire: Wire) -> Any:
    import pandas as pd

    codes = np.frombuffer(wire["codes"], dtype=np.int32)
    if wire["factor"]:
        dtype = _factor_type(tuple(wire["levels"]), wire["ordered"])
        return pd.Categorical.from_codes(codes, dtype=dtype, validate=False)
    cells = np.array([*wire["levels"], None], dtype=object)[codes]  # code -1 finds the None
    return pd.array(cells, dtype="boolean") if wire["logical"] else cells


@lru_cache(maxsize=4)
def _row_numbers(rows: int) -> Any:
    import pandas as pd

    return pd.RangeIndex(1, rows + 1, name="row")  # the name says that it only counts


def _frame(wire: Wire) -> BareFrame:
    import pandas as pd

    origin = json.loads(wire["origin"]) if wire.get("origin") else {}
    rows = wire["rows"]
    if rows and origin.get("index") == "line" and all(row.isdecimal() for row in rows):
        index: Any = pd.Index(map(int, rows), name="line")
    elif all(row == str(k) for k, row in enumerate(rows, 1)):
        index = _row_numbers(int(wire["nrow"]))
    else:
        index = pd.Index(rows)
    return BareFrame(wire["names"], list(map(decode, wire["columns"])), index, origin.get("attrs", {}))


def _matrix(wire: Wire) -> Any:
    """An array, or a frame if R named its rows or columns. An axis that counts from 0 names nothing."""
    import pandas as pd

    values = decode(wire["values"]).reshape([int(size) for size in wire["dim"]], order="F")
    rows, columns = wire["rows"] or None, wire["columns"] or None
    return pd.DataFrame(values, rows, columns) if rows or columns else values


def _mapping(wire: Wire) -> Any:
    """A Series for a named vector of numbers, and a dict for any other named list."""
    import pandas as pd

    items = dict(zip(wire["names"], map(decode, wire["items"]), strict=True))
    return pd.Series(items) if all(isinstance(item, Number) for item in items.values()) else items


def _stack(wire: Wire) -> Stack:
    values = decode(wire["values"]).reshape([int(size) for size in wire["dim"]], order="F")
    return Stack(np.moveaxis(values, -1, 0), wire["columns"])


def _summary(wire: Wire) -> Any:
    from .._data.summary import Summary

    mean, cov = decode(wire["mean"]), decode(wire["cov"])
    named = hasattr(mean, "axes") or hasattr(cov, "axes")
    variables = None if named else [f"V{j + 1}" for j in range(np.size(mean))]
    return Summary(decode(wire["nobs"]), mean, cov, variables=variables)


def _exact(wire: Wire) -> Any:
    pairs = zip(wire["wholes"], wire["powers"], strict=True)
    make = mpmath.libmp.from_man_exp
    return _one_or_all([mpmath.mp.make_mpf(make(int(whole, 16), int(power))) for whole, power in pairs])


_DECODERS: dict[str, Callable[[Wire], Any]] = {
    "null": lambda wire: None,
    # A lone NA must not pass for an omitted argument.
    "plain": lambda wire: math.nan if wire["items"] == [None] else _one_or_all(wire["items"]),
    "typed": lambda wire: _one_or_all([_typed_number(text) for text in wire["items"]]),
    "complex": lambda wire: np.frombuffer(wire["bytes"], complex),
    "labels": _labels,
    "frame": lambda wire: _frame(wire).to_pandas(),
    "bare frame": _frame,
    "matrix": _matrix,
    "stack": _stack,
    "summary": _summary,
    "mpfr": _exact,
    "mapping": _mapping,
    "list": lambda wire: [decode(item) for item in wire["items"]],
    "handle": lambda wire: wire["target"],
}


def decode(wire: Wire | bytearray | str | bool) -> Any:
    """An argument from R. A vector of length one is a scalar, and a matrix a frame with rows from 1."""
    if isinstance(wire, dict):
        return _DECODERS[wire["kind"]](wire)
    return np.frombuffer(wire) if isinstance(wire, bytearray) else wire
