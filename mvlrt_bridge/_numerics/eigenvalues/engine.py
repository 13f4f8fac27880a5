"""The three laws of W = log(1 + odds), for s > 1, and the sizes at which they are vouched for."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import lru_cache
from typing import ClassVar

from flint import fmpq

from ..errors import AccuracyError
from ..law import Balls, LogLaw, Logs, Point
from .ensemble import Ensemble
from .hotelling_lawley import hotelling_lawley_profile
from .pillai import pillai_profile
from .profile import Profile
from .roy import roy_balls, roy_centre
from .taylor import taylor_balls

# The promise for a trace: a log is off by less than this down to a tail of 1e-30, and in proportion beyond.
TRACE_ERROR = 1e-9
_DEPTH = 30 * math.log(10)
# Past these the work takes seconds, and the rounding of doubles nears the promise.
MAX_EIGENVALUES = 100
MAX_SMALLER_DF = 10**7


class OddsLaw(LogLaw):
    """What the three share. Nothing is solved until a value is asked for."""

    def __init__(self, ensemble: Ensemble) -> None:
        self.ensemble = ensemble

    @abstractmethod
    def centre(self) -> tuple[float, float]:
        """About the mean and standard deviation of the log odds."""

    def ends(self) -> tuple[fmpq, fmpq]:
        return self.ensemble.shape, self.ensemble.b + 1

    def matching_gamma(self) -> tuple[float, float]:
        y, spread = self.centre()
        mean, deviation = math.log1p(math.exp(y)), spread / (1 + math.exp(-y))
        return (mean / deviation) ** 2, mean / deviation**2

    def _checked(self) -> Ensemble:
        s, a, b, g = self.ensemble
        if s > MAX_EIGENVALUES:
            raise AccuracyError(f"min(p, df_hypothesis) is {s:,}, past this law's limit of {MAX_EIGENVALUES}")
        if min(a, b) > g * MAX_SMALLER_DF:
            raise AccuracyError(
                f"this law is out of reach when both degrees of freedom pass {MAX_SMALLER_DF:,}"
            )
        return self.ensemble


class RoyLaw(OddsLaw):
    """For the largest eigenvalue."""

    def balls(self, point: Point, bits: int) -> Balls:
        return roy_balls(self._checked(), point, bits)

    def centre(self) -> tuple[float, float]:
        return roy_centre(self.ensemble)


class _TraceLaw(OddsLaw):
    """A law that is solved once, as a `Profile`, and then read off."""

    tolerance = 1e-11
    _name: ClassVar[str]

    @abstractmethod
    def _profile(self, far: bool) -> Profile:
        """The profile for ordinary points, or the one that goes as `far` as can be."""

    def centre(self) -> tuple[float, float]:
        profile = self._profile(False)
        return profile.mode, profile.spread

    def logs(self, w: float) -> Logs:
        log_share = math.log(-math.expm1(-w))
        for far in (False, True):
            lower, upper, density, error, _ = self._profile(far).logs(w + log_share)
            if 2 * error <= TRACE_ERROR * max(1.0, -min(lower, upper) / _DEPTH):
                return Logs(lower, upper, density - log_share)
        raise AccuracyError(f"the law of {self._name} cannot be had to 9 digits at this size and point")


class PillaiLaw(_TraceLaw):
    """For V / (s - V)."""

    _name = "Pillai's trace"

    def balls(self, point: Point, bits: int) -> Balls:
        raise AccuracyError("Pillai's trace has no method beyond doubles when min(p, df_hypothesis) > 1")

    def ends(self) -> tuple[fmpq, fmpq]:
        return self.ensemble.shape, self.ensemble.mirrored().shape

    def _profile(self, far: bool) -> Profile:
        return _pillai(self._checked())


class HotellingLawleyLaw(_TraceLaw):
    """For U."""

    _name = "the Hotelling-Lawley trace"

    def balls(self, point: Point, bits: int) -> Balls:
        return taylor_balls(self._checked(), point, bits)

    def _profile(self, far: bool) -> Profile:
        return _hotelling_lawley(self._checked(), far)


# The terms of a table, and tests in a loop, often share their law.
_pillai = lru_cache(maxsize=128)(pillai_profile)
_hotelling_lawley = lru_cache(maxsize=128)(hotelling_lawley_profile)
