"""Time each job beside its peer, in one run: ``python benchmarks/speed.py [--write]``.

``--write`` puts the tables in docs/speed.md. The exit status is 1 if a ratio misses its target.
"""

import argparse
import itertools
import statistics
import subprocess
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import mpmath
import numpy as np
import pandas as pd
from pages import fill, machine, table
from scipy import stats
from statsmodels.multivariate.manova import MANOVA

import mvlrt_bridge as mv
from mvlrt_bridge import egig
from mvlrt_bridge.egig._catalogue import curve
from mvlrt_bridge.rbridge import RUnavailableError, Workspace

RNG = np.random.default_rng(0)
# A job is given the number of its round, so that each round can use a law not seen before.
Job = Callable[[int], object]


class Row(NamedTuple):
    work: str
    peer: str
    ours: float
    theirs: float
    target: float
    unit: str = "s"

    @property
    def met(self) -> bool:
        return self.ours <= self.target * self.theirs

    def cells(self) -> list[str]:
        show = duration if self.unit == "s" else megabytes
        target = ratio(self.target) + ("" if self.met else " (missed)")
        return [
            self.work,
            self.peer,
            show(self.ours),
            show(self.theirs),
            ratio(self.ours / self.theirs),
            target,
        ]


def duration(seconds: float) -> str:
    scale, unit = (1e6, "µs") if seconds < 1e-3 else (1e3, "ms") if seconds < 1 else (1, "s")
    return f"{float(f'{seconds * scale:.3g}'):,g} {unit}"


def megabytes(size: float) -> str:
    return f"{size / 1e6:.0f} MB"


def ratio(value: float) -> str:
    return f"{value:.2g}" if value >= 0.2 else f"1/{float(f'{1 / value:.2g}'):,.0f}"


def race(*jobs: Job, rounds: int, calls: int = 1) -> list[float]:
    """The median seconds of one call of each job. They take turns, after a first call to warm up."""
    times: list[list[float]] = [[] for _ in jobs]
    for job in jobs:
        job(rounds * calls)
    for turn in range(rounds):
        for job, seconds in zip(jobs, times, strict=True):
            start = time.perf_counter()
            for index in range(turn * calls, (turn + 1) * calls):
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


def statsmodels_manova(data: pd.DataFrame) -> Any:
    return MANOVA.from_formula(" + ".join(data.columns[:-1]) + " ~ C(g)", data).mv_test()


def meijer_g(p: int, h: int, e: int, x: str) -> Any:
    with mpmath.workdps(50):
        a = [mpmath.mpf(e - j) / 2 for j in range(p)]
        b = [value + mpmath.mpf(h) / 2 for value in a]
        return mpmath.gammaprod(b, a) * mpmath.meijerg([[1], b], [a, [0]], mpmath.mpf(x))


def laws() -> Iterator[Row]:
    def law(index: int) -> mv.Wilks:
        return mv.Wilks(5, 3, 40 + index)

    def cdf(index: int) -> object:
        return law(index).cdf(0.6 ** (40 / (40 + index)))  # a p-value near 0.2 for each law

    times = race(cdf, lambda i: stats.f.sf(1.3, 15, 100 + i), lambda i: law(i).ppf(0.05), rounds=40, calls=10)
    yield Row("Build `Wilks(5, 3, 40)` and one `cdf`", "one `scipy.stats.f.sf`", times[0], times[1], 4)
    yield Row("Build it and one `ppf`", "the row above", times[2], times[0], 6)
    x, f = law(0).rvs(10**6, 0), stats.f.rvs(15, 100, size=10**6, random_state=0)
    for where, points in (("drawn from the law", x), ("spread over 0 to 1", RNG.uniform(size=10**6))):
        times = race(lambda i, x=points: law(i).cdf(x), lambda i: stats.f.sf(f, 15, 100 + i), rounds=7)
        yield Row(
            f"Build it and `cdf` at a million points {where}", "`scipy.stats.f.sf` at a million", *times, 1
        )
    for p, h, e, point in ((5, 3, 40, "0.6"), (3, 3, 12, "0.05")):
        times = race(
            lambda i, p=p, h=h, e=e, x=point: mv.Wilks(p, h, e + i).cdf(x, digits=50),
            lambda i, p=p, h=h, e=e, x=point: meijer_g(p, h, e + i, x),
            rounds=5,
        )
        yield Row(f"50 digits of `Wilks({p}, {h}, {e}).cdf({point})`", "`mpmath.meijerg`", *times, 1)


