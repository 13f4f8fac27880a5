"""Steps along the density of the Hotelling-Lawley trace U = sum lambda, by a system of Davis's (1968) kind.

Let f_k(u) be the density of U times the mean of lambda_1 ... lambda_k given U = u, so that f_0 is the density
itself. With A_k = a + 1 + g (s - k) and D_k = b + g (k - 1),

    u f_0 = s f_1,    ((u + k) f_k - (s - k) f_(k+1))' = k (A_k f_(k-1) - D_k f_k),    k = 1 .. s.

The solution wanted grows fastest from 0 and dies slowest far out, so it can be followed to the right, in
y = log u. On each step the unknowns are z_k = f_k / guide_k, where the guide is the Beta shape with the slope
and curvature that log f_k had at the step's start. The f_k are like the coefficients of a polynomial, and at
s = 30 the far tail magnifies their rounding up to 1e8 times. So they are held in long doubles, and each solve
in doubles is corrected by its residual.

Far in the tail the sum comes from one large eigenvalue, and before that from all alike. The later regime
grows out of the earlier from a tiny seed, so until it has taken over, the steps stay short enough to follow
it. Once it has, the other solutions are so stiff that long steps damp them in either direction, and one can
also come in from infinity.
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
# Near the mode, the log density changes by at most this on a step.
_CHANGE = 40.0
# One eigenvalue has taken over when `_State.evenness` is below this: it then has five sixths of the sum.
_UNEVEN = 0.3
# The work of a step grows as s + 10. This much of it takes about a second.
_MAX_WORK = 30_000


class Step(NamedTuple):
    """`values` has the log density at the nodes and at `stop`, less that at `start`.

    `slope` is that of the log density at `stop`, and `fallen` is how far it is then below its top.
    """

    start: float
    stop: float
    values: Floats
    slope: float
    fallen: float


class _State(NamedTuple):
    """Columns of f_(k+1) / f_k, and of the first two derivatives of log f_k, at y."""

    y: float
    ratios: Longs
    slopes: Longs
    curvatures: Longs

    def evenness(self) -> float:
        """E[lambda_1 lambda_2] / (u / s)^2, given U = u: 1 if all are equal, and 0 if one has the whole sum."""
        return float(self.ratios[0, 0]) * len(self.slopes) * math.exp(-self.y)


def far_end(ensemble: Ensemble) -> float:
    """The y from which the density is a pure power."""
    return 28 + 2 * math.log(float(ensemble.shape + ensemble.b + 2))


def from_zero(ensemble: Ensemble, nodes: int) -> Iterator[Step]:
    """The steps to the far end, or as far as they can go."""
    s, (a, b, g), shape = ensemble.s, map(float, ensemble[1:]), float(ensemble.shape)
    y, k = -29 - math.log(a + b + 2 + s), np.arange(1, s + 1, dtype=np.longdouble)[:, None]
    ratios = ((a + 1 + g * (s - k)) / (shape + k - 1))[1:] * math.exp(y)
    return _march(ensemble, nodes, _State(y, ratios, shape + k - 1, 0 * k), far_end(ensemble), 0.0)


def from_infinity(ensemble: Ensemble, nodes: int, fallen: float) -> Iterator[Step]:
    """The steps back from the far end, where the density has `fallen` so far, while one eigenvalue rules."""
    s, (a, b, g) = ensemble.s, map(float, ensemble[1:])
    k = np.arange(1, s + 1, dtype=np.longdouble)[:, None]
    ratios = ((k + 1) / k * (a + 1 + g * (s - 1 - k)) / (b + g * (k + 1)))[:-1]
    return _march(ensemble, nodes, _State(far_end(ensemble), ratios, 0 * k - b - 1, 0 * k), -math.inf, fallen)


def _march(ensemble: Ensemble, nodes: int, state: _State, end: float, fallen: float) -> Iterator[Step]:
    shape, width, forward = float(ensemble.shape), 16.0, end > state.y
    for _ in range(_MAX_WORK // (ensemble.s + 10)):
        y, slope, evenness = state.y, float(state.slopes[0, 0]), state.evenness()
        longest = _longest_step(slope, float(state.curvatures[0, 0]), fallen)
        if not forward:  # the evenness grows no faster than u^-2
            longest = min(longest, math.log(1.2 * _UNEVEN / evenness) / 2)
        elif slope < 0 and evenness > _UNEVEN:
            longest = min(longest, max(2 / math.sqrt(shape), _CHANGE / -slope))
        swamped = width < 0.02 * min(longest, shape**-0.5)  # by rounding, so that some f_k is nearing 0
        if swamped or y == end or (not forward and evenness > _UNEVEN):
            return
        width = min(width, longest)
        with np.errstate(all="ignore"):  # a step that is far too long overflows, and is taken again
            after, values, roughness = _step(ensemble, nodes, state, min(y + width, end) if forward else y - width)
        excess = roughness / _ROUGHNESS / (1 + width * (shape / (1 + math.exp(y)) + abs(slope)) / 3000)
        if fallen > 1 and after.slopes[0, 0] >= 0:  # there is one mode
            excess = math.inf
        if excess <= 1:
            state, fallen = after, max(fallen - values[-1], 0.0)
            yield Step(y, state.y, values, float(state.slopes[0, 0]), fallen)
        width *= min(max(0.85 * (excess + 1e-9) ** (-1 / nodes), 0.3), 2)


def _longest_step(slope: float, curvature: float, fallen: float) -> float:
    """Steps shorten towards the mode, where the log density must be right in its last places."""
    below_top = slope**2 / (2 * abs(curvature) + 1e-9) if slope > 0 else fallen
    change = max(_CHANGE, 0.7 * below_top)
    return min(20, 2 * change / (abs(slope) + math.sqrt(slope**2 + 2 * change * abs(curvature))))


def _step(ensemble: Ensemble, nodes: int, state: _State, stop: float) -> tuple[_State, Floats, float]:
    """The state at `stop`, the step's `values`, and their roughness."""
    s, (a, b, g), basis = ensemble.s, map(float, ensemble[1:]), cell(nodes)
    y, ratios, slopes, curvatures = state
    k, width = np.arange(1, s + 1, dtype=np.longdouble)[:, None], np.longdouble(stop) - y
    offsets = width * np.append(basis.nodes, 1).astype(np.longdouble)
    curve, curve_slope = bend(np.longdouble(y), offsets)
    guide_slope, u = slopes + curvatures * curve_slope, np.exp(y + offsets[:-1])
    # The guides' ratios, and with them the equations for z, each divided by its guide.
    r = ratios * np.exp((slopes[1:] - slopes[:-1]) * offsets + (curvatures[1:] - curvatures[:-1]) * curve)
    gain, own, above = k * (a + 1 + g * (s - k)), 1 + k / u, (s - k[:-1]) * r[:, :-1] / u
    diagonal = own * guide_slope[:, :-1] + 1 + k * (b + g * (k - 1))
    diagonal[0] -= gain[0] * s / u
    long_z = _solve(own / width, diagonal, above / width, above * guide_slope[1:, :-1], gain[1:] / r[:, :-1])
    z, last = long_z.astype(float), (long_z @ basis.long_right)[:, None]

    values = (slopes[0] * offsets + curvatures[0] * curve + np.log(np.append(z[0], last[0]))).astype(float)
    roughness = float((basis.roughness(z) / z.min(axis=1)).max() + basis.roughness(values[:-1]))
    first, second = (basis.right_derivatives @ z.T)[:, :, None] / last
    bending = math.exp(width) * ((1 + math.exp(y)) / (1 + math.exp(stop))) ** 2
    after = _State(
        stop,
        r[:, -1:] * last[1:] / last[:-1],
        guide_slope[:, -1:] + first / width,
        curvatures * bending + (second - first**2) / width**2,
    )
    return after, values, roughness if min(z.min(), last.min()) > 0 and math.isfinite(roughness) else math.inf


def _solve(own: Longs, diagonal: Longs, above: Longs, beside: Longs, below: Longs) -> Longs:
    """The z that start at 1 and have, with a row of values for each k,

    own z_k' + diagonal z_k = above z_(k+1)' + beside z_(k+1) + below z_(k-1).
    """
    (s, n), basis = own.shape, cell(own.shape[1])
    scale = 1 / (n * np.abs(own) + np.abs(diagonal))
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
