"""The multivariate regression Y = X B + errors, reduced to a few rows with the same sums of squares."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from .._data.notices import listing, warn
from .._data.summary import EPSILON, measure, merge
from .._data.triangular import CHUNK, Array, column_norms, divide, triangular_root
from .._hypotheses import singularity
from .fitted import Model

# A regressor is aliased if all that is its own is within this share of the terms that cancel to leave it.
# It is well above the rounding of a long QR, and lets a covariate lie 1e10 of its spreads from zero.
ALIASED = 1e-12
DOUBT = 1e-7  # warn when rounding the regressors can move the statistic in its seventh digit
MOST_COEFFICIENTS = 2_000  # for each response; the design matrix is dense


class Fit(NamedTuple):
    """The triangular root [[x, xy], [0, error]] of the sums of squares of regressors and responses."""

    x: Array
    xy: Array
    error: Array
    df_error: int

    def coefficients(self) -> Array:
        from scipy.linalg import solve_triangular

        estimates: Array = solve_triangular(self.x, self.xy)
        return estimates

    def hypothesis_root(self, contrasts: Array, rhs: Array) -> Array:
        """A root of H = (L B - rhs)* (L (X* X)^-1 L*)^-1 (L B - rhs)."""
        from scipy.linalg import qr

        # Rows of L that mix regressors in very different units are nearly parallel once those units count.
        # In echelon form they say the same, and are not.
        sizes, units = np.abs(contrasts).max(axis=1, keepdims=True), column_norms(self.x)
        rotation, echelon, order = qr(contrasts / sizes / units, mode="economic", pivoting=True)
        contrasts, rhs = echelon[:, np.argsort(order)] * units, rotation.conj().T @ (rhs / sizes)
        # L B = A xy with A = L x^-1, and A* = Q U makes the middle matrix (U* U)^-1.
        q, u = np.linalg.qr(divide(contrasts, self.x).conj().T)
        root: Array = q.conj().T @ self.xy - divide(rhs.conj().T, u).conj().T
        return root


def reduce_rows(x: Array, y: Array) -> Array:
    """A few rows with the sums of squares and products of [x, y].

    The first holds the means and the others the centred data, so that a constant first column takes out
    the means exactly, however large they are.
    """
    n, width = len(y), x.shape[1] + y.shape[1]
    step = max(CHUNK // width, 4 * width)
    parts = (measure(np.hstack([x[i : i + step], y[i : i + step]])) for i in range(0, n, step))
    moments = reduce(lambda total, part: merge([total, part]), parts)
    return np.vstack([np.sqrt(n) * moments.mean, moments.root])


def independent_columns(rows: Array, columns: Sequence[int]) -> list[int]:
    """Those of `columns`, in order, that the ones kept before them do not determine."""
    size = min(len(rows), len(columns))
    basis, inverse = np.zeros((size, len(rows)), rows.dtype), np.zeros((size, size), rows.dtype)
    norms = column_norms(rows)
    kept: list[int] = []
    for column in columns:
        r = len(kept)
        if r == size or norms[column] == 0:
            continue
        # Gram-Schmidt, twice for accuracy. `weights` give the column in terms of those kept, all of length 1.
        rest, along = rows[:, column] / norms[column], np.zeros(r, rows.dtype)
        for _ in range(2):
            step = (basis[:r] @ rest.conj()).conj()
            rest, along = rest - step @ basis[:r], along + step
        weights, own = inverse[:r, :r] @ along, np.linalg.norm(rest)
        if own > ALIASED * (1 + np.abs(weights).sum()):
            basis[r], inverse[:r, r], inverse[r, r] = rest / own, -weights / own, 1 / own
            kept.append(column)
    return kept


def fit(
    x: Array,
    y: Array,
    nobs: int,
    regressors: Sequence[Hashable],
    responses: Sequence[Hashable],
    *,
    grain: float = EPSILON,
    level: Array | None = None,
    where: str = " once the model is fitted",
) -> Fit:
    """Fit reduced rows, whose x has full rank. ValueError if the residuals' sums of squares are singular.

    `level` is the size on which each response's rounding errors depend, if not its own length.
    """
    k, p = x.shape[1], y.shape[1]
    if nobs < k + p:
        raise ValueError(
            f"too few rows: testing {listing(responses)} in a model with {k} coefficients for each needs "
            f"n of at least {k + p}, and there are {nobs}"
        )
    root = triangular_root(np.hstack([x, y]))
    result = Fit(root[:k, :k], root[:k, k:], root[k:, k:], nobs - k)
    _warn_if_collinear(result.x, regressors)
    # A residual is a difference between the response and the fitted terms, which may be far larger.
    level = column_norms(y) if level is None else level
    level = np.maximum(level, column_norms(x) @ np.abs(result.coefficients()))
    singularity.singular(singularity.Scatter(result.error, level, responses, grain, where=where))
    return result


def _warn_if_collinear(root: Array, names: Sequence[Hashable]) -> None:
    # Column j of the inverse holds the sizes of the terms that cancel to leave what is regressor j's own.
    weights = np.abs(divide(np.eye(len(root)), root / column_norms(root)))
    worst = weights[:, weights.sum(axis=0).argmax()]
    if (error := worst.sum() * EPSILON) > DOUBT:
        involved = [name for name, weight in zip(names, worst, strict=True) if weight > 1e-3 * worst.max()]
        warn(
            f"the regressors {listing(involved)} are nearly linearly dependent: rounding leaves the "
            f"statistic about {int(-np.log10(error))} digits at most; centring the covariates may help"
        )


@dataclass(frozen=True)
class Regression(Model):
    """A regression whose ellipses are drawn around `mean`."""

    mean: Array | None

    def center(self) -> Array | None:
        return self.mean
