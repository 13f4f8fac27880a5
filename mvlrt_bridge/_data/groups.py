"""From column names, or one label for each row, to numbered groups."""

import unicodedata
from collections import Counter
from collections.abc import Hashable, Sequence, Set
from itertools import compress
from typing import Any, NamedTuple

import numpy as np

from .._core.messages import InputTypeError, listing, literal, plain, warn
from .._core.types import Array
from .containers import is_pandas, native
from .labels import by_row, check_row_order
from .table import Table, find_columns

__all__ = ["check_row_order"]

# Up to this many labels are sorted in less time than pandas takes to start.
_FEW = 500


class Factor(NamedTuple):
    """Groups: `codes` index `labels`, and are -1 where the label is missing."""

    codes: Array
    labels: list[Hashable]
    name: Hashable | None = None
    columns: tuple[int, ...] = ()
    """The columns of the data that hold these labels, and so are no variables."""
    singles_out: bool = False
    """Whether a group of one row is meant, as that of a suspected outlier is."""
    categories: list[Hashable] | None = None
    """The order of the levels, if it is that of a categorical column."""
    parts: "tuple[Factor, ...]" = ()
    """The factors that were crossed to make this one, each with one code for each of its groups."""

    @property
    def title(self) -> Hashable:
        """The name, for a message."""
        return "groups" if self.name is None else self.name

    def by_group(self) -> "tuple[Factor, ...]":
        """The factors that this one consists of, each with one code for each group."""
        return self.parts or (self._replace(codes=np.arange(len(self.labels))),)


def factor_of(groups: Any, table: Table) -> Factor:
    """The groups of a table's rows."""
    rows = len(table.index)
    if groups is None:
        return Factor(np.zeros(rows, np.int16), [None])
    if isinstance(groups, Factor):
        return groups
    groups = native(groups)
    if isinstance(groups, Set):
        raise InputTypeError("groups is a set, which has no order; give a list")
    if isinstance(groups, str) or not hasattr(groups, "__len__") or _names_column(groups, table):
        if groups not in table.names and groups in getattr(table.index, "names", ()):
            return factorize(table.index.get_level_values(groups), rows)._replace(name=groups)
        (j,) = find_columns([groups], table.names)
        return factorize(table.columns[j], rows)._replace(name=table.names[j], columns=(j,))
    if parts := _to_cross(groups, table):
        return crossed([factor_of(part, table) for part in parts])
    factor = factorize(groups := by_row("groups", groups, table.index), rows)
    name = getattr(groups, "name", None)
    # data["g"] as the groups means that column, which is then no variable even if it holds numbers.
    same = [j for j, other in enumerate(table.names) if name is not None and other == name]
    same = [j for j in same if np.array_equal(factorize(table.columns[j], rows).codes, factor.codes)]
    return factor._replace(name=name, columns=tuple(same))


def _names_column(groups: Any, table: Table) -> bool:
    return isinstance(groups, tuple) and groups in table.names


def _to_cross(groups: Any, table: Table) -> list[Any]:
    """The columns, by name or as vectors, that `groups` consists of; none if it is a label for each row."""
    if is_pandas(groups):
        return [column for _, column in groups.items()] if groups.ndim == 2 else []
    if getattr(groups, "ndim", 1) != 1 or isinstance(groups, dict) or len(groups) > 64:
        return []
    rows = len(table.index)
    if len(groups) == rows and (rows > 8 or not isinstance(groups, list | tuple)):
        return []
    names = {*table.names, *getattr(table.index, "names", ())}
    parts: list[Any] = [plain(part) for part in groups]
    named = [isinstance(part, str) and part in names for part in parts]
    if len(parts) == rows:  # as in the last batch of a long table
        return parts if all(named) and len(set(parts)) == rows else []
    vectors = [np.ndim(part) == 1 and len(part) == rows for part in parts]
    return parts if len(parts) == 1 or any(named) or any(vectors) else []


def crossed(factors: Sequence[Factor]) -> Factor:
    """A group for each combination that occurs, labelled as in "a:x". The last factor runs fastest."""
    if len(factors) == 1:
        return factors[0]
    known = np.all([factor.codes >= 0 for factor in factors], axis=0)
    cells = np.zeros(np.count_nonzero(known), np.int64)
    for factor in factors:
        combined = cells * len(factor.labels) + factor.codes[known]
        _, first, cells = np.unique(combined, return_index=True, return_inverse=True)
    parts = tuple(factor._replace(codes=factor.codes[known][first]) for factor in factors)
    levels = [[_word(part.labels[code]) for code in part.codes] for part in parts]
    labels: list[Hashable] = [":".join(words) for words in zip(*levels, strict=True)]
    if len(set(labels)) < len(labels):  # the levels have colons of their own
        labels = [":".join(map(repr, words)) for words in zip(*levels, strict=True)]
    codes: Array = np.full(len(known), -1, _code_type(len(labels)))
    codes[known] = cells
    name = ":".join(str(factor.title) for factor in factors)
    return Factor(codes, labels, name, tuple(j for factor in factors for j in factor.columns), parts=parts)


