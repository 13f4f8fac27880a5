"""The general linear hypothesis L B M = rhs."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._data.groups import check_row_order
from .._data.notices import listing
from .._data.table import as_table, is_pandas, numeric_columns
from .._data.triangular import Array, column_norms
from .._models.dropout import MonotoneModel
from .._models.regression import fit, independent_columns, reduce_rows, wilks_test
from .._models.responses import grain, holes_in, read_responses, require_real, rows_of
from .._results.result import Result

# L counts as estimable if it misses by less than this share: it is typed by people, to a few digits at least.
ESTIMABLE = 1e-8


def linear_hypothesis(
    y: Any,
    x: Any,
    L: ArrayLike,
    M: ArrayLike | None = None,
    rhs: ArrayLike | None = None,
    *,
    missing: str = "drop",
) -> Result:
    """Test L B M = rhs in the multivariate regression y = x B + errors.

    Lambda = |E| / |E + H| follows Wilks' law with the columns of M as its dimension, the rows of L as the
    hypothesis degrees of freedom, and n - rank(x) as the error's.

    Parameters
    ----------
    y : DataFrame, array_like or path, shape (n, p)
        The responses, real or complex.
    x : DataFrame, array_like or path, shape (n, k)
        The design matrix, used as it is: **include a column of ones if the model has an intercept**. Its
        columns may be linearly dependent if L B is estimable.
    L : array_like, shape (h, k)
        Each row combines the regressors' coefficients. A vector is one row. A data frame's columns are
        matched to those of x by name.
    M : array_like, shape (p, m), optional
        Each column combines the responses. A vector is one column. By default, the identity.
    rhs : array_like, shape (h, m), optional
        By default, zero. A number stands for every entry.
    missing : {"drop", "raise", "monotone"}
        Drop incomplete rows with a warning; refuse them; or use every observed response of rows that drop
        out. Then M must take in all the responses that are observed more often than the last one it uses.

    Returns
    -------
    Result

    Examples
    --------
    Has the dose an effect on either response?

    >>> import mvlrt_bridge as mv
    >>> y = [[1.2, 3.1], [1.9, 2.7], [3.4, 3.3], [3.8, 2.2], [5.1, 2.9], [6.3, 2.0]]
    >>> x = [[1, dose] for dose in (0, 1, 2, 3, 4, 5)]
    >>> print(f"{mv.linear_hypothesis(y, x, L=[0, 1]).pvalue:.3g}")
    0.000757
    """
    x, y = rows_of(x, "x"), rows_of(y, "y")
    if len(x) != len(y):
        raise ValueError(f"x and y must have the same rows, but x has {len(x)} and y has {len(y)}")
    table = as_table(x)
    check_row_order("x", table.index, as_table(y).index)
    if not is_pandas(x):
        table = table._replace(names=[f"x[{name}]" for name in table.names])
    names = table.names
    columns = list(numeric_columns(table, names).values())
    holes = {name: holes_in(table, name, column) for name, column in zip(names, columns, strict=True)}
    samples = read_responses(y, None, holes, missing)
    design = np.column_stack(columns)[samples.row_positions] * np.float64(1)
    k, p = len(names), len(samples.variables)

    left = _contrasts(
        "L",
        _by_name("L", L, "columns", names if is_pandas(x) else range(k)),
        k,
        "x, to which no intercept is added",
    )
    right = None
    if M is not None:
        right = _numbers("M", _by_name("M", M, "index", samples.variables))
        right = _contrasts("M", right.T, p, "y").T
    target = _target(rhs, len(left), p if right is None else right.shape[1])
    require_real(samples, x=design, L=left, M=right, rhs=target)

    rows = reduce_rows(design, samples.values[:, : 0 if missing == "monotone" else None])
    kept = independent_columns(rows, range(k))
    _require_estimable(left, rows[:, :k], kept, names, samples.nobs, p)
    left, regressors = left[:, kept], [names[j] for j in kept]
    facts: dict[str, Any] = {
        "name": "Linear hypothesis",
        "statement": f"L B{'' if M is None else ' M'} = {'rhs' if target.any() else 0}, "
        f"where B holds the coefficients of {listing(names)}",
    }
    if missing == "monotone":
        return MonotoneModel(design[:, kept], samples, regressors).test(left, right, target, **facts)

    responses, level, labels = rows[:, k:], column_norms(rows[:, k:]), samples.variables
    if right is not None:
        responses, level = responses @ right, level @ np.abs(right)
        labels = tuple(f"y M[:, {j}]" for j in range(right.shape[1]))
    model = fit(rows[:, kept], responses, samples.nobs, regressors, labels, grain=grain(samples), level=level)
    center = samples.values.mean(axis=0) if right is None else None
    return Result(
        **facts,
        **wilks_test(model.hypothesis_root(left, target), model.error, model.df_error, center),
        nobs=samples.nobs,
        variables=samples.variables,
        dropped=samples.dropped,
    )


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


def _require_estimable(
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
