"""A law's functions in double precision, on one number or on an array.

`exponentiated` says that the variable is Lambda = exp(-W) and not W. A `kind` always refers to W.
"""

from __future__ import annotations

import math
import sys

import numpy as np

from .._numerics.doubles import NARROW
from .._numerics.interpolation import SHORTEST, Floats, interpolate
from .._numerics.law import DENSITY, DOUBLE_BITS, LOWER, TOLERANCE, UPPER, LogLaw, Point
from .._numerics.precision import to_fmpq, working_precision
from .._numerics.quantile import quantile
from . import in_balls

# The size allowed to an interpolant's last coefficients: its error is a few times theirs.
_FIT = TOLERANCE / 8
# For quantiles it bounds the relative error of w, which moves a tail by sqrt(shape) times as much.
_QUANTILE_FIT = 2e-14
# Rounding w = -log x moves a log this steep by a tenth of the tolerance.
_STEEP = 1000
# Within this of the mean, in log w, a position is found from the distance to the mean.
_CENTRAL = 0.3


def log_value(law: LogLaw, exponentiated: bool, kind: int, x: float) -> float:
    """The log of a tail or of the density at one point."""
    if 0 < x < (1 if exponentiated else math.inf):
        w = -math.log(x) if exponentiated else x
        logs = law.logs(w)
        value = logs[kind] + w if exponentiated and kind == DENSITY else logs[kind]
        size = max(1.0, abs(value) if kind == DENSITY else max(-logs.lower, -logs.upper))
        if logs.error <= TOLERANCE * size:
            if exponentiated and logs.steepness > _STEEP * max(1.0, abs(value)):
                beside = w * (1 + 1e-13)
                value += (law.sure_logs(beside)[kind] - logs[kind]) * (_left_over(x, w) / (beside - w))
            return value
    elif math.isnan(x):
        return x
    elif math.isinf(x):
        x = math.copysign(2.0, x) if exponentiated or x < 0 else x
        if x == math.inf:
            return 0.0 if kind == LOWER else -math.inf
    ball = in_balls.log_value(law, exponentiated, kind, to_fmpq(x), DOUBLE_BITS)
    with working_precision(DOUBLE_BITS):
        return float(ball)


def _left_over(x: float, w: float) -> float:
    """-log(x) - w, without the rounding of the log."""
    with working_precision(128):
        return float(Point(to_fmpq(x), exponentiated=True).w() - w)


def values(law: LogLaw, exponentiated: bool, kind: int, x: Floats, log: bool) -> Floats:
    """A tail or the density, or its log, on a flat array."""
    result = np.full(len(x), np.nan)
    with np.errstate(all="ignore"):
        if len(x) >= SHORTEST:
            result = _interpolated(law, exponentiated, kind, x, log)
        rest = np.flatnonzero(np.isnan(result))
        distinct, where = np.unique(x[rest], return_inverse=True)
        logs = np.array([log_value(law, exponentiated, kind, point) for point in distinct.tolist()])
        result[rest] = (logs if log else np.exp(logs))[where]
    return result


def _interpolated(law: LogLaw, exponentiated: bool, kind: int, x: Floats, log: bool) -> Floats:
    """As `values`, with NaN at the points that are left to be done one by one.

    Both tails come from one smooth function of log w, their log odds, which keeps the relative accuracy of
    whichever is small.
    """
    shape, rate = law.matching_gamma()
    mean = shape / rate

    def sample(position: float) -> tuple[float, float]:
        w = min(mean * math.exp(position), sys.float_info.max)
        position = math.log1p((w - mean) / mean) if abs(position) < _CENTRAL else math.log(w / mean)
        logs = law.sure_logs(w)
        if kind != DENSITY:
            return logs.lower - logs.upper, position
        if logs.error > TOLERANCE * max(1.0, abs(logs.density + w * exponentiated)):
            logs = LogLaw.logs(law, w)
        return logs.density + w * exponentiated, position

    positions = np.log(np.log(x) / -mean if exponentiated else x / mean)
    if shape > NARROW**2:
        central = np.abs(positions) < _CENTRAL
        positions[central] = np.log1p(_past_the_mean(x[central], exponentiated, mean) / mean)
    inside = np.abs(positions) < 600
    if inside.all():
        fitted = interpolate(sample, positions, _FIT)
    else:
        fitted = np.full(len(x), np.nan)
        if inside.any():
            fitted[inside] = interpolate(sample, positions[inside], _FIT)
    if kind == DENSITY:
        return fitted if log else np.exp(fitted)
    if kind == UPPER:
        np.negative(fitted, out=fitted)
    if log:
        return np.asarray(np.minimum(fitted, 0) - np.log1p(np.exp(-np.abs(fitted))))
    odds = np.exp(np.minimum(fitted, 40, out=fitted), out=fitted)
    return np.asarray(odds / (1 + odds))


def _past_the_mean(x: Floats, exponentiated: bool, mean: float) -> Floats:
    """w - mean, without the rounding of w, which a narrow law would magnify."""
    if not exponentiated:
        return x - mean
    anchor = max(math.exp(-mean), 1e-300)
    logs = np.where(x > anchor / 2, np.log1p((x - anchor) / anchor), np.log(x / anchor))
    return _left_over(anchor, mean) - logs


def quantile_of_w(law: LogLaw, side: int, q: float) -> float:
    """The w at which the tail `side` is q."""
    if 0 < q <= 0.5:
        return quantile(law, side, math.log(q))
    if 0.5 < q < 1:
        return quantile(law, LOWER + UPPER - side, math.log1p(-q))
    if q in (0, 1):
        return 0.0 if (q == 0) == (side == LOWER) else math.inf
    if math.isnan(q):
        return q
    raise ValueError(f"a probability must lie between 0 and 1, not {q}")


def quantiles_of_w(law: LogLaw, side: int, q: Floats) -> Floats:
    """`quantile_of_w` on a flat array."""
    result = np.full(len(q), np.nan)
    inside = (q > 0) & (q < 1)
    if np.count_nonzero(inside) >= SHORTEST:
        unit = quantile(law, side, math.log(0.5)) or 1.0

        def sample(log_odds: float) -> tuple[float, float]:
            small = -abs(log_odds) - math.log1p(math.exp(-abs(log_odds)))
            w = quantile(law, side if log_odds < 0 else LOWER + UPPER - side, small)
            return math.log(w / unit) if w > 1e-280 else math.nan, log_odds

        log_odds = np.log(q[inside]) - np.log1p(-q[inside])
        result[inside] = unit * np.exp(interpolate(sample, log_odds, _QUANTILE_FIT))
    rest = np.flatnonzero(np.isnan(result))
    distinct, where = np.unique(q[rest], return_inverse=True)
    result[rest] = np.array([quantile_of_w(law, side, point) for point in distinct.tolist()])[where]
    return result
