"""From a design matrix, what the checks of a model's assumptions need: its rows, and its cells."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._data.moments import Moments
from .._data.summary import Summary, wrap
from .._data.triangular import Array, triangular_root
from .fitted import FittedRows
from .regression import independent_columns


def fitted_rows(
    design: Array, responses: Array, positions: Array, row_index: Any, levels: Array | None = None
) -> FittedRows:
    """The rows of a regression on a design of full rank."""
    basis = np.linalg.qr(design).Q

    def residual_of(columns: Array) -> Array:
        for _ in range(2):  # the second pass removes what rounding left of a large fitted part
            columns = columns - basis @ (basis.conj().T @ columns)
        return columns

    return FittedRows(responses, residual_of, (np.abs(basis) ** 2).sum(axis=1), positions, row_index, levels)


def residual_cells(
    design: Array, responses: Array, codes: Array, labels: Sequence[Hashable], names: Sequence[Hashable]
) -> dict[Hashable, Summary]:
    """Each cell's residuals from a fit of the model to that cell alone. `codes` index `labels`.

    Their sums of squares are independent Wishart matrices, as those about a common slope are not. A summary
    has one row more than the degrees of freedom that the fit leaves, as if only a mean had been fitted.
    """
    order = np.argsort(codes, kind="stable")
    found, starts = np.unique(codes[order], return_index=True)
    cells = {}
    for code, rows in zip(found.tolist(), np.split(order, starts[1:]), strict=True):
        x, y = design[rows], responses[rows]
        kept = independent_columns(x, range(x.shape[1]))
        root = triangular_root(np.hstack([x[:, kept], y]))[len(kept) :, len(kept) :]
        cells[labels[code]] = wrap(Moments(len(rows) - len(kept) + 1, y[0], np.zeros_like(y[0]), root), names)
    return cells
