"""The interface that every distribution has."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from .._numerics.interpolation import Floats
from .._numerics.law import DENSITY, DOUBLE_BITS, LOWER, UPPER, LogLaw
from .._numerics.precision import bits_for, to_fmpq, to_mpf, working_precision
from . import in_balls, in_doubles

if TYPE_CHECKING:
    from flint import arb, fmpq
    from matplotlib.axes import Axes


class FiniteForm(NamedTuple):
    """-log Lambda as a sum of independent Gamma variables with whole shapes and distinct, ascending rates."""

    shapes: tuple[int, ...]
    rates: tuple[Fraction, ...]


class Distribution:
    """The law of a statistic Lambda on 0 .. 1, or of W = -log Lambda on 0 .. infinity.

    Every function takes a number or an array and works in doubles: the log of a result is then off by less
    than 1e-12 times max(1, its size), in both tails. With ``digits=`` it returns an ``mpmath.mpf`` (a list,
    for a sequence) with that many right digits. A string, Fraction or Decimal is then taken exactly, and a
    float at its binary value. A result that cannot be reached raises `AccuracyError`.

    Distributions are made by `Wilks`, `null_distribution` and the like, not by calling this class.
    """

    def __init__(self, law: LogLaw, exponentiated: bool, name: str = "") -> None:
        self._law = law
        self._exponentiated = exponentiated
        self._name = name
        self._suffix = ""

    def __repr__(self) -> str:
        return self._describe() + self._suffix

    def _describe(self) -> str:
        return self._name or type(self).__name__

    def cdf(self, x: Any, digits: int | None = None) -> Any:
        """P(X <= x). For a likelihood ratio statistic Lambda this is the p-value."""
        return self._evaluate(UPPER if self._exponentiated else LOWER, x, digits, False)

    def sf(self, x: Any, digits: int | None = None) -> Any:
        """P(X > x), with its own relative accuracy."""
        return self._evaluate(LOWER if self._exponentiated else UPPER, x, digits, False)

    def pdf(self, x: Any, digits: int | None = None) -> Any:
        """The density. At an end of the support it is the limit, which may be infinite."""
        return self._evaluate(DENSITY, x, digits, False)

    def logcdf(self, x: Any, digits: int | None = None) -> Any:
        """The natural log of `cdf`, finite where `cdf` underflows."""
        return self._evaluate(UPPER if self._exponentiated else LOWER, x, digits, True)

    def logsf(self, x: Any, digits: int | None = None) -> Any:
        """The natural log of `sf`, finite where `sf` underflows."""
        return self._evaluate(LOWER if self._exponentiated else UPPER, x, digits, True)

    def logpdf(self, x: Any, digits: int | None = None) -> Any:
        """The natural log of `pdf`."""
        return self._evaluate(DENSITY, x, digits, True)

    def ppf(self, q: Any, digits: int | None = None) -> Any:
        """The x at which `cdf` is q. For Lambda, ``ppf(0.05)`` is the critical value of the 5% test."""
        return self._invert(UPPER if self._exponentiated else LOWER, q, digits)

    def isf(self, q: Any, digits: int | None = None) -> Any:
        """The x at which `sf` is q."""
        return self._invert(LOWER if self._exponentiated else UPPER, q, digits)

    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Any = None) -> Any:
        """Random draws. `random_state` is a seed, a NumPy Generator or a RandomState."""
        legacy = isinstance(random_state, np.random.RandomState)
        generator = random_state if legacy else np.random.default_rng(random_state)
        return self.isf(1 - generator.random(size))

    def moment(self, h: Any, digits: int | None = None) -> Any:
        """E[X^h]: for Lambda at any real h (infinite where it diverges), for W at h = 0, 1, 2, ..."""
        return _through_balls(
            lambda order, bits: in_balls.moment(self._law, self._exponentiated, order, bits), h, digits
        )

    def mean(self, digits: int | None = None) -> Any:
        """The mean."""
        return self.moment(1, digits)

    def var(self, digits: int | None = None) -> Any:
        """The variance."""
        return _through_balls(
            lambda _, bits: in_balls.variance(self._law, self._exponentiated, bits), 2, digits
        )

    def std(self) -> Any:
        """The standard deviation."""
        return np.sqrt(self.var())

    def median(self, digits: int | None = None) -> Any:
        """The median."""
        return self.ppf(0.5, digits)

    def support(self) -> tuple[float, float]:
        """The ends of the range: (0, 1) for Lambda, (0, inf) for W."""
        return 0.0, 1.0 if self._exponentiated else math.inf

    def negative_log(self) -> Self:
        """The law of W = -log Lambda, which serves where Lambda underflows or rounds to 1."""
        if not self._exponentiated:
            raise ValueError(
                f"{self!r} is already a law on 0 .. infinity; negative_log() is for laws on 0 .. 1"
            )
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _exponentiated=False, _suffix=".negative_log()")
        return twin

    def finite_form(self) -> FiniteForm | None:
        """The exact shapes and rates of the law as an EGIG (for W, a GIG), or None if it is not one."""
        return None

    def plot(self, **options: Any) -> Axes:
        """Draw the density, on ``ax=`` if given, and return the axes. ``observed=`` marks a value."""
        from .._plots.density import plot_density

        return plot_density(self, **options)

    def _evaluate(self, kind: int, x: Any, digits: int | None, log: bool) -> Any:
        law, exponentiated = self._law, self._exponentiated
        if digits is not None:
            function = in_balls.log_value if log else in_balls.value
            return _through_balls(
                lambda point, bits: function(law, exponentiated, kind, point, bits), x, digits
            )
        if not isinstance(x, float):
            x = _doubles(x)
            if x.ndim:
                return in_doubles.values(law, exponentiated, kind, x.ravel(), log).reshape(x.shape)
        value = in_doubles.log_value(law, exponentiated, kind, float(x))
        return np.float64(value if log else math.inf if value > 709.78 else math.exp(value))

    def _invert(self, side: int, q: Any, digits: int | None) -> Any:
        law, exponentiated = self._law, self._exponentiated
        if digits is not None:
            return _through_balls(
                lambda tail, bits: in_balls.quantile(law, exponentiated, side, tail, bits), q, digits
            )
        q = _doubles(q)
        if q.ndim:
            w: Any = in_doubles.quantiles_of_w(law, side, q.ravel()).reshape(q.shape)
        else:
            w = np.float64(in_doubles.quantile_of_w(law, side, float(q)))
        return np.exp(-w) if exponentiated else w


def _doubles(values: Any) -> Floats:
    """`values` as an array of doubles, refusing what the conversion would silently spoil."""
    array = np.asarray(values)
    if array.dtype.kind in "fiu":
        return array.astype(float, copy=False)
    if array.dtype.kind not in "OU" or any(item is None for item in array.flat):
        raise TypeError(f"expected real numbers, not {values!r}")
    doubles = array.astype(float)
    for item, double in zip(array.flat, doubles.flat, strict=True):
        if double in (0, 1) and to_fmpq(item) != int(double):
            raise ValueError(
                f"{item} rounds to {double:g} as a double: pass digits= to have it taken exactly"
            )
    return doubles


def _through_balls(function: Callable[[fmpq, int], arb], x: Any, digits: int | None) -> Any:
    """Apply a function of an exact number to x or its items: mpmath numbers, or doubles if no `digits`."""
    if isinstance(x, np.ndarray):
        x = x.tolist()
    if not isinstance(x, str | bytes) and hasattr(x, "__iter__"):
        results = [_through_balls(function, item, digits) for item in x]
        return np.array(results, dtype=float) if digits is None else results
    if digits is not None:
        return to_mpf(function(to_fmpq(x), bits_for(digits)), digits)
    ball = function(to_fmpq(x), DOUBLE_BITS)
    with working_precision(DOUBLE_BITS):
        return np.float64(float(ball))
