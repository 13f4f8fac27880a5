"""How far the two noncentral F approximations are from an exact power of 0.8: the table in docs/power.md."""

import itertools
import math

import numpy as np
from pages import table
from scipy import stats

import mvlrt_bridge as mv

POWER, ALPHA = 0.8, 0.05


def errors(p: int, groups: int, n: int, rank: int) -> list[float]:
    """Muller and Peterson's power, then O'Brien and Shieh's, less the exact one, for equal eigenvalues."""
    h = groups - 1
    means = np.linalg.qr(np.eye(groups) - 1 / groups)[0][:, :rank] @ np.eye(rank, p)
    plan = mv.power_equal_means(means, np.eye(p), n, POWER, ALPHA)
    g = math.sqrt((p * p * h * h - 4) / (p * p + h * h - 5))
    f1, f2 = p * h, g * (plan.df_error - (p - h + 1) / 2) - (p * h - 2) / 2
    noncentralities = [
        factor * (np.prod(1 + plan.noncentrality / size) ** (1 / g) - 1)
        for factor, size in ((f2, plan.df_error), (plan.nobs * g, plan.nobs))
    ]
    return list(stats.ncf.sf(stats.f.isf(ALPHA, f1, f2), f1, f2, noncentralities) - POWER)


def row(n: int) -> list[str]:
    designs = itertools.product((2, 4, 6), (3, 4, 6))
    found = np.array([errors(p, q, n, rank) for p, q in designs for rank in (1, min(p, q - 1))])
    return [str(n), *(f"{column.min():+.3f} to {column.max():+.3f}" for column in found.T)]


if __name__ == "__main__":
    print(table(["Group size", "Muller and Peterson", "O'Brien and Shieh"], [row(n) for n in (4, 10, 50)]))
