"""The formats that are not text, each through its own library."""

from __future__ import annotations

import importlib
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .cells import is_number, tidy
from .chunks import CHUNK_CELLS, Chunk, grid_chunks
from .header import column_names
from .layout import Grid
from .options import ReadOptions, advice

Progress = Callable[[float], None]


class Format(NamedTuple):
    """A format: its name, what reads it, the suffixes and first bytes that tell it, and its reader."""

    name: str
    library: str
    suffixes: tuple[str, ...]
    magic: bytes  # a regular expression
    read: Callable[[Format, Path, ReadOptions, Progress], Iterator[Chunk]]


@contextmanager
def _library(form: Format) -> Iterator[Any]:
    """The format's library. On a damaged file these raise anything at all, so all of it is translated."""
    try:
        module = importlib.import_module(form.library)
    except ImportError as error:
        package = form.library.split(".")[0].replace("odf", "odfpy")
        raise ImportError(
            f"reading {form.name} files needs {package}, which is in our `files` extra: pip install {package}"
        ) from error
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and R classes, which play no part here
            yield module
    except Exception as error:
        cause = " ".join(str(error).split())[:200] or type(error).__name__
        raise ValueError(f"it cannot be read as {form.name} data ({cause})") from error


def _choose(tables: Mapping[str, Any], usable: list[str], wanted: str | None, noun: str) -> Any:
    if wanted is None and len(usable) == 1:
        return tables[usable[0]]
    if wanted is not None and wanted in tables:
        return tables[wanted]
    if not usable:
        raise ValueError(f"it has no {noun} with numbers")
    fault = f"it has {len(usable)} {noun}s with numbers" if wanted is None else f"it has no {noun} {wanted!r}"
    names = ", ".join(map(repr, usable))
    raise ValueError(f"{fault}; choose from {names} with {advice('sheet=...', '--sheet')}")


def _workbook(form: Format, path: Path, options: ReadOptions, progress: Progress) -> Iterator[Chunk]:
    engine: Any = form.library
    with _library(form), path.open("rb") as stream:
        book = pd.read_excel(
            stream, sheet_name=None, header=None, dtype=object, na_filter=False, engine=engine
        )
    # str() of a float is the shortest text that gives it back, so no bit is lost on the way.
    sheets = {
        str(name): [[tidy(str(cell)) for cell in row] for row in sheet.to_numpy()]
        for name, sheet in book.items()
    }
    usable = [name for name, rows in sheets.items() if sum(any(map(is_number, row)) for row in rows) > 1]
    rows = enumerate(_choose(sheets, usable, options.sheet, "sheet"), 1)
    yield from grid_chunks(
        Grid((row for row in rows if row[0] not in options.skip_lines), "row", ""), options
    )


def _typed(frame: pd.DataFrame, options: ReadOptions, before: int = 0) -> Chunk:
    """A frame from a format that records its columns' types, with its rows numbered from `before` + 1."""
    for name in ("delimiter", "decimal", "header", "na_values", "transpose"):
        if getattr(options, name) != getattr(ReadOptions, name):
            raise ValueError(f"the option {name} is for text files and spreadsheets, and this is neither")
    frame = frame.set_axis(column_names([str(name) for name in frame.columns]), axis=1)
    frame.index = pd.RangeIndex(before + 1, before + 1 + len(frame), name="row")
    return Chunk(frame[~frame.index.isin(list(options.skip_lines))] if options.skip_lines else frame)


def _from_arrow(table: Any) -> pd.DataFrame:
    frame: pd.DataFrame = table.to_pandas(ignore_metadata=True)
    for name in frame.columns[frame.dtypes == object]:  # noqa: E721
        if isinstance(next(iter(frame[name].dropna()), None), Decimal):
            frame[name] = frame[name].astype(float)
    return frame.drop(columns="__index_level_0__", errors="ignore")  # pandas's unnamed index


