"""The rows of the speed table for laws with array parameters."""

from collections.abc import Iterator

import numpy as np
from scipy import stats
from speed import RNG, Row, race

import mvlrt_bridge as mv

TARGET = 50


def array_parameters() -> Iterator[Row]:
    e = np.arange(10, 2010)
    for p, h in ((3, 2), (3, 3)):
        typical = np.exp(-RNG.chisquare(p * h, len(e)) / e)
        for where, x in (("at 0.8", 0.8), ("at its own typical point", typical)):
            f = (1 / x - 1) * e / (p * h)
            times = race(
                lambda i, p=p, h=h, x=x: mv.Wilks(p, h, e + i).cdf(x),
                lambda i, p=p, h=h, f=f: stats.f.sf(f, p * h, e + i),
                rounds=15,
            )
            work = f"Build 2,000 laws `Wilks({p}, {h}, array)`, and one `cdf` of each {where}"
            yield Row(work, "`scipy.stats.f.sf` on arrays", *times, TARGET)


if __name__ == "__main__":
    for row in array_parameters():
        print(" | ".join(row.cells()))
