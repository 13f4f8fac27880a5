"""The distribution of the largest eigenvalue, in balls, from a matrix of incomplete Beta integrals.

With t = x / (1 + x), let P_i be the integral over 0 .. t of w_i(y) = y^(a+i) (1 - y)^b. Then

    P(largest lambda <= x) = det(A)^g / Z,    A_ij = P_(i+j)                        for complex data (Khatri),
                                              A_ij = integral of P_i w_j - P_j w_i  for real data (Chiani),

for i, j < s. A real A of odd size is bordered, as if w_s = 0 and P_s = 1. The density is that probability
times g tr(A^-1 dA/dt). The upper tail is 1 less the lower where the precision reaches so far. Beyond, it is
1 - det(I + A^-1 D)^-g, where D is what A lacks of its value at t = 1, and the first order in D is all of it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache

from flint import arb, arb_mat, ctx, fmpq

from ..base import DOUBLE_BITS, Balls, Point
from ..precision import tighten, working_precision
from .ensemble import Ensemble
from .incomplete_beta import incomplete_beta

Rows = list[list[arb]]


def roy_balls(ensemble: Ensemble, point: Point, bits: int) -> Balls:
    """Both tails and the density of W = log(1 + largest lambda)."""
    # The upper tail is not far below exp(-(b + 1) w). One of 1e-30 takes 100 bits of 1 - cdf.
    with working_precision(32):
        cancelled = min(96, 4 * ensemble.s + 1.5 * float((ensemble.b + 1) * point.w()))
    spare = 16 + 16 * math.ceil(cancelled / 16) + _lost_bits(ensemble)  # in steps, for `_volume` to recur
    return Balls(*tighten(lambda: _evaluate(ensemble, point.w(), bits), bits, spare))


@lru_cache(maxsize=4096)
def roy_log_density(ensemble: Ensemble, y: float) -> float:
    """The log density of y = log(largest lambda), for the moments, which share their points.

    The determinant's ball shows that the precision is enough, so the solve can do without bounds of its own.
    """

    def compute() -> tuple[arb]:
        w = arb(y).exp().log1p()
        *_, density = _evaluate(ensemble, w, None)
        return (density * -(-w).expm1(),)

    (density,) = tighten(compute, DOUBLE_BITS, 16 + 2 * _lost_bits(ensemble) // 3)
    with working_precision(2 * DOUBLE_BITS):
        return float(density.log())


@lru_cache(maxsize=32)
def _lost_bits(ensemble: Ensemble) -> int:
    """Powers of y are nearly dependent in a narrow density."""
    s, a, b, _ = ensemble
    return math.ceil(math.log2(float(b + 2)) + s * (6 + 2 * math.log2(float(a + 2))))


def roy_centre(ensemble: Ensemble) -> tuple[float, float]:
    """About the mean and standard deviation of log(largest lambda), from Johnstone's Tracy-Widom limit."""
    s, a, b, g = map(float, ensemble)
    h, e = (a + 1) / g + s - 1, (b + 1) / g + s - 1
    small, large = (2 * math.asin(math.sqrt((n - 0.5) / (h + e))) for n in (s, h))
    scale = (16 / ((h + e) ** 2 * math.sin(small + large) ** 2 * math.sin(small) * math.sin(large))) ** (
        1 / 3
    )
    return 2 * math.log(math.tan((small + large) / 2)) - 1.4 * scale, 1.1 * scale


