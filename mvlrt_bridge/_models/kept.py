"""A test's rows, kept for its follow-ups, and safe from what the user does to the data afterwards."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._data.moments import Moments
from .._data.samples import Samples
from .._data.summary import moments_of
from .._data.triangular import Array, column_norms
from .fitted import NO_ROWS, NotApplicableError

MOST_COPIED = 2**18
"""Numbers. Larger data are not copied, since a test promises to need little memory besides them."""

# Measuring the same rows again gives the same bits; on another machine, the same to this share of a spread.
_SAME = 1e-12


class UsedRows(NamedTuple):
    """The rows that were used, with their groups, their positions, and the labels of all the data's rows."""

    values: Array
    codes: Array
    positions: Array
    row_index: Any


class KeptRows:
    """A copy of small data. Of large data a view, which is measured again before it is believed."""

    def __init__(self, samples: Samples) -> None:
        self.summarised = replace(samples, rows=None, given=samples.summaries)
        self._rows = rows = samples.rows
        if rows is not None and len(rows.index) * len(rows.columns) <= MOST_COPIED:
            self._rows = replace(rows, columns=[column.copy() for column in rows.columns], matrix=None)

    def rows(self) -> UsedRows:
        if self._rows is None:
            raise NotApplicableError(NO_ROWS)
        if not all(map(_same, map(moments_of, self.summarised.summaries), self._rows.moments())):
            raise ValueError(
                "the data were changed after the test, and were too large for the result to keep a copy of "
                "their rows; run the test again"
            )
        samples = replace(self.summarised, rows=self._rows)
        return UsedRows(samples.values, samples.codes, samples.row_positions, self._rows.index)


def _same(old: Moments, new: Moments) -> bool:
    slack = _SAME * column_norms(old.root)
    return bool(
        np.array_equal(old.origin, new.origin)
        and (np.abs(old.shift - new.shift) * np.sqrt(old.nobs) <= slack).all()
        and (np.abs(old.root - new.root) <= slack).all()
    )
