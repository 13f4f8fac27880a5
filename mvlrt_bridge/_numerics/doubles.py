"""The inversion integral in doubles. It works in logs, so both tails keep their relative accuracy."""

from __future__ import annotations

import math
import sys
from functools import lru_cache

import numpy as np

from .contour import ANGLE, COS, SIN, extent, pole_is_felt, saddle, step_size
from .law import NO_ANSWER, Logs
from .stirling import Complexes, DoubleMoment

_EPSILON = sys.float_info.epsilon / 2
# Exponents of the error that the rule is designed for. The second is tried where the first fails its checks.
_EXPONENTS = (36, 72)
# Doubling the step takes the square root of the error, so this much disagreement means under 1e-13.
_COARSE_ERROR = 3e-7
_LAST_TERM = 1e-14
# Past this size of a log tail, rounding swamps the integrand, and the peak alone is within the tolerance.
_PEAK_SUFFICES = 1e13
# Rounding error of Stirling's remainder, where it comes from loggamma, in units of _EPSILON.
_SMALL_GAMMA = 20


@lru_cache(maxsize=256)
def _rule(level: int, exponent: int) -> tuple[float, Complexes, Complexes, Complexes]:
    """Step, nodes (h - c) / d, weights and alternating weights, for a sharpness of about 2^(level / 4)."""
    step = step_size(2 ** ((level + 1) / 4), exponent)
    t = step * (np.arange(math.ceil(extent(2 ** (level / 4), exponent) / step)) + 0.5)
    nodes = 1j * COS * np.sinh(t) - 2 * SIN * np.sinh(t / 2) ** 2
    weights = step / math.pi * (COS * np.cosh(t) + 1j * SIN * np.sinh(t))
    return step, nodes, weights, weights * (-1.0) ** np.arange(len(t))


def invert(moment: DoubleMoment, w: float) -> Logs:
    """Both log tails and the log density at w, with an estimate of their error."""
    if moment.first_pole * w > 10 * _PEAK_SUFFICES:
        far = _far_tail(moment, w)
        if far.upper < -_PEAK_SUFFICES:
            return far
    distance, sharpness = saddle(moment, w)
    crossing = distance - moment.first_pole
    for exponent in _EXPONENTS:
        step, nodes, weights, alternating = _rule(int(4 * math.log2(sharpness)), exponent)
        h = nodes * distance + crossing
        logs, small = moment(h, crossing)
        logs += h * w
        peak = logs.item(0).real
        if not abs(peak) < 10 * _PEAK_SUFFICES:
            break
        terms = np.exp(logs - peak)
        density = float(weights.dot(terms).real)
        width = distance / math.sqrt(sharpness)
        noise = _EPSILON * (2 * (abs(crossing) + width) * w + 2 * abs(peak) + _SMALL_GAMMA * small + 8)
        if (
            abs(alternating.dot(terms).imag) <= (_COARSE_ERROR + noise) * density
            and abs(terms.item(-1) * weights.item(-1)) <= _LAST_TERM * density
        ):
            tail = math.copysign(distance, crossing) * float(weights.dot(terms / h).real)
            if pole_is_felt(crossing / distance, step, peak):
                turns = 2 * math.pi * abs(math.asin(SIN + crossing / distance) - ANGLE) / step
                tail += math.exp(-turns - peak) / (1 + math.exp(-turns))
            if not (tail > 0 and (near := peak + math.log(tail)) < 0):
                break
            other = math.log1p(-math.exp(near))
            # The terms add up, in size, to about this; a smaller sum has lost digits, and so has 1 - tail.
            gross = 0.4 * width
            loss = max(1.0, gross / (abs(crossing) + width) / tail) * max(1.0, math.exp(near - other))
            error = noise * max(loss, gross / (distance * density))
            log_density = peak + math.log(distance * density)
            return (
                Logs(near, other, log_density, error)
                if crossing >= 0
                else Logs(other, near, log_density, error)
            )
    return NO_ANSWER


def _far_tail(moment: DoubleMoment, w: float) -> Logs:
    """The upper tail from the height of the saddle alone, which is off by some tens at most."""
    crossing = max(saddle(moment, w)[0], 8 * _EPSILON * moment.first_pole) - moment.first_pole
    if crossing >= 0:
        return NO_ANSWER
    peak = moment(np.array([complex(crossing)]), crossing)[0].item().real + crossing * w
    return Logs(-0.0, peak, peak + math.log(-crossing), 100.0)
