"""The pieces that a finite mixture is written in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

MixtureRate: TypeAlias = "fmpq | Fitted"


@dataclass(frozen=True, eq=False)
class Fitted:
    """An irrational rate. It equals itself alone, so that it can name a pole as a fraction does."""

    value: arb


def ball(rate: MixtureRate) -> arb:
    return rate.value if isinstance(rate, Fitted) else arb(rate)


class GammaVariable(NamedTuple):
    shape: arb
    rate: MixtureRate


class Term(NamedTuple):
    """With this weight, add `order` exponentials of this rate."""

    weight: arb
    order: int = 0
    rate: MixtureRate = fmpq(1)


class Part(NamedTuple):
    """Terms of a mixture that all add the same Gamma variable, or none."""

    gamma: GammaVariable | None
    terms: Sequence[Term]
