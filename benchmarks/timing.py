"""What the speed benchmarks share: a row of the table, and the race that fills it."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd

from mvlrt_bridge._models.formula import _sides
from mvlrt_bridge._posthoc.criteria import null_distribution

RNG = np.random.default_rng(0)
# A job is given the number of its round, so that each round can use a distribution not seen before.
Job = Callable[[int], object]


class Row(NamedTuple):
    work: str
    peer: str
    ours: float
    theirs: float
    target: float | None
    unit: str = "s"

    @property
    def met(self) -> bool:
        return self.target is None or self.ours <= self.target * self.theirs

    def cells(self) -> list[str]:
        show = duration if self.unit == "s" else megabytes
        return [self.work, self.peer, show(self.ours), ratio(self.ours / self.theirs)]


def duration(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{float(f'{seconds * scale:.3g}'):,g} {unit}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:.0f} MB"


def ratio(value: float) -> str:
    return f"{float(f'{value:.2g}'):g}" if value >= 0.2 else f"1/{float(f'{1 / value:.2g}'):,.0f}"


def race(*jobs: Job, rounds: int, calls: int = 1) -> list[float]:
    """The median seconds of one call of each job. They take turns, after a first call to warm up.

    No test finds its distribution built, or its formula parsed, by an earlier call.
    """
    times: list[list[float]] = [[] for _ in jobs]
    for job in jobs:
        job(rounds * calls)
    for turn in range(rounds):
        for job, seconds in zip(jobs, times, strict=True):
            start = time.perf_counter()
            for index in range(turn * calls, (turn + 1) * calls):
                null_distribution.cache_clear()
                _sides.cache_clear()
                job(index)
            seconds.append((time.perf_counter() - start) / calls)
    return [statistics.median(seconds) for seconds in times]


def extra_memory(job: Job) -> int:
    tracemalloc.start()
    job(0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def frame(rows: int, variables: int, groups: int = 3) -> pd.DataFrame:
    data = pd.DataFrame(RNG.normal(size=(rows, variables)), columns=[f"y{j}" for j in range(variables)])
    return data.assign(g=np.arange(rows) % groups)
