"""``mvlrt test``: each test on data, from a file."""

from __future__ import annotations

import importlib
import re
import sys
from typing import TYPE_CHECKING, Any

import click

from .rows import CountedFromOne
from .running import data_test
from .values import matrix, numbers_from_one

if TYPE_CHECKING:
    import pandas as pd

    from .source import Source

GROUP = click.option("--group", "-g", metavar="COLUMN", help="The column of group labels.")
VARIABLES = click.option(
    "--variables", "-v", metavar="A,B", help="The columns to test.  [default: all numeric]"
)
COVARIANCE = click.option(
    "--covariance",
    type=click.Choice(["unstructured", "circular", "compound", "spherical"]),
    default="unstructured",
    show_default=True,
    help="The pattern that the covariance matrix is assumed to have.",
)
SETS_HELP = "The sets' sizes, as 2,3; or their columns, as 'a,b;c,d,e'."


@click.group("test")
def command() -> None:
    """Run an exact test on a data file.

    Columns are given by name or by number from 1; A:B is a range of them.
    """


def _analysis(module: str) -> Any:
    """A module of tests, imported only now so that --help is quick."""
    return importlib.import_module(f".._analyses.{module}", __package__)


def _in_groups(
    test: Any, source: Source, grouped: bool, group: str | None, variables: str | None, **own: Any
) -> Any:
    """Run a test that takes groups. `grouped` says whether it needs them."""
    groups, columns = source.column(group), source.columns(variables)
    data = source.data(groups, columns, grouped=grouped)
    return test(data, groups, variables=columns, missing=source.missing, **own)


@data_test(command, "equal-means", monotone=True)
@GROUP
@VARIABLES
@COVARIANCE
@click.option("--pairwise", is_flag=True, help="Compare each two groups too, with Holm's correction.")
def equal_means(source: Source, **options: Any) -> Any:
    """Do groups have equal mean vectors?"""
    return _in_groups(_analysis("means").equal_means, source, True, **options)


@data_test(command, "zero-means")
@GROUP
@VARIABLES
@COVARIANCE
def zero_means(source: Source, **options: Any) -> Any:
    """Is the mean vector zero, in every group?"""
    return _in_groups(_analysis("means").zero_means, source, False, **options)


@data_test(command, "parallel-profiles")
@GROUP
@VARIABLES
@COVARIANCE
def parallel_profiles(source: Source, **options: Any) -> Any:
    """Are the groups' mean profiles parallel?"""
    return _in_groups(_analysis("means").parallel_profiles, source, True, **options)


@data_test(command, "equal-covariances")
@GROUP
@VARIABLES
def equal_covariances(source: Source, **options: Any) -> Any:
    """Do groups have equal covariances? (Box's M.)"""
    return _in_groups(_analysis("covariances").equal_covariances, source, True, **options)


@data_test(command, "sphericity")
@GROUP
@VARIABLES
@click.option("--contrasts", is_flag=True, help="Test contrasts between the variables: repeated measures.")
def sphericity(source: Source, **options: Any) -> Any:
    """Is the covariance spherical? (Mauchly's W.)"""
    return _in_groups(_analysis("covariances").sphericity, source, False, **options)


@data_test(command, "compound-symmetry")
@GROUP
@VARIABLES
def compound_symmetry(source: Source, **options: Any) -> Any:
    """Are all variances equal, and all correlations?"""
    return _in_groups(_analysis("covariances").compound_symmetry, source, False, **options)


def _sets(source: Source, text: str | None, variables: str | None) -> tuple[Any, list[str] | None]:
    """The sets, as sizes or as lists of columns, and the columns that they use if these are stated."""
    if text is None or re.fullmatch(r"[0-9]+( *, *[0-9]+)*", text.strip()):
        return text and [int(size) for size in text.split(",")], source.columns(variables)
    if variables is not None:
        raise click.UsageError("--sets names the columns, so leave --variables out")
    sets = [source.column_list(each) for each in text.split(";")]
    return sets if len(sets) > 1 else [[name] for name in sets[0]], [name for each in sets for name in each]


