"""Steps along the density of the Hotelling-Lawley trace U = sum lambda, by a system of Davis's (1968) kind.

Let f_k(u) be the density of U times the mean of lambda_1 ... lambda_k given U = u, so that f_0 is the density
itself. With A_k = a + 1 + g (s - k) and D_k = b + g (k - 1),

    u f_0 = s f_1,    ((u + k) f_k - (s - k) f_(k+1))' = k (A_k f_(k-1) - D_k f_k),    k = 1 .. s.

The solution wanted grows fastest from 0 and dies slowest far out, so it can be followed to the right, in
y = log u. On each step the unknowns are z_k = f_k / guide_k, where the guide is the Beta shape with the slope
and curvature that log f_k had at the step's start.

The f_k are like the coefficients of a polynomial, and at s = 30 the far tail magnifies their rounding up to
1e8 times. So the state is held in long doubles, and each solve in doubles is corrected by its residual.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg.lapack import dgbtrf, dgbtrs

from ..interpolation import Floats
from .cells import Longs, bend, cell
from .ensemble import Ensemble

# The size allowed to the last coefficients of z. The error at the end of a step is far smaller.
_ROUGHNESS = 1e-11
# The log density changes by at most this on a step, from the mode until it has fallen by UNDERFLOW.
_CHANGE = 40.0
UNDERFLOW = 800.0
# The work of a step grows as s + 10. This much of it takes about a second.
_MAX_WORK = 50_000


class Step(NamedTuple):
    """A cell of y. `values` has the log density at its nodes and its end, less that at its start.

    `slope` is that of the log density at the end, and `fallen` is how far it is then below its top.
    """

    start: float
    width: float
    values: Floats
    slope: float
    fallen: float


def march(ensemble: Ensemble, nodes: int, end: float) -> Iterator[Step]:
    """The steps up to y = `end`, or as far as they can go."""
    s, (a, b, g), shape, basis = ensemble.s, map(float, ensemble[1:]), float(ensemble.shape), cell(nodes)
    k = np.arange(1, s + 1, dtype=np.longdouble)[:, None]
    gain, loss = k * (a + 1 + g * (s - k)), 1 + k * (b + g * (k - 1))
    places = np.append(basis.nodes, 1).astype(np.longdouble)
    # The start is so near 0 that each f_k is a pure power. `ratios` holds f_(k+1) / f_k.
    y = -35 - math.log(a + b + 2 + s)
    ratios = (gain / k / (shape + k - 1))[1:] * math.exp(y)
    slopes, curvatures, slope, curvature = shape + k - 1, 0 * k, shape, 0.0
    width, fallen = 16.0, 0.0
    for _ in range(_MAX_WORK // (s + 10)):
        longest = _longest_step(slope, curvature, fallen)
        if width < 0.02 * min(longest, shape**-0.5):  # rounding has taken over, and some f_k is nearing 0
            return
        stop = min(y + min(width, longest), end)
        width = stop - y
        offsets = (np.longdouble(stop) - y) * places
        curve, curve_slope = bend(np.longdouble(y), offsets)
        guide_slope, u = slopes + curvatures * curve_slope, np.exp(y + offsets[:-1])
        with np.errstate(all="ignore"):  # a step that is far too long overflows, and is taken again
            r = ratios * np.exp(
                (slopes[1:] - slopes[:-1]) * offsets + (curvatures[1:] - curvatures[:-1]) * curve
            )
            own, above = 1 + k / u, (s - k[:-1]) * r[:, :-1] / u
            diagonal = own * guide_slope[:, :-1] + loss
            diagonal[0] -= gain[0] * s / u
            beside, below = above * guide_slope[1:, :-1], gain[1:] / r[:, :-1]
            long_z = _solve(own / offsets[-1], diagonal, above / offsets[-1], beside, below)
            z, last = long_z.astype(float), (long_z @ basis.long_right)[:, None]
            values = (slope * offsets + curvature * curve + np.log(np.append(z[0], last[0]))).astype(float)
            roughness = (basis.roughness(z) / z.min(axis=1)).max() + basis.roughness(values[:-1])
        noise = 1 + width * (shape / (1 + math.exp(y)) + abs(slope)) / 3000
        excess = roughness / (_ROUGHNESS * noise) if z.min() > 0 and math.isfinite(roughness) else math.inf
        if excess <= 1:
            first, second = (basis.right_derivatives @ z.T)[:, :, None] / last
            bending = math.exp(width) * ((1 + math.exp(y)) / (1 + math.exp(stop))) ** 2
            slopes = guide_slope[:, -1:] + first / width
            curvatures = curvatures * bending + (second - first**2) / width**2
            slopes[0], curvatures[0] = slope, curvature = float(slopes[0, 0]), float(curvatures[0, 0])
            ratios, fallen = r[:, -1:] * last[1:] / last[:-1], max(fallen - values[-1], 0.0)
            if fallen > 1 and slope >= 0:
                return
            yield Step(y, width, values, slope, fallen)
            if stop == end:
                return
            y = stop
        width *= min(max(0.85 * (excess + 1e-9) ** (-1 / nodes), 0.3), 2)


def _longest_step(slope: float, curvature: float, fallen: float) -> float:
    """Steps shorten towards the mode, where the log density must be right in its last places."""
    if fallen > UNDERFLOW:
        return min(20, fallen / abs(slope))
    change = max(_CHANGE, 0.4 * slope**2 / (abs(curvature) + 1e-9)) if slope > 0 else _CHANGE
    return min(20, 2 * change / (abs(slope) + math.sqrt(slope**2 + 2 * change * abs(curvature))))


def _solve(own: Longs, diagonal: Longs, above: Longs, beside: Longs, below: Longs) -> Longs:
    """The z that start at 1 and have, with a row of values for each k,

    own z_k' + diagonal z_k = above z_(k+1)' + beside z_(k+1) + below z_(k-1).
    """
    (s, n), basis = own.shape, cell(own.shape[1])
    scale = 1 / (n * own + np.abs(diagonal))
    blocks = np.concatenate([own * scale, -above * scale[:-1]], dtype=float)[:, :, None] * basis.from_left
    blocks.reshape(-1, n * n)[:, :: n + 1] += np.concatenate(
        [diagonal * scale, -beside * scale[:-1]], dtype=float
    )
    band = np.zeros((s * n, 4 * n))
    band.ravel()[_band_positions(s, n)] = np.concatenate([blocks, -below * scale[1:]], axis=None, dtype=float)
    factors, pivots, _ = dgbtrf(band.T, n, 2 * n - 1, overwrite_ab=True)
    z = np.ones_like(own)
    for _ in range(2):
        derivative = (z - 1) @ basis.long_from_left.T
        residual = own * derivative + diagonal * z
        residual[:-1] -= above * derivative[1:] + beside * z[1:]
        residual[1:] -= below * z[:-1]
        z -= dgbtrs(factors, n, 2 * n - 1, (residual * scale).astype(float).ravel(), pivots)[0].reshape(s, n)
    return z


@cache
def _band_positions(s: int, n: int) -> NDArray[np.intp]:
    """Where LAPACK wants the diagonal blocks, those above them, and the diagonals of those below."""
    k, i, j = np.indices((s, n, n))
    rows, columns, lower = (k * n + i).ravel(), (k * n + j).ravel(), np.arange(n, s * n)
    rows = np.concatenate([rows, rows[: -n * n], lower])
    columns = np.concatenate([columns, columns[n * n :], lower - n])
    return np.asarray(4 * n * columns + 3 * n - 1 + rows - columns)
