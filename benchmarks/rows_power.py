"""The rows of the speed table for power and sample size. Their targets are times, whatever n is."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from timing import Row, race

import mvlrt_bridge as mv

ONE_POWER, SEARCH = 0.02, 0.1
# Both effects have five distinct eigenvalues.
MEANS = np.vstack([np.zeros(5), np.diag([0.6, 0.8, 1, 1.2, 1.4])])
CORRELATIONS = np.array([0.5, 0.4, 0.3, 0.2, 0.1])


def power_and_sample_size() -> Iterator[Row]:
    for scale in (1, 1e-3):
        for plan in (
            partial(mv.power_equal_means, scale * MEANS, np.eye(5)),
            partial(mv.power_independence, scale * CORRELATIONS, 5, 5),
        ):
            n, name = plan(power=0.8).n, plan.func.__name__
            one, search = race(
                lambda i, plan=plan, n=n: plan(n=n + i),
                lambda i, plan=plan: plan(power=0.8, alpha=0.05 + i * 1e-6),
                rounds=15,
            )
            yield Row(f"`{name}` at rank 5: one power, near n = {n:,}", "The limit", one, ONE_POWER, 1)
            yield Row(f"`{name}` at rank 5: the search for n = {n:,}", "The limit", search, SEARCH, 1)


ROWS = [power_and_sample_size]
