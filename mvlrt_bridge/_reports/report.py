"""How results are written: numbers at their true magnitude, as text, as HTML and as JSON."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import Any

import numpy as np

from .._core.messages import position

LN10 = math.log(10)
WIDTH = 100
LIST_LIMIT, ROW_LIMIT = 12, 50  # longer lists of names or rows are cut in a report, but not in to_dict()
# A log is good to 1e-12 of its size, so past this size the three digits of a mantissa are not all known.
MANTISSA_LIMIT = 1e8


def scientific(log10: float, digits: int) -> str:
    """Write 10**log10 in scientific notation, however far outside the range of doubles it is.

    >>> scientific(-938.00509, 3), scientific(-5.0000001, 3)
    ('9.88e-939', '1.00e-05')
    """
    if not math.isfinite(log10):
        return f"{10.0**log10:g}"
    if abs(log10) > MANTISSA_LIMIT:
        return f"10^{log10:.10g}"
    whole = math.floor(log10)
    mantissa, carry = f"{10 ** (log10 - whole):.{digits - 1}e}".split("e")
    return f"{mantissa}e{whole + int(carry):+03d}"


def pvalue_text(log10: float) -> str:
    """A p-value, from its logarithm: never 0 and never '< 2e-16'."""
    return f"{10**log10:.4g}" if log10 >= -4 else scientific(log10, 3)


def lambda_text(log: float) -> str:
    """Lambda, from its natural logarithm, with enough digits to tell it from 1."""
    if log < -9:
        return scientific(log / LN10, 7)
    return f"{math.exp(log):.{12 if log > -1e-5 else 7}g}"


def number_text(value: Any) -> str:
    """A cell of a table."""
    return f"{value:.6g}" if isinstance(value, float | complex) else str(value)


def comma_list(items: Iterable[object], limit: int = LIST_LIMIT) -> str:
    """The items with commas between them, cut short if there are many."""
    words = [str(item) for item in items]
    more = f", and {len(words) - limit:,} more" if len(words) > limit else ""
    return ", ".join(words[:limit]) + more


def rows_text(positions: Sequence[object], labels: Sequence[object], unit: object) -> str:
    """Rows by the positions that the user counts, and by their labels where those differ.

    >>> rows_text([8, 20], [10, 22], "line")
    "8, 20 (positions from 0), on the file's lines 10, 22"
    """
    plural = "s" if len(positions) > 1 else ""
    text = f"{comma_list(positions, ROW_LIMIT)} (position{plural} from {position(0)})"
    if list(labels) == list(positions):
        return text
    where = f"on the file's {unit}{plural}" if unit in ("line", "column") else "labelled"
    return f"{text}, {where} {comma_list(labels, ROW_LIMIT)}"


def jsonable(value: Any) -> Any:
    """The value in the types that strict JSON has. NaN and infinities become None."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {str(key): jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [jsonable(item) for item in value]
    if isinstance(value, complex):
        return {"real": jsonable(value.real), "imag": jsonable(value.imag)}
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int | str) else str(value)


@dataclass(frozen=True)
class ReportTable:
    """A captioned table of text. The first `stubs` columns hold the rows' names."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    stubs: int = 1

    def lines(self) -> list[str]:
        grid = [self.header, *self.rows]
        widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
        formats = [f"{'<' if j < self.stubs else '>'}{width}" for j, width in enumerate(widths)]
        body = ["  ".join(map(format, row, formats)) for row in grid]
        return ["", *([self.caption] if self.caption else []), *(f"  {line}".rstrip() for line in body)]

    def html(self) -> str:
        head = "".join(f"<th>{escape(cell)}</th>" for cell in self.header)
        body = "".join(_html_row(row) for row in self.rows)
        caption = f"<caption>{escape(self.caption)}</caption>" if self.caption else ""
        return f"<table>{caption}<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


@dataclass
class Report:
    """The text of a result: a title, labelled facts, tables and notes."""

    title: str
    facts: dict[str, str]
    tables: list[ReportTable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def text(self) -> str:
        indent = 4 + max(map(len, self.facts))
        lines = [self.title]
        for label, fact in self.facts.items():
            lines += _wrap(fact, f"  {label}".ljust(indent))
        for table in self.tables:
            lines += table.lines()
        if self.notes and self.tables:
            lines.append("")
        for note in self.notes:
            lines += _wrap(note, "  Note: ")
        return "\n".join(lines)

    def html(self) -> str:
        facts = "".join(_html_row(fact, ' style="text-align:left"') for fact in self.facts.items())
        tables = "".join(table.html() for table in self.tables)
        notes = "".join(f"<p><small>Note: {escape(note)}</small></p>" for note in self.notes)
        return f"<div><p><strong>{escape(self.title)}</strong></p><table>{facts}</table>{tables}{notes}</div>"


class Reportable:
    """A result that prints its report, at the prompt and in a notebook, and that can be exported."""

    def _report(self) -> Report:
        raise NotImplementedError

    def _items(self) -> dict[str, Any]:
        """The items of `to_dict`, with arrays, complex numbers and NaN as they are."""
        raise NotImplementedError

    def to_dict(self) -> dict[str, Any]:
        """The result in plain types, ready for `json.dumps`. NaN becomes None."""
        return {name: jsonable(value) for name, value in self._items().items()}

    def __repr__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()


def _wrap(text: str, lead: str) -> list[str]:
    if len(lead) + len(text) <= WIDTH and text.isprintable() and text[-1:].strip():
        return [lead + text]
    return textwrap.wrap(
        text,
        WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _html_row(cells: Sequence[str], style: str = "") -> str:
    rest = "".join(f"<td{style}>{escape(cell)}</td>" for cell in cells[1:])
    return f'<tr><th style="text-align:left">{escape(cells[0])}</th>{rest}</tr>'
