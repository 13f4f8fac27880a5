"""A distribution from the profile of its log density: a polynomial on each cell, and a line beyond both ends.

The variable is y, the log of the odds. The smaller tail is integrated outward from the point, in logs, so it
has its own relative accuracy at any size. Each cell has an error, which a tail inherits by the cell's share.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Self

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from ..base import LOWER, UPPER, Logs
from ..interpolation import Floats
from .cells import cell, gauss_rule

# An integral stops where the density has fallen by e^_FALL. On a ladder of halved lengths the first to do so
# may have fallen four times as far, which this many nodes still follow.
_FALL = 36.0
_GAUSS_NODES = 48
_LADDER = 0.5 ** np.arange(56)
# The relative error of a mass of which only the order is known.
UNKNOWN = 1e3


@cache
def _rule_with_start() -> tuple[Floats, Floats]:
    """Gauss's rule, after a node of no weight at 0."""
    nodes, weights = gauss_rule(_GAUSS_NODES)
    return np.append(0, nodes), np.append(0, weights)


class Profile:
    """The density whose log, up to a constant, has `values` at the nodes of the cells between `edges`.

    `slopes` are those of the two lines. It gives no tails until `with_errors` has been called.
    """

    def __init__(self, edges: Floats, values: Floats, slopes: tuple[float, float]) -> None:
        basis = cell(values.shape[1])
        self.edges, self._widths, self.slopes = edges, np.diff(edges), slopes
        self._coefficients = values @ basis.to_chebyshev.T
        heights = np.append(values @ basis.left, values[-1] @ basis.right)
        # Each cell is integrated downhill, and the cell of the mode in both directions from it.
        peak, node = np.unravel_index(np.argmax(values), values.shape)
        cells, top = np.append(np.arange(len(values)), peak), 2 * basis.nodes[node] - 1
        ends = np.append(np.where(cells[:-1] <= peak, -1.0, 1.0), 1.0)
        inner = self._log_masses(cells, np.where(cells == peak, top, -ends), ends)
        inner[peak] = np.logaddexp(inner[peak], inner[-1])
        masses = np.array([heights[0] - math.log(slopes[0]), *inner[:-1], heights[-1] - math.log(-slopes[1])])
        log_mass = np.logaddexp.reduce(masses)
        self._coefficients[:, 0] -= log_mass
        self.heights, self._masses = heights - log_mass, masses - log_mass
        self.mode = float(edges[peak] + self._widths[peak] * basis.nodes[node])
        # The standard deviation of a normal distribution that is as high.
        self.spread = math.exp(log_mass - values.max()) / math.sqrt(2 * math.pi)

    def with_errors(self, errors: Floats, complete: bool = True) -> Self:
        """This profile, with the error of each cell. If it is not `complete`, its right line is a guess."""
        self._errors = np.concatenate([errors[:1], errors, errors[-1:] if complete else [UNKNOWN]]) + 1e-15
        # Row 0 has masses, and row 1 their errors; column j has what lies before, or after, edge j.
        both = np.array([self._masses, self._masses + np.log(self._errors)])
        self._beyond = (
            np.logaddexp.accumulate(both, axis=1)[:, :-1],
            np.logaddexp.accumulate(both[:, ::-1], axis=1)[:, -2::-1],
        )
        self._mass_error = float(np.exp(both[1]).sum())
        return self

    def nodes(self) -> Floats:
        """A row of y for each cell."""
        return self.edges[:-1, None] + self._widths[:, None] * cell(self._coefficients.shape[1]).nodes

    def log_density(self, y: Floats) -> Floats:
        """At points within the edges."""
        cells = np.clip(np.searchsorted(self.edges, y.ravel()) - 1, 0, len(self._widths) - 1)
        unit = 2 * (y.ravel() - self.edges[cells]) / self._widths[cells] - 1
        return self._at(cells, unit[:, None]).reshape(y.shape)

    def logs(self, y: float) -> Logs:
        """Both tails and the density of y. The error is that of the smaller tail's log."""
        index = int(self.edges.searchsorted(y, side="right")) - 1
        side = LOWER if y < self.mode else UPPER
        error = self._errors[index + 1]
        if 0 <= index < len(self._widths):
            density, near = self._in_cell(index, y, side)
            far, far_error = self._beyond[side][:, index + side].tolist()
            tail = float(np.logaddexp(near, far))
            error = error * math.exp(near - tail) + math.exp(far_error - tail)
        else:
            density = self.heights[-side] + self.slopes[side] * (y - self.edges[-side])
            tail = density - math.log(abs(self.slopes[side]))
        if self._errors[index + 1] >= UNKNOWN:
            error = math.inf
        other = math.log1p(-math.exp(tail))
        lower, upper = (tail, other) if side == LOWER else (other, tail)
        return Logs(lower, upper, density, error + self._mass_error)

    def _in_cell(self, index: int, y: float, side: int) -> tuple[float, float]:
        """The log density at y, and the log of its cell's mass on that side of it."""
        width = float(self._widths[index])
        start, end = 2 * (y - float(self.edges[index])) / width - 1, 2.0 * side - 1
        nodes, weights = _rule_with_start()
        values = self._at([index], start + (end - start) * nodes)
        density = float(values[0])
        if start != end and abs(density - self.heights[index + side]) < _FALL:  # no ladder is needed
            mass = np.exp(values - density) @ weights * abs(end - start) * width / 2
            return density, density + math.log(mass)
        return density, float(self._log_masses(np.array([index]), np.array([start]), np.array([end]))[0])

    def _at(self, cells: NDArray[np.intp] | list[int], unit: Floats) -> Floats:
        """The log density at a row of points, on -1 .. 1, for each of `cells`."""
        if len(cells) == 1:  # T_k(cos t) = cos(k t) takes one step, where the recurrence takes one for each k
            coefficients = self._coefficients[cells[0]]
            angles = np.arccos(np.minimum(np.maximum(unit, -1.0), 1.0))
            return np.asarray(np.cos(angles[..., None] * np.arange(len(coefficients))) @ coefficients)
        return np.asarray(chebyshev.chebval(unit, self._coefficients[cells].T[:, :, None], tensor=False))

    def _log_masses(self, cells: NDArray[np.intp], start: Floats, end: Floats) -> Floats:
        """The log of the mass in each cell from `start` downhill to `end`, both on -1 .. 1."""
        start = start[:, None]
        lengths = (end[:, None] - start) * _LADDER
        ladder = self._at(cells, start + lengths)
        rungs = np.count_nonzero(ladder < ladder[:, -1:] - _FALL, axis=1)
        length = lengths[np.arange(len(cells)), np.maximum(rungs - 1, 0)]
        nodes, weights = gauss_rule(_GAUSS_NODES)
        values = self._at(cells, start + length[:, None] * nodes)
        top = values.max(axis=1)
        sums = np.exp(values - top[:, None]) @ weights * np.abs(length) * self._widths[cells] / 2
        with np.errstate(divide="ignore"):
            return np.asarray(top + np.log(sums))
