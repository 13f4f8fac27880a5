"""The row of the speed table for a large text file on the command line, each side as a whole process."""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from timing import Row, frame, race

import mvlrt_bridge as mv

TARGET = 2


def python(folder: str, *arguments: str) -> str:
    """Both sides keep their bytecode in `folder`, so that a clone starts as an installed package does."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
    return subprocess.check_output([sys.executable, *arguments], env=environment, text=True)


def large_csv() -> Iterator[Row]:
    data = frame(10**6, 10)
    data["g"] = np.array(["control", "low", "high"])[data["g"]]
    with tempfile.TemporaryDirectory() as folder:
        path = str(Path(folder, "large.csv"))
        ours = ["-m", "mvlrt_bridge", "test", "equal-means", path, "--group", "g", "--json"]
        theirs = ["-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", path]
        for work, table in (
            ("`mvlrt test` on a CSV of a million rows by 10 and a group, whole process; 17 digits", data),
            ("The same, with 3 decimals", data.round(3)),
        ):
            table.to_csv(path, index=False)
            found = json.loads(python(folder, *ours))
            np.testing.assert_allclose(found["pvalue"], mv.equal_means(table, "g").pvalue)
            times = race(lambda _: python(folder, *ours), lambda _: python(folder, *theirs), rounds=5)
            yield Row(work, "a process that only calls `pandas.read_csv`", *times, TARGET)


ROWS = [large_csv]
