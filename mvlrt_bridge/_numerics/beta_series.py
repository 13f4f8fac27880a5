"""A law that one Beta variable keeps from a finite form, as Wilks' is for odd p and odd h.

    M(h) = prod (r / (r + h))^s  *  Gamma(a + h) Gamma(b) / (Gamma(b + h) Gamma(a))

has the poles of its rates, and simple poles at -(a + n) for n = 0, 1, ... The residues at these fall off as
exp(-n w), so they are the quickest way wherever Lambda is not near 1. What is left of their sum is bounded
by a geometric series and added to the ball, so every digit of the result is proven.
"""

from __future__ import annotations

import math
from itertools import count

from flint import arb, arb_series, ctx, fmpq, fmpz_poly

from .precision import working_precision
from .residues import Form, Residues


class BetaSeries(Residues):
    """The sum of residues, for positive shapes and for rates that are not among the a + n."""

    premium = 2e4

    def __init__(self, form: Form, a: fmpq, b: fmpq) -> None:
        super().__init__(form)
        self._a, self._b = a, b
        shape = int(abs(b - a).ceil())
        self._like = sorted([*form, (a, shape), (a + shape, 0)])
        # From this term on, each factor r / (r - a - n) shrinks.
        self._past_the_rates = int((self._like[-1][0] - a).ceil())

    def is_small(self) -> bool:
        return False

    def cost(self, bits: int, w: float) -> float:
        terms = bits * math.log(2) / w + self._past_the_rates
        degree = sum(shape for _, shape in self._like)
        gammas = 100 * len(self._form) * (1 + (bits / 300) ** 2)
        return super().cost(bits, w) + gammas + terms * (6 + degree / 5) * (1 + math.pow(bits / 1500, 1.6))

    def _with_cofactor(self, taylor: list[arb], rate: fmpq) -> list[arb]:
        with working_precision(ctx.prec, terms=len(taylor)):
            a, b = arb_series([self._a - rate, 1]), arb_series([self._b - rate, 1])
            series = arb_series(taylor) * a.gamma() * b.rgamma() * self._constant()
        return [series[n] for n in range(len(taylor))]

    def _constant(self) -> arb:
        return arb(self._b).gamma() * arb(self._a).rgamma()

    def _sum(self, w: arb) -> tuple[arb, arb, arb]:
        _, upper, density = super()._sum(w)
        a, gap, x = self._a, self._b - self._a, (-w).exp()
        unit = math.lcm(int(a.q), int(gap.q), *(int(rate.q) for rate, _ in self._form))
        first, width = int(a * unit), int(gap * unit)
        factor = self._constant() * arb(gap).rgamma() * (-a * w).exp()
        divisor = fmpz_poly([1])
        for rate, shape in self._form:
            factor *= arb(rate * unit) ** shape
            divisor *= fmpz_poly([int(rate * unit) - first, -unit]) ** shape
        for n in count():
            term, step = factor / divisor(n), (n + 1) * unit
            density += term
            upper += term * unit / (first + n * unit)
            factor *= x * (step - width) / step
            if n % 8 == 0 and n >= self._past_the_rates and abs(term).upper() <= density.rad():
                ratio = x * max(1, abs(1 - gap / (n + 1)))
                if ratio < 1:
                    rest = arb(0, (term * ratio / (1 - ratio)).abs_upper())
                    upper, density = upper + rest / (a + n), density + rest
                    break
        return 1 - upper, upper, density
