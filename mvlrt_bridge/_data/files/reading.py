"""A data file as one frame, as its samples, or in chunks."""

from __future__ import annotations

import bz2
import gzip
import lzma
import os
import zlib
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from .chunks import Chunk, grid_chunks
from .formats import Progress, find_format
from .header import column_names
from .options import ReadOptions
from .paths import locate
from .text import text_grid

_DECOMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


def read_table(
    path: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    skip_lines: Collection[int] = (),
    na_values: Collection[str] | None = None,
    sheet: str | None = None,
    transpose: bool = False,
) -> pd.DataFrame:
    """Read a data file: text, Excel, OpenDocument, Parquet, Feather, SPSS, Stata, ``.rds`` or ``.RData``.

    The layout is found from the file, and notes above and below the table are left out. The keywords are
    for a file that is ambiguous; the error then says which one to give.

    Parameters
    ----------
    path : str or path
        The file. Letter case may differ, and a bare name is also looked for among the workshop's files.
    encoding : str, optional
        The encoding of text that is not Unicode, such as ``"cp1251"``.
    delimiter : str, optional
        The character between cells; ``" "`` stands for any white space.
    decimal : {".", ","}, optional
        The decimal mark. The other mark may then group thousands.
    header : bool, optional
        Whether the columns have names. Without names they are V1, V2, ...
    skip_lines : list of int, optional
        Lines, or rows of a sheet, to leave out. They count from 1, as in messages and editors.
    na_values : list of str, optional
        What marks a missing value besides an empty cell, in place of ``NA`` and the other usual marks.
    sheet : str, optional
        The name of a workbook's sheet, or of a data frame in an ``.RData`` file.
    transpose : bool, default False
        Whether the file has one variable to a row.

    Returns
    -------
    pandas.DataFrame
        The table, indexed by the file's line numbers. Where text or blank lines part the rows into samples
        and no column holds group labels, a last, categorical column ``sample`` numbers the samples.

    Raises
    ------
    FileNotFoundError
        If there is no such file.
    ValueError
        If the file is unreadable, ragged or ambiguous. The message names the line.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "trial.csv")
    ...     _ = path.write_text("Spring trial;;\\nplot;height;yield\\nA;1,5;20\\nB;1,75;NA\\n")
    ...     table = read_table(path)
    >>> table.loc[4].tolist()[:2], table["yield"].tolist()
    (['B', np.float64(1.75)], [20.0, nan])
    """
    options = ReadOptions(encoding, delimiter, decimal, header, skip_lines, na_values, sheet, transpose)
    return with_samples(join(read_chunks(path, options)))


def read_blocks(path: str | os.PathLike[str]) -> list[pd.DataFrame]:
    """A file cut into its samples, each indexed by line number. Text among numbers is refused."""
    frame, samples = join(read_chunks(path, ReadOptions()))
    for name in frame.columns[frame.dtypes == object]:  # noqa: E721
        cells = frame[name].dropna()
        text = cells[[isinstance(cell, str) for cell in cells]]
        if 0 < len(text) < len(cells):
            where = f"{frame.index.name} {text.index[0]}, column {name!r}"
            raise ValueError(f"{Path(path).name}: {where}: {text.iloc[0]!r} is not a number")
    if samples is None:
        return [frame]
    edges = [0, *(np.flatnonzero(np.diff(samples)) + 1), len(frame)]
    return [frame.iloc[start:stop] for start, stop in pairwise(edges)]


def read_chunks(
    path: str | os.PathLike[str], options: ReadOptions, progress: Progress = lambda fraction: None
) -> Iterator[Chunk]:
    """A file in pieces: of bounded size, for text and Parquet. `progress` is told the fraction read."""
    file = locate(path)
    try:
        if not file.is_file():
            raise ValueError("it is a pipe or a device; save the data to a file first")
        form = find_format(file)
        if options.sheet is not None and (form is None or form.name not in ("Excel", "OpenDocument", "R")):
            raise ValueError("the option sheet is for workbooks and .RData files, and this is neither")
        rows = 0
        for chunk in form.read(form, file, options, progress) if form else _text(file, options, progress):
            rows += len(chunk.frame)
            yield chunk
        if not rows:
            raise ValueError("it has no rows of data")
    except ValueError as error:
        raise ValueError(f"{file.name}: {error}") from error.__cause__


def _text(file: Path, options: ReadOptions, progress: Progress) -> Iterator[Chunk]:
    size = max(1, file.stat().st_size)
    decompress = _DECOMPRESSORS.get(file.suffix.lower())
    with file.open("rb") as raw:
        try:
            with text_grid(decompress(raw) if decompress else raw, options) as grid:
                for chunk in grid_chunks(grid, options):
                    yield chunk
                    progress(raw.tell() / size)
        except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
            raise ValueError(f"it cannot be read ({error})") from error


def join(chunks: Iterable[Chunk]) -> Chunk:
    """All the chunks of a file as one."""
    frames, samples = zip(*chunks, strict=True)
    if len(frames) == 1:
        return Chunk(frames[0], samples[0])
    # An unnamed column may begin in a later chunk; the last chunk has each column in its place.
    frame = pd.concat(frames).reindex(columns=frames[-1].columns)
    return Chunk(frame, None if samples[0] is None else np.concatenate(samples))


def sample_column(frame: pd.DataFrame) -> str:
    """A name for the column of samples that the file's own columns do not have."""
    return column_names([*frame.columns, "sample"])[-1]


def with_samples(chunk: Chunk) -> pd.DataFrame:
    """The frame; if the file has had several samples, with a column of them that ``attrs`` names."""
    frame, samples = chunk
    if samples is None or not samples.any():
        return frame
    name = sample_column(frame)
    frame = frame.assign(**{name: pd.Categorical(samples + 1)})
    frame.attrs["sample_column"] = name
    return frame
