"""Every test on means and covariances, as a function of a table with three variables and the groups "g"."""

import numpy as np
import pandas as pd

import mvlrt_bridge as mv

COVARIANCES = ("unstructured", "circular", "compound", "spherical")


def base_frame():
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(24, 3)), columns=["y1", "y2", "y3"])
    frame["g"] = np.repeat(list("abc"), 8)
    return frame


def _with(function, **fixed):
    return lambda data, groups="g", **options: function(data, groups, **fixed, **options)


def _without_groups(function, *fixed):
    return lambda data, groups=None, **options: function(data, *fixed, **options)


GROUPED = {
    **{
        f"{function.__name__}-{covariance}": _with(function, covariance=covariance)
        for function in (mv.equal_means, mv.zero_means, mv.parallel_profiles)
        for covariance in COVARIANCES
    },
    "equal_covariances": _with(mv.equal_covariances),
    "sphericity": _with(mv.sphericity),
    "sphericity-contrasts": _with(mv.sphericity, contrasts=True),
    "compound_symmetry": _with(mv.compound_symmetry),
}
UNGROUPED = {
    "independence-two": _without_groups(mv.independence, [2, 1]),
    "independence-three": _without_groups(mv.independence, [1, 1, 1]),
    "circularity": _without_groups(mv.circularity),
    "circularity-means": _without_groups(mv.circularity, True),
}
# These two take a fourth variable.
PAIRED = {f"symmetry-{means}": _without_groups(mv.symmetry, None, means) for means in ("free", "equal")}
ANALYSES = GROUPED | UNGROUPED | PAIRED

# The tests whose hypothesis does not depend on each variable's unit.
UNIT_FREE = [
    "equal_means-unstructured",
    "zero_means-unstructured",
    "equal_covariances",
    "independence-two",
    "independence-three",
]
