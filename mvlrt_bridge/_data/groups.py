"""From a column name, or one label for each row, to numbered groups."""

import unicodedata
from collections import Counter
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .labels import check_row_order
from .notices import listing, plain, warn
from .table import Table, find_columns, is_pandas
from .triangular import Array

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


def factor_of(groups: Any, table: Table) -> Factor:
    """The groups of a table's rows."""
    if isinstance(groups, list) and len(groups) == 1 and len(table.index) > 1:
        (groups,) = groups
    if isinstance(groups, str) or not hasattr(groups, "__len__") or _names_column(groups, table):
        if groups not in table.names and groups in getattr(table.index, "names", ()):
            return factorize(table.index.get_level_values(groups), len(table.index))._replace(name=groups)
        (j,) = find_columns([groups], table.names)
        return factorize(table.columns[j], len(table.index))._replace(name=table.names[j], columns=(j,))
    if is_pandas(groups):
        check_row_order("groups", groups.index, table.index)
    factor = factorize(groups, len(table.index))
    name = getattr(groups, "name", None)
    # data["g"] as the groups means that column, which is then no variable even if it holds numbers.
    same = [j for j, other in enumerate(table.names) if name is not None and other == name]
    same = [
        j for j in same if np.array_equal(factorize(table.columns[j], len(table.index)).codes, factor.codes)
    ]
    return factor._replace(name=name, columns=tuple(same))


def _names_column(groups: Any, table: Table) -> bool:
    return isinstance(groups, tuple) and groups in table.names


def factorize(groups: Any, rows: int) -> Factor:
    """Number one label for each row: in sorted order, or in a categorical's own; unused levels vanish."""
    if not hasattr(groups, "dtype") and not is_pandas(groups):
        # NumPy would turn ["a", nan] into text and [1, "1"] into one group.
        kinds = set(map(type, groups))
        uniform = len(kinds) == 1 and kinds <= {str, int, float, bool}
        groups = np.array(groups) if uniform else np.fromiter(groups, object, len(groups))
    if groups.ndim == 2 and groups.shape[1] == 1:
        groups = groups.iloc[:, 0] if is_pandas(groups) else np.asarray(groups)[:, 0]
    if groups.ndim != 1 or len(groups) != rows:
        raise ValueError(
            f"groups must be one column's name, or one label for each of the {rows} rows; "
            f"it has shape {groups.shape}"
        )
    if isinstance(groups, np.ma.MaskedArray):
        groups = np.where(np.ma.getmaskarray(groups), np.array(None), groups.data.astype(object))
    if isinstance(groups, np.ndarray) and groups.dtype.kind in "biuUS":
        found = np.unique(groups)
        codes = np.searchsorted(found, groups)
    elif rows <= _FEW and groups.dtype.name != "category" and _all_text(cells := groups.tolist()):
        found = np.array(sorted(set(cells)), dtype=object)
        codes = np.searchsorted(found, np.array(cells, dtype=object))
    else:
        import pandas as pd

        try:
            codes, found = pd.factorize(groups, sort=True)
        except TypeError:
            raise ValueError("groups must hold labels that can be sorted, such as numbers or text") from None
    labels: list[Any] = [plain(label) for label in found.tolist()]
    # Signed and small: NumPy sorts 16-bit integers in linear time.
    factor = Factor(codes.astype(np.int16 if len(labels) < 2**15 else np.int64), labels)
    words = {code: _bare(label) for code, label in enumerate(labels) if isinstance(label, str)}
    if blank := [code for code, word in words.items() if not word]:
        factor.codes[np.isin(factor.codes, blank)] = -1
    counts = Counter(words.values())
    if alike := [labels[code] for code, word in words.items() if word and counts[word] > 1]:
        warn(
            f"the labels {listing(alike)} differ only in spaces, letter case or a full stop, "
            "but are taken as different groups"
        )
    return factor


def _bare(label: str) -> str:
    """A label without what typing varies. Case tells short labels apart, as with the genotypes Aa and aa."""
    word = "".join(unicodedata.normalize("NFKC", label).split())
    return word if len(word) < 3 else word.casefold().removesuffix(".")


def _all_text(cells: list[Any]) -> bool:
    return set(map(type, cells)) == {str}