def tests_on_data() -> Iterator[Row]:
    small = [frame(48 + index, 3) for index in range(31)]
    times = race(
        lambda i: mv.equal_means(small[i], "g").pvalue,
        lambda i: statsmodels_manova(small[i]),
        rounds=6,
        calls=5,
    )
    yield Row("`equal_means`, a frame of 48 rows by 3", "statsmodels' `MANOVA`", *times, 1 / 4)
    large = frame(10**6, 20)
    times = race(lambda _: mv.equal_means(large, "g").pvalue, lambda _: statsmodels_manova(large), rounds=3)
    yield Row("`equal_means`, a million rows by 20", "statsmodels' `MANOVA`", *times, 1 / 2)
    memory = extra_memory(lambda _: mv.equal_means(large, "g").pvalue)
    yield Row("Its extra memory", "the size of the data", memory, 8 * 20 * 10**6, 1 / 2, "bytes")
    stack, one = RNG.normal(size=(100_000, 30, 4)), frame(30, 4)
    ours, loop = race(
        lambda _: mv.equal_means(stack, one.g).pvalue,
        lambda _: [statsmodels_manova(one) for _ in range(50)],
        rounds=5,
    )
    yield Row(
        "100,000 tests of 30 rows by 4", "a loop over statsmodels (50 timed)", ours, loop * 2000, 1 / 500
    )


def r_names(workspace: Workspace) -> Iterator[Row]:
    """n goes up by 0 to 4. The workspace's time is taken inside R."""
    cases = [
        ("CDFEqMeanVecR", egig.CDFEqMeanVecR, (12, 4, 3, 0.209951), 5),
        ("CDFEqMeanVecR", egig.CDFEqMeanVecR, (100, 10, 7, 0.5), 3),
        ("CDFEqMeanVecR", egig.CDFEqMeanVecR, (200, 30, 11, 0.15), 1),
        ("QuantEqMeanVecR", egig.QuantEqMeanVecR, (12, 4, 3, 0.05), 3),
        ("PlotPDFEqMeanVecR", partial(curve, "PlotPDFEqMeanVecR"), (12, 4, 3), 1),
    ]
    for _ in range(3):  # R compiles a function on its first calls
        workspace.CDFEqMeanVecR(12, 4, 3, 0.5)
    for name, function, (n, *rest), rounds in cases:
        (ours,) = race(lambda i, f=function, n=n, rest=rest: f(n + i % 5, *rest), rounds=7, calls=5)
        theirs = statistics.median(workspace.run(name, n + i, *rest).seconds for i in range(rounds))
        work = f"`{name}({', '.join(map(str, (n, *rest)))})`" + "'s curve" * name.startswith("Plot")
        yield Row(work, "the published workspace", ours, theirs, 1 / 300)


def imports() -> Iterator[Row]:
    def timed(code: str) -> float:
        program = f"import time; t = time.perf_counter(); {code}; print(time.perf_counter() - t)"
        return statistics.median(
            float(subprocess.check_output([sys.executable, "-c", program])) for _ in range(5)
        )

    peer = timed("import scipy.stats")
    yield Row("`import mvlrt_bridge`", "`import scipy.stats`", timed("import mvlrt_bridge"), peer, 1)
    first = timed("import mvlrt_bridge as mv; mv.Wilks(5, 3, 40).cdf(0.6)")
    yield Row("The import and a first `cdf`", "`import scipy.stats`", first, peer, 1)


