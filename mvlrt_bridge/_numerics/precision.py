"""Exact numbers in, Arb balls inside, mpmath numbers out, with no global precision left changed."""

from __future__ import annotations

import math
import numbers
import operator
import threading
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

from .._core.messages import InputTypeError
from .._core.validation import check_integer
from .errors import AccuracyError

# mpmath prints 15 digits whatever a number holds, so a result has that many right even if fewer are asked.
MIN_DIGITS = 15
MAX_DIGITS = 5_000
MAX_BITS = 1 << 18
# A larger power of ten takes seconds merely to write down as a fraction.
MAX_EXPONENT = 1_000_000
# Bits beyond the digits asked, so that rounding a result to those digits is all but always right.
GUARD_BITS = 14

# flint has one precision for the whole process, so threads take turns.
_LOCK = threading.RLock()


class working_precision:
    """Set flint's precision, and its length of power series, for the length of a ``with`` block."""

    def __init__(self, bits: int, terms: int | None = None) -> None:
        self._bits, self._terms = bits, terms

    def __enter__(self) -> None:
        _LOCK.acquire()
        self._saved = ctx.prec, ctx.cap
        ctx.prec = self._bits
        if self._terms is not None:
            ctx.cap = self._terms

    def __exit__(self, *_: object) -> None:
        ctx.prec, ctx.cap = self._saved
        _LOCK.release()


def bits_for(digits: int) -> int:
    """The accuracy in bits that gives `digits` right decimal digits."""
    digits = check_integer("digits", digits, 1, MAX_DIGITS)
    return math.ceil(max(digits, MIN_DIGITS) * math.log2(10)) + GUARD_BITS


def exact(value: Any) -> Fraction:
    """The exact value of a number or a decimal string. A float counts at its binary value."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, numbers.Integral):
        return Fraction(operator.index(value))
    if isinstance(value, fmpq):
        return Fraction(int(value.p), int(value.q))
    if isinstance(value, str):
        try:
            value = Fraction(value) if "/" in value else Decimal(value)
        except (InvalidOperation, ValueError, ZeroDivisionError):
            raise ValueError(f"{value!r} is not a number") from None
    if isinstance(value, Decimal) and value.is_finite():
        _check_exponent(value.adjusted())
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, size = value._mpf_
        if not mantissa and exponent:
            raise ValueError(f"{value} is not a finite number")
        _check_exponent((exponent + size) * math.log10(2))
        return Fraction(-int(mantissa) if sign else int(mantissa)) * Fraction(2) ** int(exponent)
    try:
        return Fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        raise ValueError(f"{value} is not a finite number") from None
    except AttributeError:
        raise InputTypeError(f"expected a real number, not {value!r}") from None


def _check_exponent(exponent: float) -> None:
    if abs(exponent) > MAX_EXPONENT:
        raise ValueError(f"a number of the order of 1e{exponent:.0f} is past the limit, 1e±{MAX_EXPONENT}")


def to_fmpq(value: Any) -> fmpq:
    """`exact`, as flint's rational type, whose arithmetic is ten times quicker than Fraction's."""
    if type(value) is int or isinstance(value, fmpq):
        return fmpq(value)
    is_plain = type(value) is float and math.isfinite(value)
    return fmpq(*(value if is_plain else exact(value)).as_integer_ratio())


def to_double(ball: arb) -> float:
    """The double nearest to the centre of a ball."""
    with working_precision(64):
        return float(ball)


def to_mpf(ball: arb, digits: int) -> Any:
    """The centre of a ball as an ``mpmath.mpf`` that holds `digits` digits, whatever mpmath's precision."""
    import mpmath

    if not ball.is_finite():
        return mpmath.inf if ball > 0 else -mpmath.inf if ball < 0 else mpmath.nan
    mantissa, exponent = ball.mid().man_exp()
    return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent), bits_for(digits), "n"))


def tighten(compute: Callable[[], tuple[arb, ...]], bits: int, spare: int = 32) -> tuple[arb, ...]:
    """Run `compute` at rising precision until each ball that it returns has `bits` right bits."""
    precision = bits + spare
    while precision <= MAX_BITS:
        with working_precision(precision):
            balls = compute()
        accuracy = min(ball.rel_accuracy_bits() for ball in balls)
        if accuracy >= bits:
            return balls
        # A ball that has some right bits shows how many were lost; one that has none does not.
        precision += bits - accuracy + 16 if accuracy > 2 else precision
    raise AccuracyError(f"the result is still uncertain at a working precision of {MAX_BITS} bits")
