"""Write the small synthetic data sets in examples/. No real plants or patients stand behind them."""

from pathlib import Path

import numpy as np
import pandas as pd

EXAMPLES = Path(__file__).resolve().parents[1] / "examples"


def plants() -> pd.DataFrame:
    """Four treatments of six plants, three measurements."""
    rng = np.random.default_rng(3)
    means = {
        "control": [30.0, 12.0, 5.0],
        "compost": [32.0, 12.5, 5.6],
        "nitrogen": [33.0, 12.0, 5.3],
        "phosphate": [31.0, 13.5, 5.2],
    }
    scales = np.array([3.0, 1.5, 0.7])
    correlation = np.array([[1, 0.4, 0.6], [0.4, 1, 0.5], [0.6, 0.5, 1]])
    noise = rng.normal(size=(24, 3)) @ np.linalg.cholesky(correlation).T * scales
    frame = pd.DataFrame(
        np.repeat(list(means.values()), 6, axis=0) + noise, columns=["height", "root", "mass"]
    )
    frame.insert(0, "treatment", np.repeat(list(means), 6))
    return frame.round({"height": 1, "root": 1, "mass": 2})


def wheat() -> pd.DataFrame:
    """An unbalanced 3 x 2 design with a covariate."""
    rng = np.random.default_rng(5)
    cells = [(variety, water) for variety in ("early", "late", "tall") for water in ("dry", "irrigated")]
    frame = pd.DataFrame(np.repeat(cells, [7, 5, 6, 6, 4, 7], axis=0), columns=["variety", "water"])
    frame["soil"] = rng.normal(6.5, 0.4, len(frame)).round(1)
    wet, late, soil = frame["water"] == "irrigated", frame["variety"] == "late", frame["soil"] - 6.5
    noise = rng.normal(size=(len(frame), 3)) @ np.array([[0.5, -0.3, 0.8], [0, 0.7, 0.2], [0, 0, 2.0]])
    frame["grain"] = 5 + 0.6 * wet + 0.4 * late + 0.6 * soil + noise[:, 0]
    frame["protein"] = 12 - 0.4 * wet + 0.8 * late + noise[:, 1]
    frame["kernel weight"] = 40 + 1.0 * wet + noise[:, 2]
    return frame.round(1)


def trial() -> pd.DataFrame:
    """Two arms seen three times; a patient who leaves, at random, does not come back."""
    rng = np.random.default_rng(9)
    arm = np.repeat(["placebo", "drug"], 16)
    covariance = 36 * 0.7 ** np.abs(np.subtract.outer(range(3), range(3)))
    scores = (
        50 - np.outer(arm == "drug", [4, 7, 8]) + rng.normal(size=(32, 3)) @ np.linalg.cholesky(covariance).T
    )
    visits = rng.permutation(np.repeat([3, 2, 1], [17, 8, 7]))
    scores[np.arange(3) >= visits[:, None]] = np.nan
    frame = pd.DataFrame(scores.round(1), columns=["week4", "week8", "week12"])
    frame.insert(0, "arm", arm)
    return frame


def seedlings() -> pd.DataFrame:
    """Five soils of four seedlings. The seed is one at which Pillai's F and his exact test disagree at 5%."""
    rng = np.random.default_rng(25)
    means = {
        "sand": [14, 9.0, 6.0, 38],
        "loam": [16, 9.0, 6.6, 40],
        "clay": [15, 7.8, 6.2, 41],
        "peat": [16, 9.8, 6.0, 38],
        "chalk": [14, 8.6, 5.6, 36],
    }
    noise = rng.normal(size=(20, 4)) @ np.linalg.cholesky(0.3 + 0.7 * np.eye(4)).T * [1.5, 1.0, 0.6, 3.0]
    frame = pd.DataFrame(
        np.repeat(list(means.values()), 4, axis=0) + noise, columns=["shoot", "root", "leaf", "chlorophyll"]
    )
    frame.insert(0, "soil", np.repeat(list(means), 4))
    return frame.round(1)


def visits() -> pd.DataFrame:
    """A long table: two arms of eight patients, each seen four times. Patients differ more than visits do."""
    rng = np.random.default_rng(2)
    arm = np.repeat(["placebo", "drug"], 8)
    steps = np.linalg.cholesky(0.8 ** np.abs(np.subtract.outer(range(4), range(4))))
    noise = steps @ rng.normal(size=(16, 4, 2)) + 1.2 * rng.normal(size=(16, 1, 2))
    effect = np.outer(arm == "drug", [0, 5, 8, 9])[..., None] * [1, 0.4]
    pressures = [146, 92] - effect + noise @ [[6, 2], [0, 3.5]]
    frame = pd.DataFrame(pressures.reshape(64, 2).round().astype(int), columns=["sbp", "dbp"])
    frame.insert(0, "month", np.tile([0, 1, 3, 6], 16))
    frame.insert(0, "arm", arm.repeat(4))
    frame.insert(0, "patient", [f"P{k // 4 + 1:02}" for k in range(64)])
    return frame


if __name__ == "__main__":
    for make in (plants, wheat, trial, seedlings, visits):
        make().to_csv(EXAMPLES / f"{make.__name__}.csv", index=False, lineterminator="\n")
