"""The matrices of a hypothesis L B M = rhs, as users give them."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .._data.notices import listing
from .._data.table import is_pandas
from .._data.triangular import Array, column_norms
from .regression import independent_columns

# L counts as estimable if it misses by less than this share: it is typed by people, to a few digits at least.
ESTIMABLE = 1e-8


def read_contrasts(
    L: Any, M: Any, rhs: Any, regressors: Sequence[Hashable], responses: Sequence[Hashable]
) -> tuple[Array, Array | None, Array]:
    """L, M and rhs as checked matrices. Regressors or responses without names are given as a range."""
    left = _by_name("L", L, "columns", regressors)
    left = _contrasts("L", left, len(regressors), "x, to which no intercept is added")
    right = None
    if M is not None:
        right = _numbers("M", _by_name("M", M, "index", responses))
        right = _contrasts("M", right.T, len(responses), "y").T
    return left, right, _target(rhs, len(left), len(responses) if right is None else right.shape[1])


def _by_name(name: str, matrix: Any, axis: str, names: Sequence[Hashable]) -> Any:
    """Put a labelled matrix in the order of the data's columns; one that it leaves out gets zeros."""
    if not is_pandas(matrix):
        return matrix
    axis = axis if matrix.ndim == 2 else "index"
    labels = list(getattr(matrix, axis))
    if labels == list(range(len(labels))) or list(names) == list(range(len(names))):
        return matrix
    if unknown := [label for label in labels if label not in names]:
        raise ValueError(f"{name} names {listing(unknown)}, but the columns are {listing(names)}")
    return matrix.reindex(**{axis: list(names)}, fill_value=0)


def _numbers(name: str, value: Any) -> Array:
    try:
        array = np.asarray(value, dtype=complex)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a matrix of numbers") from None
    if not np.isfinite(array).all():
        raise ValueError(f"{name} has a missing or infinite entry")
    return array if array.imag.any() else array.real


def _contrasts(name: str, value: Any, width: int, of: str) -> Array:
    """L, or M transposed: independent rows of the right width."""
    lines, across = ("row", "column") if name == "L" else ("column", "row")
    matrix = np.atleast_2d(_numbers(name, value))
    if matrix.ndim != 2 or matrix.shape[1] != width or not len(matrix):
        shape = matrix.shape if name == "L" else matrix.T.shape
        raise ValueError(
            f"{name} has shape {shape}, but needs a {across} for each of the {width} columns of {of}"
        )
    # Scaled, so that the units of the data's columns do not decide the rank.
    scale = np.abs(matrix).max(axis=0)
    kept = independent_columns((matrix / np.where(scale > 0, scale, 1)).T, range(len(matrix)))
    if len(kept) < len(matrix):
        spare = min(set(range(len(matrix))) - set(kept))
        raise ValueError(
            f"{lines} {spare} of {name} is zero or a combination of those before it; leave it out"
        )
    return matrix


def _target(rhs: Any, h: int, m: int) -> Array:
    target = _numbers("rhs", 0 if rhs is None else rhs)
    if target.ndim == 0:
        return np.full((h, m), target)
    if target.shape != (h, m) and not (target.shape == (h * m,) and 1 in (h, m)):
        raise ValueError(f"rhs has shape {target.shape}, but L B M has shape {(h, m)}")
    return target.reshape(h, m)


def require_estimable(
    left: Array, x: Array, kept: list[int], names: Sequence[Hashable], nobs: int, p: int
) -> None:
    """L B is estimable if L's columns obey the linear relations among x's."""
    aliased = sorted(set(range(len(names))) - set(kept))
    if not aliased:
        return
    if len(kept) == nobs:
        raise ValueError(
            f"too few rows: {len(names)} regressors and {p} responses need n of at least {len(names) + p}"
        )
    norms = column_norms(x)
    x, left = (matrix / np.where(norms > 0, norms, 1) for matrix in (x, left))
    relations = np.linalg.lstsq(x[:, kept], x[:, aliased], rcond=0)[0]
    relations[np.abs(relations) < ESTIMABLE * np.abs(relations).max(axis=0, initial=0)] = 0  # rounding
    miss = np.abs(left[:, aliased] - left[:, kept] @ relations)
    bad = miss > ESTIMABLE * np.abs(left[:, kept]) @ np.abs(relations)
    if bad.any():
        raise ValueError(
            f"row {bad.any(axis=1).argmax()} of L is not estimable: in x, column "
            f"{listing(names[aliased[j]] for j in np.flatnonzero(bad.any(axis=0)))} is a combination of the "
            f"columns before it, so the data cannot tell their coefficients apart"
        )
