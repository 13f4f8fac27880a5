"""What every linear hypothesis comes down to: an H to compare with an E."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property

from .._core.types import Array
from .determinants import wilks_eigenvalues


@dataclass(frozen=True)
class SSCP:
    """Roots of the hypothesis and error sums of squares and products, with leading axes for a stack."""

    hypothesis: Array
    error: Array
    """Upper triangular."""
    df_hypothesis: int
    df_error: int
    names: tuple[Hashable, ...]
    """What the columns hold."""
    is_complex: bool
    restated: Callable[[], SSCP] | None = None
    """The same test on combinations that have names, where the columns were chosen for accuracy."""

    @property
    def sizes(self) -> tuple[int, int, int]:
        """p, h and e, the parameters of the null distributions."""
        return self.error.shape[-1], self.df_hypothesis, self.df_error

    @cached_property
    def named(self) -> SSCP:
        """The comparison to show, and to follow up variable by variable."""
        return self if self.restated is None else self.restated()

    @cached_property
    def eigenvalues(self) -> Array:
        """The min(p, h) eigenvalues of E^-1 H that are not identically zero, largest first."""
        return wilks_eigenvalues(self.hypothesis, self.error)

    def squares(self, root: Array) -> Array:
        """The matrix that has this root. Like `numpy.cov`, it conjugates the second factor."""
        matrix: Array = root.mT @ root.conj()
        return matrix if self.is_complex else matrix.real
