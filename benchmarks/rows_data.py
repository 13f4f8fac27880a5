"""The rows of the speed table for `equal_means` on arrays, each beside a peer that also takes arrays."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import stats
from speed import RNG, Row, extra_memory, race
from statsmodels.multivariate.manova import MANOVA

import mvlrt_bridge as mv

GROUPS = 6
STATSMODELS = "statsmodels' `MANOVA(y, design).mv_test`"


def one_way(rows: int, variables: int) -> tuple[Any, Any, Any]:
    """Responses, their groups in no order, and the design matrix, which the peer is given ready-made."""
    groups = RNG.permutation(np.arange(rows) % GROUPS)
    design = np.column_stack([np.ones(rows), np.eye(GROUPS)[groups, 1:]])
    return RNG.normal(size=(rows, variables)), groups, design


def by_statsmodels(y: Any, design: Any) -> Any:
    return MANOVA(y, design).mv_test([("groups", np.eye(GROUPS)[1:])])


def by_hand(stack: Any, groups: Any) -> Any:
    """Wilks' Lambda from batched determinants, and the tail of Rao's F, which is exact for three groups."""
    n, p = stack.shape[1:]
    members = np.eye(3)[groups]
    means = members.T @ stack / members.sum(axis=0)[:, None]
    within, total = stack - members @ means, stack - stack.mean(axis=1, keepdims=True)
    root = np.sqrt(np.linalg.det(within.mT @ within) / np.linalg.det(total.mT @ total))
    return stats.f.sf((1 - root) / root * (n - p - 2) / p, 2 * p, 2 * (n - p - 2))


def small_table() -> Iterator[Row]:
    """The rows go up by 0 to 4 from call to call, and no law is kept between calls."""
    tables = [one_way(48 + extra, 3) for extra in range(5)]
    times = race(
        lambda i: mv.equal_means(*tables[i % 5][:2]).pvalue,
        lambda i: by_statsmodels(*tables[i % 5][::2]),
        rounds=40,
        calls=5,
    )
    yield Row(f"`equal_means` on an array of 48 rows by 3, in {GROUPS} groups", STATSMODELS, *times, 0.25)


def long_table() -> Iterator[Row]:
    y, groups, design = one_way(10**6, 20)
    ours, theirs, limit = race(
        lambda _: mv.equal_means(y, groups).pvalue,
        lambda _: by_statsmodels(y, design),
        lambda _: y.T @ y,
        rounds=7,
    )
    yield Row("The same, a million rows by 20", STATSMODELS, ours, theirs, 0.4)
    yield Row("The same", "one `y.T @ y`, which is the limit", ours, limit, 5)
    memory = extra_memory(lambda _: mv.equal_means(y, groups).pvalue)
    yield Row("Its extra memory", "the size of the data", memory, y.nbytes, 1 / 2, "bytes")


def many_tests() -> Iterator[Row]:
    stack, groups = RNG.normal(size=(100_000, 30, 4)), np.arange(30) % 3
    np.testing.assert_allclose(mv.equal_means(stack[:100], groups).pvalue, by_hand(stack[:100], groups))
    times = race(lambda _: mv.equal_means(stack, groups).pvalue, lambda _: by_hand(stack, groups), rounds=7)
    yield Row("100,000 tests of 30 rows by 4", "batched NumPy determinants and an F tail, by hand", *times, 1)


if __name__ == "__main__":
    for rows in (small_table, long_table, many_tests):
        for row in rows():
            print(" | ".join(row.cells()))
