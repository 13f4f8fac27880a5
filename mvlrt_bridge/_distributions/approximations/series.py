"""A GIG variable plus one log-Beta, as the infinite mixture of Coelho, Alberto and Grilo.

The binomial series makes -log Beta(a, b) a mixture of exponentials of rates a + k, k = 0, 1, ..., so the sum
is a mixture of GIG laws. The weights fall off only as k^-(b+1), which is of no use term by term. But the
k-th GIG law is a multiple of exp(-(a + k) w) plus terms at the rates that all share. Over k, the latter add
up to derivatives of the log-Beta's moment function, and the former converge as a geometric series does.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import Any

from flint import acb, arb, arb_series, ctx, fmpq

from ..._numerics.errors import AccuracyError
from ..._numerics.law import DOUBLE_BITS, Balls, LogLaw, Logs, Point
from ..._numerics.precision import tighten, to_fmpq, working_precision
from .partial_fractions import kernels
from .parts import Form
from .splits import LogBeta

# About a second of work for one value.
MAX_TERMS = 200_000


def exponential_weights(beta: LogBeta) -> Iterator[arb]:
    """(1 - b)_k / (k! (a + k) B(a, b)) for k = 0, 1, ..., at the working precision."""
    a, b = arb(beta.a), arb(beta.b)
    density = ((a + b).lgamma() - a.lgamma() - b.lgamma()).exp()
    for k in itertools.count():
        yield density / (a + k)
        density = density * (k + 1 - b) / (k + 1)


class _Coefficients:
    """The series for W / scale at one precision. Coefficients come in pairs: upper tail, density."""

    def __init__(self, form: Form, beta: LogBeta) -> None:
        self._a, self._form = beta.a, [(rate * beta.scale, order) for rate, order in form]
        self._weights = exponential_weights(beta)
        self._shared_at = {int(rate - beta.a) for rate, _ in self._form if (rate - beta.a).q == 1}
        self.shared = [(arb(rate), self._at_shared_rate(beta, rate, order)) for rate, order in self._form]
        self._own: list[tuple[arb, arb]] = []

    def own(self, count: int) -> list[tuple[arb, arb]]:
        """At least the first `count` coefficients of exp(-(a + k) w); 0 where that rate is a shared one."""
        form = [(arb(rate), order) for rate, order in self._form]
        for k in range(len(self._own), count):
            rate, tail = arb(self._a + k), next(self._weights)
            if k in self._shared_at:
                tail = arb(0)
            else:
                for other, order in form:
                    tail *= (other / (other - rate)) ** order
            self._own.append((tail, tail * rate))
        return self._own

    def _at_shared_rate(self, beta: LogBeta, rate: fmpq, order: int) -> list[tuple[arb, arb]]:
        """The coefficients of 1 / (h + rate)^j, j = 1, 2, ..., in -M(h) / h and in M(h)."""
        start = beta.a - rate
        on_pole = start.q == 1 and start <= 0
        size = order + on_pole
        with working_precision(ctx.prec, terms=size):
            if on_pole:  # e Gamma(e - n) = Gamma(1 + e) / (e - n)_n
                series = arb_series([1, 1]).gamma() / arb_series([start, 1]).rising(int(-start))
            else:
                series = arb_series([start, 1]).gamma()
            series *= arb_series([start + beta.b, 1]).rgamma()
            series *= (arb(beta.a + beta.b).lgamma() - arb(beta.a).lgamma()).exp()
            for other, shape in self._form:
                series *= (
                    arb(other) ** shape if other == rate else (other / arb_series([other - rate, 1])) ** shape
                )
            tail = series / arb_series([rate, -1])
            return [(tail[size - j], series[size - j]) for j in range(1, size + 1)]


class SeriesLaw(LogLaw):
    """The mixture, summed in doubles to a relative `tolerance`. In balls it goes on until all the bits hold,
    unless `stops` says that they too should be those of the shorter sum."""

    def __init__(
        self, exact: LogLaw, form: Form, beta: LogBeta, tolerance: fmpq, stops: bool = False
    ) -> None:
        self._exact, self.form, self.beta, self.tolerance, self._stops = exact, form, beta, tolerance, stops
        self._kept: dict[int, _Coefficients] = {}
        # From this term on, the coefficients only shrink.
        last_rate = max((rate * beta.scale for rate, _ in form), default=beta.a)
        self._least = max(int((last_rate - beta.a).floor()) + 1, int(beta.b.ceil()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._exact, self.form, self.beta, self.tolerance, self._stops)

    def stopping(self) -> SeriesLaw:
        return SeriesLaw(self._exact, self.form, self.beta, self.tolerance, stops=True)

    def logs(self, w: float) -> Logs:
        return self.summed(Point(to_fmpq(w)), DOUBLE_BITS, self.tolerance)[0].logs()

    def balls(self, point: Point, bits: int) -> Balls:
        tolerance = self.tolerance if self._stops else min(self.tolerance, fmpq(1, 2 ** (bits + 1)))
        return self.summed(point, bits + 1, tolerance)[0]

    def transform(self, h: acb) -> acb:
        return self._exact.transform(h)

    def moments(self, order: int) -> list[arb]:
        return self._exact.moments(order)

    def ends(self) -> tuple[fmpq, fmpq]:
        return self._exact.ends()

    def summed(self, point: Point, bits: int, tolerance: fmpq) -> tuple[Balls, int]:
        """The sum of as many terms as `tolerance` needs, to `bits` bits, and their number."""
        *balls, count = tighten(lambda: self._sum(point.w() / self.beta.scale, arb(tolerance)), bits, 64)
        return Balls(*balls), int(count.unique_fmpz())

    def _sum(self, w: arb, tolerance: arb) -> tuple[arb, arb, arb, arb]:
        precision = ctx.prec
        if precision not in self._kept:
            self._kept = dict(list(self._kept.items())[-3:]) | {
                precision: _Coefficients(self.form, self.beta)
            }
        coefficients = self._kept[precision]
        upper = density = arb(0)
        for rate, pairs in coefficients.shared:
            for (for_tail, for_density), value in zip(pairs, kernels(len(pairs), rate, None, w), strict=True):
                upper, density = upper + for_tail * value, density + for_density * value
        ratio, decay = (-w).exp(), (-w * self.beta.a).exp()
        geometric = -1 / (-w).expm1()
        done, count = 0, self._least
        while count <= MAX_TERMS:
            own = coefficients.own(count + 1)
            for for_tail, for_density in own[done:count]:
                upper, density, decay = upper + for_tail * decay, density + for_density * decay, decay * ratio
            # What is left is at most the next term over 1 - exp(-w).
            tail_left, density_left = (abs(c) * decay * geometric for c in own[count])
            checks = ((tail_left, upper), (tail_left, 1 - upper), (density_left, density))
            if all(left.mid() * (1 + tolerance) <= tolerance * abs(value).upper() for left, value in checks):
                return 1 - upper, upper, density / self.beta.scale, arb(count)
            done, count = count, count + math.ceil(count / 16)
        raise AccuracyError(
            f"the mixture needs over {MAX_TERMS:,} terms at -log Lambda = {float(w * self.beta.scale):.3g}, "
            "since it converges as the powers of Lambda do; use the exact law"
        )
