"""The three distributions of W = log(1 + odds), for s > 1, and the sizes at which their accuracy holds."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property, lru_cache
from typing import NamedTuple

from flint import fmpq

from ..._core.messages import option
from ..base import Balls, Engine, Logs, Point
from ..errors import AccuracyError
from .ensemble import Ensemble
from .hotelling_lawley import NEAR_FALL, hotelling_lawley_profile
from .pillai import pillai_profile
from .profile import Profile
from .roy import roy_balls, roy_centre, roy_log_density
from .taylor import taylor_balls

# The promise for a trace: a log is off by less than this down to a tail of 1e-30, and in proportion beyond.
TRACE_ERROR = 1e-9
_DEPTH = 30 * math.log(10)
# Past these the work takes seconds, and the rounding of doubles nears the promise.
MAX_EIGENVALUES = 60
MAX_SMALLER_DF = 10**7
# Of p h, for the Hotelling-Lawley trace, whose march takes more steps as that grows.
MAX_PRODUCT = 3 * 10**7


class Gap(NamedTuple):
    """A range of the odds, far in the upper tail, where only bounds on the tail and the density are known."""

    start: float
    stop: float
    log_tail: float
    log_density: float


class OddsEngine(Engine):
    """What the three share. Nothing is solved until a value is asked for."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble = ensemble

    @abstractmethod
    def centre(self) -> tuple[float, float]:
        """About the mean and standard deviation of the log odds."""

    def gap(self) -> Gap | None:
        """Where AccuracyError is raised at sizes within the limits. Finding out may take a solve."""
        return None

    def ends(self) -> tuple[fmpq, fmpq]:
        return self.ensemble.shape, self.ensemble.b + 1

    def matching_gamma(self) -> tuple[float, float]:
        y, spread = self.centre()
        mean, deviation = math.log1p(math.exp(y)), spread / (1 + math.exp(-y))
        return (mean / deviation) ** 2, mean / deviation**2

    @cached_property
    def _checked(self) -> Ensemble:
        s, a, b, g = self.ensemble
        if s > MAX_EIGENVALUES:
            raise AccuracyError(
                f"min(p, df_hypothesis) is {s:,}, past this distribution's limit of {MAX_EIGENVALUES}"
            )
        if b + 1 < g / 2:  # much of the mass then lies beyond the range of a double
            raise AccuracyError("this distribution is out of reach when df_error is below p - 1/2")
        if min(a, b) > g * MAX_SMALLER_DF:
            raise AccuracyError(
                f"this distribution is out of reach when both degrees of freedom pass {MAX_SMALLER_DF:,}"
            )
        return self.ensemble


class RoyEngine(OddsEngine):
    """For the largest eigenvalue."""

    def balls(self, point: Point, bits: int) -> Balls:
        return roy_balls(self._checked, point, bits)

    def centre(self) -> tuple[float, float]:
        return roy_centre(self.ensemble)

    def log_density_of_odds(self, y: float) -> float:
        """That of y = log(odds)."""
        return roy_log_density(self._checked, y)


class _TraceEngine(OddsEngine):
    """A distribution that is solved once, as a `Profile` of y = log(odds), and then read off."""

    tolerance = 1e-11

    @abstractmethod
    def _profiles(self, y: float) -> Iterator[Profile]:
        """Those to try at y, of which the last goes as far as can be."""

    def centre(self) -> tuple[float, float]:
        profile = next(self._profiles(-math.inf))
        return profile.mode, profile.spread

    def logs(self, w: float) -> Logs:
        return _in_w(self.logs_of_odds, w)

    def logs_of_odds(self, y: float) -> Logs:
        """Both tails and the density of y, as promised, or an AccuracyError."""
        for profile in self._profiles(y):
            if _is_sure(logs := profile.logs(y)):
                return logs._replace(error=0.0)
        raise AccuracyError(self._error_message())

    def logs_in_search(self, w: float, side: int, log_q: float) -> Logs:
        try:
            return self.logs(w)
        except AccuracyError:  # a search may cross a gap, but not end in it
            rough = _in_w(next(self._profiles(math.inf)).logs, w)
            if abs(rough[side] - log_q) < 1:
                raise
            return rough

    def _error_message(self) -> str:
        return "this distribution cannot be computed to 9 digits at this size and point"


class PillaiEngine(_TraceEngine):
    """For V / (s - V)."""

    def balls(self, point: Point, bits: int) -> Balls:
        raise AccuracyError(
            f"Pillai's trace has only doubles when min(p, df_hypothesis) > 1: leave out {option('digits')}"
        )

    def ends(self) -> tuple[fmpq, fmpq]:
        return self.ensemble.shape, self.ensemble.mirrored().shape

    def _profiles(self, y: float) -> Iterator[Profile]:
        yield _pillai(self._checked)


class HotellingLawleyEngine(_TraceEngine):
    """For U."""

    def balls(self, point: Point, bits: int) -> Balls:
        return taylor_balls(self._checked, point, bits)

    def gap(self) -> Gap | None:
        profile = next(self._profiles(math.inf))
        edges = profile.edges.tolist()
        unsure = [j for j, y in enumerate(edges) if not _is_sure(profile.logs(y))]
        if not unsure or unsure[0] == 0:
            return None
        start, stop = edges[unsure[0] - 1], [*edges, math.inf][unsure[-1] + 1]
        logs = profile.logs(start)
        return Gap(math.exp(start), math.exp(stop), logs.upper, logs.density - start)

    @cached_property
    def _checked(self) -> Ensemble:
        if (product := self.ensemble.shape / self.ensemble.g) > MAX_PRODUCT:
            raise AccuracyError(
                f"p times df_hypothesis is {float(product):,.0f}, past the limit of {MAX_PRODUCT:,}"
            )
        return super()._checked

    @cached_property
    def _near_end(self) -> float:
        """The tail falls about as (1 + U)^-(b + 1), once that has outrun the power U^shape."""
        w = (NEAR_FALL + 3 * float(self.ensemble.shape)) / float(self.ensemble.b + 1)
        return w + math.log(-math.expm1(-w))

    def _profiles(self, y: float) -> Iterator[Profile]:
        ensemble = self._checked
        if y < self._near_end:
            yield _hotelling_lawley(ensemble, False)
        yield _hotelling_lawley(ensemble, True)

    def _error_message(self) -> str:
        if not (gap := self.gap()):
            return super()._error_message()
        return (
            f"at this size, the distribution of the Hotelling-Lawley trace cannot be computed to 9 digits "
            f"between {gap.start:.4g} and {gap.stop:.4g}, where its upper tail is below "
            f"1e{math.ceil(gap.log_tail / math.log(10))}"
        )


def _is_sure(logs: Logs) -> bool:
    return 2 * logs.error <= TRACE_ERROR * max(1.0, -min(logs.lower, logs.upper) / _DEPTH)


def _in_w(logs_of_odds: Callable[[float], Logs], w: float) -> Logs:
    log_share = math.log(-math.expm1(-w))
    logs = logs_of_odds(w + log_share)
    return logs._replace(density=logs.density - log_share)


# The terms of a table, and tests in a loop, often share their distribution.
_pillai = lru_cache(maxsize=128)(pillai_profile)
_hotelling_lawley = lru_cache(maxsize=128)(hotelling_lawley_profile)
