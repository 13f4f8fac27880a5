"""From any kind of data to the `Samples` that a test takes.

Rows follow the path in `accumulate`, whether they are in memory or come in `batches`. Summaries join it at
its end, and so does a stack, whose members are summarised together in `stacks`.
"""

from collections.abc import Hashable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._core.messages import InputTypeError, listing, option, warn
from .accumulate import accumulate, finish
from .batches import Batches, as_batches, side_by_side
from .containers import BareFrame, as_frame_or_array, is_dask, is_pandas
from .groups import warn_of_small_groups
from .labels import same_rows
from .missing import check_missing
from .moments import Moments, merge
from .named_groups import holds_tables, join_tables
from .provenance import NOT_CHOSEN, Provenance, explains_errors
from .samples import Samples
from .select import Selection, choose_columns, choose_positions
from .stacks import read_stack
from .summary import Summary, common_variables, moments_of, select, wrap
from .table import announce_unused, as_table


@explains_errors
def read_samples(
    data: Any,
    groups: Any = None,
    variables: Any = None,
    missing: str = "drop",
    *,
    grouped: bool = False,
    leading: Any = (),
    also: str = "each",
    weights: Any = None,
    wide: bool = False,
) -> Samples:
    """Check any kind of data, and sort it into groups.

    Parameters
    ----------
    data
        A frame, an array, a stack, a path, a `Summary`, or a list or dict of them; a Dask frame or other
        `Batches`. `Samples` have been read already, and are returned as they are.
    missing : {"drop", "raise", "each", "monotone"}
        With "each", the members of a stack drop their own rows: see `UnevenStack`. With "monotone", NaN stays
        in `values`, and only rows without a group or without any value are dropped.
    grouped : bool
        Whether the test needs two groups or more. A file's own samples are then the default groups.
    leading
        Columns to put first, where `variables` is None.
    also
        The value of `missing` that the test takes besides "drop" and "raise".
    weights, wide
        As in `Selection`.
    """
    check_missing(missing, also)
    if isinstance(data, Samples):
        samples = data
    else:
        selection = Selection(groups, variables, missing, leading, weights=weights, wide=wide)
        samples = _read(data, selection, grouped).validated()
    if grouped:
        samples.require_groups()
    return samples


def _read(data: Any, selection: Selection, grouped: bool) -> Samples:
    groups, variables, missing, leading, *_ = selection
    if (summaries := _summaries_in(data)) is not None:
        _reject_weights(selection, "summaries")
        return _chosen(_from_summaries(summaries, groups, missing), variables, leading)
    if missing != "monotone" and (batches := as_batches(data)):
        data = batches
    elif holds_tables(data):
        data, groups = join_tables(data, groups, variables)
    elif not isinstance(data, BareFrame) or data.attrs:
        data = as_frame_or_array(data)
    if isinstance(data, np.ndarray) and data.ndim > 2:
        _reject_weights(selection, "a stack of tests")
        chosen = choose_positions(range(data.shape[-1]), variables, leading)
        parts, dropped = read_stack(data, groups, chosen, missing)
        summaries = {label: wrap(part, chosen) for label, part in parts.items()}
        return replace(_from_summaries(summaries, None, missing), dropped=dropped)
    by_sample = _sample_column(data) if groups is None and grouped else None
    selection = selection._replace(groups=by_sample[0] if by_sample else groups)
    part = accumulate(data if isinstance(data, Batches) else as_table(data), selection)
    if by_sample and "blank_breaks" in (part.file or {}):
        warn(f"blank rows divide the file into {by_sample[1]} samples, which are taken as the groups")
    elif selection.groups is None and (pooled := _sample_column(data)) and pooled[1] > 1:
        warn(
            f"the file's {pooled[1]} samples are pooled into one; where a test takes groups, pass "
            f"{option('groups', pooled[0])}"
        )
    return Samples.of(part, finish(part, selection))


def _reject_weights(selection: Selection, data: str) -> None:
    if selection.weights is not None:
        raise ValueError(f"weights are for one table of rows, and the data are {data}")


def _sample_column(data: Any) -> tuple[str, int] | None:
    """The name of the column that the reader adds to a file of several samples, and their number."""
    if isinstance(data, Batches):
        return data.sample_column()
    name = data.attrs.get("sample_column") if is_pandas(data) else None
    return (name, data[name].nunique()) if name is not None and name in data.columns else None


