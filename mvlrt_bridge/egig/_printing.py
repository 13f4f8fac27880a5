"""Numbers as the workspace prints them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mpmath import mpf

# The most digits that R shows of a double.
DOUBLE_DIGITS = 15


def _rounded(value: mpf, digits: int) -> tuple[str, int]:
    """The first `digits` digits of a positive number, and the power of ten of the first."""
    import mpmath

    text = mpmath.nstr(value, digits, strip_zeros=False, min_fixed=0, max_fixed=0, show_zero_exponent=True)
    mantissa, exponent = text.split("e")
    return mantissa.replace(".", "").ljust(digits, "0")[:digits], int(exponent)


def _fixed(figures: str, exponent: int) -> str:
    if exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    return f"{figures[: exponent + 1].ljust(exponent + 1, '0')}.{figures[exponent + 1 :]}".rstrip(".")


def _mantissa(figures: str) -> str:
    return f"{figures[0]}.{figures[1:]}".rstrip(".")


def format_number(value: mpf, digits: int) -> str:
    """A non-negative mpf as R prints an mpfr: trailing zeros kept, the exponent unpadded.

    >>> from mpmath import mpf
    >>> format_number(mpf("0.25"), 4), format_number(mpf("2.5e-7"), 4)
    ('0.2500', '2.500e-7')
    """
    if value == 0:
        return "0"
    if not value < math.inf:
        return str(float(value))
    figures, exponent = _rounded(value, digits)
    return _fixed(figures, exponent) if -5 < exponent < digits else f"{_mantissa(figures)}e{exponent:+d}"


def format_statistic(log_statistic: float, digits: int) -> str:
    """Lambda as R prints a double: trailing zeros dropped, in the shorter of the two notations.

    >>> format_statistic(math.log(0.25), 10), format_statistic(math.log(1.25e-7), 10)
    ('0.25', '1.25e-07')
    """
    import mpmath

    if log_statistic == -math.inf:
        return "0"
    # Through mpmath, since Lambda may lie below the smallest double.
    figures, exponent = _rounded(mpmath.exp(log_statistic, prec=64), min(digits, DOUBLE_DIGITS))
    figures = figures.rstrip("0")
    scientific = f"{_mantissa(figures)}e{exponent:+03d}"
    return min(_fixed(figures, exponent), scientific, key=len) if exponent > -30 else scientific
