"""The power of a planned study, as a function of its size."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple, cast

import numpy as np

from .._core.types import Array
from .._distributions.exact import ExactDistribution
from .._distributions.noncentral import BlockEffect, Noncentral
from .._hypotheses.declarations import zero_coefficients
from .._hypotheses.forms import Linear
from .._posthoc.criteria import null_distribution
from .estimate import estimated_power

# Past this many observations, one more moves the power by less than its rounding.
MAX_NOBS = 10**12
# n * ratio is a whole number if it is this close to one: 10 * 1.1 is not 11 in doubles.
_WHOLE = 1 - 1e-15


class NoSolutionError(ValueError):
    """The study has no answer at this n or power. In a table, the other terms stand."""


class Outcome(NamedTuple):
    """The study at one size. `effect` holds the eigenvalues of the noncentrality, or the correlations.

    Sizes are those recruited. If there is a `problem`, what could not be found is NaN.
    """

    n: int
    nobs: int
    power: float
    multiple: float
    df_error: int
    group_sizes: list[int]
    effect: list[float]
    standard_error: float
    nobs_analysed: int
    problem: str = ""


@dataclass(frozen=True)
class Study:
    """A test, the groups' shares of the sample, and the true effect that is assumed."""

    name: str
    declare: Callable[[int], Linear]
    """From the number of observations to the hypothesis, as the test on data declares it."""
    ratios: Array
    labels: Sequence[Hashable] | None
    effect: Callable[[Array], list[Array]]
    """From the groups' sizes to each block's square roots of the noncentrality, or its correlations."""
    complex: bool
    correlated: bool = False
    unit: str = "group"
    statistic: str = "wilks"
    dropout: float = 0.0
    covariates: int = 0

    @cached_property
    def hypothesis(self) -> Linear:
        """The hypothesis, for all that does not depend on the size."""
        return self.declare(MAX_NOBS)

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "hypothesis"}  # it holds closures

    @property
    def is_estimated(self) -> bool:
        """Whether the test differs from Wilks', whose power is exact."""
        return self.statistic != "wilks" and min(self.hypothesis.pattern.width, self.hypothesis.h) > 1

    @property
    def meaning_of_n(self) -> str:
        """What n counts, in words."""
        meaning = f"the size of each {self.unit}" if len(self.ratios) > 1 else "the number of observations"
        if (self.ratios != 1).any():
            meaning = f"the size of a {self.unit} whose ratio is 1"
        return f"{meaning}, before dropout" if self.dropout else meaning

    def recruited(self, n: int) -> Array:
        """The size of each group: n times its ratio, rounded up."""
        return np.asarray(np.ceil(n * self.ratios * _WHOLE))

    def sizes(self, n: int) -> Array:
        """What dropout leaves of each group: the number lost is rounded up."""
        return np.asarray((sizes := self.recruited(n)) - np.ceil(sizes * self.dropout * _WHOLE))

    @cached_property
    def least_n(self) -> int:
        """The least n that leaves E as many degrees of freedom as its largest block has variables."""
        needed = MAX_NOBS - self.hypothesis.e + max(part.m for part in self.hypothesis.pattern.parts)

        def is_enough(n: int) -> bool:
            return bool((sizes := self.sizes(n)).all() and sizes.sum() >= needed + self.covariates)

        return bisect_left(range(self.most_n), True, key=is_enough)

    @property
    def most_n(self) -> int:
        """The largest n that is supported."""
        return int(MAX_NOBS / self.ratios.sum())

    def total_effect(self, n: int) -> float:
        """About the noncentrality of the chi-square distribution that the test has in large samples."""
        squares = np.concatenate(self.effect(self.sizes(n))) ** 2
        return float((n * squares / (1 - squares) if self.correlated else squares).sum()) * (1 + self.complex)

    @property
    def most_multiple(self) -> float:
        """The multiple of the effect at which a correlation would reach 1."""
        largest = self.effect(self.ratios)[0].max() if self.correlated else 0
        return float(1 / largest) if largest else math.inf

    def at(self, n: int, alpha: float) -> Callable[[float], Outcome]:
        """The outcome with this n, as a function of the multiple of the effect."""
        sizes = self.sizes(n)
        hypothesis = self.declare(int(sizes.sum()) - self.covariates)
        null = cast(ExactDistribution, hypothesis.distribution(self.complex))
        critical = float(null.negative_log().isf(alpha))
        roots, recruited = self.effect(sizes), self.recruited(n).astype(int).tolist()
        shape = hypothesis.pattern.width, hypothesis.h, hypothesis.e, self.complex
        own = float(null_distribution(self.statistic, *shape).isf(alpha)) if self.is_estimated else None

        def outcome(multiple: float) -> Outcome:
            effects = [(multiple * root) ** (1 if self.correlated else 2) for root in roots]
            blocks = [
                BlockEffect(block.k, block.f, effect.tolist())
                for block, effect in zip(hypothesis.null, effects, strict=True)
                if effect.any()
            ]
            distribution = Noncentral(null, blocks, self.complex, self.correlated)
            power = float(distribution.negative_log().sf(critical)) if blocks else alpha
            effect, error = np.concatenate(effects).tolist(), 0.0
            if blocks and own is not None:
                power, error = estimated_power(self.statistic, shape, effect, own, critical, power)
            return Outcome(
                n, sum(recruited), power, multiple, hypothesis.e, recruited, effect, error, int(sizes.sum())
            )

        return outcome


def regression(statement: str, p: int, rank: int, h: int) -> Callable[[int], Linear]:
    """The `declare` of a hypothesis on h degrees of freedom, about p responses and `rank` regressors."""
    return partial(_regression, statement, p, rank, h)


def _regression(statement: str, p: int, rank: int, h: int, n: int) -> Linear:
    return replace(zero_coefficients(n, p, rank, h), statement=statement)
