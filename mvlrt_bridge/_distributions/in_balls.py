"""A law's functions at exact points, in Arb balls with a given number of right bits.

`exponentiated` says that the variable is Lambda = exp(-W) and not W. A `kind` always refers to W.
"""

from __future__ import annotations

from flint import acb, arb, fmpq

from .._numerics.law import DENSITY, LOWER, UPPER, LogLaw, Point
from .._numerics.precision import tighten, working_precision
from .._numerics.quantile import exact_quantile


def value(law: LogLaw, exponentiated: bool, kind: int, x: fmpq, bits: int) -> arb:
    """A tail or the density."""
    if _inside(exponentiated, x):
        ball = law.balls(Point(x, exponentiated), bits + 1)[kind]
        with working_precision(bits + 16):
            return ball / x if exponentiated and kind == DENSITY else ball
    w_is_infinite = exponentiated and x <= 0
    if kind != DENSITY:
        return arb(int(w_is_infinite == (kind == LOWER)))
    if x < 0 or x > 1:
        return arb(0)
    return _density_at_infinity(law, bits) if w_is_infinite else _density_at_zero(law, bits)


def log_value(law: LogLaw, exponentiated: bool, kind: int, x: fmpq, bits: int) -> arb:
    """The log of a tail or of the density."""
    if kind != DENSITY and _inside(exponentiated, x):
        balls = law.balls(Point(x, exponentiated), bits + 2)
        with working_precision(bits + 16):
            return balls[kind].log() if balls[kind] < 0.5 else (-balls[LOWER + UPPER - kind]).log1p()
    for needed in (bits + 8, 2 * bits + 8, 4 * bits + 8):  # the log of a density near 1 loses bits
        ball = value(law, exponentiated, kind, x, needed)
        if ball.is_zero() or not ball.is_finite():
            return arb.neg_inf() if ball.is_zero() else ball
        with working_precision(needed + 16):
            log = ball.log()
        if log.rel_accuracy_bits() >= bits:
            return log
    return arb(0) if log.contains(0) else log


def quantile(law: LogLaw, exponentiated: bool, side: int, q: fmpq, bits: int) -> arb:
    """The point at which W's tail `side` is q."""
    if not 0 <= q <= 1:
        raise ValueError(f"a probability must lie between 0 and 1, not {float(q)}")
    if q == 0 or q == 1:
        at_zero = (q == 0) == (side == LOWER)
        return arb(int(at_zero)) if exponentiated else arb(0) if at_zero else arb.pos_inf()
    w = exact_quantile(law, side, q, bits)
    with working_precision(bits + 80):
        return (-w).exp() if exponentiated else w


def raw_moment(law: LogLaw, exponentiated: bool, h: fmpq) -> arb:
    """E[X^h] at the working precision."""
    if exponentiated:
        return law.transform(acb(h)).real if h > -law.ends()[1] else arb.pos_inf()
    if h < 0 or h.q != 1:
        raise ValueError(
            f"on the scale of -log Lambda a moment's order is a whole number from 0, not {float(h)}"
        )
    return law.moments(int(h))[-1]


def moment(law: LogLaw, exponentiated: bool, h: fmpq, bits: int) -> arb:
    """E[X^h]."""
    if exponentiated and h <= -law.ends()[1]:
        return arb.pos_inf()
    return tighten(lambda: (raw_moment(law, exponentiated, h),), bits, 64)[0]


def variance(law: LogLaw, exponentiated: bool, bits: int) -> arb:
    """E[X^2] - E[X]^2."""
    return tighten(
        lambda: (raw_moment(law, exponentiated, fmpq(2)) - raw_moment(law, exponentiated, fmpq(1)) ** 2,),
        bits,
        64,
    )[0]


def _inside(exponentiated: bool, x: fmpq) -> bool:
    return bool(x > 0 and (x < 1 or not exponentiated))


def _density_at_zero(law: LogLaw, bits: int) -> arb:
    """The limit of the density as w goes to 0, where it goes as w^(shape - 1)."""
    shape, rate = law.ends()
    if shape != 1:
        return arb(0) if shape > 1 else arb.pos_inf()
    return law.balls(Point(fmpq(1, 2 ** (bits + 200)) / rate), bits).density


def _density_at_infinity(law: LogLaw, bits: int) -> arb:
    """The limit of Lambda's density at 0, where it goes as x^(rate - 1) times a power of log x."""
    rate = law.ends()[1]
    if rate != 1:
        return arb(0) if rate > 1 else arb.pos_inf()
    far = fmpq(2**40)
    densities = [(law.balls(Point(w), bits + 8).density, w) for w in (far, 2 * far)]
    with working_precision(bits + 64):
        first, second = (density * arb(w).exp() for density, w in densities)
        growth = second / first - 1
        return second if abs(growth) < 1e-9 else arb.pos_inf() if growth > 0 else arb(0)
