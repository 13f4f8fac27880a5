"""What the command line and R may ask of a result beyond its public members."""

from __future__ import annotations

from typing import Any

from .manova_table import ManovaTable
from .pictures import Picture, View
from .report import Report, Reportable
from .result import Result


def report_of(result: Reportable) -> Report:
    """The parts of what the result prints."""
    return result._report()


def fields_of(result: Result) -> dict[str, Any]:
    """The items of `to_dict`, with arrays, complex numbers and NaN as they are."""
    return result._items()


def headline_of(result: Result) -> tuple[str, str]:
    """The labels, among the report's facts, of the statistic and of its p-value."""
    return result._headline()


def picture_of(result: Result | ManovaTable, view: View, term: str | None = None) -> Picture:
    """The numbers that `plot` draws. `term` is for a table."""
    return (
        result._checked_picture(view) if isinstance(result, Result) else result._checked_picture(view, term)
    )
