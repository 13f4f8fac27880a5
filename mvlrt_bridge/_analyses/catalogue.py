"""The one table of the public tests and their arguments. The command line and the R package are made from it.

It imports nothing heavy, so that ``mvlrt test --help`` is quick.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "table",
    "groups",
    "columns",
    "sets",
    "rows",
    "matrix",
    "vector",
    "formula",
    "count",
    "choice",
    "switch",
    "contrasts",
    "measures",
    "factors",
    "weights",
    "components",
    "seed",
]
"""What an argument holds, so that the command line and R can read it. "contrasts": a switch or a matrix.
"measures": columns, or some for each response. "factors": columns, or each factor's levels.
"weights": a column, or a number for each row. "components": a word or a number."""

REQUIRED: Any = ...


class Argument(NamedTuple):
    """A parameter of a test's function."""

    name: str
    kind: Kind
    help: str
    default: Any = None
    choices: tuple[Any, ...] = ()


_imported = cache(import_module)


class Analysis(NamedTuple):
    """A public test: the function `name` in `module`, with its arguments in the function's order."""

    name: str
    module: str
    question: str
    arguments: tuple[Argument, ...]
    needs_groups: bool = False
    is_linear: bool = False
    """Whether it gives a `LinearResult`, or a table of them, and so has the follow-ups."""

    @property
    def function(self) -> Callable[..., Any]:
        found: Callable[..., Any] = getattr(_imported(f".{self.module}", __package__), self.name)
        return found

    def argument(self, name: str) -> Argument:
        return next(each for each in self.arguments if each.name == name)


class _Default(int):
    """A default that can be told from the same number, given by the user."""


def _choice(name: str, help: str, *choices: Any) -> Argument:
    """The first choice is the default."""
    return Argument(name, "choice", help, choices[0], choices)


def _switch(name: str, help: str, default: bool = False) -> Argument:
    return Argument(name, "switch", help, default)


DATA = Argument("data", "table", "The data, with a row for each observation.", REQUIRED)
GROUPS = Argument("groups", "groups", "The column of group labels, or several columns to cross.")
VARIABLES = Argument("variables", "columns", "The columns to test; by default all that hold numbers.")
MISSING = _choice("missing", "Drop incomplete rows, or raise an error.", "drop", "raise")
MONOTONE = _choice(
    "missing",
    "Drop incomplete rows, raise an error, or use every value before a dropout.",
    *MISSING.choices,
    "monotone",
)
COVARIANCE = _choice(
    "covariance",
    "The pattern that the covariance matrix is assumed to have.",
    *("unstructured", "circular", "compound", "spherical"),
)
STATISTIC = _choice(
    "statistic", "Whose exact test to report first.", "wilks", "pillai", "hotelling_lawley", "roy"
)
DEFAULT_SS_TYPE = _Default(2)
SS_TYPE = Argument("ss_type", "choice", "The type of the sums of squares.", DEFAULT_SS_TYPE, (1, 2, 3))
WEIGHTS = Argument(
    "weights", "weights", "The column of known precision weights, as in lm; no survey weights."
)
COMPONENTS = Argument(
    "components",
    "components",
    "For many variables, test their principal components exactly: auto, their number, or sum.",
)
UNEQUAL = (
    _switch("equal_cov", "Assume one covariance matrix for all groups; otherwise use Wald's test.", True),
    Argument("n_resamples", "count", "The bootstrap's draws, without equal covariances; by default 9999."),
    Argument("rng", "seed", "A whole number that makes the bootstrap repeatable."),
)