@explains_errors
def read_pair(
    x: Any, y: Any, variables: Any = None, missing: str = "drop", choosing: str | None = None
) -> tuple[Samples, int]:
    """Two tables with the same rows, side by side, and the number of variables in the first."""
    check_missing(missing, "each")
    if _summaries_in(x) is not None or _summaries_in(y) is not None:
        raise InputTypeError("two summaries do not say how x and y covary: give one Summary of all variables")
    if is_dask(x) or is_dask(y):
        batches, first, second = side_by_side(x, y)
        if variables is not None:
            pairs = zip((first, second), (x, y), strict=True)
            variables = [own[j] for own, side in pairs for j in choose_positions(side.columns, variables)]
        samples = read_samples(batches, None, variables, missing)
        if choosing:
            _warn_of_unused_factors(samples.provenance.left_out)
        return samples, sum(name in first for name in samples.variables)
    x, y = as_frame_or_array(x), as_frame_or_array(y)
    if x.ndim > 2 and x.shape[:-1] == y.shape[:-1]:
        x, y = (side[..., choose_positions(range(side.shape[-1]), variables)] for side in (x, y))
        return read_samples(np.concatenate([x, y], axis=-1), missing=missing), x.shape[-1]
    y = same_rows("y", y, x)
    sides = [
        choose_columns(as_table(each)._replace(choosing=choosing), Selection(None, variables))
        for each in (x, y)
    ]
    for side in sides:
        announce_unused(side.unused, bool(side.columns), choosing)
    names = [[side.table.names[j] for j in side.columns] for side in sides]
    clash = {*names[0], *sides[0].unused} & {*names[1]} or {*names[0]} & {*sides[1].unused}
    left_out: dict[Hashable, str] = {}
    for letter, side, own in zip("xy", sides, names, strict=True):
        own[:] = [f"{letter}[{name}]" if clash else name for name in own]
        left_out |= {f"{letter}[{name}]" if clash else name: why.reason for name, why in side.unused.items()}
    columns = [c.astype(float) if c.dtype.kind == "b" else c for side in sides for c in side.columns.values()]
    joined = sides[0].table._replace(names=names[0] + names[1], columns=columns, matrix=None, codes=None)
    selection = Selection(missing=missing, chosen=variables is not None)
    provenance = finish(part := accumulate(joined, selection), selection)
    if part.unused:
        raise ValueError(f"column {listing(part.unused)} has only missing values; leave it out")
    for side in sides if choosing else ():
        cells = dict(zip(side.table.names, side.table.columns, strict=True))
        recurring = [name for name in side.unused if 1 < len(set(map(str, cells[name]))) <= part.total // 2]
        _warn_of_unused_factors({name: side.unused[name].reason for name in recurring})
    return Samples.of(part, replace(provenance, left_out=left_out)).validated(), len(names[0])


def _warn_of_unused_factors(left_out: Mapping[Hashable, str]) -> None:
    """Warn of left-out columns that may be factors, in a test whose tables are its choice of columns."""
    if names := [name for name, why in left_out.items() if why in ("text", "categories", "true or false")]:
        warn(
            f"column {listing(names)} holds no numbers, so it is left out; to use it as a factor, give a "
            f"table in memory as data, and the names of each set's columns as x and y"
        )


def _chosen(samples: Samples, variables: Any, leading: Any) -> Samples:
    chosen = choose_positions(samples.variables, variables, leading)
    if chosen == list(range(len(samples.variables))):
        return samples
    summaries = [select(summary, chosen) for summary in samples.summaries]
    variables = tuple(samples.variables[j] for j in chosen)
    others = dict.fromkeys((name for name in samples.variables if name not in variables), NOT_CHOSEN)
    provenance = replace(samples.provenance, left_out={**samples.provenance.left_out, **others})
    return replace(samples, variables=variables, rows=None, given=summaries, provenance=provenance)


def _summaries_in(data: Any) -> dict[Hashable, Summary] | None:
    """Summaries by group, if that is what the data are."""
    if isinstance(data, Summary):
        return {None: data}
    if is_pandas(data) and data.ndim == 1 and data.dtype == object:
        data = dict(data.items())  # as from frame.groupby(...).apply(Summary.from_data)
    values = data.values() if isinstance(data, Mapping) else data if isinstance(data, list | tuple) else ()
    kinds = {isinstance(value, Summary) for value in values}
    if True not in kinds:
        return None
    if False in kinds:
        raise InputTypeError("the data mix summaries with other things; make each group a Summary")
    return dict(data) if isinstance(data, Mapping) else dict(enumerate(data))


def _from_summaries(found: dict[Hashable, Summary], groups: Any, missing: str) -> Samples:
    summaries = list(found.values())
    names = common_variables(summaries) or tuple(range(moments_of(summaries[0]).origin.shape[-1]))
    dropped = sum(summary.dropped for summary in summaries)
    if dropped and missing not in ("drop", "each"):
        raise ValueError(f"{dropped} rows with missing values were dropped when the summaries were made")
    if groups is not None and (isinstance(groups, str) or np.shape(groups) != (len(summaries),)):
        raise ValueError("each summary is one group: leave groups out, or give one label for each summary")
    parts: dict[Hashable, list[Moments]] = {}
    for label, summary in zip(found if groups is None else groups, summaries, strict=True):
        parts.setdefault(label, []).append(moments_of(summary))
    merged = {label: wrap(merge(each), names) for label, each in parts.items()}
    kept = {label: summary for label, summary in merged.items() if summary.nobs}
    warn_of_small_groups(list(merged), [summary.nobs for summary in merged.values()])
    is_complex = any(moments_of(summary).root.dtype.kind == "c" for summary in kept.values())
    sizes = tuple(summary.nobs for summary in kept.values())
    note = f"{dropped} rows dropped for missing values when the summaries were made"
    provenance = Provenance(dropped_rows=note if dropped else "")
    return Samples(
        names, tuple(kept), sizes, dropped, is_complex, given=list(kept.values()), provenance=provenance
    )
