"""What every ``mvlrt test`` shares: the file's options, the output, and the wording of messages."""

from __future__ import annotations

import functools
import json
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click

from .._results.plot_kinds import PLOT_KINDS
from .values import numbers_from_one

# The messages are written for Python; here they name the option that the user can type.
_REWORDINGS = {
    r" \(in read_table, [^()]*\)": "",
    r"give groups, a column name or one label.*": "give --group COLUMN",
    r"\bgroups='([^']*)'": r"--group \1",
    r"\bmissing=['\"](\w+)['\"]": r"--missing \1",
    r"\bvariables=(?!\S)": "--variables",
    r"\bss_type=(\d)": r"--ss-type \1",
    r"\boutliers\(\)": "mvlrt test outliers",
}

_OUTPUT_OPTIONS = (
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object in place of the report."),
    click.option("--plot", metavar="FILE", help="Save a picture: .png, .svg or .pdf."),
    click.option(
        "--plot-kind",
        type=click.Choice(PLOT_KINDS),
        help="What --plot draws.  [default: density]",
    ),
    click.option(
        "--progress/--no-progress", default=None, help="Show a progress bar.  [default: on a terminal]"
    ),
)
_READER_OPTIONS = {
    "encoding": click.option("--encoding", metavar="NAME", help="The file's code page, such as cp1251."),
    "delimiter": click.option(
        "--delimiter", metavar="MARK", help="Between cells: a character, tab or space."
    ),
    "decimal": click.option("--decimal", metavar="MARK", help="The decimal mark: . or ,"),
    "header": click.option("--header/--no-header", default=None, help="Whether the columns have names."),
    "skip_lines": click.option(
        "--skip-lines", metavar="1-3,57", callback=numbers_from_one, help="Lines of the file to leave out."
    ),
    "na_values": click.option(
        "--na-values",
        metavar="A,B",
        callback=lambda ctx, param, text: None if text is None else text.split(","),
        help="What marks a missing value, in place of NA and the like.",
    ),
    "sheet": click.option("--sheet", metavar="NAME", help="A workbook's sheet, or a data frame in .RData."),
    "transpose": click.option("--transpose", is_flag=True, help="The file has one variable to a row."),
}


def _reworded(message: object) -> str:
    text = str(message)
    for pattern, replacement in _REWORDINGS.items():
        text = re.sub(pattern, replacement, text)
    return text


@contextmanager
def _shell_wording() -> Iterator[None]:
    with warnings.catch_warnings(record=True) as caught:
        try:
            yield
        except ValueError as error:
            raise ValueError(_reworded(error)) from error
    for warning in caught:
        warnings.warn(_reworded(warning.message), warning.category, stacklevel=1)


def data_test(
    group: click.Group, name: str, *, monotone: bool = False
) -> Callable[[Callable[..., Any]], None]:
    """Make a command of a function that takes a `Source` and its own options, and returns a result."""
    missing = click.option(
        "--missing",
        type=click.Choice(["drop", "raise", "monotone"][: 3 if monotone else 2]),
        default="drop",
        show_default=True,
        help="Drop incomplete rows, or refuse them"
        + ", or use every value before a dropout" * monotone
        + ".",
    )

    def register(test: Callable[..., Any]) -> None:
        @functools.wraps(test)
        def run(
            file: str,
            missing: str,
            as_json: bool,
            plot: str | None,
            plot_kind: str | None,
            progress: bool | None,
            **own: Any,
        ) -> None:
            from .._data.files.options import ReadOptions
            from .source import Source

            if plot_kind and not plot:
                raise click.UsageError("--plot-kind needs --plot FILE")
            with _shell_wording():
                options = ReadOptions(**{key: own.pop(key) for key in _READER_OPTIONS})
                result = test(Source(file, options, missing, progress), **own)
                text = json.dumps(result.to_dict(), allow_nan=False) if as_json else repr(result)
                if plot:
                    _save_plot(result, plot_kind or "density", plot)
            click.echo(text)

        command = group.command(name)(run)
        for option in (click.argument("file"), missing, *_OUTPUT_OPTIONS, *_READER_OPTIONS.values()):
            option(command)

    return register


def _save_plot(result: Any, kind: str, path: str) -> None:
    # A figure of its own needs no display, and leaves pyplot's state alone.
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    result.plot(kind, ax=figure.subplots())
    try:
        figure.savefig(path, dpi=150)
    except OSError as error:
        raise ValueError(f"cannot save the plot as {path!r}: {error.strerror}") from error