def command_line_peak(path: Path) -> tuple[float, int]:
    """The seconds and the peak resident bytes of one command, on Linux."""
    program = (
        "import atexit, runpy; "
        "atexit.register(lambda: print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])); "
        "runpy.run_module('mvlrt_bridge', run_name='__main__')"
    )
    start = time.perf_counter()
    output = subprocess.check_output(
        [sys.executable, "-c", program, "test", "equal-means", path, "--group", "g"]
    )
    return time.perf_counter() - start, 1024 * int(output.split()[-1])


def growth() -> Iterator[list[str]]:
    """Time and extra memory of each job, at its size and at ten times that."""

    def points(size: int) -> Job:
        x = RNG.uniform(size=size)
        return lambda i: mv.Wilks(5, 3, 40 + i).cdf(x)

    def on(data: Any, groups: Any) -> Job:
        return lambda _: mv.equal_means(data, groups).pvalue

    def at_its_mean(p: int, h: int, e: int) -> Job:
        w = mv.Wilks(p, h, e).negative_log().mean()
        return lambda i: mv.Wilks(p, h, e + i).negative_log().sf(w)

    jobs: list[tuple[str, int, Callable[[int], Job]]] = [
        ("`cdf`, points", 10**6, points),
        ("`equal_means` on 20 variables, rows", 10**6, lambda n: on(frame(n, 20), "g")),
        (
            "`equal_means` on 30 rows by 4, tests",
            10**5,
            lambda n: on(RNG.normal(size=(n, 30, 4)), np.arange(30) % 3),
        ),
        ("`equal_means` on 10 rows a group by 5, groups", 500, lambda n: on(frame(10 * n, 5, n), "g")),
        ("Build `Wilks(p, 4999, 1e9)` and one p-value, p", 100, lambda n: at_its_mean(n, 4999, 10**9)),
    ]
    for work, size, make in jobs:
        pair = make(size), make(10 * size)
        measured = zip(race(*pair, rounds=7), map(extra_memory, pair), strict=True)
        yield [
            f"{work}: {size:,}",
            *(f"{duration(seconds)}, {megabytes(peak)}" for seconds, peak in measured),
        ]
    if sys.platform == "linux":
        import pyarrow.csv
        import pyarrow.parquet

        for suffix, write in (("csv", pyarrow.csv.write_csv), ("parquet", pyarrow.parquet.write_table)):
            with tempfile.TemporaryDirectory() as folder:
                path, cells = Path(folder, f"large.{suffix}"), []
                for rows in (300_000, 3_000_000):
                    write(pyarrow.table(frame(rows, 10).round(6)), path)
                    seconds, peak = command_line_peak(path)
                    cells.append(f"{duration(seconds)}, {megabytes(peak)} in all")
            yield [f"`mvlrt test equal-means` on a .{suffix} file of 10 variables, rows: 300,000", *cells]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="put the tables in docs/speed.md")
    parser.add_argument("--no-growth", action="store_true", help="leave out the jobs at ten times the size")
    options = parser.parse_args()
    sources = [laws(), tests_on_data(), imports()]
    try:
        sources.insert(2, r_names(Workspace()))
    except (FileNotFoundError, RUnavailableError) as error:
        if options.write:
            raise
        print(f"The rows beside the published workspace are left out: {error}", file=sys.stderr)
    rows = list(itertools.chain(*sources))
    sections = {
        "ratios": table(["Work", "Peer", "Ours", "Peer's", "Ratio", "Target"], [row.cells() for row in rows]),
        "machine": machine("numpy", "scipy", "pandas", "python-flint", "mpmath", "statsmodels"),
    }
    if not options.no_growth:
        sections["growth"] = table(["Work and size", "At that size", "At ten times"], growth())
    for section, text in sections.items():
        print(text, end="\n\n")
        if options.write:
            fill("speed.md", section, text)
    return int(not all(row.met for row in rows))


if __name__ == "__main__":
    sys.exit(main())
