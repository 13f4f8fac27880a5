"""Digits of agreement, in an arithmetic of our own, so that mpmath's global precision is never touched."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import mpmath

# Our values are asked to this many digits, so no agreement is counted beyond it.
COMPUTED = 30
# What counts as agreement between two values of high precision.
AGREED = 25
# And between curves in doubles, which hold 1e-12 times the size of their logarithm.
AGREED_IN_DOUBLES = 10

_local = threading.local()


def context() -> Any:
    """This thread's mpmath context, of 60 digits."""
    if not hasattr(_local, "context"):
        _local.context = mpmath.mp.clone()
        _local.context.dps = 2 * COMPUTED
    return _local.context


def number(value: Any) -> Any:
    """`value` in that context. A float means the decimal that it prints as."""
    if isinstance(value, complex):
        return context().mpc(number(value.real), number(value.imag))
    if isinstance(value, str) and "/" in value:
        value = Fraction(value)
    if isinstance(value, Fraction):
        return context().mpf(value.numerator) / value.denominator
    return context().mpf(value if hasattr(value, "_mpf_") else str(value))


def text(value: Any, digits: int = COMPUTED) -> str:
    """The number as a decimal, at its true magnitude."""
    return str(context().nstr(value, digits, min_fixed=-5, max_fixed=digits))


def agreement(values: Sequence[Any], references: Sequence[Any]) -> float:
    """The least of -log10 |value / reference - 1| over the pairs, from 0 to `COMPUTED`.

    >>> round(agreement([1.0001, 5], [1, 5]), 6), agreement([0], [1e-300]), agreement([1], [1, 1])
    (4.0, 0.0, 0.0)
    """
    if len(values) != len(references) or not values:
        return 0.0
    return min(map(_pair, values, references))


def _pair(value: Any, reference: Any) -> float:
    value, reference = (x if hasattr(x, "_mpc_") else number(x) for x in (value, reference))
    if value == reference:
        return float(COMPUTED)
    if reference == 0 or not context().isfinite(value - reference):
        return 0.0
    return max(0.0, min(float(COMPUTED), float(-context().log10(abs((value - reference) / reference)))))
