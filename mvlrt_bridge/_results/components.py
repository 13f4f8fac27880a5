"""The result of Läuter's test, on scores of the variables."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._core.messages import call, counted, listing, option
from .._hypotheses.components import Scores
from .._hypotheses.forms import Linear
from .._hypotheses.sscp import SSCP
from .._models.fitted import Model, NotApplicableError
from .._models.permutable import Permutable
from .._reports.pictures import Picture, View
from .._reports.report import comma_list
from .linear import LinearResult, wilks_statistic

if TYPE_CHECKING:
    import pandas as pd

ASSUMES = (
    "Läuter's test is exact for independent normal rows with one covariance matrix. Under unequal covariance "
    "matrices it can reject a true hypothesis almost always, and heavy tails harm it too."
)
# The scores depend on this test's H + E, so no other test of them is exact. These start from the variables.
_OF_VARIABLES = ("univariate tests", "intervals", "contrasts", "pairwise comparisons")


class ComponentsResult(LinearResult):
    """The `LinearResult` of a test with ``components=``. Its H, E and four statistics are the scores'.

    `univariate` and Bonferroni's `intervals` are those of the variables. Each pair, contrast and simple
    effect has Läuter's test, on scores of its own. There is no effect size: the scores are chosen to have a
    large H + E, so theirs is large by chance.

    Attributes
    ----------
    components : int
        The number of scores.

    See Also
    --------
    equal_means, manova

    References
    ----------
    Läuter, J. (1996). Exact t and F tests for analyzing studies with multiple endpoints. Biometrics 52,
    964-970.

    Läuter, J., Glimm, E. and Kropf, S. (1998). Multivariate tests based on left-spherically distributed
    linear scores. Annals of Statistics 26, 1972-1988.
    """

    _batched = False

    def __init__(self, scores: Scores, model: Model, **findings: Any) -> None:
        self._scores, self.components = scores, scores.comparison.sizes[0]
        notes = [*findings.pop("notes", ()), ASSUMES]
        if flat := [scores.variables.names[j] for j in np.flatnonzero(scores.flat)]:
            notes.append(f"The scores leave out what has no variance in H + E: {listing(flat)}.")
        super().__init__(scores.comparison, model, notes=notes, **findings)
        self.name, self.effect_size = f"{self.name} (Läuter's test)", None

    @property
    def _scored(self) -> str:
        what = (
            "the standardized sum"
            if self._scores.components == "sum"
            else counted(self.components, "principal component")
        )
        used = np.count_nonzero(~self._scores.flat)
        return f"{what} of {used:,} {'variable' if used == 1 else 'variables'}"

    def _followed(self, wanted: str, *, inverts: bool = False) -> SSCP:
        if inverts or wanted not in _OF_VARIABLES:
            raise _lacks(wanted)
        return self._scores.variables

    def _narrower(
        self, comparison: SSCP, model: Model, patterned: Linear | None, name: str, statement: str
    ) -> ComponentsResult:
        scores = self._scores.of(comparison)
        tested = wilks_statistic(scores.comparison)
        return ComponentsResult(scores, model, **tested, **self._shared(name, statement))

    def _effect_comparison(self, wanted: str) -> SSCP:
        raise _lacks(wanted)

    def _permutable(self) -> Permutable:
        rows, used = super()._permutable(), ~self._scores.flat
        return rows._replace(responses=rows.responses[:, used], levels=rows.levels[used])

    def _with_max_t(self, tests: pd.DataFrame, max_t: object, rng: object) -> pd.DataFrame:
        """The variables without variance take no part, and get NaN."""
        found = super()._with_max_t(tests[~self._scores.flat].copy(), max_t, rng)
        if max_t is not None:
            tests["pvalue_max_t"] = np.nan
            tests.loc[~self._scores.flat, "pvalue_max_t"] = found["pvalue_max_t"].to_numpy()
        tests.attrs = found.attrs
        return tests

    def _intervals(self, level: float, method: str) -> dict[str, Any]:
        if method == "roy":
            raise _lacks("Roy's intervals")
        return super()._intervals(level, method)

    def _picture(self, view: View) -> Picture:
        if view.kind == "ellipses":
            raise _lacks("ellipses")
        return super()._picture(view)

    def _test_facts(self) -> dict[str, str]:
        return {"Scores": self._scored} | super()._test_facts()

    def _items(self) -> dict[str, Any]:
        return super()._items() | {"components": self.components}

    def to_frame(self) -> pd.DataFrame:
        """The numbers as a data frame of one row."""
        return super().to_frame().assign(components=self.components)


def _lacks(wanted: str) -> NotApplicableError:
    return NotApplicableError(
        f"a test with {option('components')} has no {wanted}, since its scores suit this test alone; it has "
        f"{call('univariate')}, {call('pairwise')}, {call('contrast')} and "
        f"{call('intervals', method='bonferroni')}"
    )


def table_notes(results: Mapping[str, LinearResult]) -> list[str]:
    """What a table of terms says of their scores; nothing if they have none."""
    scored = {term: each for term, each in results.items() if isinstance(each, ComponentsResult)}
    if not scored:
        return []
    terms: dict[str, list[str]] = {}
    for term, each in scored.items():
        terms.setdefault(each._scored, []).append(term)
    own = [f"The test of {comma_list(each)} uses {words}." for words, each in terms.items()]
    return [*own, *dict.fromkeys(note for each in scored.values() for note in each.notes)]
