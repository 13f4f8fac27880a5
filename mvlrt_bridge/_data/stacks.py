"""A stack's way through the gate: an array (..., rows, variables), whose members share their groups."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from .groups import factor_of
from .moments import Moments, grain_of, measure_stack
from .notices import warn
from .table import Table
from .triangular import Array


def read_stack(
    stack: Array, groups: Any, chosen: list[int], missing: str
) -> tuple[dict[Hashable, Moments], int]:
    """Each group's moments, and how many rows have no group. NaN spoils only its own member."""
    *batch, n, p = stack.shape
    if stack.dtype.kind not in "biufc" or stack.size == 0:
        raise ValueError(f"a stack must hold numbers, but this one is {stack.dtype} of shape {stack.shape}")
    if isinstance(groups, str) or not (groups is None or hasattr(groups, "__len__")):
        raise ValueError(f"for a stack, groups must be one label for each of the {n} rows")
    factor = factor_of(groups, Table([], [], range(n)))
    if dropped := int(np.count_nonzero(factor.codes < 0)):
        if missing == "raise" or dropped == n:
            raise ValueError(f"groups has a missing value in row {np.argmax(factor.codes < 0)}")
        warn(f"{dropped} of {n} rows dropped for missing values in 'groups'")
    members = stack.reshape(-1, n, p)
    columns = slice(None) if chosen == list(range(p)) else np.array(chosen)
    parts = {}
    for code in np.unique(factor.codes[factor.codes >= 0]):
        rows = np.flatnonzero(factor.codes == code)
        run = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
        flat = measure_stack(members, run, columns, grain_of(stack.dtype))
        if missing == "raise" and not (finite := np.isfinite(flat.shift).all(axis=-1)).all():
            raise ValueError(f"test {np.argmin(finite)} of the stack has a missing or infinite value")
        origin, shift, root = (a.reshape(*batch, *a.shape[1:]) for a in (flat.origin, flat.shift, flat.root))
        parts[factor.labels[code]] = flat._replace(origin=origin, shift=shift, root=root)
    return parts, dropped
