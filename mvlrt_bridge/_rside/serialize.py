"""Results for R, as the bytes that its ``unserialize()`` reads.

The format is that of .rds files: version 2 and XDR, in "Serialization Formats" of the manual R Internals.
R builds a whole result from it in one step, with its names and classes. Numbers are not rounded, and nothing
is left to reticulate, whose older versions cannot convert the objects of NumPy 2 and pandas 3. The package
rdata writes this format too, but takes several times as long as the test whose result it writes.
"""

from __future__ import annotations

import json
import operator
import struct
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import repeat
from numbers import Number
from typing import Any

import mpmath
import numpy as np

from .values import Handle, Matrix, Precise, Records

_SYMBOL, _PAIR, _CHARACTERS, _LOGICAL, _INTEGER = 1, 2, 9, 10, 13
_DOUBLE, _COMPLEX, _TEXT, _LIST, _HOOK, _NULL = 14, 15, 16, 19, 247, 254
_HAS_CLASS, _HAS_ATTRIBUTES, _HAS_TAG, _UTF8 = 1 << 8, 1 << 9, 1 << 10, 1 << 15
_NA_INTEGER, _NA_DOUBLE = -(2**31), 0x7FF00000000007A2
_R_2_3_0 = 0x020300
_SEQUENCES, _SCALARS = (list, tuple), (str, float, int, Number)

_start = struct.Struct(">ii").pack
_scalar = struct.Struct(">iid").pack
_END = struct.pack(">i", _NULL)
_HEADER = b"X\n" + struct.pack(">iii", 2, _R_2_3_0, _R_2_3_0)


class Serializer:
    """Writes one reply. `aside` collects what `restore()`, in ``r/R/convert.R``, puts into it."""

    def __init__(self) -> None:
        self.aside: list[Any] = []

    def whole(self, value: Any) -> bytearray:
        """What ``unserialize()`` takes."""
        return bytearray(_HEADER + self.item(value))

    def item(self, value: Any) -> bytes:
        """A sequence of scalars becomes a vector, any other a list, and a mapping a named list."""
        kind = type(value)
        if kind is dict:
            return self._list(value.values(), _names(*map(str, value)) if value else b"")
        if kind is Handle:
            return self._set_aside("identity", value.target)
        if kind is Precise:
            return self._set_aside("as_mpfr", self.whole(_precise(value)))
        if kind is Matrix or (isinstance(value, np.ndarray) and value.ndim == 2):
            return self._matrix(value if kind is Matrix else Matrix(value, [], []))
        if kind is Records:
            columns = zip(*[row.values() for row in value.rows], strict=True)
            return _frame(list(value.rows[0]), map(_sequence, columns), value.names, len(value.rows))
        if isinstance(value, _SEQUENCES):
            is_flat = all(map(isinstance, value, repeat(_SCALARS)))
            return _sequence(value) if is_flat else self._list(value)
        if hasattr(value, "columns"):
            return _data_frame(value)
        return self.item(dict(value)) if isinstance(value, Mapping) else _WRITERS.get(kind, _vector)(value)

    def _list(self, items: Collection[Any], attributes: bytes = b"") -> bytes:
        writers = map(_WRITERS.get, map(type, items), repeat(self.item))
        return _object(_LIST, len(items), b"".join(map(operator.call, writers, items)), attributes)

    def _matrix(self, matrix: Matrix) -> bytes:
        if matrix.as_frame:
            return self._set_aside("as.data.frame", self.whole(matrix._replace(as_frame=False)))
        values = np.asarray(matrix.values)
        return _vector(values, _axes(values.shape, (*map(str, matrix.rows),), (*map(str, matrix.columns),)))

    def _set_aside(self, function: str, value: Any) -> bytes:
        self.aside.append(value)
        return struct.pack(">iii", _HOOK, 0, 2) + _characters(function) + _characters(str(len(self.aside)))


def _object(kind: int, length: int, body: bytes, attributes: bytes = b"") -> bytes:
    if attributes:
        return b"".join((_start(kind | _HAS_ATTRIBUTES, length), body, attributes, _END))
    return _start(kind, length) + body


def _attribute(name: str, value: bytes) -> bytes:
    return _start(_PAIR | _HAS_TAG, _SYMBOL) + _characters(name) + value


@lru_cache(maxsize=64)
def _names(*names: str) -> bytes:
    """Those of a result's parts recur."""
    return _attribute("names", _text(names))


@lru_cache(maxsize=4)
def _axes(shape: tuple[int, ...], *names: tuple[str, ...]) -> bytes:
    labels = b"".join(_text(each) if each else _END for each in names)
    return _attribute("dim", _integers(shape)) + _attribute("dimnames", _object(_LIST, 2, labels))


@cache
def _class(*names: str) -> bytes:
    return _attribute("class", _text(names))


@lru_cache(maxsize=512)
def _characters(text: str | None) -> bytes:
    if text is None:
        return _start(_CHARACTERS, -1)
    if "\0" in text:
        raise ValueError(f"the text {text[:60]!r} has a zero byte, which text in R cannot hold")
    encoded = text.encode(errors="backslashreplace")
    return _start(_CHARACTERS | _UTF8, len(encoded)) + encoded


