"""The same passes over the partitions of a Dask array or Series, on the active scheduler."""

from __future__ import annotations

import operator
import uuid
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import accumulate
from typing import Any, TypeVar

import dask
import dask.array
import numpy as np
from dask.highlevelgraph import HighLevelGraph

from evencut.engine import backend, narrowing, passes
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.problem import (
    Candidate,
    OutOfReachError,
    Problem,
    Split,
    Survey,
    UnusableError,
    join,
)
from evencut.errors import EvencutError, InputError
from evencut.inputs.weights import Weights, as_weights

_Summary = TypeVar("_Summary")

# Summaries are added in a tree, so that no task holds more than this many.
_FAN_IN = 8


class Partitions:
    """A lazy value for each partition: its Weights, its Problem, or what is made of them."""

    def __init__(self, tasks: Sequence[Any], sizes: Sequence[int]) -> None:
        self.tasks, self.sizes = tasks, sizes
        self.starts = [0, *accumulate(sizes)][:-1]
        self.size, self.parts = sum(sizes), len(sizes)

    def map(self, function: Callable[..., object], *others: Sequence[Any]) -> Partitions:
        """Apply a function to each partition, and to its item of each other sequence."""
        lazy = dask.delayed(partial(_on_one_thread, function), name=_label(function), pure=False)
        return Partitions([lazy(*row) for row in zip(self.tasks, *others, strict=True)], self.sizes)

    def compute(self) -> list[Any]:
        """Every partition's value, which should be small."""
        return list(dask.compute(*self.tasks))

    def checked(self, function: Callable[[Any], object]) -> list[Any]:
        """A function's small result in each partition, or the error of the earliest that fails."""
        results = self.map(partial(_fault_or, function)).compute()
        for result in results:
            if isinstance(result, EvencutError):
                raise result
        return results

    def add(self, combine: Callable[[list[_Summary]], _Summary]) -> _Summary:
        """Combine the partitions' values in a tree."""
        tasks, lazy = list(self.tasks), dask.delayed(combine, pure=False)
        while len(tasks) > 1:
            tasks = [lazy(tasks[i : i + _FAN_IN]) for i in range(0, len(tasks), _FAN_IN)]
        summary: _Summary = tasks[0].compute()
        return summary

    def as_array(self, dtype: type[np.generic]) -> Any:
        """The partitions' arrays as one Dask array. ``concatenate`` would drop the empty ones."""
        name = f"evencut-array-{uuid.uuid4().hex}"
        layer = {(name, i): task.key for i, task in enumerate(self.tasks)}
        graph = HighLevelGraph.from_collections(name, layer, dependencies=self.tasks)
        return dask.array.Array(graph, name, (tuple(self.sizes),), dtype)

    def survey(self) -> Survey:
        return self.map(partial(passes.survey, whole=self.size), self.starts).add(_add_surveys)

    def split(self, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
        each = partial(passes.split, first=first, second=second, room=room, stride=stride)
        found: Split = self.map(each).add(partial(_add_splits, room=room))
        return found

    def whole(self) -> None:
        return None


def read(given: Any, what: str) -> Partitions:
    """A Dask array or Series as lazy Weights."""
    if getattr(given, "ndim", None) != 1:
        raise InputError(f"{what} is not a Dask array or Series of one dimension: give one column")
    if given.dtype.kind not in "iuf" or given.dtype.itemsize > 8:
        raise InputError(
            f"{what} has the type {given.dtype}: convert it with .astype('int64') or "
            ".astype('float64')"
        )
    blocks = blocks_of(given)
    return blocks.map(partial(_read_block, what), blocks.starts)


def kth_quotient_of(given: Any, what: str, k: int) -> Fraction:
    """``quotients.kth_quotient`` of a Dask array or Series."""
    weights = read(given, what)
    try:
        return narrowing.select(weights.map(_as_sticks), k).quotient(WHOLE_PIECES)
    except UnusableError:
        weights.checked(Weights.check)
        raise
    except OutOfReachError:
        raise Weights(np.zeros(min(weights.size, 1)), None, what).nothing_positive() from None


def _as_sticks(weights: Weights) -> Problem:
    return Problem(weights.values, WHOLE_PIECES)


def blocks_of(given: Any) -> Partitions:
    """A collection's own partitions. Counting their entries takes a round, unless Dask knows."""
    tasks = list(given.to_delayed())
    sizes = getattr(given, "chunks", [[np.nan]])[0]
    if np.isnan(sizes).any():
        sizes = Partitions(tasks, []).map(len).compute()
    return Partitions(tasks, [int(size) for size in sizes])


def _read_block(what: str, block: Any, start: int) -> Weights:
    values = np.asanyarray(block)
    return as_weights(values, f"{what}[{start}:]" if start else what)._replace(
        what=what, start=start
    )


def _on_one_thread(function: Callable[..., object], *arguments: object) -> object:
    # Dask already gives every core a task.
    with backend.one_thread():
        return function(*arguments)


def _label(function: Any) -> str:
    while isinstance(function, partial):
        function = function.func
    return f"evencut-{function.__name__.strip('_')}-{uuid.uuid4().hex}"


def _fault_or(function: Callable[[Any], object], part: object) -> object:
    try:
        return function(part)
    except EvencutError as error:
        return error


def _add_surveys(parts: list[Survey]) -> Survey:
    size, valid, weight, least, most, samples = zip(*parts, strict=True)
    return Survey(
        sum(size), all(valid), sum(weight, Fraction(0)), sum(least), sum(most), join(samples)
    )


def _add_splits(parts: list[Split], room: int) -> Split:
    totals = [sum(map(operator.itemgetter(field), parts)) for field in range(6)]
    bands: list[Problem] = [part.band for part in parts if part.band is not None]
    fits = len(bands) == len(parts) and sum(band.values.size for band in bands) <= room
    return Split._make([*totals, join(bands) if fits else None])
