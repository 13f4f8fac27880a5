"""The differential equations of the Hotelling-Lawley trace U = sum lambda, of Davis's (1968) kind.

Let f_k(u) be the density of U times the mean of lambda_1 ... lambda_k given U = u, so that f_0 is the density
itself. With A_k = a + 1 + g (s - k) and D_k = b + g (k - 1),

    u f_0 = s f_1,    ((u + k) f_k - (s - k) f_(k+1))' = k (A_k f_(k-1) - D_k f_k),    k = 1 .. s.

A step is taken in y = log u. Its unknowns are z_k = f_k / guide_k, where the guide is the Beta shape with the
slope and curvature that log f_k had at the start. The f_k are like the coefficients of a polynomial, and at
s = 30 the far tail magnifies their rounding up to 1e8 times. So they are held in long doubles, and each solve
in doubles is corrected by its residual.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.linalg.lapack import dgbtrf, dgbtrs

from ..interpolation import Floats
from .cells import Longs, bend, cell
from .ensemble import Ensemble


class State(NamedTuple):
    """Columns of f_(k+1) / f_k, and of the first two derivatives of log f_k, at y."""

    y: float
    ratios: Longs
    slopes: Longs
    curvatures: Longs

    def evenness(self) -> float:
        """E[lambda_1 lambda_2] / (u / s)^2 at U = u: 1 if all are equal, and 0 if one has the whole sum."""
        return float(self.ratios[0, 0]) * len(self.slopes) * math.exp(-self.y)


class TraceEquations:
    """The equations, on cells with a given number of nodes. Arrays have a row for each k."""

    def __init__(self, ensemble: Ensemble, nodes: int) -> None:
        s, (a, b, g), self._cell = ensemble.s, map(float, ensemble[1:]), cell(nodes)
        self._k = k = np.arange(1, s + 1, dtype=np.longdouble)[:, None]
        self._gain, self._loss = k * (a + 1 + g * (s - k)), 1 + k * (b + g * (k - 1))
        self._places = np.append(self._cell.nodes, 1).astype(np.longdouble)
        # Where LAPACK wants the diagonal blocks, those above them, and the diagonals of those below.
        block, i, j = np.indices((s, nodes, nodes)).reshape(3, -1)
        rows, columns, lower = block * nodes + i, block * nodes + j, np.arange(nodes, s * nodes)
        rows = np.concatenate([rows, rows[: -(nodes**2)], lower])
        columns = np.concatenate([columns, columns[nodes**2 :], lower - nodes])
        self._band_positions = 4 * nodes * columns + 3 * nodes - 1 + rows - columns

    def step(self, state: State, stop: float) -> tuple[State, Floats, float]:
        """The state at `stop`; the rise of log(u f_0) to each node and to `stop`; and its roughness."""
        (y, ratios, slopes, curvatures), k, s = state, self._k, len(self._k)
        offsets = (np.longdouble(stop) - y) * self._places
        curve, curve_slope = bend(np.longdouble(y), offsets)
        guide_slope, over_u, width = slopes + curvatures * curve_slope, np.exp(-y - offsets[:-1]), offsets[-1]
        # The ratios of the guides, and then the equations, each divided by its guide.
        r = ratios * np.exp((slopes[1:] - slopes[:-1]) * offsets + (curvatures[1:] - curvatures[:-1]) * curve)
        own, above = 1 + k * over_u, (s - k[:-1]) * over_u * r[:, :-1]
        diagonal = own * guide_slope[:, :-1] + self._loss
        diagonal[0] -= self._gain[0] * s * over_u
        beside, below = above * guide_slope[1:, :-1], self._gain[1:] / r[:, :-1]
        long_z = self._solve(own / width, diagonal, above / width, beside, below)
        z, last = long_z.astype(float), (long_z @ self._cell.long_right)[:, None]

        rise = slopes[0] * offsets + curvatures[0] * curve + np.log(np.concatenate([z[0], last[0]]))
        values = rise.astype(float)
        roughness = (self._cell.roughness(z) / z.min(axis=1)).max() + self._cell.roughness(values[:-1])
        first, second = (self._cell.right_derivatives @ z.T)[:, :, None] / last
        bending = math.exp(width) * ((1 + math.exp(y)) / (1 + math.exp(stop))) ** 2
        after = State(
            stop,
            r[:, -1:] * last[1:] / last[:-1],
            guide_slope[:, -1:] + first / width,
            curvatures * bending + (second - first**2) / width**2,
        )
        sound = z.min() > 0 and last.min() > 0 and math.isfinite(roughness)
        return after, values, float(roughness) if sound else math.inf

    def _solve(self, own: Longs, diagonal: Longs, above: Longs, beside: Longs, below: Longs) -> Longs:
        """The z that start at 1 and have

        own z_k' + diagonal z_k = above z_(k+1)' + beside z_(k+1) + below z_(k-1).
        """
        s, n = own.shape
        scale = 1 / (n * np.abs(own) + np.abs(diagonal))
        of_slopes = np.concatenate([own * scale, -above * scale[:-1]], dtype=float)
        of_values = np.concatenate([diagonal * scale, -beside * scale[:-1]], dtype=float)
        blocks = of_slopes[:, :, None] * self._cell.from_left
        blocks.reshape(-1, n * n)[:, :: n + 1] += of_values
        band = np.zeros((s * n, 4 * n))
        band.ravel()[self._band_positions] = np.concatenate([blocks, -below * scale[1:]], None, dtype=float)
        factors, pivots, _ = dgbtrf(band.T, n, 2 * n - 1, overwrite_ab=True)

        def corrected(z: Longs, derivative: Longs) -> Longs:
            residual = own * derivative + diagonal * z
            residual[:-1] -= above * derivative[1:] + beside * z[1:]
            residual[1:] -= below * z[:-1]
            change = dgbtrs(factors, n, 2 * n - 1, (residual * scale).astype(float).ravel(), pivots)[0]
            return np.asarray(z - change.reshape(s, n))

        z = corrected(np.ones_like(own), np.zeros_like(own))
        return corrected(z, (z - 1) @ self._cell.long_from_left.T)