_TABLE = (
    Analysis(
        "equal_means",
        "means",
        "Do groups have equal mean vectors?",
        (
            DATA,
            GROUPS,
            COVARIANCE,
            VARIABLES,
            MONOTONE,
            _switch("pairwise", "Compare each two groups too, with Holm's correction."),
            STATISTIC,
            WEIGHTS,
            COMPONENTS,
            *UNEQUAL,
        ),
        needs_groups=True,
        is_linear=True,
    ),
    Analysis(
        "zero_means",
        "means",
        "Is the mean vector zero, in every group?",
        (
            DATA,
            GROUPS,
            COVARIANCE,
            VARIABLES,
            MISSING,
            Argument("mu", "vector", "The means under the hypothesis, in order or by name; by default 0."),
            STATISTIC,
            WEIGHTS,
            COMPONENTS,
        ),
        is_linear=True,
    ),
    Analysis(
        "parallel_profiles",
        "means",
        "Are the groups' mean profiles parallel?",
        (DATA, GROUPS, COVARIANCE, VARIABLES, MISSING, STATISTIC, WEIGHTS, COMPONENTS, *UNEQUAL),
        needs_groups=True,
        is_linear=True,
    ),
    Analysis(
        "manova",
        "manova",
        "Which terms of a linear model have an effect?",
        (
            Argument("formula", "formula", "The model, such as 'y1 + y2 ~ a * b + x'.", REQUIRED),
            DATA,
            SS_TYPE,
            MONOTONE,
            STATISTIC,
            WEIGHTS,
            COMPONENTS,
            *UNEQUAL,
        ),
        is_linear=True,
    ),
    Analysis(
        "repeated_measures",
        "repeated",
        "Which terms of a repeated-measures design have an effect?",
        (
            DATA._replace(help="A long table, with a row for each subject and occasion; or a wide one."),
            Argument(
                "responses",
                "measures",
                "The responses; in a wide table, a column for each occasion.",
                REQUIRED,
            ),
            Argument("within", "factors", "The factors that vary within a subject.", REQUIRED),
            Argument(
                "subject", "columns", "The column that says whose a row is, where a subject has several rows."
            ),
            Argument(
                "between", "formula", "The right side of a formula on the subjects, such as 'a * b + x'."
            ),
            SS_TYPE,
            MISSING,
            STATISTIC,
            Argument(
                "aggregate", "choice", "Average the rows of a subject's repeated trials.", None, ("mean",)
            ),
            *UNEQUAL,
        ),
        is_linear=True,
    ),
    Analysis(
        "linear_hypothesis",
        "linear",
        "Is L B M = rhs in the regression y = x B?",
        (
            Argument("y", "table", "The responses.", REQUIRED),
            Argument(
                "x", "table", "The design matrix, with a column of ones if there is an intercept.", REQUIRED
            ),
            Argument("L", "matrix", "Each row combines the regressors' coefficients.", REQUIRED),
            Argument("M", "matrix", "Each column combines the responses; by default, the identity."),
            Argument("rhs", "matrix", "A matrix, or one number; by default 0."),
            MONOTONE,
            STATISTIC,
            WEIGHTS,
            COMPONENTS,
        ),
        is_linear=True,
    ),
    Analysis(
        "independence",
        "covariances",
        "Are sets of variables independent?",
        (
            DATA,
            Argument("sets", "sets", "The sets' sizes, or their columns.", REQUIRED),
            Argument("given", "columns", "Columns to hold fixed."),
            VARIABLES,
            MISSING,
            STATISTIC,
        ),
        is_linear=True,
    ),
    Analysis(
        "canonical_correlations",
        "canonical",
        "How many canonical correlations are not zero?",
        (
            Argument("x", "table", "The first set: a table or, with data, some of its columns.", REQUIRED),
            Argument("y", "table", "The second set.", REQUIRED),
            DATA._replace(default=None),
            MISSING,
            STATISTIC,
        ),
        is_linear=True,
    ),
    Analysis(
        "outliers",
        "outliers",
        "Are rows that were named beforehand outliers?",
        (DATA, Argument("rows", "rows", "The rows of data, counted from 1.", REQUIRED), VARIABLES, MISSING),
    ),
    Analysis(
        "find_outliers",
        "outliers",
        "Are the k most extreme rows outliers?",
        (
            DATA,
            Argument("k", "count", "How many rows to look for.", 1),
            VARIABLES,
            MISSING,
            _switch("progress", "Show a progress bar in a long search.", True),
        ),
    ),
    Analysis(
        "equal_covariances",
        "covariances",
        "Do groups have equal covariances? (Box's M.)",
        (DATA, GROUPS, VARIABLES, MISSING),
        needs_groups=True,
    ),
    Analysis(
        "sphericity",
        "covariances",
        "Is the covariance spherical? (Mauchly's W.)",
        (
            DATA,
            GROUPS,
            Argument(
                "contrasts",
                "contrasts",
                "Test all contrasts between the variables, or those in the columns of a matrix.",
                False,
            ),
            VARIABLES,
            MISSING,
        ),
    ),
    Analysis(
        "compound_symmetry",
        "covariances",
        "Are all variances equal, and all correlations?",
        (DATA, GROUPS, VARIABLES, MISSING),
    ),
    Analysis(
        "circularity",
        "covariances",
        "Is the covariance circular?",
        (
            DATA,
            _switch("equal_means", "Test too that the variables of a circle have equal means."),
            Argument("sets", "sets", "Several circles: their sizes, or their columns."),
            VARIABLES,
            MISSING,
        ),
    ),
    Analysis(
        "symmetry",
        "covariances",
        "Are two paired sets of variables exchangeable?",
        (
            Argument("x", "table", "The first set or, without y, both sets side by side.", REQUIRED),
            Argument("y", "table", "The second set, in matching order."),
            _choice(
                "means", "Test too that the sets have equal means, or zero means.", "free", "equal", "zero"
            ),
            VARIABLES,
            MISSING,
        ),
    ),
)
ANALYSES = {analysis.name: analysis for analysis in _TABLE}
