"""The row of the speed table for the permutation test."""

from collections.abc import Iterator

import numpy as np
from scipy import stats
from timing import RNG, Row, race

import mvlrt_bridge as mv

RESAMPLES = 9999


def permutations() -> Iterator[Row]:
    y, codes = RNG.normal(size=(100, 5)), np.arange(100) % 3
    centred = y - y.mean(axis=0)
    total, weights = centred.T @ centred, np.eye(3)[codes].T / np.sqrt(np.bincount(codes))[:, None]

    def wilks(order: np.ndarray, axis: int) -> np.ndarray:
        between = weights @ centred[order]
        return np.linalg.det(total - between.mT @ between) / np.linalg.det(total)

    options = {"permutation_type": "pairings", "alternative": "less", "n_resamples": RESAMPLES}
    times = race(
        lambda i: mv.equal_means(y, codes).permutation_pvalue(RESAMPLES, rng=i),
        lambda i: stats.permutation_test((np.arange(100),), wilks, vectorized=True, **options),
        rounds=7,
    )
    work = f"`equal_means` and {RESAMPLES:,} permutations, 100 rows by 5"
    yield Row(work, "`scipy.stats.permutation_test` with a vectorised Lambda", *times, None)


ROWS = [permutations]
