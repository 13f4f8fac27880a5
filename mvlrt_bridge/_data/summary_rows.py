"""The warning for a row of totals or means in a frame or an array."""

from .._core.messages import warn
from .._io.totals import TotalFinder, is_summary_label
from .missing import Inspection
from .select import Choice

# A sum or a mean, however it was rounded, lies within this share of its column's range from the true one.
_NEAR = 0.02


def warn_of_totals(choice: Choice, found: Inspection) -> None:
    """Warn of the rows, among those that are used, that are sums or means of others."""
    table, factor = choice.table, choice.factor
    # The file's reader has looked already, unless rows have since been added under labels of their own.
    if table.file is not None and table.index.dtype.kind in "iu":
        return
    labels = [
        getattr(column, "array", column)
        for j, column in enumerate(table.columns)
        if j not in choice.columns and column.dtype.kind in "OUT" and len(column)
    ]
    labelled = any(isinstance(last := column[-1], str) and is_summary_label(last) for column in labels)
    if not labelled and not _ends_like_a_total(choice, found):
        return
    labels = [column for column in labels if isinstance(column[0], str)]
    totals = TotalFinder().find(list(choice.columns.values()), labels or [factor.codes])
    if totals := [total for total in totals if not found.unusable[total.row]]:
        more = f", as may {len(totals) - 1} more" if len(totals) > 1 else ""
        warn(
            f"{table.row(totals[0].row)} may be a summary row, {totals[0].what}{more}; it is used as an "
            "observation, so remove it from the data if it is none"
        )


def _ends_like_a_total(choice: Choice, found: Inspection) -> bool:
    """A quick screen: whether in most columns the last row is near the sum or the mean of the others."""
    near = 0
    for column, seen in zip(choice.columns.values(), found.stats, strict=True):
        if seen.size > 2:
            last = float(column[-1].real)
            miss = min(abs(2 * last - seen.total), abs(last - seen.total / seen.size))
            near += miss <= _NEAR * (seen.most - seen.least)
    return 2 * near > len(choice.columns)
