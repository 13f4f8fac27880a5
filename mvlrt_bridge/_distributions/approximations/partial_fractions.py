"""Sums of exponentials and at most one Gamma variable, in closed form and in Arb balls.

A sum of exponentials has a rational Laplace transform. In partial fractions each term inverts to a Gamma
density, and, when multiplied by the transform of a further Gamma variable, to Kummer's function.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

from flint import arb, ctx, fmpq

from .parts import GammaVariable, MixtureRate, ball

ORIGIN = fmpq(0)


@dataclass(frozen=True)
class Rational:
    """constant + the sum over rates a and j = 1, 2, ... of poles[a][j - 1] / (h + a)^j."""

    constant: arb
    poles: dict[MixtureRate, list[arb]] = field(default_factory=dict)

    def divided(self, rate: MixtureRate, numerator: arb) -> Rational:
        """The product with numerator / (h + rate)."""
        at = ball(rate)
        poles = {}
        residue = self.constant * numerator
        for pole, old in self.poles.items():
            if pole == rate:
                continue
            gap = at - ball(pole)
            carried, new = arb(0), []
            for coefficient in reversed(old):
                carried = (coefficient * numerator - carried) / gap
                new.append(carried)
            poles[pole] = new[::-1]
            residue -= carried
        poles[rate] = [residue, *(c * numerator for c in self.poles.get(rate, ()))]
        return Rational(arb(0), poles)

    def plus_exponential(self, rate: MixtureRate) -> Rational:
        """The transform after an independent exponential of this rate is added."""
        return self.divided(rate, ball(rate))

    def integrated(self) -> Rational:
        """The transform of the distribution function."""
        return self.divided(ORIGIN, arb(1))


def weighted_sum(parts: Iterable[tuple[arb, Rational]]) -> Rational:
    constant = arb(0)
    poles: dict[MixtureRate, list[arb]] = {}
    for weight, part in parts:
        constant += weight * part.constant
        for rate, coefficients in part.poles.items():
            total = poles.setdefault(rate, [])
            total.extend([arb(0)] * (len(coefficients) - len(total)))
            for j, coefficient in enumerate(coefficients):
                total[j] += weight * coefficient
    return Rational(constant, poles)


def kernels(order: int, pole: arb, gamma: GammaVariable | None, w: arb) -> list[arb]:
    """The inverse transforms at w of (h + pole)^-j times the transform of `gamma`, j = 1 .. order."""
    if gamma is None:
        values = [(-pole * w).exp()]
        for j in range(1, order):
            values.append(values[-1] * w / j)
        return values

    # With r and l the Gamma's shape and rate, and z = (l - pole) w, the j-th is
    # g_j = (l w)^r exp(-l w) w^(j-1) 1F1(j; r + j; z) / Gamma(r + j),
    # and w g_(j-1) = (r + j - 1 - z) g_j + j (l - pole) g_(j+1).
    r, rate = gamma.shape, ball(gamma.rate)
    gap = rate - pole
    z, scale = gap * w, (rate * w) ** r * (-rate * w).exp()

    def direct(j: int) -> arb:
        return scale * w ** (j - 1) * z.hypgeom_1f1(j, r + j, regularized=True)

    values = [direct(j) for j in range(order, max(order - 2, 0), -1)]
    for j in range(order - 1, 1, -1):
        values.append(((r + (j - 1) - z) * values[-1] + j * gap * values[-2]) / w)
    return values[::-1]


def invert(
    transform: Rational, integrated: Rational, gamma: GammaVariable | None, w: arb
) -> tuple[arb, arb, arb]:
    """The mass below w, the mass above it and the density, for `transform` times that of `gamma`."""
    decaying = density = arb(0)
    for rate, coefficients in transform.poles.items():
        values = kernels(len(coefficients), ball(rate), gamma, w)
        for for_density, for_tail, value in zip(coefficients, integrated.poles[rate], values, strict=True):
            density += for_density * value
            decaying += for_tail * value
    # The pole at 0 is taken apart, so that a far upper tail does not cancel.
    (mass,) = integrated.poles[ORIGIN]
    if gamma is None:
        return mass + decaying, -decaying, density
    shape, z = gamma.shape, ball(gamma.rate) * w
    height = (shape * z.log() - z - shape.lgamma()).exp()
    below, above = _gamma_tails(shape, z, height)
    density += transform.constant * height / w
    return mass * below + decaying, mass * above - decaying, density


def _gamma_tails(shape: arb, z: arb, height: arb) -> tuple[arb, arb]:
    """Both tails of Gamma(shape, 1) at z, where `height` is z times the density.

    Arb's own choice of method takes seconds, or fails, at the shapes of a large chi-square.
    """
    count = ctx.prec + int(math.sqrt(2 * float(shape) * ctx.prec))
    if z.mid() < shape.mid():
        below = _falling_sum(height / shape, (z / (shape + k) for k in range(1, count)))
        return below, 1 - below
    if shape > count:
        above = _falling_sum(height / z, ((shape - k) / z for k in range(1, count)))  # by parts, repeatedly
    else:
        above = z.gamma_upper(shape, regularized=1)
    return 1 - above, above


def _falling_sum(term: arb, ratios: Iterable[arb]) -> arb:
    """A series of positive terms whose ratios fall, with a geometric bound on the rest in its radius."""
    total, ratio, negligible = arb(0), arb(1), term * arb(2) ** -ctx.prec
    for ratio in ratios:
        total, term = total + term, term * ratio
        if term < negligible:
            break
    return total + arb(0, 1) * term / (1 - ratio)
