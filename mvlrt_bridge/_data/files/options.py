"""What a user may say about a file, for when the file does not say it."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from numbers import Integral

_DELIMITER_NAMES = {"space": " ", "tab": "\t", "\\t": "\t"}


@dataclass
class ReadOptions:
    """The keywords of `read_table`, checked. None means: find out from the file."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    skip_lines: Collection[int] = ()
    na_values: Collection[str] | None = None
    sheet: str | None = None
    transpose: bool = False

    def __post_init__(self) -> None:
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n':
                raise ValueError(f"delimiter must be one character, 'space' or 'tab', not {self.delimiter!r}")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"decimal must be '.' or ',', not {self.decimal!r}")
        if self.header is not None and not isinstance(self.header, bool):
            raise TypeError(f"header must be True, False or None, not {self.header!r}")
        lines: object = self.skip_lines
        if not isinstance(lines, Collection) or not all(
            isinstance(n, Integral) and int(n) >= 1 for n in lines
        ):
            raise TypeError(f"skip_lines must be a list of line numbers, counted from 1, not {lines!r}")
        self.skip_lines = frozenset(self.skip_lines)
        if self.na_values is not None:
            marks = [self.na_values] if isinstance(self.na_values, str) else self.na_values
            self.na_values = frozenset(str(mark).strip() for mark in marks)


def advice(keyword: str, flag: str) -> str:
    """One option as it is spelt in Python and on the command line, for a message."""
    return f"{flag} (in read_table, {keyword})"


def skip_advice(number: int) -> str:
    return "to leave it out, give " + advice(f"skip_lines=[{number}]", f"--skip-lines {number}")