def _text(items: Sequence[str | None], attributes: bytes = b"") -> bytes:
    write = (
        _characters if len(items) < 100 else _characters.__wrapped__
    )  # a column would only flush the cache
    return _object(_TEXT, len(items), b"".join(map(write, items)), attributes)


def _integers(values: Any, kind: int = _INTEGER, attributes: bytes = b"") -> bytes:
    array = np.asarray(values, ">i4")
    return _object(kind, array.size, array.tobytes(order="F"), attributes)


def _sequence(values: Sequence[Any]) -> bytes:
    if (kinds := set(map(type, values))) == {str}:
        return _text(values)
    if kinds <= {float} or (kinds <= {float, int} and max(map(abs, values)) < 2**63):
        return struct.pack(f">ii{len(values)}d", _DOUBLE, len(values), *values)
    return _vector(values)


def _vector(values: Any, attributes: bytes = b"") -> bytes:
    array = np.asarray(values)
    if array.dtype.kind == "b":
        return _integers(array, _LOGICAL, attributes)
    if array.dtype.kind in "iufc":
        kind, dtype = (_COMPLEX, ">c16") if array.dtype.kind == "c" else (_DOUBLE, ">f8")
        return _object(kind, array.size, array.astype(dtype).tobytes(order="F"), attributes)
    return _text([None if item is None else str(item) for item in array.ravel("F").tolist()], attributes)


# Most of a result is single numbers and words, which these write without the checks of `_vector`.
_WRITERS: dict[type, Callable[[Any], bytes]] = {
    **dict.fromkeys((float, np.float64), partial(_scalar, _DOUBLE, 1)),
    int: lambda value: _scalar(_DOUBLE, 1, value) if abs(value) < 2**63 else _vector(value),
    bool: partial(struct.Struct(">iii").pack, _LOGICAL, 1),
    str: lru_cache(maxsize=64)(lambda text: _text([text])),
    type(None): lambda value: _END,
}


def _seconds(durations: Any, attributes: bytes) -> bytes:
    values = durations.dt.total_seconds().to_numpy(float).astype(">f8")
    values.view(">u8")[np.isnan(values)] = _NA_DOUBLE
    return _object(_DOUBLE | _HAS_CLASS, len(values), values.tobytes(), attributes)


def _column(column: Any) -> bytes:
    from pandas.api.types import infer_dtype

    kind = column.dtype.kind
    if column.dtype.name == "category":
        labels = [str(level) for level in column.cat.categories]
        places = {label: k for k, label in enumerate(dict.fromkeys(labels), 1)}
        codes = np.array([*map(places.get, labels), _NA_INTEGER])[column.cat.codes]  # code -1 finds the NA
        classes = _class("ordered", "factor") if column.cat.ordered else _class("factor")
        return _integers(codes, _INTEGER | _HAS_CLASS, _attribute("levels", _text(list(places))) + classes)
    if kind == "m":
        return _seconds(column, _class("difftime") + _attribute("units", _text(["secs"])))
    if kind == "M":
        since = column.dt.tz_localize(None) - np.datetime64(0, "s")
        return _seconds(since, _class("POSIXct", "POSIXt") + _attribute("tzone", _text(["UTC"])))
    if kind == "b" or (kind == "O" and infer_dtype(column) == "boolean"):
        return _integers(column.astype("Int32").fillna(_NA_INTEGER), _LOGICAL)
    # Whole numbers too long for doubles are labels, and stay apart as text.
    if kind in "fc" or (kind in "iu" and not (column.abs() > 2**53).any()):
        return _vector(column.to_numpy(complex if kind == "c" else float, na_value=np.nan))
    return _vector(column.astype(object).where(column.notna(), None).to_numpy())


def _data_frame(frame: Any) -> bytes:
    """One level of unique labels gives row names; any other index that has names gives columns."""
    index = frame.index
    if index.nlevels > 1 or (index.name and not index.is_unique):
        frame = frame.reset_index()
    counted = not frame.index.is_unique or any(
        np.array_equal(frame.index, np.arange(k, len(frame) + k)) for k in (0, 1)
    )
    # What a reader knows of its table, such as the column of samples, comes back with it from R.
    origin = {"attrs": frame.attrs} if frame.attrs else {}
    if index.name == "line":
        origin["index"], counted = "line", False
    return _frame(
        [str(name) for name in frame.columns],
        [_column(column) for _, column in frame.items()],
        [] if counted else [str(label) for label in frame.index],
        len(frame),
        _attribute("mvlrt_origin", _text([json.dumps(origin, default=str)])) if origin else b"",
    )


def _frame(names: list[str], columns: Iterable[bytes], rows: list[str], n: int, more: bytes = b"") -> bytes:
    """Without `rows`, R numbers them."""
    labels = _text(rows) if rows else _integers([_NA_INTEGER, -n] if n else [])
    attributes = _names(*names) + _class("data.frame") + _attribute("row.names", labels)
    return _object(_LIST | _HAS_CLASS, len(names), b"".join(columns), attributes + more)


def _precise(value: Precise) -> dict[str, Any]:
    parts = [number._mpf_ for number in value.values]
    return {
        "hex": [f"{'-' if sign else ''}{int(whole):x}p{power}" for sign, whole, power, _ in parts],
        "bits": max([value.bits, *(int(size) for *_, size in parts)]),
        "doubles": [float(number) for number in value.values],
        "text": [mpmath.nstr(number, 10) for number in value.values],
    }
