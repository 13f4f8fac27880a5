"""A sample's size, mean and sums of squares as bare arrays: how they are measured and merged."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .triangular import Array, batch_last, batch_slices, double, many_small, root_of_sum, triangular_root

EPSILON = float(np.finfo(float).eps)


class Moments(NamedTuple):
    """The inside of a `Summary`.

    The mean is held as origin + shift, the origin being a row of the data, so that differences between
    means keep their digits however far the data lie from zero.
    """

    nobs: int
    origin: Array
    shift: Array
    root: Array
    """Upper triangular, with root* root the centred sums of squares; it may have fewer rows than columns."""
    grain: float = EPSILON
    """The relative rounding error of the numbers given: larger for single precision."""
    squared: bool = False
    """Whether the root came from a covariance matrix, which loses twice the digits to collinearity."""

    @property
    def mean(self) -> Array:
        mean: Array = self.origin + self.shift
        return mean


def measure(rows: Array, grain: float = EPSILON) -> Moments:
    """The moments of (..., rows, variables), which are not checked: NaN gives NaN."""
    *batch, n, p = rows.shape
    dtype = double(rows)
    if n == 0:
        return Moments(
            0, np.zeros((*batch, p), dtype), np.zeros((*batch, p), dtype), rows.astype(dtype), grain
        )
    origin: Array = np.array(rows[..., 0, :], dtype)
    with np.errstate(invalid="ignore", over="ignore"):
        centred = batch_last(rows) if many_small(rows) else np.array(rows, dtype, order="F")
        centred -= origin[..., None, :]
        shift = centred.mean(axis=-2)
        centred -= shift[..., None, :]
        return Moments(n, origin, shift, triangular_root(centred), grain)


def measure_stack(stack: Array, rows: Array | slice, columns: Array | slice, grain: float) -> Moments:
    """The moments of some rows and columns of every member of a stack, a chunk of members at a time."""
    size = stack[0, rows][:, columns].size
    parts = [measure(stack[part, rows][..., columns]) for part in batch_slices(len(stack), size)]
    height = max(part.root.shape[-2] for part in parts)
    roots = [_padded(part.root, height) for part in parts]
    origin = np.asfortranarray(np.concatenate([part.origin for part in parts]))
    shift = np.concatenate([part.shift for part in parts])
    return Moments(parts[0].nobs, origin, shift, np.concatenate(roots), grain)


def _padded(root: Array, height: int) -> Array:
    return root if root.shape[-2] == height else np.pad(root, [(0, 0), (0, height - root.shape[-2]), (0, 0)])


def offsets(parts: Sequence[Moments]) -> Array:
    """Each part's mean less the first part's origin, a row for each."""
    return np.stack([(part.origin - parts[0].origin) + part.shift for part in parts], axis=-2)


def between_root(parts: Sequence[Moments]) -> Array:
    """q - 1 rows whose sums of squares are those between the q means: sum n_i (m_i - m)* (m_i - m)."""
    sizes = np.array([part.nobs for part in parts], dtype=float)[:, None]
    means = offsets(parts)
    # Helmert's contrasts: each mean against that of all the parts before it.
    so_far = np.cumsum(sizes, axis=0)
    earlier = np.cumsum(sizes * means, axis=-2) / so_far
    rows: Array = np.sqrt(sizes[1:] * so_far[:-1] / so_far[1:]) * (means[..., 1:, :] - earlier[..., :-1, :])
    return rows


def merge(parts: Sequence[Moments]) -> Moments:
    """The moments of all the parts' rows together."""
    parts = [part for part in parts if part.nobs] or parts[:1]
    if len(parts) == 1:
        return parts[0]
    nobs = sum(part.nobs for part in parts)
    shift = np.array([part.nobs / nobs for part in parts]) @ offsets(parts)
    root = root_of_sum([*(part.root for part in parts), between_root(parts)])
    grain, squared = max(part.grain for part in parts), any(part.squared for part in parts)
    return Moments(nobs, parts[0].origin, shift, root, grain, squared)


def grain_of(dtype: np.dtype[Any]) -> float:
    """The relative rounding error of numbers of this type, once they are doubles."""
    return max(EPSILON, float(np.finfo(dtype).eps)) if dtype.kind in "fc" else EPSILON
