"""Aliases for the names in a model, so that the user's text is never evaluated in a Python formula."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .._core.messages import InputTypeError, literal
from .values import Matrix, as_list

_COLUMN = re.compile(r"mvlrt_\d+_")


class Aliases:
    """R's name for each alias. Python computes with the aliases, and R sees only its own names."""

    def __init__(self, names: Mapping[str, str] | None = None) -> None:
        self._names = dict(names or {})
        # One pattern stands for the aliases of the columns, which may be very many.
        others = sorted((name for name in self._names if not _COLUMN.fullmatch(name)), key=len, reverse=True)
        self._pattern = re.compile("|".join([*map(re.escape, others), _COLUMN.pattern]))

    def text(self, text: str) -> str:
        """`text` with R's names."""
        return self._pattern.sub(lambda match: self._names.get(match[0], match[0]), text)

    def shown(self, value: Any) -> Any:
        """`value` with R's names in every text that it holds."""
        if not self._names or isinstance(value, float | int | np.ndarray):
            return value
        if isinstance(value, str):
            return self.text(value)
        if type(value) in (list, tuple):
            return list(map(self.shown, value))
        if isinstance(value, Mapping):
            return {self.shown(key): self.shown(item) for key, item in value.items()}
        if isinstance(value, pd.DataFrame | pd.Series):
            return self._table(value)
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: self.shown(getattr(value, f.name)) for f in fields(value)})
        return Matrix(*self.shown(list(value))) if isinstance(value, Matrix) else value

    def _table(self, table: Any) -> Any:
        table = table.rename(index=self.shown).rename_axis(index=self.shown(list(table.index.names)))
        if table.ndim == 1:
            return table
        texts = [name for name, column in table.items() if column.dtype.kind == "O"]
        return table.assign(**{name: table[name].map(self.shown) for name in texts}).rename(
            columns=self.shown
        )

    def alias_of(self, name: Any) -> Any:
        """The alias of a variable, or of a term as "a:b" or c("a", "b"). An unknown name is left as it is."""
        if not all(isinstance(part, str) for part in as_list(name)):
            raise InputTypeError(f"a factor is given by its name, as text, and not as {literal(name)}")
        name = ":".join(as_list(name))
        found = {shown: alias for alias, shown in reversed(self._names.items())}
        for shown, alias in list(found.items()):  # as in Python, "a" finds factor(a)
            found.setdefault(re.sub(r"^(?:as\.)?factor\((.*)\)$", r"\1", shown), alias)
        return found.get(name) or ":".join(found.get(part, part) for part in name.split(":"))

    @contextmanager
    def in_messages(self) -> Iterator[None]:
        """Give R's names to the errors and warnings of a block."""
        caught: list[warnings.WarningMessage] = []
        try:
            with warnings.catch_warnings(record=True) as caught:
                yield
        except Exception as error:
            error.args = tuple(map(self.shown, error.args))
            raise
        finally:
            for each in caught:
                warnings.warn(self.text(str(each.message)), each.category, stacklevel=1)
