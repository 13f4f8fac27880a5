"""The general linear hypothesis L B M = rhs."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._data.account import explains_refusals
from .._data.groups import check_row_order
from .._data.kinds import Missing, Tabular
from .._data.notices import listing
from .._data.table import as_table, is_pandas, numeric_columns
from .._data.triangular import column_norms
from .._hypotheses.comparison import Comparison
from .._models.contrasts import read_contrasts, require_estimable
from .._models.dropout import MonotoneModel
from .._models.regression import Regression, fit, independent_columns, reduce_rows
from .._models.responses import grain, holes_in, read_responses, require_real, rows_of
from .._results.criteria import StatisticName
from .._results.linear import LinearResult, wilks_verdict
from .._results.result import findings_of
from .dropout import dropout_result


@explains_refusals
def linear_hypothesis(
    y: Tabular,
    x: Tabular,
    L: ArrayLike,
    M: ArrayLike | None = None,
    rhs: ArrayLike | None = None,
    *,
    missing: Missing = "drop",
    statistic: StatisticName = "wilks",
) -> LinearResult:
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
    LinearResult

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

    left, right, target = read_contrasts(L, M, rhs, names if is_pandas(x) else range(k), samples.variables)
    require_real(samples, x=design, L=left, M=right, rhs=target)

    rows = reduce_rows(design, samples.values[:, : 0 if missing == "monotone" else None])
    kept = independent_columns(rows, range(k))
    require_estimable(left, rows[:, :k], kept, names, samples.nobs, p)
    left, regressors = left[:, kept], [names[j] for j in kept]
    name = "Linear hypothesis"
    statement = (
        f"L B{'' if M is None else ' M'} = {'rhs' if target.any() else 0}, "
        f"where B holds the coefficients of {listing(names)}"
    )
    if missing == "monotone":
        stages = MonotoneModel(design[:, kept], samples, regressors)
        return dropout_result(stages, stages.test(left, right, target), name, statement, {}, statistic)

    responses, level, labels = rows[:, k:], column_norms(rows[:, k:]), samples.variables
    if right is not None:
        responses, level = responses @ right, level @ np.abs(right)
        labels = tuple(f"y M[:, {j}]" for j in range(right.shape[1]))
    model = fit(rows[:, kept], responses, samples.nobs, regressors, labels, grain=grain(samples), level=level)
    center = samples.values.mean(axis=0) if right is None else None
    root = model.hypothesis_root(left, target)
    comparison = Comparison(root, model.error, len(left), model.df_error, labels, samples.is_complex)
    findings = findings_of(name, statement, wilks_verdict(comparison), samples, {})
    return LinearResult(comparison, Regression(center), statistic=statistic, **findings)
