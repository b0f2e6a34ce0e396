"""The weights and their bounds, partition by partition and row by row."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from evencut.engine.dask_input import blocks_of, counted_blocks, tasks_of
from evencut.engine.partitions import Partitions, unsteady
from evencut.errors import InputError
from evencut.inputs.containers import as_column, is_dask, is_single
from evencut.inputs.labels import Labels
from evencut.seats.bounds import read_bound
from evencut.text import plural

_WEIGHTS = "weights"


class Columns(NamedTuple):
    """The blocks of the weights, and each bound's part for each of them."""

    blocks: Partitions
    bounds: list[Sequence[Any]]


def is_series(given: Any) -> bool:
    """Whether a Dask collection of one dimension is a Series, whose rows have labels."""
    return is_dask(given) and hasattr(given, "divisions") and hasattr(given, "index")


def line_up(weights: Any, bounds: Mapping[str, Any]) -> Columns:
    """Cut each bound as the weights are cut, by label where both have labels."""
    for what, bound in bounds.items():
        if is_dask(bound) and getattr(bound, "ndim", None) != 1:
            raise InputError("is no Dask array or Series", "give one column", place=what)
    beside = _alike_in_partitions(weights, bounds)
    sizes: list[int] = []
    if beside:
        tasks = tasks_of(_as_frame(weights, beside))
        seen = Partitions(tasks, []).map(_size_and_columns).compute()
        sizes = [size for size, _ in seen]
        beside = {what: b for what, b in beside.items() if all(what in names for _, names in seen)}
    others = {what: bound for what, bound in bounds.items() if what not in beside}
    # Whatever is not computed together with the weights relies on their order.
    order_matters = not all(map(is_single, others.values()))
    if not beside:
        blocks = blocks_of(weights, order_matters=order_matters)
        return Columns(blocks, [_cut(b, what, weights, blocks) for what, b in bounds.items()])
    if order_matters:
        frames = blocks_of(_as_frame(weights, beside), order_matters=True)
    else:
        frames = counted_blocks(tasks, sizes)
    blocks = frames.map(operator.getitem, [_WEIGHTS] * frames.parts)
    parts = {what: frames.map(_bound_in, [str(what)] * frames.parts).tasks for what in beside}
    parts |= {what: _cut(bound, what, weights, blocks) for what, bound in others.items()}
    return Columns(blocks, [parts[what] for what in bounds])


def _alike_in_partitions(weights: Any, bounds: Mapping[str, Any]) -> dict[str, Any]:
    """The bounds that are Series with as many partitions as the weights.

    If they have the same labels too, one graph computes them with the weights, so they agree even
    on a shuffled order.
    """
    if not is_series(weights):
        return {}
    found = {}
    for what, bound in bounds.items():
        if not is_series(bound):
            continue
        ends, own_ends = (operator.itemgetter(0, -1)(s.divisions) for s in (weights, bound))
        if weights.known_divisions and ends == own_ends and bound.divisions != weights.divisions:
            bound = bound.repartition(divisions=list(weights.divisions))
        if bound.npartitions == weights.npartitions:
            found[what] = bound
    return found


def _as_frame(weights: Any, bounds: Mapping[str, Any]) -> Any:
    from dask.dataframe import map_partitions
    from dask.dataframe.utils import make_meta

    names, series = [str(what) for what in bounds], [weights, *bounds.values()]
    meta = _side_by_side(*map(make_meta, series), names=names)
    options = {"align_dataframes": False, "enforce_metadata": False}
    return map_partitions(_side_by_side, *series, names=names, meta=meta, **options)


def _side_by_side(weights: Any, *bounds: Any, names: list[str]) -> Any:
    """A frame of the weights, and of each bound that has the same labels."""
    from pandas import DataFrame

    pairs = zip(names, bounds, strict=True)
    alike = {name: bound.array for name, bound in pairs if bound.index.equals(weights.index)}
    return DataFrame({_WEIGHTS: weights.array, **alike}, weights.index, copy=False)


def _size_and_columns(frame: Any) -> tuple[int, list[str]]:
    return len(frame), list(frame.columns)


def _bound_in(frame: Any, name: str) -> Any:
    if name not in frame:
        raise unsteady()
    return as_column(frame[name], name).values


def _cut(bound: Any, what: str, weights: Any, blocks: Partitions) -> Sequence[Any]:
    """A bound's part for each block of the weights."""
    if is_single(bound):
        return [bound] * blocks.parts
    if is_dask(bound) and not (is_series(bound) and is_series(weights)):
        return _by_position(bound, what, blocks)
    column, entries = as_column(bound, what), Labels(blocks.size)
    if column.labels.exist and is_series(weights):
        first, *rest = blocks.map(_index).compute()
        entries = Labels.of_index(first.append(rest))
    whole = np.asarray(read_bound(column, entries, what))
    return np.split(whole, blocks.starts[1:])


def _index(block: Any) -> Any:
    return block.index


def _by_position(bound: Any, what: str, blocks: Partitions) -> Sequence[Any]:
    own = blocks_of(bound, order_matters=True)
    if own.size != blocks.size:
        cause = f"has {plural(own.size, 'value')} for {plural(blocks.size, 'entry', 'entries')}"
        raise InputError(cause, "give one for each", place=what)
    array = own.map(_as_array, [str(what)] * own.parts).as_array(np.int64)
    return list(array.rechunk((tuple(blocks.sizes),)).to_delayed())


def _as_array(block: Any, what: str) -> Any:
    values = as_column(block, what).values
    return values if isinstance(values, np.ndarray) else np.array(values, object)
