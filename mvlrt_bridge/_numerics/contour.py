"""The contour of the inversion integral: where it crosses the axis, its shape and its step.

    density(w) = integral of M(h) exp(h w) dh / (2 pi i)

upward, to the right of the poles of M. With 1/h in the integrand it is P(W <= w) when the contour passes
to the right of 0, and -P(W > w) when it passes to the left. The contour is the hyperbola

    h(t) = c + d (sin(ANGLE) + sin(i t - ANGLE)),    t real,

where c is next to the saddle point and d is the distance from c to the first pole. A parabola bends too
far when one pole stands ahead of a cluster of others: past 45 degrees from the vertical the cluster makes
the integrand grow again. The hyperbola halves that angle, so the integrand is analytic and decays on the
strip |Im t| < ANGLE, and the midpoint rule converges geometrically. Its error from the pole of 1/h is known
in closed form and is added back, so one contour gives both tails and the density, even where c = 0.
"""

from __future__ import annotations

import math

from .stirling import DoubleMoment

ANGLE = math.pi / 8
SIN, COS = math.sin(ANGLE), math.cos(ANGLE)
# Missing the saddle by this many standard deviations costs under 5% in cancellation.
_CLOSE_ENOUGH = 0.3


def saddle(moment: DoubleMoment, w: float) -> tuple[float, float]:
    """The distance d from the first pole to the crossing, and (d / width of the saddle) squared.

    The saddle is that of the integrand divided by (h + first pole). The added pole keeps the contour
    clear of a weak first singularity, and moves it by under one width.
    """
    distance = max(moment.first_pole, 1 / w)
    low, high = 1 / w, math.inf
    for _ in range(200):
        mean, variance = moment.tilted(distance)
        mean, variance = max(mean, 0.0) + 1, max(variance, 0.0) + 1
        excess = mean / (w * distance) - 1
        if abs(excess) * w * distance <= _CLOSE_ENOUGH * math.sqrt(variance):
            break
        low, high = (distance, high) if excess > 0 else (low, distance)
        # Newton's step on 1 / mean, which is linear for a Gamma law.
        distance *= 1 + excess * mean / variance
        if not low <= distance < high:
            distance = math.sqrt(low) * math.sqrt(high)
    return distance, variance


def step_size(sharpness: float, exponent: float) -> float:
    """The step in t for an error of exp(-exponent): the strip limits it, and so does the saddle's width."""
    return 2 * math.pi / math.sqrt((exponent / ANGLE) ** 2 + 2 * exponent * sharpness * COS**2)


def extent(sharpness: float, exponent: float) -> float:
    """The t by which the integrand is expected to have fallen to exp(-exponent)."""
    return 2 * math.asinh(
        math.sqrt((exponent + 5) / (2 * sharpness * (SIN + 0.3 * sharpness / (sharpness + 40))))
    )


def pole_is_felt(offset: float, step: float, log_peak: float) -> bool:
    """Whether the pole of 1/h, at `offset` = c / d from the crossing, disturbs the midpoint rule.

    It does where it lies inside the strip, and nearer than the line that bounds the rule's other error.
    At that line both answers are right, so the margin for a roughly known peak costs nothing.
    """
    sine = SIN + offset
    return 0 < sine < 1 and math.pi * abs(math.asin(sine) - ANGLE) / step > -log_peak - 2
