"""The moment function in doubles, arranged so that large arguments cost no digits.

With x = a / k, Stirling's formula turns the log of each Gamma factor into

    k (x + h) log(x + h) - log(x + h) / 2 + mu(a + k h)

less its value at h = 0 and a term linear in h; the linear terms add up to nothing. The first part is
large, and cancels between numerator and denominator. So the slopes are treated as masses, and each piece
of mass at x in the numerator is paired with the same mass at y = x + gap in the denominator. A pair gives

    x log1p(h gap / (x (y + h))) - h log1p(gap / (x + h)) - gap log1p(h / y)

for each unit of mass, in which every term is as small as the result. Unequal slopes need nothing more.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from scipy.special import log1p, loggamma, psi

from .ratio import Gamma, GammaRatio

Complexes = NDArray[np.complex128]

# mu(z) = sum c_j / z^(2j+1). Each is (c_j, the |z| from which the terms after it add under 2e-16).
_SERIES = [
    (1 / 12, 2.5e4),
    (-1 / 360, 340.0),
    (1 / 1260, 61.0),
    (-1 / 1680, 26.0),
    (1 / 1188, 15.5),
    (-691 / 360360, 11.0),
    (1 / 156, 9.0),
]
SERIES_FROM = _SERIES[-1][1]
_HORNER = [(least, [c for c, _ in _SERIES[j::-1]]) for j, (_, least) in enumerate(_SERIES)]
_HALF_LOG_2PI = math.log(2 * math.pi) / 2


def _series(z: Complexes, least: float) -> Complexes:
    """mu(z) for |z| >= least >= SERIES_FROM, away from the negative axis."""
    for start, coefficients in _HORNER:  # noqa: B007 (the first that fits is kept)
        if least >= start:
            break
    inverse = 1.0 / z
    square = inverse * inverse
    total = coefficients[0]
    for coefficient in coefficients[1:]:
        total = total * square + coefficient
    return total * inverse


def _remainder(z: Complexes, least: float) -> Complexes:
    """mu(z) = log Gamma(z) - (z - 1/2) log z + z - log(2 pi) / 2, given that |z| >= least."""
    if least >= SERIES_FROM:
        return _series(z, least)
    small = np.abs(z) < SERIES_FROM
    near = z[small]
    z[small] = SERIES_FROM
    remainder = _series(z, SERIES_FROM)
    remainder[small] = loggamma(near) - (near - 0.5) * np.log(near) + (near - _HALF_LOG_2PI)
    return remainder


def _real_remainder(a: float) -> float:
    if a >= SERIES_FROM:
        return _series(a, a)  # type: ignore[arg-type,return-value]
    return math.lgamma(a) - (a - 0.5) * math.log(a) + a - _HALF_LOG_2PI


def _pair(gammas: list[Gamma]) -> list[tuple[float, float, float]]:
    """Match the numerator's mass with the denominator's, in order and exactly: (x, gap, mass)."""
    above = sorted([a / k, k * power] for a, k, power in gammas if power > 0)
    below = sorted([a / k, -k * power] for a, k, power in gammas if power < 0)
    pairs = []
    while above:
        (x, supply), (y, demand) = above[-1], below[-1]
        mass = min(supply, demand)
        if x != y:
            # A pair that points backwards is the same pair, seen from y, with its mass negated.
            pairs.append(
                (float(x), float(y - x), float(mass)) if x < y else (float(y), float(x - y), -float(mass))
            )
        for side in (above, below):
            side[-1][1] -= mass
            if not side[-1][1]:
                side.pop()
    return pairs


class DoubleMoment:
    """log M(h) on arrays of complex h, and its first two derivatives on the real axis."""

    def __init__(self, ratio: GammaRatio) -> None:
        self._rates = [(float(rate), float(shape)) for rate, shape in ratio.rates]
        self._gammas = [(float(a / k), float(k), power) for a, k, power in ratio.gammas]
        self._pairs = _pair(ratio.gammas)
        poles = self._rates + [(x, power / 2) for x, _, power in self._gammas]
        poles += [(x + gap, mass * gap) for x, gap, mass in self._pairs]
        self.first_pole = min(poles)[0]
        self.last_pole = max(poles)[0]
        # One row for each log1p: the poles, then two for each pair.
        weights = [-shape for _, shape in poles]
        weights += [mass * x for x, _, mass in self._pairs]
        self._weights = np.array(weights, dtype=complex)
        self._poles = np.array([[pole] for pole, _ in poles])
        if self._gammas:
            self._x, self._gap, mass = np.array(self._pairs, dtype=complex).reshape(-1, 3).T[:, :, None]
            self._mass = mass[:, 0]
            self._origin, self._slope, power = np.array(self._gammas, dtype=complex).T[:, :, None]
            self._power = power[:, 0]
            self._at_zero = math.fsum([power * _real_remainder(k * x) for x, k, power in self._gammas])

    def __call__(self, h: Complexes, crossing: float) -> tuple[Complexes, int]:
        """log M on a contour that crosses the axis at `crossing`, and how many Gammas had small arguments.

        The contour must come no nearer to any pole than 0.9 of its distance at the crossing.
        """
        count = len(self._poles)
        if not self._gammas:
            return self._weights.dot(log1p(h / self._poles)), 0
        near = self._x + h
        logs = log1p(
            np.concatenate(
                (h / self._poles, (self._gap / self._x * h) / (near + self._gap), self._gap / near)
            )
        )
        count += len(near)
        total = self._weights.dot(logs[:count]) - h * self._mass.dot(logs[count:])
        least, small = math.inf, 0
        for x, k, power in self._gammas:
            size = 0.9 * k * (x + crossing)
            least = min(least, size)
            if size < SERIES_FROM or k * x < SERIES_FROM:
                small += abs(power)
        remainders = _remainder(self._slope * (self._origin + h), least)
        return total + (self._power.dot(remainders) - self._at_zero), small

    def tilted(self, distance: float) -> tuple[float, float]:
        """Mean and variance of W tilted by exp(-h W), at h = `distance` to the right of the first pole.

        They are given in units of 1 / distance, which cannot overflow, and serve only to place a contour.
        """
        first = self.first_pole
        mean = variance = 0.0
        for rate, shape in self._rates:
            ratio = distance / (rate - first + distance)
            shape *= ratio
            mean += shape
            variance += shape * ratio
        for x, gap, mass in self._pairs:
            x = x - first + distance
            mean += mass * distance * math.log1p(gap / x)
            variance += mass * gap * (distance / x) * (distance / (x + gap))
        for x, k, power in self._gammas:
            x = x - first + distance
            z, ratio = k * x, distance / x
            mean += power * ratio * (0.5 + 1 / (12 * z) if z > 8 else z * (math.log(z) - float(psi(z))))
            variance += power * ratio * ratio * (0.5 + 1 / (2 + 6 * z))
        return mean, variance