def _evaluate(ensemble: Ensemble, w: arb, bits: int | None) -> tuple[arb, arb, arb]:
    """Both tails and the density. Without `bits`, only the lower tail's ball is a bound."""
    s, p, q, g = ensemble.s, arb(ensemble.a + 1), arb(ensemble.b + 1), ensemble.g
    t, c = -(-w).expm1(), (-w).exp()
    powers = [t**i for i in range(s)]
    if g == 1:
        below = _below(p, q, 2 * s - 1, t, c)
        rows, sizes, left, right = _hankel(below), [x.sqrt() for x in below[::2]], powers, powers
    else:
        below = _below(p, q, s, t, c)
        rows = _skew(p, q, below, _below(2 * p, 2 * q, 2 * s - 2, t, c))
        sizes = right = below + [arb(1)] * (s % 2)
        left = powers + [arb(0)] * (s % 2)
    scales = [(1 / size).mid() for size in sizes]
    matrix = _scaled(rows, scales)
    lower = (abs(matrix.det()) / math.prod(scales) ** 2) ** arb(g) / _volume(ensemble, ctx.prec)
    column = arb_mat([[x * scale] for x, scale in zip(right, scales, strict=True)])
    solved = matrix.solve(column, nonstop=True, algorithm=None if bits else "approx")
    form = sum(x * scale * y for x, scale, y in zip(left, scales, solved.entries(), strict=True))
    density, upper = lower * form * t ** (p - 1) * c**q, 1 - lower
    if bits and upper.rel_accuracy_bits() < bits <= lower.rel_accuracy_bits():
        far = _far_tail(matrix.solve(_scaled(_lacking(ensemble, below, t, c), scales), nonstop=True), g)
        upper = max(upper, far, key=lambda ball: ball.rel_accuracy_bits())
    return lower, upper, density


@lru_cache(maxsize=32)
def _volume(ensemble: Ensemble, precision: int) -> arb:
    """Z, at the working precision, which is `precision`."""
    return ensemble.log_volume().exp()


def _below(p: arb, q: arb, count: int, t: arb, c: arb) -> list[arb]:
    """B(p + i, q; t) for i < count, downward by p B(p) = (p + q) B(p + 1) + t^p c^q."""
    last = p + (count - 1)
    values, power = [incomplete_beta(last, q, t, c)], t**last * c**q
    for i in reversed(range(count - 1)):
        power /= t
        values.append(((p + i + q) * values[-1] + power) / (p + i))
    return values[::-1]


def _above(p: arb, q: arb, count: int, t: arb, c: arb) -> list[arb]:
    """The integrals over t .. 1, for which the same recurrence is stable upward."""
    values, power = [incomplete_beta(q, p, c, t)], t**p * c**q
    for i in range(count - 1):
        values.append(((p + i) * values[-1] + power) / (p + i + q))
        power *= t
    return values


def _hankel(values: list[arb]) -> Rows:
    size = (len(values) + 1) // 2
    return [values[i : i + size] for i in range(size)]


def _skew(p: arb, q: arb, single: list[arb], double: list[arb]) -> Rows:
    """The real A. T_ij, the integral of P_i w_j, starts at P_j^2 / 2 and follows P_i's recurrence down."""
    s = len(single)
    rows = [[arb(0)] * (s + s % 2) for _ in range(s + s % 2)]
    steps = [(p + i, p + i + q) for i in range(s)]
    for j in range(s):
        integral = single[j] * single[j] / 2
        for i in reversed(range(j)):
            integral = (steps[i][1] * integral + double[i + j]) / steps[i][0]
            entry = 2 * integral - single[i] * single[j]
            rows[i][j], rows[j][i] = entry, -entry
        if s % 2:
            rows[s][j], rows[j][s] = single[j], -single[j]
    return rows


def _lacking(ensemble: Ensemble, below: list[arb], t: arb, c: arb) -> Rows:
    """D. In the real case, the part with both variables past t is only bounded."""
    above = _above(arb(ensemble.a + 1), arb(ensemble.b + 1), len(below), t, c)
    if ensemble.g == 1:
        return _hankel(above)
    pairs = list(zip(below, above, strict=True)) + [(arb(1), arb(0))] * (ensemble.s % 2)
    return [[pi * qj - pj * qi + arb(0, (qi * qj).abs_upper()) for pj, qj in pairs] for pi, qi in pairs]


def _far_tail(ratio: arb_mat, g: fmpq) -> arb:
    """1 - det(I + M)^-g, as log det(I + M) is within |M|^2 of tr M when the Frobenius norm is below 1/2."""
    square = sum((entry.abs_upper() ** 2 for entry in ratio.entries()), arb(0))
    if not square < 0.25:
        return arb.nan()
    return -(-g * (ratio.trace() + arb(0, square.abs_upper()))).expm1()


def _scaled(rows: Rows, scales: Sequence[arb]) -> arb_mat:
    """Arb's pivots and bounds want entries of one size."""
    return arb_mat(
        [
            [x * mine * its for x, its in zip(row, scales, strict=True)]
            for row, mine in zip(rows, scales, strict=True)
        ]
    )