def join_factors(first: Factor, later: Factor) -> Factor:
    """One factor with the codes of both, one after the other. Neither has a missing label."""
    import pandas as pd

    labels: Any = pd.Series(first.labels + later.labels)
    orders = [factor.categories for factor in (first, later) if factor.labels]
    if orders and orders[0] is not None and orders[0] == orders[-1]:
        labels = pd.Categorical(labels, orders[0])
    both = factorize(labels, len(labels))
    codes = both.codes[np.concatenate([first.codes, later.codes.astype(int) + len(first.labels)])]
    return first._replace(codes=codes, labels=both.labels, categories=both.categories)


def _word(label: Hashable) -> str:
    """A column of whole numbers is one of floats if it has a missing value."""
    return str(int(label) if isinstance(label, float) and label.is_integer() else label)


def _code_type(levels: int) -> type:
    """Signed and small: NumPy sorts 16-bit integers in linear time."""
    return np.int16 if levels < 2**15 else np.int64


def factorize(groups: Any, rows: int) -> Factor:
    """Number one label for each row: in sorted order, or in a categorical's own; unused levels vanish."""
    groups = native(groups)
    if not hasattr(groups, "dtype") and not is_pandas(groups):
        # NumPy would turn ["a", nan] into text and [1, "1"] into one group.
        kinds = set(map(type, groups))
        uniform = len(kinds) == 1 and kinds <= {str, int, float, bool}
        groups = np.array(groups) if uniform else np.fromiter(groups, object, len(groups))
    if groups.ndim == 2 and groups.shape[1] == 1:
        groups = groups.iloc[:, 0] if is_pandas(groups) else groups[:, 0]
    if groups.ndim != 1 or len(groups) != rows:
        raise ValueError(
            f"groups must be a column's name, a list of names, or one label for each of the {rows} rows; "
            f"it has shape {literal(groups.shape)}"
        )
    codes, found = _numbered(groups)
    labels: list[Any] = [plain(label) for label in found.tolist()]
    if blank := [code for code, label in enumerate(labels) if isinstance(label, str) and not label.strip()]:
        is_label = ~np.isin(np.arange(len(labels) + 1), [*blank, len(labels)])  # the last is for code -1
        codes = np.where(is_label, is_label.cumsum() - 1, -1)[codes]
        labels = list(compress(labels, is_label))
    categories = groups.dtype.categories.tolist() if hasattr(groups.dtype, "categories") else None
    return Factor(codes.astype(_code_type(len(labels)), copy=False), labels, categories=categories)


def warn_of_similar_labels(factor: Factor) -> None:
    """Warn of labels that may be one label, typed in two ways."""
    words = {label: _bare(label) for label in factor.labels if isinstance(label, str)}
    if len(set(words.values())) < len(words):
        counts = Counter(words.values())
        warn(
            f"the labels {listing(label for label, word in words.items() if counts[word] > 1)} differ only "
            "in spaces, letter case or a full stop, but are taken as different groups"
        )


def _numbered(groups: Any) -> tuple[Array, Any]:
    """New codes, and the distinct labels in order."""
    if isinstance(groups.dtype, np.dtype) and groups.dtype.kind in "biuUS":
        groups = np.asarray(groups)
        if groups.dtype.kind == "i" and len(groups) and groups.min() >= 0 and groups.max() <= len(groups):
            return _counted(groups)
        found = np.unique(groups)
        return np.searchsorted(found, groups), found
    if (categories := getattr(groups.dtype, "categories", None)) is not None:
        groups = getattr(groups, "array", groups)
        if len(codes := groups.codes) and codes.min() >= 0:
            codes, used = _counted(codes)
            return codes, categories if len(used) == len(categories) else categories[used]
    elif len(groups) <= _FEW and _all_text(cells := groups.tolist()):
        found = np.array(sorted(set(cells)), dtype=object)
        return np.searchsorted(found, np.array(cells, dtype=object)), found
    import pandas as pd

    try:
        return pd.factorize(groups, sort=True)
    except TypeError:
        raise ValueError("groups must hold labels that can be sorted, such as numbers or text") from None


def _counted(numbers: Array) -> tuple[Array, Array]:
    """`_numbered`, for small numbers from 0."""
    used = np.bincount(numbers) > 0
    if used.all():
        return numbers.astype(_code_type(len(used))), np.arange(len(used))
    return (np.cumsum(used) - 1).astype(_code_type(len(used))).take(numbers), np.flatnonzero(used)


def _bare(label: str) -> str:
    """A label without what typing varies. Case tells short labels apart, as with the genotypes Aa and aa."""
    word = "".join(unicodedata.normalize("NFKC", label).split())
    return word if len(word) < 3 else word.casefold().removesuffix(".")


def _all_text(cells: list[Any]) -> bool:
    return set(map(type, cells)) == {str}


def warn_of_small_groups(labels: Sequence[Hashable], sizes: Sequence[int]) -> None:
    """Warn of groups that lost all their rows, and of those that have one: a mistyped label, or a total."""
    if len(labels) < 2 or min(sizes) > 1 or not any(sizes):
        return
    pairs = list(zip(labels, sizes, strict=True))
    if lost := [label for label, size in pairs if size == 0]:
        warn(f"no rows are left in group {listing(lost)}")
    # Without any larger group there is no error term, and every test raises an error.
    if max(sizes) > 1 and (lone := [label for label, size in pairs if size == 1]):
        subject = f"groups {listing(lone)} have" if len(lone) > 1 else f"group {listing(lone)} has"
        warn(f"{subject} only one row; check that this is no mistyped label and no row of totals")
