"""The law of a GIG variable plus an independent, signed mixture of Gamma variables.

Every finite approximation has this form. Its sums cancel, so doubles too are taken from balls.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from flint import acb, arb, arb_series, ctx, fmpq

from ..._numerics.errors import AccuracyError
from ..._numerics.law import Balls, LogLaw, Logs, Point
from ..._numerics.precision import tighten, working_precision
from . import partial_fractions
from .fits import Undecided
from .partial_fractions import Gamma, Rate, Rational, ball, weighted_sum

# The distinct rates of a GIG law, ascending, with their whole shapes.
Form = Sequence[tuple[fmpq, int]]

# The partial fractions take time as the square of this, at a precision that grows with it.
MAX_EXPONENTIALS = 2_500
_MAX_FIT_BITS = 1 << 14


class Term(NamedTuple):
    """With this weight, add `order` exponentials of this rate."""

    weight: arb
    order: int = 0
    rate: Rate = fmpq(1)


class Part(NamedTuple):
    """Terms of a mixture that all add the same Gamma variable, or none."""

    gamma: Gamma | None
    terms: Sequence[Term]


def _level() -> int:
    """The working precision, rounded up so that nearby precisions share what is kept."""
    return max(128, 1 << int(ctx.prec - 1).bit_length())


class MixtureLaw(LogLaw):
    """`form` plus the mixture that `fit` gives. `fit` is run anew as the precision rises."""

    def __init__(self, form: Form, fit: Callable[[], list[Part]]) -> None:
        self.form, self._fit = form, fit
        self._parts: dict[int, list[Part]] = {}
        self._expanded: dict[int, list[tuple[Gamma | None, Rational, Rational]]] = {}
        with working_precision(128):
            self.parts()  # a fit that has no solution is refused at once

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.form, self._fit)  # balls cannot be pickled

    def parts(self) -> list[Part]:
        """The mixture, fitted at the working precision or above."""
        level = precision = _level()
        while level not in self._parts:
            try:
                with working_precision(precision):
                    self._parts[level] = self._fit()
            except Undecided:
                if precision >= max(_MAX_FIT_BITS, 4 * level):
                    raise AccuracyError(
                        "the moment equations of this approximation cannot be solved"
                    ) from None
                precision *= 2
        return self._parts[level]

    def balls(self, point: Point, bits: int) -> Balls:
        return Balls(*tighten(lambda: self._sum(point.w()), bits, 64))

    def sure_logs(self, w: float) -> Logs:
        """For searches, a negative tail counts as less than any probability."""
        lower, upper, density, _ = self.logs(w)
        return Logs(
            -math.inf if math.isnan(lower) else lower, -math.inf if math.isnan(upper) else upper, density
        )

    def transform(self, h: acb) -> acb:
        return self._product(lambda rate: rate / (rate + h), lambda base, shape: base**shape)

    def moments(self, order: int) -> list[arb]:
        with working_precision(ctx.prec, terms=order + 1):
            series = self._product(
                lambda rate: 1 / arb_series([1, -1 / rate]), lambda base, shape: (shape * base.log()).exp()
            )
            return [series[j] * math.factorial(j) for j in range(order + 1)]

    def ends(self) -> tuple[fmpq, fmpq]:
        def least() -> tuple[arb, arb]:
            shapes, rates = [], [arb(rate) for rate, _ in self.form]
            for gamma, terms in self.parts():
                shapes += [(gamma.shape if gamma else arb(0)) + term.order for term in terms]
                rates += [ball(term.rate) for term in terms if term.order] + (
                    [ball(gamma.rate)] if gamma else []
                )
            return min(shapes, key=arb.mid), min(rates, key=arb.mid)

        shape, rate = (value.mid().fmpq() for value in tighten(least, 128))
        return shape + sum(order for _, order in self.form), rate

    def matching_gamma(self) -> tuple[float, float]:
        shape, rate = super().matching_gamma()
        if shape > 0 and rate > 0:
            return shape, rate
        first_shape, first_rate = self.ends()  # a signed mixture can have a negative variance
        return float(first_shape), float(first_rate)

    def _product(self, exponential: Callable[[arb], Any], power: Callable[[Any, arb], Any]) -> Any:
        """The transform, from that of an exponential of a given rate."""
        total = 0
        for gamma, terms in self.parts():
            part = sum(weight * exponential(ball(rate)) ** order for weight, order, rate in terms)
            total += part * power(exponential(ball(gamma.rate)), gamma.shape) if gamma else part
        return math.prod((exponential(arb(rate)) ** order for rate, order in self.form), start=total)

    def _sum(self, w: arb) -> tuple[arb, arb, arb]:
        level = _level()
        if level not in self._expanded:
            with working_precision(level):
                self._expanded[level] = self._expand()
        lower = upper = density = arb(0)
        for gamma, transform, integrated in self._expanded[level]:
            below, above, height = partial_fractions.invert(transform, integrated, gamma, w)
            lower, upper, density = lower + below, upper + above, density + height
        return lower, upper, density

    def _expand(self) -> list[tuple[Gamma | None, Rational, Rational]]:
        """Each part's rational factor in partial fractions, for the density and for the tails."""
        depth = sum(order for _, order in self.form)
        if depth > MAX_EXPONENTIALS:
            raise AccuracyError(
                f"this mixture has {depth:,} exponentials in a term, past the limit of {MAX_EXPONENTIALS:,}; "
                "the exact law has no such limit"
            )
        fixed = Rational(arb(1))
        for rate, order in self.form:
            for _ in range(order):
                fixed = fixed.plus_exponential(rate)
        powers: dict[Rate, list[Rational]] = {}

        def added(term: Term) -> Rational:
            chain = powers.setdefault(term.rate, [fixed])
            while len(chain) <= term.order:
                chain.append(chain[-1].plus_exponential(term.rate))
            return chain[term.order]

        sums = [
            (gamma, weighted_sum((term.weight, added(term)) for term in terms))
            for gamma, terms in self.parts()
        ]
        return [(gamma, transform, transform.integrated()) for gamma, transform in sums]
