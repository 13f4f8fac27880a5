"""The model of a mean vector for each group, from the groups' summaries."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from .._data.moments import offsets
from .._data.samples import Samples
from .._data.summary import Summary, moments_of
from .._data.triangular import Array, triangular_root
from .._hypotheses.comparison import Comparison
from .._hypotheses.squares import between_groups
from .fitted import LevelMeans, Model


@dataclass(frozen=True)
class OneWay(Model):
    """Groups with free means. The hypothesis is that these are equal, or all equal to `null_mean`."""

    samples: Samples
    null_mean: Array | None = None

    def center(self) -> Array | None:
        if self.null_mean is not None:
            return self.null_mean
        center: Array = np.average([each.mean for each in self.groups()], 0, self.samples.sizes)
        return center

    def groups(self) -> Sequence[Summary]:
        return self.samples.summaries

    def means(self) -> LevelMeans:
        if len(self.samples.sizes) < 2:
            return super().means()
        parts = [moments_of(each) for each in self.groups()]
        return LevelMeans(
            self.samples.labels, parts[0].origin, offsets(parts), 1 / np.sqrt(self.samples.sizes)
        )


@dataclass(frozen=True)
class Profiles(OneWay):
    """The same groups, on the differences between each variable and the one before it."""

    differences: bool = True
    """False under a covariance pattern, whose test takes its own contrasts of the variables."""

    def center(self) -> None:
        return None

    def means(self) -> LevelMeans:
        means = super().means()
        if not self.differences:
            return means
        return means._replace(origin=np.diff(means.origin), offsets=np.diff(means.offsets))

    def comparison(self) -> Comparison:
        """H and E of the differences."""
        samples = self.samples
        hypothesis, error = between_groups(samples.summaries)
        names = samples.variables
        return Comparison(
            np.diff(hypothesis),
            triangular_root(np.diff(error.root)),
            len(samples.sizes) - 1,
            samples.nobs - len(samples.sizes),
            tuple(f"{later} - {earlier}" for earlier, later in pairwise(names)),
            samples.is_complex,
        )
