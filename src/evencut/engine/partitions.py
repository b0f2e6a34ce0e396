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

from evencut.engine import backend, passes
from evencut.engine.problem import Candidate, Problem, Split, Survey, join
from evencut.errors import EvencutError, InputError
from evencut.subnormals import with_subnormals

_Summary = TypeVar("_Summary")

# Summaries are added in a tree, so that no task holds more than this many.
_FAN_IN = 8


def unsteady() -> InputError:
    """The error for a collection that is not the same in every round."""
    return InputError(
        "the Dask collection has other rows, or another order of rows, each time it is computed, "
        "as happens after merge, shuffle or sort_values",
        "call .persist() on the whole frame or array first, and take the columns from the result",
    )


class Partitions:
    """A lazy value for each partition: its Weights, its Problem, or what is made of them."""

    def __init__(self, tasks: Sequence[Any], sizes: Sequence[int]) -> None:
        self.tasks, self.sizes = tasks, sizes
        self.starts = [0, *accumulate(sizes)][:-1]
        self.size, self.parts = sum(sizes), len(sizes)
        self._totals: dict[Candidate, tuple[int, ...]] = {}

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
        # Totals that change could keep the search from ever ending.
        for candidate, totals in ((first, found[:2]), (second, found[2:4])):
            if self._totals.setdefault(candidate, totals) != totals:
                raise unsteady()
        return found


@with_subnormals
def _on_one_thread(function: Callable[..., object], *arguments: object) -> object:
    # Dask already gives every core a task.
    with backend.one_thread():
        return function(*map(_aligned, arguments))


def _aligned(value: Any) -> Any:
    """An array from another worker may lie at any address, but the kernel needs it aligned."""
    if isinstance(value, tuple) and hasattr(value, "_make"):
        parts = list(map(_aligned, value))
        return value if all(map(operator.is_, parts, value)) else value._make(parts)
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.aligned else value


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