def _parquet(form: Format, path: Path, options: ReadOptions, progress: Progress) -> Iterator[Chunk]:
    with path.open("rb") as stream:
        with _library(form) as parquet:
            # A buffer, or whole row groups are held, and a file may be a single one.
            file = parquet.ParquetFile(stream, buffer_size=1 << 16, pre_buffer=False)
            size = max(1, CHUNK_CELLS // max(1, file.metadata.num_columns))
            batches = file.iter_batches(size, use_threads=False)
        done = 0
        while True:
            with _library(form):
                batch = next(batches, None)
                if batch is None:
                    return
                frame = _from_arrow(batch)
            yield _typed(frame, options, done)
            done += len(frame)
            progress(done / max(1, file.metadata.num_rows))


def _feather(form: Format, path: Path, options: ReadOptions, progress: Progress) -> Iterator[Chunk]:
    with _library(form) as feather, path.open("rb") as stream:
        frame = _from_arrow(feather.read_table(stream))
    yield _typed(frame, options)


def _readstat(
    reader: str, form: Format, path: Path, options: ReadOptions, progress: Progress
) -> Iterator[Chunk]:
    with _library(form) as readstat:
        frame, about = getattr(readstat, reader)(str(path), encoding=options.encoding)
    for name in frame.columns:
        column, labels = frame[name], about.variable_value_labels.get(name, {})
        # Codes that all have labels are a factor. A measurement may have a label on a value or two.
        if labels and column.dropna().isin(list(labels)).all() and len(set(labels.values())) == len(labels):
            frame[name] = pd.Categorical(column.map(labels), [labels[code] for code in labels])
        elif not pd.api.types.is_numeric_dtype(column):
            frame[name] = column.mask(column == "").infer_objects()  # these formats' missing text
    yield _typed(frame, options)


def _r_objects(form: Format, path: Path, options: ReadOptions, progress: Progress) -> Iterator[Chunk]:
    with _library(form) as rdata:
        single = path.suffix.lower() == ".rds"
        parsed = rdata.parser.parse_data(path.read_bytes(), extension=".rds" if single else ".rda")
        objects = {path.stem: parsed.object} if single else _r_pairs(parsed.object)
        # Only the table is converted: a workspace also holds functions and fits, which rdata may fail on.
        tables = {name: value for name, value in objects.items() if _is_r_table(value)}
    chosen = _choose(tables, list(tables), options.sheet, "data frame")
    with _library(form) as rdata:
        # Dates are numbers with a class, and must not pass for measurements.
        classes = {**rdata.conversion.DEFAULT_CLASS_MAP, "Date": _r_dates("D"), "POSIXct": _r_dates("s")}
        encoding = options.encoding or parsed.extra.encoding or "utf-8"
        frame = _r_table(rdata.conversion.convert(chosen, classes, default_encoding=encoding))
    yield _typed(frame, options)


def _r_pairs(node: Any) -> dict[str, Any]:
    """An R pairlist, such as a workspace or an object's attributes, by name."""
    pairs = {}
    while node is not None and node.tag is not None:
        symbol = node.tag.referenced_object or node.tag
        pairs[symbol.value.value.decode(errors="replace")], node = node.value
    return pairs


def _is_r_table(value: Any) -> bool:
    attributes = _r_pairs(value.attributes)
    return "row.names" in attributes or ("dim" in attributes and len(attributes["dim"].value) == 2)


def _r_dates(unit: Any) -> Callable[[Any, Any], Any]:
    return lambda values, attributes: pd.to_datetime(np.ma.filled(values.astype(float), np.nan), unit=unit)


def _r_table(value: Any) -> pd.DataFrame:
    if isinstance(value, pd.DataFrame):
        return value
    # A matrix: an xarray if it has dimnames, and otherwise an array, masked where an integer is NA.
    names = value.coords.get(value.dims[1]) if hasattr(value, "coords") else None
    frame = pd.DataFrame(getattr(value, "data", value) if hasattr(value, "coords") else value)
    return frame.set_axis([""] * frame.shape[1] if names is None else list(names.to_numpy()), axis=1)


FORMATS = (
    Format("OpenDocument", "odf", (".ods",), rb"PK\x03\x04.{26}mimetype", _workbook),
    Format("Excel", "openpyxl", (".xlsx", ".xlsm"), rb"PK\x03\x04", _workbook),
    # Not by suffix: many programs call tab-separated text .xls.
    Format("Excel", "xlrd", (), rb"\xd0\xcf\x11\xe0", _workbook),
    Format("Parquet", "pyarrow.parquet", (".parquet", ".pq"), rb"PAR1\x15", _parquet),
    Format("Feather", "pyarrow.feather", (".feather", ".arrow"), rb"ARROW1\0", _feather),
    Format("SPSS", "pyreadstat", (".sav", ".zsav"), rb"\$FL[23]@", partial(_readstat, "read_sav")),
    Format("Stata", "pyreadstat", (".dta",), rb"<stata_dta>", partial(_readstat, "read_dta")),
    Format("R", "rdata", (".rds", ".rdata", ".rda"), rb"RDX[23]\n", _r_objects),
)


def find_format(path: Path) -> Format | None:
    """The format of a file, by its first bytes or else its suffix; None for text."""
    with path.open("rb") as stream:
        start = stream.read(64)
    marked = [form for form in FORMATS if re.match(form.magic, start, re.DOTALL)]
    return next(iter(marked or [form for form in FORMATS if path.suffix.lower() in form.suffixes]), None)
