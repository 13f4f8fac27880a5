"""Textbook formulas and null data for linear models. They share no code with the product."""

import numpy as np
from scipy import stats


def residual_squares(y, x):
    residuals = y - x @ np.linalg.lstsq(x, y)[0]
    return residuals.conj().T @ residuals


def wilks(y, full, reduced):
    """Lambda from fitting two nested models."""
    return (np.linalg.det(residual_squares(y, full)) / np.linalg.det(residual_squares(y, reduced))).real


def noise(rng, n, p, is_complex=False):
    """Normal rows with a fixed covariance that has no pattern."""
    mixing = np.triu(np.ones((p, p))) * np.arange(1, p + 1)
    if not is_complex:
        return rng.normal(size=(n, p)) @ mixing
    return (rng.normal(size=(n, p)) + 1j * rng.normal(size=(n, p))) @ (mixing + 1j * np.eye(p, k=1))


def assert_uniform(pvalues):
    """The seeds are fixed; a right law would fail for one seed in a thousand."""
    assert stats.kstest(pvalues, "uniform").pvalue > 1e-3


def log_wilks_in_long_doubles(y, groups):
    """log Lambda of one-way data, by Gram-Schmidt in the widest type that NumPy has."""
    y = y.astype(np.clongdouble)
    y -= y[0].copy()
    within = y.copy()
    for group in np.unique(groups):
        within[groups == group] -= y[groups == group].mean(axis=0)

    def log_determinant(columns):
        total = 0
        for j, column in enumerate(columns):
            square = (column.conj() * column).sum().real
            total += np.log(square)
            columns[j + 1 :] -= np.outer((columns[j + 1 :] * column.conj()).sum(axis=1) / square, column)
        return total

    return float(log_determinant(within.T.copy()) - log_determinant((y - y.mean(axis=0)).T.copy()))
