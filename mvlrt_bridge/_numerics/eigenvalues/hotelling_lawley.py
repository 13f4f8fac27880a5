"""The law of the Hotelling-Lawley trace in doubles, from the steps of `marching`, and how far to trust it.

Far in the tail the sum comes from one large eigenvalue, and before that from all alike. When p h is large the
later regime grows from a tiny seed, which rounding can swamp. So the march is made twice, on other cells, and
is trusted as far as the two agree. Below underflow the steps are too long to follow such a seed, so that part
is kept only if it ends at the density's known constant.
"""

from __future__ import annotations

import math

import numpy as np

from ..errors import AccuracyError
from ..interpolation import Floats
from ..precision import working_precision
from .cells import cell
from .ensemble import Ensemble
from .marching import UNDERFLOW, march
from .profile import UNKNOWN, Profile

_NODES, _CHECK_NODES = 22, 20
# The constant must be met within this share of the log density at the end.
_MISS = 1e-12


def hotelling_lawley_profile(ensemble: Ensemble, fall: float) -> Profile:
    """The law of log U, until its log density has fallen by `fall` from the mode, or cannot be trusted."""
    first, check = (_unchecked(ensemble, nodes, fall) for nodes in (_NODES, _CHECK_NODES))
    y = first.edges[:-1, None] + np.diff(first.edges)[:, None] * cell(_NODES).nodes
    within = np.clip(y, check.edges[0], check.edges[-1])
    errors = np.abs(first.log_density(within) - check.log_density(within)).max(axis=1) + 1e-15
    errors[y[:, -1] > check.edges[-1]] = UNKNOWN
    return first.with_errors(errors)


def _unchecked(ensemble: Ensemble, nodes: int, fall: float) -> Profile:
    end = 36 + 2 * math.log(float(ensemble.shape + ensemble.b + 2))  # from here the density is a pure power
    steps = []
    for step in march(ensemble, nodes, end):
        steps.append(step)
        if step.fallen > fall:
            break
    if not steps or steps[-1].fallen < 1:
        raise AccuracyError("the density of the Hotelling-Lawley trace cannot be followed past its mode")
    starts, widths, values, slopes, fallen = map(np.array, zip(*steps, strict=True))
    edges, shape = np.append(starts, starts[-1] + widths[-1]), float(ensemble.shape)
    values += _heights(values[:, -1], int(np.count_nonzero(fallen == 0)))[:, None]
    if edges[-1] >= end:
        slope = -float(ensemble.b + 1)
        whole = Profile(edges, values[:, :-1], (shape, slope))
        with working_precision(128):
            miss = whole.heights[-1] - float(ensemble.log_outlier_constant()) - slope * edges[-1]
        if abs(miss) < _MISS * fallen[-1]:
            return whole
    kept = min(int(np.count_nonzero(fallen < UNDERFLOW)) + 1, len(steps))
    return Profile(edges[: kept + 1], values[:kept, :-1], (shape, slopes[kept - 1]), complete=False)


def _heights(changes: Floats, peak: int) -> Floats:
    """The log density at each step's start, summed outward from the mode so that rounding spares the top."""
    return np.concatenate([-np.cumsum(changes[:peak][::-1])[::-1], [0], np.cumsum(changes[peak:-1])])
