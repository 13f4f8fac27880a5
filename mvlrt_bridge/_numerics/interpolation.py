"""A costly smooth function on a long array: piecewise Chebyshev interpolation with a checked error.

Pieces are halved until the last coefficients show that the interpolant has converged. A piece that holds
too few points to repay its nodes is evaluated directly, so the cost is never far above that of a loop.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

Floats = NDArray[np.float64]
# Given a position, a function returns its value at a position next to it, and that position: where the
# function's real argument must be rounded, this keeps the rounding out of the fit.
Sampler = Callable[[float], tuple[float, float]]

_DEGREE = 23
_NODES = chebyshev.chebpts1(_DEGREE + 1)
_CHECKED = 4
SHORTEST = 4 * len(_NODES)
_BINS = 1 << 12
# Points evaluated at once: few enough to stay in the processor's cache.
_CHUNK = 1 << 14


def interpolate(sample: Sampler, positions: Floats, tolerance: float) -> Floats:
    """Values at finite `positions`, within `tolerance` * max(1, size); NaN for points left to the caller."""
    values = np.full(len(positions), np.nan)
    low, high = float(positions.min()), float(positions.max())
    if high - low < 1e-9:
        return values
    width = (high - low) / _BINS * (1 + 1e-12)
    bins = ((positions - low) / width).astype(np.uint16)
    before = np.concatenate(([0], np.cumsum(np.bincount(bins, minlength=_BINS))))

    def pieces(first: int, last: int) -> Iterator[tuple[int, int, Floats | None]]:
        """Cover the bins first .. last - 1 with fits."""
        few = before[last] - before[first] < SHORTEST
        fit = None if few else _fit(sample, low + first * width, low + last * width, tolerance)
        if few or fit is not None or last - first == 1:
            yield first, last, fit
        else:
            yield from pieces(first, (first + last) // 2)
            yield from pieces((first + last) // 2, last)

    order = np.argsort(bins, kind="stable")
    for first, last, fit in pieces(0, _BINS):
        members = order[before[first] : before[last]]
        if fit is not None:
            start, end = low + first * width, low + last * width
            for chunk in np.array_split(members, len(members) // _CHUNK + 1):
                values[chunk] = _clenshaw(fit, _to_unit(positions[chunk], start, end))
        elif len(members) >= SHORTEST:
            values[members] = interpolate(sample, positions[members], tolerance)
    return values


def _to_unit(positions: Floats, start: float, end: float) -> Floats:
    return (positions - (start + end) / 2) * (2 / (end - start))


def _fit(sample: Sampler, start: float, end: float, tolerance: float) -> Floats | None:
    """Chebyshev coefficients on start .. end, or None if they do not meet the tolerance."""
    values, positions = np.array(
        [sample(v) for v in ((start + end) / 2 + (end - start) / 2 * _NODES).tolist()]
    ).T
    unit = _to_unit(positions, start, end)
    if not (np.isfinite(values).all() and np.abs(unit - _NODES).max() < 1e-3):
        return None
    allowed = tolerance * (1.0 if values.min() < 0 < values.max() else max(1.0, np.abs(values).min()))
    # Rounding in the largest values spreads over the whole piece.
    if np.abs(values).max() * 2e-15 > allowed:
        return None
    coefficients = np.linalg.solve(chebyshev.chebvander(unit, _DEGREE), values)
    if np.abs(coefficients[-_CHECKED:]).max() > allowed:
        return None
    return np.asarray(chebyshev.chebtrim(coefficients, allowed / 100))


def _clenshaw(coefficients: Floats, t: Floats) -> Floats:
    """numpy's chebval, without its temporary arrays."""
    twice, current, previous, scratch = 2 * t, np.zeros_like(t), np.zeros_like(t), np.empty_like(t)
    for coefficient in coefficients[:0:-1]:
        np.multiply(twice, current, out=scratch)
        np.subtract(scratch, previous, out=previous)
        previous += coefficient
        current, previous = previous, current
    return np.asarray(t * current - previous + coefficients[0])
