"""From a formula and a table to responses, terms and a design matrix with sum-to-zero coding."""

from __future__ import annotations

import math
import re
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._data.groups import Factor, factorize
from .._data.notices import listing, warn
from .._data.samples import Samples
from .._data.table import Table, as_table, numeric_columns
from .._data.triangular import Array
from .expressions import QUOTING, Expression, bare_column, parse_expressions
from .regression import MOST_COEFFICIENTS
from .responses import holes_in, read_responses, require_real, rows_of

INTERCEPT = "Intercept"
MOST_ENTRIES = 2**28  # of the design matrix: 2 GB


class ModelTerm(NamedTuple):
    """A main effect or an interaction. The intercept has no parts."""

    parts: tuple[str, ...]
    columns: list[int]

    @property
    def label(self) -> str:
        return ":".join(self.parts) or INTERCEPT


class Design(NamedTuple):
    """A model on the rows that it can use."""

    samples: Samples
    terms: list[ModelTerm]
    matrix: Array
    column_names: list[str]
    factors: dict[str, Factor]
    covariates: list[str]


def read_design(formula: str, data: Any, missing: str) -> Design:
    """Parse a formula, pass its columns through the gate, and code its terms."""
    if not isinstance(formula, str):
        raise TypeError(
            f"the formula comes first, as text such as 'y1 + y2 ~ a'; got {type(formula).__name__}"
        )
    table = as_table(rows_of(data, "data"))
    responses, terms = _parse(formula, [str(name) for name in table.names])
    predictors = {part.label: part for term in terms for part in term}
    marked = {j for part in predictors.values() if part.code is None and part.is_factor for j in part.columns}
    read = {j for part in predictors.values() if part.code or not part.is_factor for j in part.columns}
    numbers = {j: _numbers(table, j) for j in sorted(read) if _is_numeric(table, j)}
    holes: dict[Hashable, Array] = {
        table.names[j]: holes_in(table, table.names[j], numbers[j])
        if j in numbers
        else factorize(table.columns[j], len(table.index)).codes < 0
        for j in sorted(marked | read)
    }
    frame = pd.DataFrame({part.label: _response(part, table) for part in responses}, index=table.index)
    samples = read_responses(frame, list(frame.columns), holes, missing)

    def column(j: int) -> pd.Series:
        return pd.Series(numbers.get(j, table.columns[j])).iloc[samples.row_positions].reset_index(drop=True)

    values = {
        label: _predictor(part, part.evaluate(column), table, samples) for label, part in predictors.items()
    }
    return _code(samples, [tuple(part.label for part in term) for term in terms], values)