@data_test(command, "independence")
@click.option("--sets", metavar="SETS", required=True, help=SETS_HELP)
@click.option("--given", metavar="A,B", help="Columns to hold fixed.")
@VARIABLES
def independence(source: Source, sets: str, given: str | None, variables: str | None) -> Any:
    """Are sets of variables independent?"""
    parsed, used = _sets(source, sets, variables)
    fixed = source.columns(given) or []
    data = source.data(None, used and list(dict.fromkeys(fixed + used)))
    return _analysis("covariances").independence(
        data, parsed, fixed, variables=source.columns(variables), missing=source.missing
    )


@data_test(command, "circularity")
@click.option("--equal-means", is_flag=True, help="Test too that the variables of a circle have equal means.")
@click.option("--sets", metavar="SETS", help=f"Several circles. {SETS_HELP}")
@VARIABLES
def circularity(source: Source, equal_means: bool, sets: str | None, variables: str | None) -> Any:
    """Is the covariance circular?"""
    parsed, used = _sets(source, sets, variables)
    return _analysis("covariances").circularity(
        source.data(None, used),
        equal_means,
        parsed,
        variables=source.columns(variables),
        missing=source.missing,
    )


@data_test(command, "symmetry")
@click.option("--x", "-x", metavar="A,B", help="The first set.  [default: the first half of the variables]")
@click.option("--y", "-y", metavar="C,D", help="The second set, in matching order.")
@VARIABLES
@click.option(
    "--means",
    type=click.Choice(["free", "equal", "zero"]),
    default="free",
    show_default=True,
    help="Test too that the sets have equal means, or zero means.",
)
def symmetry(source: Source, x: str | None, y: str | None, variables: str | None, means: str) -> Any:
    """Are two paired sets of variables exchangeable?"""
    columns = source.columns(variables)
    if x is not None or y is not None:
        if x is None or y is None or columns:
            raise click.UsageError("give both --x and --y, or else --variables")
        first, second = source.column_list(x), source.column_list(y)
        if len(first) != len(second):
            raise ValueError(
                f"--x and --y must have equally many columns, not {len(first)} and {len(second)}"
            )
        columns = first + second
    data = source.data(None, columns)
    return _analysis("covariances").symmetry(data, None, means, variables=columns, missing=source.missing)


@data_test(command, "canonical-correlations")
@click.option("--x", "-x", metavar="A,B", required=True, help="The first set of columns.")
@click.option("--y", "-y", metavar="C,D", required=True, help="The second set.")
def canonical_correlations(source: Source, x: str, y: str) -> Any:
    """How many canonical correlations are not zero?"""
    first, second = source.column_list(x), source.column_list(y)
    data = source.data(None, first + second)
    return _analysis("canonical").canonical_correlations(first, second, data, missing=source.missing)


def _responses(frame: pd.DataFrame, chosen: list[str] | None, predictors: list[str]) -> list[str]:
    """The columns chosen, or else all the numeric ones that are not predictors."""
    from .._data.gate import read_samples

    if shared := [name for name in chosen or () if name in predictors]:
        raise ValueError(f"column {shared[0]!r} cannot be both a response and a predictor")
    if chosen:
        return chosen
    others = frame.drop(columns=[*predictors, frame.attrs.get("sample_column", "")], errors="ignore")
    return [str(name) for name in read_samples(others, missing="keep").variables]


