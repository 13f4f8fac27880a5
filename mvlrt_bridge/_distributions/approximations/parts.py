"""The pieces that a finite mixture is written in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from flint import arb, fmpq

Rate: TypeAlias = "fmpq | Fitted"
# The distinct rates of a GIG law, ascending, with their whole shapes.
Form = Sequence[tuple[fmpq, int]]


@dataclass(frozen=True, eq=False)
class Fitted:
    """An irrational rate. It equals itself alone, so that it can name a pole as a fraction does."""

    value: arb


def ball(rate: Rate) -> arb:
    return rate.value if isinstance(rate, Fitted) else arb(rate)


class Gamma(NamedTuple):
    shape: arb
    rate: Rate


class Term(NamedTuple):
    """With this weight, add `order` exponentials of this rate."""

    weight: arb
    order: int = 0
    rate: Rate = fmpq(1)


class Part(NamedTuple):
    """Terms of a mixture that all add the same Gamma variable, or none."""

    gamma: Gamma | None
    terms: Sequence[Term]
