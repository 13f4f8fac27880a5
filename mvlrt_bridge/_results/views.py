"""From a result to the plain numbers that the plots draw."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import special

from .report import comma_list, lambda_text, pvalue_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from .._data.summary import Summary
    from .result import Result


class Scatter(NamedTuple):
    """The hypothesis and error sums of squares and products, and the point to draw them around."""

    hypothesis: NDArray[Any]
    error: NDArray[Any]
    df_hypothesis: int
    df_error: int
    center: NDArray[Any]


def one_way_scatter(samples: Sequence[Summary], zero: bool = False) -> Scatter:
    """H and E for equal means or, if `zero`, for zero means: ``scatter=partial(one_way_scatter, ...)``."""
    sizes = np.array([sample.nobs for sample in samples])
    means = np.array([sample.mean for sample in samples])
    center = np.zeros(means.shape[1]) if zero else sizes @ means / sizes.sum()
    between = np.sqrt(sizes)[:, None] * (means - center)
    df_error = int(sizes.sum()) - len(sizes)
    return Scatter(between.conj().T @ between, _within(samples), len(sizes) - (not zero), df_error, center)


def draw(
    result: Result,
    kind: str,
    variables: Sequence[Hashable] | None,
    alpha: float,
    standardize: bool,
    ax: Axes | None,
) -> Axes:
    """`Result.plot`."""
    level = result._level(alpha)
    if standardize and kind != "profiles":
        raise ValueError("standardize is for kind='profiles'")
    if kind == "density":
        return _density(result, level, alpha, ax)
    if kind not in ("profiles", "ellipses"):
        raise ValueError(f"kind must be 'density', 'profiles' or 'ellipses'; got {kind!r}")
    if result._stacked:
        raise ValueError(f"a stack of tests has no {kind}; test one of its members, and plot that")
    if not result._samples and not (kind == "ellipses" and result._scatter):
        raise ValueError(f"this result keeps no groups' means to draw {kind} from; use kind='density'")
    if any(np.iscomplexobj(sample.mean) for sample in result._samples):
        raise ValueError(f"complex data have no {kind} in the plane; use kind='density'")
    columns = _positions(result.variables, variables)
    if kind == "profiles":
        return _profiles(result, columns, alpha, standardize, ax)
    return _ellipses(result, columns, alpha, ax)


def _density(result: Result, level: float, alpha: float, ax: Axes | None) -> Axes:
    from .._plots.density import plot_density

    log_critical = -float(result.distribution.negative_log().isf(level))
    options: dict[str, Any] = {"title": result.name}
    if not result._stacked:
        options["observed"] = result.log_statistic
        options["title"] += (
            f"\nΛ = {lambda_text(result.log_statistic)}, p = {pvalue_text(result.log10_pvalue)}"
        )
    return plot_density(result.distribution, critical=log_critical, logs=True, alpha=alpha, ax=ax, **options)


def _profiles(result: Result, columns: list[int], alpha: float, standardize: bool, ax: Axes | None) -> Axes:
    from .._plots.profiles import plot_profiles

    samples = result._samples
    sizes = np.array([sample.nobs for sample in samples])
    df = int(sizes.sum()) - len(sizes)
    variances = np.diag(_within(samples))[columns] / max(df, 1)
    means = np.array([sample.mean[columns] for sample in samples])
    if standardize:
        means, variances = (means - sizes @ means / sizes.sum()) / np.sqrt(variances), np.ones(len(columns))
    margins = special.stdtrit(df, 1 - alpha / 2) * np.sqrt(variances / sizes[:, None])
    return plot_profiles(
        means,
        margins,
        groups=_labels(result),
        variables=[str(result.variables[j]) for j in columns],
        ylabel=f"{'Standardized mean' if standardize else 'Mean'}, with {100 * (1 - alpha):g}% interval",
        title=result.name,
        ax=ax,
    )


def _ellipses(result: Result, columns: list[int], alpha: float, ax: Axes | None) -> Axes:
    from .._plots.ellipses import plot_covariances, plot_hypothesis_error

    if len(columns) < 2:
        raise ValueError("ellipses need two variables")
    columns = columns[:2]
    pair = np.ix_(columns, columns)
    samples = dict(zip(_labels(result), result._samples, strict=False))
    means = {label: sample.mean[columns] for label, sample in samples.items()}
    names = [name if isinstance(name := result.variables[j], str) else f"column {name}" for j in columns]
    if result._scatter is None:
        covariances = {label: sample.cov[pair] for label, sample in samples.items() if sample.nobs > 1}
        return plot_covariances(means, covariances, variables=names, title=result.name, ax=ax)
    hypothesis, error, h, e, center = result._scatter()
    if np.iscomplexobj(error):
        raise ValueError("complex data have no ellipses in the plane; use kind='density'")
    # Roy's largest root at its critical value, by the usual F bound; with p > e, that of the pair alone.
    df1 = max(len(error) if len(error) <= e else 2, h)
    df2 = e - df1 + h
    root = df1 / df2 * special.fdtri(df1, df2, 1 - alpha)
    return plot_hypothesis_error(
        hypothesis[pair] / (e * root),
        error[pair] / e,
        center[columns],
        means,
        variables=names,
        alpha=alpha,
        title=result.name,
        ax=ax,
    )


def _within(samples: Sequence[Summary]) -> NDArray[Any]:
    p = len(samples[0].mean)
    return sum(((s.nobs - 1) * s.cov for s in samples if s.nobs > 1), np.zeros((p, p)))


def _labels(result: Result) -> list[str]:
    if len(result.group_sizes) > 1:
        return [str(label) for label in result.group_sizes]
    return ["all rows"]


def _positions(names: tuple[Hashable, ...], chosen: Sequence[Hashable] | None) -> list[int]:
    if chosen is None:
        return list(range(len(names)))
    positions = []
    for item in [chosen] if isinstance(chosen, str) else chosen:
        if item in names:
            positions.append(names.index(item))
        elif isinstance(item, int | np.integer) and 0 <= item < len(names):
            positions.append(int(item))
        else:
            raise ValueError(f"{item!r} is not one of the variables tested: {comma_list(names)}")
    return positions
