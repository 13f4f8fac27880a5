"""The multivariate regression Y = X B + errors, reduced to a few rows with the same sums of squares."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from .._core.linalg import column_norms, divide, triangular_root
from .._core.messages import listing, warn
from .._core.types import Array
from .._data.moments import EPSILON
from .._hypotheses import singularity

# A regressor is aliased if all that is its own is within this share of the terms that cancel to leave it.
# It is well above the rounding of a long QR, and lets a covariate lie 1e10 of its spreads from zero.
ALIASED = 1e-12
DOUBT = 1e-7  # warn when rounding the regressors can move the statistic in its seventh digit
MOST_COEFFICIENTS = 2_000  # for each response; the design matrix is dense
_PANEL = 64  # columns that are projected at a time


class Fit(NamedTuple):
    """The triangular root [[x, xy], [0, error]] of the sums of squares of regressors and responses."""

    x: Array
    xy: Array
    error: Array
    df_error: int

    def coefficients(self) -> Array:
        # With its order reversed, x' is upper triangular too.
        return divide(self.xy.T[:, ::-1], self.x.T[::-1, ::-1])[:, ::-1].T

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


class Dependence(NamedTuple):
    """Which columns, in order, the ones kept before them do not determine."""

    kept: list[int]
    weights: dict[int, Array]
    """Each other column in terms of those kept before it, all of length 1."""


def dependence(rows: Array, columns: Sequence[int]) -> Dependence:
    """Sort these columns by Gram-Schmidt, in which every projection is made twice for accuracy."""
    size, norms = min(len(rows), len(columns)), column_norms(rows)
    basis, inverse = np.zeros((size, len(rows)), rows.dtype), np.zeros((size, size), rows.dtype)
    found = Dependence([], {})

    def project(rest: Array, first: int) -> tuple[Array, Array]:
        """What the basis from `first` on leaves of some columns, and the weights of what it takes."""
        if first == (last := len(found.kept)):
            return rest, np.zeros((last, *rest.shape[1:]))
        part = basis[first:last]
        along = (part @ rest.conj()).conj()
        again = (part @ (rest := rest - part.T @ along).conj()).conj()
        return rest - part.T @ again, inverse[:last, first:last] @ (along + again)

    for start in range(0, len(columns), _PANEL):
        panel, before = list(columns[start : start + _PANEL]), len(found.kept)
        rests, earlier = project(rows[:, panel] / np.where(norms > 0, norms, 1)[panel], 0)
        for column, whole, known in zip(panel, rests.T, earlier.T, strict=True):
            rest, weights = project(whole, before)
            weights, r = weights + np.concatenate([known, np.zeros(len(weights) - before)]), len(found.kept)
            own = np.linalg.norm(rest)
            if before and ALIASED < own < 1e-2 * np.linalg.norm(whole):  # the earlier basis has crept back in
                rest, more = project(rest, 0)
                weights, own = weights + more, np.linalg.norm(rest)
            if r < size and own > ALIASED * (1 + np.abs(weights).sum()):
                basis[r], inverse[:r, r], inverse[r, r] = rest / own, -weights / own, 1 / own
                found.kept.append(column)
            else:
                found.weights[column] = weights
    return found


def independent_columns(rows: Array, columns: Sequence[int]) -> list[int]:
    """Those of `columns`, in order, that the ones kept before them do not determine."""
    return dependence(rows, columns).kept


def unchecked_fit(x: Array, y: Array, nobs: int) -> Fit:
    """Fit reduced rows, whose x has full rank, even if the residuals' sums of squares are singular."""
    k, root = x.shape[1], triangular_root(np.hstack([x, y]))
    return Fit(root[:k, :k], root[:k, k:], root[k:, k:], nobs - k)


def fit(
    x: Array,
    y: Array,
    nobs: int,
    regressors: Sequence[Hashable],
    responses: Sequence[Hashable],
    *,
    eps: float = EPSILON,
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
    result = unchecked_fit(x, y, nobs)
    warn_if_collinear(result.x, regressors)
    # A residual is a difference between the response and the fitted terms, which may be far larger.
    level = column_norms(y) if level is None else level
    level = np.maximum(level, column_norms(x) @ np.abs(result.coefficients()))
    singularity.singular(singularity.Scatter(result.error, level, responses, eps, where=where))
    return result


def warn_if_collinear(root: Array, names: Sequence[Hashable]) -> None:
    """Warn if rounding the regressors, which have this triangular root, costs the statistic its digits."""
    # Column j of the inverse holds the sizes of the terms that cancel to leave what is regressor j's own.
    weights = np.abs(divide(np.eye(len(root)), root / column_norms(root)))
    worst = weights[:, weights.sum(axis=0).argmax()]
    if (error := worst.sum() * EPSILON) > DOUBT:
        involved = [name for name, weight in zip(names, worst, strict=True) if weight > 1e-3 * worst.max()]
        warn(
            f"the regressors {listing(involved)} are nearly linearly dependent: rounding leaves the "
            f"statistic about {int(-np.log10(error))} digits at most; centring the covariates may help"
        )
