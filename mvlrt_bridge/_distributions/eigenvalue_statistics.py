"""The null distributions of Pillai's trace, the Hotelling-Lawley trace and Roy's largest eigenvalue.

Each statistic X has an odds, X itself or X / (s - X), and its distribution comes from that of W = log(1 +
odds). With one nonzero eigenvalue, exp(-W) is Wilks' Lambda for all three.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from flint import arb, fmpq
from numpy.typing import NDArray

from .._core.types import Values
from .._numerics.base import DENSITY, DOUBLE_BITS, LOWER, UPPER
from .._numerics.eigenvalues.engines import Gap, HotellingLawleyEngine, OddsEngine, PillaiEngine, RoyEngine
from .._numerics.eigenvalues.ensemble import Ensemble
from .._numerics.eigenvalues.moments import log_integral, trace_moment
from .._numerics.eigenvalues.pillai import middle_density
from .._numerics.errors import AccuracyError
from .._numerics.interpolation import SHORTEST, Floats
from .._numerics.precision import tighten, to_double, to_fmpq, working_precision
from .._numerics.quantile import quantile
from .backend import MAX_ORDER
from .base import Distribution
from .containers import Scalar, read_numbers
from .exact import BetaProduct
from .log_scale import LogScaleDistribution
from .parameters import plain
from .wishart_pair import WishartPair


class EigenvalueDistribution(WishartPair, Distribution):
    """The distribution of a statistic of the eigenvalues of E^-1 H, which by default is its own odds."""

    _numerics: ClassVar[type[OddsEngine]]

    def __init__(self, p: Values, df_hypothesis: Values, df_error: Values, complex: bool = False) -> None:
        self._set_parameters(p, df_hypothesis, df_error, complex)
        if self._p > 1 and self._h < self._p and self._h != int(self._h):
            raise ValueError(
                f"df_hypothesis is {plain(self._h)}: below p = {self._p} it must be a whole number"
            )
        self._ensemble = Ensemble.of(self._p, self._h, self._e, self._complex)

    def __reduce__(self) -> tuple[type[EigenvalueDistribution], tuple[int, str, str, bool]]:
        return type(self), (self._p, str(self._h), str(self._e), self._complex)

    def support(self) -> tuple[float, float]:
        """The ends of the range: (0, min(p, df_hypothesis)) for Pillai's trace, and else (0, inf)."""
        return 0.0, math.inf

    def _log_pvalue(self, w: float) -> float:
        """`logsf` at one value of W."""
        return self._w_dist._log_anywhere(UPPER, w)

    def _log_pvalues(self, w: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """`logsf` at a flat array of W, and where that is exact: within a `Gap` it is an upper bound.

        W keeps the digits that rounding X would cost near the top of Pillai's range.
        """
        try:
            return self._w_dist.logsf(w), np.ones(len(w), bool)
        except AccuracyError:
            if not (gap := self._gap):
                raise
        logs, sides = np.full(len(w), gap.log_tail), (w <= math.log1p(gap.start), w >= math.log1p(gap.stop))
        for side in sides:
            logs[side] = self._w_dist.logsf(w[side])
        return logs, sides[0] | sides[1]

    @cached_property
    def _gap(self) -> Gap | None:
        return None if self._ensemble.s == 1 else self._numerics(self._ensemble).gap()

    # The change of variable, for Lambda = exp(-W) = 1 / (1 + odds).

    def _to_lambda(self, x: fmpq) -> tuple[fmpq, fmpq]:
        """Lambda, and the size of its derivative."""
        return 1 / (1 + x), 1 / (1 + x) ** 2

    def _to_w(self, x: Floats) -> tuple[Floats, Floats]:
        """W, and the log of its derivative."""
        w = np.log1p(x)
        return w, -w

    def _from_w(self, w: Any, expm1: Callable[[Any], Any]) -> Any:
        return expm1(w)

    @cached_property
    def _lambda_dist(self) -> LogScaleDistribution:
        s, a, b, _ = self._ensemble
        return (
            BetaProduct([b + 1], [a + 1])
            if s == 1
            else LogScaleDistribution(self._numerics(self._ensemble), True)
        )

    @cached_property
    def _w_dist(self) -> LogScaleDistribution:
        return self._lambda_dist.negative_log()

    def _ball(self, kind: int, x: fmpq, bits: int) -> arb:
        point, slope = self._to_lambda(x)
        ball = self._lambda_dist._ball(_REVERSED[kind], point, bits)
        with working_precision(bits + 16):
            return ball * slope if kind == DENSITY else ball

    def _end_density(self, top: bool, bits: int) -> arb:
        return self._lambda_dist._end_density(not top, bits)

    def _exact_quantile(self, side: int, q: fmpq, bits: int) -> arb:
        w = self._w_dist._exact_quantile(side, q, bits + 2)
        with working_precision(bits + 80):
            return self._from_w(w, arb.expm1)

    def _moment(self, h: fmpq, bits: int) -> arb:
        if not (h.q == 1 and 0 <= h <= MAX_ORDER):
            raise ValueError(f"the order of a moment of {self!r} is a whole number from 0 to {MAX_ORDER:,}")
        of_lambdas = self.support()[1] == math.inf
        if of_lambdas and h >= self._ensemble.b + 1:
            return arb.pos_inf()
        return self._finite_moment(int(h), of_lambdas, bits)

    def _finite_moment(self, order: int, of_lambdas: bool, bits: int) -> arb:
        return tighten(lambda: (trace_moment(self._ensemble, order, of_lambdas),), bits)[0]

    def _log_value(self, kind: int, x: float) -> float:
        return self._log_value_exactly(kind, to_fmpq(x))

    def _log_value_exactly(self, kind: int, x: fmpq) -> float:
        point, slope = self._to_lambda(x)
        value = self._lambda_dist._log_value_exactly(_REVERSED[kind], point)
        with working_precision(DOUBLE_BITS):
            return value + to_double(arb(slope).log()) if kind == DENSITY else value

    def _values(self, kind: int, x: Floats, log: bool) -> Floats:
        if len(x) < SHORTEST:
            return super()._values(kind, x, log)
        w, log_slope = self._to_w(x)
        logs = self._w_dist._values(kind, w, True) + (log_slope if kind == DENSITY else 0)
        return logs if log else np.exp(logs)

    def _quantile(self, side: int, q: float) -> float:
        return float(self._quantiles(side, np.array([q]))[0])

    def _quantile_double(self, side: int, q: Scalar) -> float:
        if isinstance(q, float) or not 0 < q < 1 or self._ensemble.s == 1:
            return super()._quantile_double(side, q)
        # From the log of the smaller tail, which may underflow: the traces have no quick method in balls.
        tail, small = (side, q) if 2 * q < 1 else (LOWER + UPPER - side, 1 - q)
        with working_precision(64):
            log_small = float(arb(small).log())
        w = quantile(self._numerics(self._ensemble), tail, log_small)
        with np.errstate(over="ignore"):
            return float(self._from_w(w, np.expm1))

    def _quantiles(self, side: int, q: Floats) -> Floats:
        w = self._w_dist._quantiles(side, q)
        with np.errstate(over="ignore"):
            return np.asarray(self._from_w(w, np.expm1))


# Lambda falls as X rises.
_REVERSED = {LOWER: UPPER, UPPER: LOWER, DENSITY: DENSITY}
# Within this of the middle of Pillai's range, the rounding of W could cost digits.
_CUSP = 1e-5
# The logs of what is lost beside 1, and of what rounds to 0.
_LOST, _UNDERFLOW = -38.0, -746.0


class Pillai(EigenvalueDistribution):
    """Pillai's trace, tr H (E + H)^-1, for independent Wishart matrices E and H. `sf` is the p-value.

    A tail down to 1e-30 has a relative error under 1e-9; below that, its log has 10 correct digits. The
    moments take ``digits=``; the other methods take it only if p or `df_hypothesis` is 1.

    Parameters
    ----------
    p : int
        The number of variables.
    df_hypothesis, df_error : int or real
        The degrees of freedom h of H and e of E, with e > p - 1. Below p, h must be whole.
    complex : bool
        Whether the data are complex.

    See Also
    --------
    Wilks, HotellingLawley, Roy

    Notes
    -----
    For this distribution, `HotellingLawley` and `Roy`, moments must be of whole order, and there is no
    `negative_log` or `finite_form`. The moments of the last two are infinite when e is too near p.

    References
    ----------
    Pillai, K. C. S. (1955). Some new test criteria in multivariate analysis. Annals of Mathematical
    Statistics 26, 117-121.

    Examples
    --------
    >>> print(f"{Pillai(3, 3, 4).sf(1):.9f}")  # 17 / 21
    0.809523810
    >>> print(f"{Pillai(4, 5, 42).isf(0.05):.4f}")
    0.6382
    """

    _numerics = PillaiEngine
    _symbol = "Pillai's trace"

    def support(self) -> tuple[float, float]:
        """The ends of the range: (0, min(p, df_hypothesis))."""
        return 0.0, float(self._ensemble.s)

    def _log_value_exactly(self, kind: int, x: fmpq) -> float:
        s = self._ensemble.s
        if s == 1:
            return super()._log_value_exactly(kind, x)
        # Straight from the log odds, as rounding W would blur the cusp that the density may have at s / 2.
        with working_precision(192):
            if (kind, s, x) == (DENSITY, 2, 1):
                density = middle_density(self._ensemble)
                return float(density.log()) if density.is_finite() else math.inf
            y, log_slope = float(arb(x / (s - x)).log()), float(arb(s / (x * (s - x))).log())
        return PillaiEngine(self._ensemble).logs_of_odds(y)[kind] + (log_slope if kind == DENSITY else 0)

    def _values(self, kind: int, x: Floats, log: bool) -> Floats:
        values, central = super()._values(kind, x, log), np.abs(x - self._ensemble.s / 2) < _CUSP
        values[central] = Distribution._values(self, kind, x[central], log)
        return values

    def _to_lambda(self, x: fmpq) -> tuple[fmpq, fmpq]:
        return 1 - x / self._ensemble.s, fmpq(1, self._ensemble.s)

    def _to_w(self, x: Floats) -> tuple[Floats, Floats]:
        gap = self._ensemble.s - x
        return np.log1p(x / gap), -np.log(gap)

    def _from_w(self, w: Any, expm1: Callable[[Any], Any]) -> Any:
        return -self._ensemble.s * expm1(-w)


class HotellingLawley(EigenvalueDistribution):
    """The Hotelling-Lawley trace, tr E^-1 H, for independent Wishart matrices E and H. `sf` is the p-value.

    The accuracy in doubles is that of `Pillai`. ``digits=`` sums Taylor series, which may take seconds, and
    raises `AccuracyError` for a large distribution.

    Parameters
    ----------
    p, df_hypothesis, df_error, complex
        As in `Pillai`.

    See Also
    --------
    Wilks, Pillai, Roy

    References
    ----------
    Lawley, D. N. (1938). A generalization of Fisher's z test. Biometrika 30, 180-187.

    Examples
    --------
    >>> print(f"{HotellingLawley(3, 3, 20).sf(2.475):.3e}")
    1.001e-03
    >>> print(f"{HotellingLawley(3, 3, 20).mean():.4f}")  # p h / (e - p - 1)
    0.5625
    """

    _numerics = HotellingLawleyEngine
    _symbol = "Hotelling-Lawley trace"

    def _evaluate(self, kind: int, x: Any, digits: int | None, log: bool) -> Any:
        try:
            return super()._evaluate(kind, x, digits, log)
        except AccuracyError:
            if digits is not None or not (gap := self._gap):
                raise
        # An interpolant cannot span the gap. In it, the bounds may show that a value rounds to its limit.
        numbers, bound = read_numbers(x), gap.log_density if kind == DENSITY else gap.log_tail
        points = numbers.values.ravel().copy()
        doubles = np.array([to_double(arb(item)) for item in points]) if points.dtype == object else points
        beyond = doubles > gap.start
        if (kind == LOWER or not log) and bound < (_LOST if kind == LOWER and not log else _UNDERFLOW):
            points[beyond] = math.inf
        values = np.empty(len(points))
        for side in (beyond, ~beyond):
            values[side] = super()._evaluate(kind, points[side], None, log)
        return numbers.shaped(values)


class Roy(EigenvalueDistribution):
    """Roy's statistic, the largest eigenvalue of E^-1 H, as R prints it. `sf` is the p-value.

    Tails and densities come from ball arithmetic, so they are as accurate as those of `Wilks`, and take
    ``digits=``. The moments are integrated in doubles, to 9 digits.

    Parameters
    ----------
    p, df_hypothesis, df_error, complex
        As in `Pillai`.

    See Also
    --------
    Wilks, Pillai, HotellingLawley

    References
    ----------
    Anderson, T. W. (2003). An Introduction to Multivariate Statistical Analysis, 3rd edition. Wiley.

    Examples
    --------
    >>> print(f"{Roy(4, 5, 42).sf(0.5982):.11f}")
    0.04998768160
    """

    _numerics = RoyEngine
    _symbol = "Roy's largest root"

    def _finite_moment(self, order: int, of_lambdas: bool, bits: int) -> arb:
        if self._ensemble.s == 1 or not order:
            return super()._finite_moment(order, of_lambdas, bits)
        return self._expectation(lambda y: order * y, order, bits)

    def _variance(self, bits: int) -> arb:
        if self._ensemble.b <= 1:
            return arb.pos_inf()
        if self._ensemble.s == 1:
            return super()._variance(bits)
        centre = float(self._moment(fmpq(1), bits).log())
        return self._expectation(
            lambda y: 2 * (max(y, centre) + math.log(-math.expm1(-abs(y - centre)) + 1e-300)), 2, bits
        )

    def _expectation(self, log_function: Callable[[float], float], order: int, bits: int) -> arb:
        """The mean of a function of y = log X."""
        if bits > DOUBLE_BITS:
            raise AccuracyError("Roy's moments have no method beyond doubles when min(p, df_hypothesis) > 1")
        dist = RoyEngine(self._ensemble)
        # With many eigenvalues each point is costly and, unless the tail is heavy, fewer are enough.
        agreement = 1e-5 if min(self._ensemble.s, 2 * self._ensemble.b) > 30 and order <= 2 else 1e-8
        log_mean = log_integral(
            lambda y: log_function(y) + dist.log_density_of_odds(y), *dist.centre(), agreement
        )
        with working_precision(DOUBLE_BITS):
            return arb(log_mean).exp()
