"""The rows of the speed table for many small tests from R. Without R and reticulate there are none."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from timing import Row

# Each job gives the p-values of 200 tables, and takes turns with the peer. R prints their mean CPU seconds.
# A median would favour the quicker job, whose rounds more often fall between the machine's bursts of load.
# Tables of one size share their distributions, as in a user's loop. 200 sizes are more than the package
# keeps, so each of those tables solves its own. No p-value is kept.
PROGRAM = """
set.seed(1)
table_of <- function(n) data.frame(matrix(rnorm(4 * n), n), g = gl(3, 1, n))
tables <- lapply(rep(30, 200), table_of)
uneven <- lapply(30:229, table_of)
model <- cbind(X1, X2, X3, X4) ~ g
in_stats <- function(d) summary(stats::manova(model, d), test = "Wilks")$stats[1, 6]
in_ours <- function(d) mvlrt::equal_means(d, "g")$p.value
stopifnot(all.equal(sapply(tables, in_ours), sapply(tables, in_stats))) # with three groups Rao's F is exact
race <- function(ours, data, rounds) {
  cpu <- function(job) sum(system.time(job)[1:2])
  seconds <- replicate(1 + rounds, c(cpu(ours(data)), cpu(sapply(data, in_stats))))[, -1]
  cat(rowMeans(seconds), "\\n")
}
each <- function(test) function(data) sapply(data, test)
race(each(in_ours), tables, 21)
race(function(data) mvlrt::equal_means(data, "g")$p.value, tables, 5)
race(each(function(d) mvlrt::manova(model, d)$g$p.value), tables, 5)
race(each(function(d) mvlrt::exact_tests(stats::manova(model, d))$g$p.value), tables, 5)
race(each(in_ours), uneven, 5)
"""


def small_tests() -> Iterator[Row]:
    package = Path(__file__).parents[1] / "r"
    if not shutil.which("R") or subprocess.run(["Rscript", "-e", "library(reticulate)"]).returncode:
        print("The rows for R are left out: they need R and reticulate", file=sys.stderr)
        return
    with tempfile.TemporaryDirectory() as library:
        subprocess.run(["R", "CMD", "INSTALL", "-l", library, package], check=True, capture_output=True)
        env = os.environ | {"R_LIBS": library, "RETICULATE_PYTHON": sys.executable}
        printed = subprocess.check_output(["Rscript", "-e", PROGRAM], env=env)
    loop, stack, manova, exact, uneven = ([*map(float, line.split())] for line in printed.splitlines())
    work = "In R, a loop of `equal_means` on 200 tables of 30 rows by 4, with all four exact p-values"
    yield Row(work, "a loop of `stats::manova` and `summary`, with one F test", *loop, 3)
    yield Row("The same tables as one list, with Wilks' exact p-value", "the same", *stack, 3)
    yield Row("A loop of our `manova`, which makes the fit of stats too", "the same", *manova, None)
    yield Row("A loop of `stats::manova` and `exact_tests`", "the same", *exact, None)
    yield Row("The loop of `equal_means`, on 200 different sizes", "the same", *uneven, None)


ROWS = [small_tests]