def _parse(formula: str, names: list[str]) -> tuple[list[Expression], list[list[Expression]]]:
    """The responses, and the parts of each term, main effects first."""
    import formulaic

    def expressions(factor: Any) -> list[Expression]:
        if factor.eval_method.value == "literal":
            raise ValueError(f"the formula has the constant {factor.expr} in a term; {QUOTING}")
        if factor.eval_method.value == "lookup":
            return [bare_column(factor.expr, names)]
        return parse_expressions(factor.expr, names)

    try:
        parsed: Any = formulaic.Formula(formula, _context={"__formulaic_variables_available__": names})
        sides = [getattr(parsed, side, None) for side in ("lhs", "rhs")]
        if not all(isinstance(side, formulaic.SimpleFormula) and len(side) for side in sides):
            raise ValueError(
                f"the formula must read 'responses ~ terms', as 'y1 + y2 ~ a' does; got {formula!r}"
            )
        _require_sum(formula)
        responses = [part for term in parsed.lhs for part in expressions(term.factors[0])]
        terms = [
            [] if _is_intercept(term) else [part for factor in term.factors for part in expressions(factor)]
            for term in parsed.rhs
        ]
    except (formulaic.errors.FormulaicError, SyntaxError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise ValueError(f"cannot read the formula {formula!r}: {cause}; {QUOTING}") from None
    return responses, terms


def _is_intercept(term: Any) -> bool:
    return [(factor.expr, factor.eval_method.value) for factor in term.factors] == [("1", "literal")]


def _require_sum(formula: str) -> None:
    """In a formula y1 - y2 means y1 without y2, which is never what is meant of responses."""
    text, count = re.sub(r"`[^`]*`|'[^']*'|\"[^\"]*\"", "name", formula), 1
    while count:
        text, count = re.subn(r"\w\([^()]*\)|\{[^{}]*\}|(?<=\W)\(([^()]*)\)", lambda m: m[1] or "name", text)
    if sign := re.search(r"[-*/:^]", text.partition("~")[0]):
        raise ValueError(
            f"responses are joined by + alone, not by {sign[0]}: write arithmetic as I(y1 - y2), "
            f"and {QUOTING}"
        )


def _is_numeric(table: Table, j: int) -> bool:
    """Whether a predictor holds numbers. Text that is mostly numbers does, so that a typo is an error."""
    column = pd.Series(table.columns[j])
    if column.dtype.kind in "iufc":
        return True
    if column.dtype.kind in "bmM" or column.dtype == "category":
        return False
    counts = column.value_counts()
    kind, total = pd.api.types.infer_dtype(counts.index), int(counts.sum())
    parsed = pd.to_numeric(pd.Series(counts.index, dtype=object), errors="coerce")
    numbers = int(counts.to_numpy() @ parsed.notna().to_numpy())
    codes_as_text = kind == "string" and numbers == total and 2 * len(counts) <= total
    return kind != "boolean" and 2 * numbers > total and not codes_as_text


def _numbers(table: Table, j: int) -> Array:
    values = numeric_columns(table, [table.names[j]])[j]
    # Integers overflow in a product or a power.
    return values.astype(np.result_type(values, np.float32) if values.dtype.kind in "fc" else float)


def _response(part: Expression, table: Table) -> Array:
    """A response on every row, missing where a column that it reads is."""
    columns = {j: _numbers(table, j) for j in part.columns}
    values = np.asarray(part.evaluate(lambda j: pd.Series(columns[j])))
    if part.is_factor or values.shape != (len(table.index),) or values.dtype.kind not in "biufc":
        raise ValueError(f"the response {part.label} must give one number for each row")
    complete = ~np.any([holes_in(table, table.names[j], column) for j, column in columns.items()], axis=0)
    _require_finite(part, values[complete], table, np.flatnonzero(complete))
    return values if complete.all() else np.where(complete, values, np.nan)


def _predictor(part: Expression, values: Any, table: Table, samples: Samples) -> Factor | Array:
    """A factor, or a covariate's columns."""
    if np.shape(values)[:1] != (samples.nobs,):
        raise ValueError(f"{part.label} in the formula must give a value for each row")
    values = values if hasattr(values, "dtype") else np.asarray(values)
    if values.dtype.kind in "mM" and not part.is_factor:
        raise ValueError(
            f"{part.label} holds times: write C({part.label}) for a factor, or convert it to numbers"
        )
    if not part.is_factor and values.dtype.kind in "iufc":
        numbers: Array = np.asarray(values) * np.float64(1)
        _require_finite(part, numbers, table, samples.row_positions)
        require_real(samples, **{part.label: numbers})
        if part.code is None:
            _warn_if_codes(part.label, numbers)
        return numbers
    factor = factorize(values, samples.nobs)
    _require_finite(part, np.where(factor.codes < 0, np.nan, 0), table, samples.row_positions)
    if len(factor.labels) < 2:
        raise ValueError(
            f"column {part.label!r} has only one group, {listing(factor.labels)}; a factor needs 2"
        )
    return factor


def _require_finite(part: Expression, values: Array, table: Table, positions: Array) -> None:
    if not (finite := np.isfinite(values)).all():
        row = int(positions[np.argwhere(~finite)[0, 0]])
        raise ValueError(f"{part.label} gives a missing or infinite value in {table.row(row)}")


def _warn_if_codes(label: str, values: Array) -> None:
    levels = np.unique(values)
    if 3 <= len(levels) <= min(12, len(values) // 2) and any(
        np.array_equal(levels, np.arange(len(levels)) + first) for first in (0, 1)
    ):
        name = label if label.isidentifier() else f"`{label}`"
        warn(
            f"column {label!r} holds the whole numbers {levels[0].real:g} to {levels[-1].real:g} and is "
            f"taken as a covariate, with one slope; write C({name}) if they are groups, or "
            f"I({name}) to confirm"
        )


def _code(samples: Samples, terms: list[tuple[str, ...]], values: dict[str, Factor | Array]) -> Design:
    """Have formulaic code the terms, under names of our own making."""
    import formulaic

    factors = {label: value for label, value in values.items() if isinstance(value, Factor)}
    widths = {
        label: len(value.labels) - 1 if isinstance(value, Factor) else value[0].size
        for label, value in values.items()
    }
    width = sum(math.prod(widths[part] for part in term) for term in terms)
    if width > MOST_COEFFICIENTS or width * samples.nobs > MOST_ENTRIES:
        levels = ", ".join(f"{label} has {len(factor.labels):,} levels" for label, factor in factors.items())
        raise ValueError(
            f"the model has {width:,} coefficients for each response on {samples.nobs:,} rows ({levels}); "
            f"the limits are {MOST_COEFFICIENTS:,} coefficients and {MOST_ENTRIES:,} for the product. "
            f"equal_means takes any number of groups"
        )
    labels = list(values)
    codes = {label: f"C(v{i}, contr.sum)" if label in factors else f"v{i}" for i, label in enumerate(labels)}
    context = {
        f"v{i}": factors[label].codes if label in factors else values[label] for i, label in enumerate(labels)
    }
    spec = formulaic.Formula(
        [":".join(map(codes.__getitem__, term)) or "1" for term in terms], _ordering="none"
    )
    matrix = spec.get_model_matrix(
        pd.DataFrame(index=range(samples.nobs)), context=context, output="numpy", na_action="ignore"
    )

    def decode(match: re.Match[str]) -> str:
        if match[1]:
            label = labels[int(match[1])]
            return f"{label}[{factors[label].labels[int(match[2])]}]"
        return labels[int(match[3])]

    pattern = re.compile(r"C\(v(\d+), contr\.sum\)\[(?:S\.)?(\d+)\]|v(\d+)")
    columns = matrix.model_spec.term_indices.values()
    return Design(
        samples,
        [ModelTerm(parts, list(indices)) for parts, indices in zip(terms, columns, strict=True)],
        np.asarray(matrix),
        [pattern.sub(decode, name) for name in matrix.model_spec.column_names],
        factors,
        [label for label in labels if label not in factors],
    )
