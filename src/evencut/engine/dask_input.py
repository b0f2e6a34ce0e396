"""A Dask collection as partitions, each of which is checked to stay the same in every round."""

from __future__ import annotations

import zlib
from fractions import Fraction
from functools import partial
from typing import Any

import dask
import numpy as np

from evencut.engine import narrowing
from evencut.engine.divisors import WHOLE_PIECES
from evencut.engine.partitions import Partitions, unsteady
from evencut.engine.problem import OutOfReachError, Problem, UnusableError
from evencut.errors import InputError
from evencut.inputs.containers import Column, as_column
from evencut.inputs.labels import Labels
from evencut.inputs.weights import Weights, as_weights

_FINGERPRINTED = 4096  # rows of a partition, evenly spread


def check_column(given: Any, what: str) -> None:
    """Refuse anything but one column of machine numbers."""
    if not (hasattr(type(given), "to_delayed") and getattr(given, "ndim", None) == 1):
        cause = "is not a Dask array or Series of one dimension"
        raise InputError(cause, "give one column", place=what)
    if given.dtype.kind not in "iuf" or given.dtype.itemsize > 8:
        fix = "convert it with .astype('int64') or .astype('float64')"
        raise InputError(f"has the type {given.dtype}", fix, place=what)


def tasks_of(given: Any) -> list[Any]:
    """A task for each partition."""
    # Dask would join small Parquet files, and the seats would no longer line up with their rows.
    with dask.config.set({"optimization.tune.active": False}):
        return list(given.to_delayed())


def blocks_of(given: Any, *, order_matters: bool = False) -> Partitions:
    """A collection's own partitions. Counting their entries takes a round, unless Dask knows."""
    tasks = tasks_of(given)
    sizes = getattr(given, "chunks", [[np.nan]])[0]
    if not np.isnan(sizes).any():
        return Partitions(tasks, [int(size) for size in sizes])
    seen = Partitions(tasks, []).map(partial(_fingerprint, order_matters)).compute()
    return _steady(tasks, seen, order_matters)


def counted_blocks(tasks: list[Any], sizes: list[int]) -> Partitions:
    """Partitions that some round has counted already, and whose order does not matter."""
    return _steady(tasks, [(size, 0) for size in sizes], order_matters=False)


def _steady(tasks: list[Any], seen: list[tuple[int, int]], order_matters: bool) -> Partitions:
    blocks = Partitions(tasks, [size for size, _ in seen])
    return blocks.map(partial(_as_before, order_matters), seen)


def _fingerprint(order_matters: bool, block: Any) -> tuple[int, int]:
    """A block's size, and a checksum that a new order of its rows would change."""
    if not order_matters:
        return len(block), 0
    rows = slice(None, None, len(block) // _FINGERPRINTED + 1)
    if isinstance(block, np.ndarray):
        return len(block), zlib.crc32(repr(block[rows].tolist()).encode())
    from pandas.util import hash_pandas_object

    return len(block), zlib.crc32(hash_pandas_object(block.iloc[rows]).to_numpy().tobytes())


def _as_before(order_matters: bool, block: Any, fingerprint: tuple[int, int]) -> Any:
    if _fingerprint(order_matters, block) != tuple(fingerprint):
        raise unsteady()
    return block


def read_blocks(blocks: Partitions, what: str) -> Partitions:
    """Each block as Weights, which go by their positions in the whole."""
    return blocks.map(partial(_read_block, what), blocks.starts)


def _read_block(what: str, block: Any, start: int) -> Weights:
    values = as_column(block, what).values
    return as_weights(Column(values, Labels(len(values), start=start)), what)


def kth_quotient_of(given: Any, what: str, k: int) -> Fraction:
    """``quotients.kth_quotient`` of a Dask array or Series."""
    check_column(given, what)
    weights = read_blocks(blocks_of(given), what)
    try:
        return narrowing.select(weights.map(_as_sticks), k).quotient(WHOLE_PIECES)
    except UnusableError:
        weights.checked(Weights.check)
        raise unsteady() from None
    except OutOfReachError:
        raise Weights(np.zeros(min(weights.size, 1)), None, what).nothing_positive() from None


def _as_sticks(weights: Weights) -> Problem:
    return Problem(weights.values, WHOLE_PIECES)
