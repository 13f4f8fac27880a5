"""The least n, or the least multiple of the effect, that gives a power.

On the scale of its normal quantile, the power is nearly a straight line in the effect and in the square root
of n. So both searches start from the chi-square limit, and take secant steps on that scale.
"""

from __future__ import annotations

import math
from functools import cache
from itertools import count

from scipy.optimize import brentq
from scipy.special import chdtri, chndtrinc, ndtri

from .study import MAX_NOBS, Outcome, Study

# Past this many secant steps, every other step halves the bracket, so that the search must end.
_FREE_STEPS = 8
# The most that n grows in one step: an effect far too large costs more than one too small.
_GROWTH = 4
_SATURATED = 1e-15


def _probit(power: float) -> float:
    return float(ndtri(min(power, 1 - _SATURATED)))


def _shortfall(study: Study, n: int, power: float, alpha: float) -> float:
    """About how many times larger the noncentrality at n must be, to give this power."""
    if not (total := study.total_effect(n)):
        raise ValueError(
            f"a power of {power:g} cannot be reached: the effect is zero, so the null hypothesis is true, "
            f"and the power is alpha = {alpha:g} at every n"
        )
    df = study.hypothesis.h * study.hypothesis.pattern.width * (1 + study.complex)
    return float(chndtrinc(chdtri(df, alpha), df, 1 - power)) / total


def least_n(study: Study, power: float, alpha: float) -> Outcome:
    """The outcome at the least n whose power is at least `power`."""
    low, high, best = study.least_n - 1, study.most_n + 1, None
    guess = low + study.most_n * _shortfall(study, study.most_n, power, alpha)
    target, last_root, last = _probit(power), 0.0, _probit(alpha)
    for step in count():
        n = math.ceil(min(max(guess, low + 1), high - 1))
        outcome = study.at(n, alpha)(1.0)
        if outcome.power >= power:
            high, best = n, outcome
        else:
            low = n
        if high - low == 1:
            break
        root, score = math.sqrt(n), _probit(outcome.power)
        slope = (score - last) / (root - last_root)
        if slope > 0 and (step < _FREE_STEPS or step % 2):
            guess = max(root + (target - score) / slope, 0) ** 2
        else:
            guess = (low + high) / 2
        guess, last_root, last = min(guess, _GROWTH * n), root, score
    if best is None:
        raise ValueError(
            f"a power of {power:g} cannot be reached: the effect is so small that it needs more than "
            f"{MAX_NOBS:.0e} observations"
        )
    return best


def least_multiple(study: Study, n: int, power: float, alpha: float) -> Outcome:
    """The outcome at the multiple of the effect whose power, with this n, is `power`."""
    outcome, most = cache(study.at(n, alpha)), study.most_multiple
    low, high = 0.0, min(math.sqrt(_shortfall(study, n, power, alpha)), 0.9 * most)
    while outcome(high).power < power:
        low, high = high, min(1.5 * high, (high + most) / 2)
    target = _probit(power)
    return outcome(brentq(lambda m: _probit(outcome(m).power) - target, low, high, xtol=1e-12 * high))
