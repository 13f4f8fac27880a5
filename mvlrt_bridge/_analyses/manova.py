"""Multivariate analysis of variance and covariance, from a formula."""

from __future__ import annotations

from collections.abc import Hashable
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from .._data.account import explains_refusals
from .._data.gate import read_samples
from .._data.kinds import Missing, Tabular
from .._data.notices import listing
from .._data.triangular import Array
from .._hypotheses.comparison import Comparison
from .._models.dropout import MonotoneModel
from .._models.regression import Regression, fit, independent_columns, reduce_rows
from .._models.responses import grain
from .._results.criteria import StatisticName
from .._results.linear import LinearResult, wilks_verdict
from .._results.manova_table import ManovaTable
from .._results.result import findings_of
from .dropout import dropout_result

if TYPE_CHECKING:
    from .._models.formula import Design, ModelTerm

SS_TYPES: dict[Any, int] = {1: 1, 2: 2, 3: 3, "1": 1, "2": 2, "3": 3, "I": 1, "II": 2, "III": 3}


@explains_refusals
def manova(
    formula: str,
    data: Tabular,
    ss_type: int = 2,
    *,
    missing: Missing = "drop",
    statistic: StatisticName = "wilks",
) -> ManovaTable:
    """Test each term of a multivariate linear model, with the exact p-value of Wilks' Lambda.

    Parameters
    ----------
    formula : str
        Such as ``"y1 + y2 ~ a * b + x"``, in the language of R and formulaic. Text, categorical and true or
        false columns are factors; numeric ones are covariates unless written ``C(a)``. Put awkward names in
        backticks. A formula can call functions, as in ``np.log(y1)``, so it is code: never run one from a
        source that you do not trust. Column names and cells are never evaluated.
    data : DataFrame or path
        The responses may be real or complex.
    ss_type : {2, 1, 3}
        What each term is adjusted for. 1: the terms before it, as in R's ``manova``. 2: all terms that do
        not contain it. 3: all other terms. Types 2 and 3 are those of R's ``car::Manova`` with sum-to-zero
        contrasts, whatever coding the formula asks for.
    missing : {"drop", "raise", "monotone"}
        Drop incomplete rows with a warning; refuse them; or use every observed response of rows that
        drop out.

    Returns
    -------
    ManovaTable
        A mapping from each term to its `Result`: ``table["a:b"]``. It prints, and has `to_frame` and
        `to_dict`. A term's result also has `pillai`, `hotelling_lawley` and `roy`.

    Notes
    -----
    With empty cells or aliased columns, types 1 and 2 test what can be estimated, on fewer degrees of
    freedom. Type 3 is then refused. A model may have up to 2,000 coefficients for each response.

    Examples
    --------
    >>> import numpy as np
    >>> import pandas as pd
    >>> import mvlrt_bridge as mv
    >>> data = pd.DataFrame(np.random.default_rng(0).normal(size=(24, 3)), columns=["y1", "y2", "y3"])
    >>> data["g"] = np.repeat(["a", "b", "c"], 8)
    >>> result = mv.manova("y1 + y2 + y3 ~ g", data)["g"]
    >>> print(f"{result.statistic:.8f} {result.pvalue:.8f}")
    0.82266283 0.69029725
    """
    from .._models.formula import read_design

    if isinstance(ss_type, bool) or not isinstance(ss_type, Hashable) or ss_type not in SS_TYPES:
        raise ValueError(f"ss_type must be 1, 2 or 3, not {ss_type!r}")
    ss_type = SS_TYPES[ss_type]
    design = read_design(formula, data, missing)
    samples, k = design.samples, len(design.column_names)
    dropout = missing == "monotone"
    rows = reduce_rows(design.matrix, samples.values[:, : 0 if dropout else None])
    x, y = rows[:, :k], rows[:, k:]
    kept = independent_columns(x, range(k))
    _require_rows(design, len(kept))
    notes = _check_aliasing(design, kept, ss_type)
    regressors = [design.column_names[j] for j in kept]
    if dropout:
        stages = MonotoneModel(design.matrix[:, kept], samples, regressors)
    else:
        model = fit(x[:, kept], y, samples.nobs, regressors, samples.variables, grain=grain(samples))
        center = samples.values.mean(axis=0)

    results: dict[tuple[str, ...], LinearResult] = {}
    for term in design.terms:
        if not term.parts and ss_type != 3 and len(design.terms) > 1:
            continue
        others = _adjusted_for(term, design.terms, ss_type)
        basis = _own_directions(x, term, others, full_rank=len(kept) == k).conj().T
        name, statement = f"MANOVA, type {ss_type}: {term.label}", _statement(term, others)
        cells = _cells(design, term, not dropout)
        if dropout:
            # The same hypothesis L B = 0 as if every row were complete.
            test = stages.test(basis @ x[:, kept])
            results[term.parts] = dropout_result(
                stages, test, name, statement, cells.get("group_sizes", {}), statistic
            )
            continue
        comparison = Comparison(
            basis @ y, model.error, len(basis), model.df_error, samples.variables, samples.is_complex
        )
        findings = findings_of(
            name, statement, wilks_verdict(comparison), samples, cells.get("group_sizes", {})
        )
        findings["samples"] = cells.get("samples", ())
        results[term.parts] = LinearResult(comparison, Regression(center), statistic=statistic, **findings)
    levels = {label: len(factor.labels) for label, factor in design.factors.items()}
    return ManovaTable(formula, ss_type, results, levels, design.covariates, notes)


