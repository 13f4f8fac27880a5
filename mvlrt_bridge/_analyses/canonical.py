"""Canonical correlations between two sets of variables, with their step-down tests."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.gate import read_pair, read_samples
from .._data.table import as_list
from .._data.triangular import Array, column_norms, divide
from .._hypotheses import declarations
from .._hypotheses.determinants import log1p_square
from .._hypotheses.singularity import singular, within
from .._results.approximate_tests import rao_f
from .._results.report import Report, ReportTable, comma_list, lambda_text, pvalue_text
from .._results.result import Result

if TYPE_CHECKING:
    import pandas as pd

CAVEAT = (
    "Only the test of all the correlations is exact. The law of a later step depends on the true size of the "
    "correlations before it; its p-value is the limit as they near 1, and is conservative when they are "
    "small."
)


class CanonicalResult(Result):
    """The `Result` of the test that all canonical correlations are zero, with the later steps.

    Attributes
    ----------
    correlations : ndarray
        The canonical correlations, largest first.
    tests : tuple of Result
        ``tests[s]`` tests that all correlations after the first s are zero.
    x_coefficients, y_coefficients : DataFrame
        Column j turns the centred variables into the j-th canonical variate, of variance 1.
    """

    def __init__(
        self, *, correlations: Array, tests: list[Result], weights: Array, split: int, **facts: Any
    ) -> None:
        super().__init__(**facts)
        self.correlations, self.tests = correlations, tuple(tests)
        self._weights, self._split = weights, split

    @property
    def x_coefficients(self) -> pd.DataFrame:
        """The weights of the first set's variables in each canonical variate."""
        return self._coefficients(slice(self._split))

    @property
    def y_coefficients(self) -> pd.DataFrame:
        """The weights of the second set's variables in each canonical variate."""
        return self._coefficients(slice(self._split, None))

    def _coefficients(self, part: slice) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame(self._weights[part], index=list(self.variables[part]))

    def to_frame(self) -> pd.DataFrame:
        """The correlations and their step-down tests, a row for each."""
        import pandas as pd

        frame = pd.concat([test.to_frame() for test in self.tests], ignore_index=True).drop(columns="name")
        frame.insert(0, "correlation", self.correlations)
        return frame

    def _items(self) -> dict[str, Any]:
        return super()._items() | {
            "correlations": self.correlations,
            "x_coefficients": self._weights[: self._split],
            "y_coefficients": self._weights[self._split :],
            "tests": [test._items() for test in self.tests],
        }

    def _report(self) -> Report:
        report = super()._report()
        first, second = self.variables[: self._split], self.variables[self._split :]
        report.facts["Variables"] = f"{comma_list(first, 100)}; against {comma_list(second, 100)}"
        rows = [
            [str(s + 1), f"{r:.6f}", lambda_text(test.log_statistic), pvalue_text(test.log10_pvalue)]
            for s, (r, test) in enumerate(zip(self.correlations, self.tests, strict=True))
        ]
        caption = "Step-down tests that this correlation and all later ones are zero"
        report.tables.append(ReportTable(caption, ["", "Correlation", "Lambda", "p-value"], rows))
        return report


class StepResult(Result):
    """A later step, whose p-value is a bound."""

    def _test_facts(self) -> dict[str, str]:
        return {label.removeprefix("Exact "): fact for label, fact in super()._test_facts().items()}


def canonical_correlations(x: Any, y: Any, data: Any = None, *, missing: str = "drop") -> CanonicalResult:
    """The canonical correlations between two sets of variables, and the tests of how many are not zero.

    Step s tests that all correlations after the first s are zero, by Lambda = prod (1 - r^2) over them,
    referred to Wilks' law W(p1 - s, p2 - s, n - 1 - p2). Step 0, the test of independence, is exact. A later
    step's true law depends on the first s correlations, and this one is its limit as they near 1.

    Parameters
    ----------
    x, y : DataFrame, array_like or path
        The two sets, with the same rows; real or complex. With `data`, lists of its columns.
    data : DataFrame, array_like, path or Summary, optional
    missing : {"drop", "raise"}
        Whether rows that are incomplete in either set are dropped, with a warning, or refused.

    Returns
    -------
    Result
        That of step 0. It also has `correlations`, `tests` (a result for each step), `x_coefficients` and
        `y_coefficients`; `to_frame()` gives a row for each step.

    Examples
    --------
    >>> import numpy as np
    >>> import mvlrt_bridge as mv
    >>> x, noise = np.random.default_rng(0).normal(size=(2, 30, 2))
    >>> result = mv.canonical_correlations(x, noise + x[:, :1])
    >>> result.correlations.round(3), [round(test.pvalue, 4) for test in result.tests]
    (array([0.771, 0.185]), [0.0001, 0.3372])
    """
    if data is None:
        if any(isinstance(each, list) and each and isinstance(each[0], str) for each in (x, y)):
            raise ValueError("x and y look like column names: pass the table that has them as data")
        samples, p1 = read_pair(x, y, missing=missing)
    else:
        samples, p1 = read_samples(data, None, as_list(x) + as_list(y), missing), len(as_list(x))
    if len(samples.summaries) > 1 or samples.summaries[0].mean.ndim > 1:
        raise ValueError("canonical correlations need one sample, not several summaries or a stack")
    n, p2 = samples.nobs, len(samples.variables) - p1
    if not p1 or not p2:
        raise ValueError("x and y must each have at least one column")
    steps = [declarations.canonical_rank(s, n, p1, p2) for s in range(min(p1, p2))]
    scatter = within(samples.summaries)
    singular(scatter)

    # The root is [[X, H], [0, E]], and the singular values of H E^-1 are r / sqrt(1 - r^2).
    root = scatter.root
    left, ratios, right = np.linalg.svd(divide(root[:p1, p1:], root[p1:, p1:]), full_matrices=False)
    cosines = 1 / np.hypot(1, ratios)
    weights = np.sqrt(n - 1) * np.vstack(
        [np.linalg.solve(root[:p1, :p1], left), np.linalg.solve(root[p1:, p1:], right.conj().T) * cosines]
    )
    # Signs are free: make each first variate's largest standardised weight positive.
    largest = weights[
        (np.abs(weights[:p1]) * column_norms(root)[:p1, None]).argmax(axis=0), range(len(ratios))
    ]
    logs = -np.cumsum(log1p_square(ratios)[::-1])[::-1]

    facts: list[dict[str, Any]] = [
        {
            "name": "Canonical correlations",
            "statement": step.statement,
            "log_statistic": logs[s],
            "distribution": step.law(samples.is_complex),
            "nobs": n,
            "variables": samples.variables,
            "dropped": samples.dropped,
            "approximation": partial(rao_f, p1 - s, step.h, step.e, samples.is_complex),
            "notes": [CAVEAT] if s else [],
        }
        for s, step in enumerate(steps)
    ]
    return CanonicalResult(
        correlations=ratios * cosines,
        tests=[(StepResult if s else Result)(**each) for s, each in enumerate(facts)],
        weights=weights / np.sign(largest),
        split=p1,
        samples=samples.summaries,
        **facts[0] | {"notes": facts[-1]["notes"]},
    )