@data_test(command, "manova", monotone=True)
@click.option("--formula", "-f", metavar="TEXT", help="The model, such as 'y1 + y2 ~ a * b + x'.")
@click.option("--group", "-g", metavar="A,B", help="In place of a formula: factors, with their interactions.")
@VARIABLES
@click.option(
    "--ss-type", type=click.Choice([1, 2, 3]), default=2, show_default=True, help="The sums of squares."
)
def manova(
    source: Source, formula: str | None, group: str | None, variables: str | None, ss_type: int
) -> Any:
    """Which terms of a linear model have an effect?"""
    if (formula is None) == (group is None) or (formula and variables):
        raise click.UsageError("give either --formula, or --group with or without --variables")
    factors, frame = source.columns(group) or [], source.rows()
    if formula is None:
        sides = _responses(frame, source.columns(variables), factors), factors
        # Between backticks a name is looked up and not evaluated, so long as it cannot close them.
        if unsafe := [name for side in sides for name in side if re.search(r"[`\\]", name)]:
            raise ValueError(f"column {unsafe[0]!r} cannot stand in a formula; rename it")
        left, right = ([name if name.isidentifier() else f"`{name}`" for name in side] for side in sides)
        formula = f"{' + '.join(left)} ~ {' * '.join(right)}"
        frame = frame.astype(dict.fromkeys(factors, "category"))
    return _analysis("manova").manova(formula, frame, ss_type, missing=source.missing)


@data_test(command, "linear-hypothesis", monotone=True)
@click.option("--x", "-x", metavar="A,B", required=True, help="The regressors.")
@click.option("--y", "-y", "--variables", metavar="C,D", help="The responses.  [default: all other numeric]")
@click.option("--intercept/--no-intercept", default=True, show_default=True, help="Put ones first in x.")
@click.option(
    "--L", "-L", "left", metavar="ROWS", callback=matrix, help="As '0,1,0;0,0,1'.  [default: each of x]"
)
@click.option("--M", "-M", "right", metavar="ROWS", callback=matrix, help="A row for each response.")
@click.option("--rhs", metavar="ROWS", callback=matrix, help="A matrix, or one number.  [default: 0]")
def linear_hypothesis(
    source: Source, x: str, y: str | None, intercept: bool, left: Any, right: Any, rhs: Any
) -> Any:
    """Is L B M = rhs in the regression y = x B?"""
    import numpy as np

    regressors, frame = source.column_list(x), source.rows()
    responses, design = frame[_responses(frame, source.columns(y), regressors)], frame[regressors]
    if intercept:
        design.insert(0, "(Intercept)", 1.0)
    left = np.eye(design.shape[1])[intercept:] if left is None else left
    if len(left[0]) != design.shape[1]:
        names = ", ".join(design.columns)
        raise ValueError(f"each row of --L needs {design.shape[1]} numbers, one for each of: {names}")
    # One line of numbers is a vector: a single contrast of the responses, or a single value.
    right = right[0] if right and len(right) == 1 and len(responses.columns) > 1 else right
    rhs = None if rhs is None else np.squeeze(rhs)
    return _analysis("linear").linear_hypothesis(responses, design, left, right, rhs, missing=source.missing)


@data_test(command, "outliers")
@click.option(
    "--rows",
    metavar="9,21",
    required=True,
    callback=numbers_from_one,
    help="The rows of data, counted from 1.",
)
@VARIABLES
def outliers(source: Source, rows: list[int], variables: str | None) -> Any:
    """Are rows that were named beforehand outliers?"""
    columns, frame = source.columns(variables), source.rows()
    if max(rows) > len(frame):
        raise ValueError(f"there is no row {max(rows)}: the rows run from 1 to {len(frame)}")
    try:
        result = _analysis("outliers").outliers(
            frame, [row - 1 for row in rows], variables=columns, missing=source.missing
        )
    except ValueError as error:
        raise ValueError(re.sub(r"^row (\d+)", lambda m: f"row {int(m[1]) + 1}", str(error))) from error
    return CountedFromOne(result, str(frame.index.name))


@data_test(command, "find-outliers")
@click.option("--k", "-k", type=click.IntRange(min=1), default=1, show_default=True, help="How many rows.")
@VARIABLES
def find_outliers(source: Source, k: int, variables: str | None) -> Any:
    """Are the k most extreme rows outliers?"""
    columns, frame = source.columns(variables), source.rows()
    progress = sys.stderr.isatty() if source.progress is None else source.progress
    result = _analysis("outliers").find_outliers(
        frame, k, variables=columns, missing=source.missing, progress=progress
    )
    return CountedFromOne(result, str(frame.index.name))
