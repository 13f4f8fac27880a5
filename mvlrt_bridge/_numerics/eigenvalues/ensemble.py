"""The joint null distribution of the eigenvalues lambda of E^-1 H.

With g = 1/2 for real and 1 for complex data, put

    s = min(p, h),    a = g (|p - h| + 1) - 1,    b = g (e - p + 1) - 1.

The s nonzero eigenvalues, as theta = lambda / (1 + lambda) and in order, have the density

    prod theta_i^a (1 - theta_i)^b  prod over i < j of |theta_i - theta_j|^(2g)  /  Z.

Each statistic is handled as its odds: the largest lambda, the sum of the lambdas, or V / (s - V) for the sum
V of the thetas. The distributions are those of W = log(1 + odds), which is -log of Wilks' Lambda when s = 1.
"""

from __future__ import annotations

from typing import NamedTuple

from flint import arb, fmpq


class Ensemble(NamedTuple):
    """The parameters of the joint distribution."""

    s: int
    a: fmpq
    b: fmpq
    g: fmpq

    @classmethod
    def of(cls, p: int, h: fmpq | int, e: fmpq | int, complex: bool) -> Ensemble:
        """For p variables, and h and e degrees of freedom."""
        s, g = p if h > p - 1 else int(h), fmpq(1, 1 if complex else 2)
        return cls(s, g * p * h / s - g * (s - 1) - 1, g * (e - p + 1) - 1, g)

    def __hash__(self) -> int:
        return hash((self.s, int(self.a.p), int(self.b.p)))  # an fmpq's own hash is slow

    @property
    def shape(self) -> fmpq:
        """g p h: near 0, the density of each statistic goes as x^(shape - 1)."""
        return self.s * (self.a + 1 + self.g * (self.s - 1))

    def mirrored(self) -> Ensemble:
        """The distribution of the 1 - theta."""
        return self._replace(a=self.b, b=self.a)

    def log_volume(self) -> arb:
        """log Z, by Selberg's integral, at the working precision."""
        s, a, b, g = self
        total = -s * arb(g).lgamma()
        for j in range(s):
            total += arb(a + 1 + j * g).lgamma() + arb(b + 1 + j * g).lgamma() + arb((j + 1) * g).lgamma()
            total -= arb(a + b + 2 + (s + j - 1) * g).lgamma()
        return total

    def log_trace_constant(self) -> arb:
        """log N, where the density of either trace is N x^(shape - 1) near 0."""
        s, a, b, g = self
        total = -arb(self.shape).lgamma()
        for j in range(s):
            total += arb(a + b + 2 + (s + j - 1) * g).lgamma() - arb(b + 1 + j * g).lgamma()
        return total

    def log_outlier_constant(self) -> arb:
        """log C, where the largest lambda, and so the sum, has the density C x^-(b + 2) far out."""
        others = self._replace(s=self.s - 1, b=self.b + 2 * self.g)
        return others.log_volume() - self.log_volume()