def _adjusted_for(term: ModelTerm, terms: list[ModelTerm], ss_type: int) -> list[ModelTerm]:
    if ss_type == 1:
        return terms[: terms.index(term)]
    if ss_type == 2:
        return [other for other in terms if not set(term.parts) <= set(other.parts)]
    return [other for other in terms if other is not term]


def _own_directions(x: Array, term: ModelTerm, others: list[ModelTerm], full_rank: bool) -> Array:
    """An orthonormal basis of what the term's columns add to the others'."""
    columns = [j for each in [*others, term] for j in each.columns]
    if not full_rank:
        columns = independent_columns(x, columns)
    df = len(set(columns) & set(term.columns))
    if not df:
        given = listing(other.label for other in others)
        raise ValueError(
            f"the term {term.label!r} cannot be tested: it is constant or "
            f"aliased{' with ' * bool(given)}{given}, so it has no degrees of freedom of its own; leave it "
            f"out or, if another factor is nested in it, put it first and use ss_type=1"
        )
    basis: Array = np.linalg.qr(x[:, columns]).Q[:, -df:]
    return basis


def _require_rows(design: Design, rank: int) -> None:
    n, p = design.samples.nobs, len(design.samples.variables)
    if n < rank + p:
        k = len(design.column_names) if rank == n else rank
        levels = "".join(
            f"; {label!r} has {len(each.labels)} groups" for label, each in design.factors.items()
        )
        raise ValueError(
            f"too few rows: n is {n}, and {p} responses with {k} coefficients each need n of at least "
            f"{k + p}{levels}"
        )


def _check_aliasing(design: Design, kept: list[int], ss_type: int) -> list[str]:
    """The notes that a table needs. ValueError for type 3 where some coefficients cannot be estimated."""
    notes = []
    for term in design.terms:
        if not (lost := len(set(term.columns) - set(kept))):
            continue
        empty = _empty_cells(design, term)
        cause = f"has no rows in cell {listing(empty)}" if empty else "is aliased with the terms before it"
        if ss_type == 3:
            raise ValueError(
                f"the term {term.label!r} {cause}, so type 3 hypotheses are not defined; use ss_type=2, or "
                f"leave the term out"
            )
        notes.append(
            f"{term.label} {cause}, which costs it {lost} of its {len(term.columns)} degrees of freedom."
        )
    crossed = {part for term in design.terms if len(term.parts) > 1 for part in term.parts}
    if ss_type == 3 and (at_zero := [label for label in design.covariates if label in crossed]):
        notes.append(
            f"Type 3 tests the terms that interact with {listing(at_zero)} where that covariate is 0."
        )
    return notes


def _cell_codes(design: Design, term: ModelTerm) -> tuple[Array, list[list[str]]]:
    """Each row's cell among the term's factors, as a position in their product, and their levels."""
    factors = [design.factors[part] for part in term.parts if part in design.factors]
    levels = [[str(label) for label in factor.labels] for factor in factors]
    if not factors:
        return np.zeros(design.samples.nobs, int), levels
    return np.ravel_multi_index([factor.codes for factor in factors], [len(each) for each in levels]), levels


def _empty_cells(design: Design, term: ModelTerm) -> list[str]:
    codes, levels = _cell_codes(design, term)
    seen = set(np.unique(codes).tolist())
    return [":".join(cell) for code, cell in enumerate(product(*levels)) if code not in seen]


def _cells(design: Design, term: ModelTerm, summarise: bool) -> dict[str, Any]:
    """The groups that a term of factors compares, for its report and its plots."""
    if not term.parts or not set(term.parts) <= set(design.factors):
        return {}
    codes, levels = _cell_codes(design, term)
    names = [":".join(cell) for cell in product(*levels)]
    found, sizes = np.unique(codes, return_counts=True)
    return {
        "group_sizes": {names[code]: size for code, size in zip(found, sizes.tolist(), strict=True)},
        "samples": read_samples(design.samples.values, codes, range(len(design.samples.variables))).summaries
        if summarise
        else (),
    }


def _statement(term: ModelTerm, others: list[ModelTerm]) -> str:
    claim = f"{term.label} has no effect on the responses" if term.parts else "the intercepts are zero"
    given = ", ".join(other.label for other in others if other.parts)
    return claim + (f", adjusting for {given}" if given else "")
