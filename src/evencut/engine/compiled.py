"""The kernel's functions in the engine's terms. Each has a twin in ``rational``."""

from __future__ import annotations

from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.backend import machine, settings, warn_if_slow
from evencut.engine.divisors import Code, Divisors
from evencut.engine.problem import (
    Bound,
    Candidate,
    OutOfReachError,
    Problem,
    Split,
    Survey,
    Tally,
    UnusableError,
)
from evencut.inputs.numbers import MAX_COUNT
from evencut.inputs.weights import Counts

with suppress(ImportError):  # without the kernel, takes() is always false
    from evencut import _kernel

# Below this many entries, a second thread costs more than it saves.
_THREADED_COPY = 2**19
_HUGE_PAGE = 2**21


def takes(values: NDArray[Any], divisors: Divisors, *candidates: Candidate, whole: int = 0) -> bool:
    """Whether the kernel is in use and all of these are machine numbers.

    Where only a missing kernel stands in the way, large input gets a warning. If the values are
    one block of many, ``whole`` is the size of them all.
    """
    if values.dtype.kind == "O" or divisors.code is None:
        return False
    fit = all(type(w) is float or (type(w) is int and w <= MAX_COUNT) for w, _ in candidates)
    if fit and not settings().compiled:
        warn_if_slow(whole or values.size)
        return False
    return fit


def _arguments(problem: Problem) -> tuple[NDArray[Any], Code, Bound, Bound]:
    values, divisors, low, high = problem
    assert divisors.code
    return values, divisors.code, low, high


def _output(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """An empty array. A large one starts on a huge page, so that no two threads clear one page."""
    length = size * np.dtype(dtype).itemsize
    if length < 8 * _HUGE_PAGE:
        return np.empty(size, dtype)
    space = np.empty(length + 2 * _HUGE_PAGE, np.uint8)
    start = -space.ctypes.data % _HUGE_PAGE
    return space[start : start + length].view(dtype)


def solve(problem: Problem, k: int) -> Candidate:
    """The candidate of rank k, on one thread and in worst-case linear time."""
    found, valid, least, most = _kernel.solve(*_arguments(problem), k)
    if not valid:
        raise UnusableError
    if found is None:
        raise OutOfReachError(least, most)
    return Candidate(*found)


def tally(problem: Problem, candidate: Candidate) -> Tally:
    """Count every entry's quotients that reach the candidate."""
    size = problem.values.size
    counts, tied = _output(size, np.int64), np.zeros(size, bool)
    total = _kernel.tally(*_arguments(problem), machine(), candidate, counts, tied)
    return Tally(counts, tied, total)


def survey(problem: Problem, places: Counts) -> Survey:
    """Check a block, add it up, and draw the entries at some rising positions."""
    values, divisors, bounds = problem.values, problem.divisors, problem[2:]
    picked = np.empty(places.size, values.dtype)
    valid, small, large, least, most = _kernel.survey(
        *_arguments(problem), machine(), places, picked
    )
    weight = Fraction(small) + Fraction(large) * 2**128 if valid else Fraction(0)
    low, high = (bound if isinstance(bound, int) else bound[places] for bound in bounds)
    return Survey(values.size, valid, weight, least, most, Problem(picked, divisors, low, high))


def split(problem: Problem, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
    """Count at two candidates, and keep every ``stride``-th entry with a quotient between them."""
    room = min(room, problem.values.size)
    values = np.empty(room, problem.values.dtype)
    low = None if isinstance(problem.low, int) else np.empty(room, np.int64)
    high = None if isinstance(problem.high, int) else np.empty(room, np.int64)
    one, one_ties, two, two_ties, settled, size, kept = _kernel.split(
        *_arguments(problem), machine(), first, second, stride, values, low, high
    )
    band = None
    if kept <= room:
        bounds = problem.low if low is None else low, problem.high if high is None else high
        band = Problem(values, problem.divisors, *bounds).take(slice(kept))
    return Split(one - one_ties, one, two - two_ties, two, settled, size, band)


def total(values: NDArray[np.float64]) -> Fraction:
    """The exact sum of the decimals that usable floats print as."""
    sums = _kernel.decimal_sums(values, machine())
    return sum((digits * Fraction(10) ** power for power, digits in sums.items()), Fraction(0))


def snapshot(array: NDArray[Any]) -> NDArray[Any]:
    """A copy of a flat, contiguous array that the caller cannot change."""
    if array.size < _THREADED_COPY or array.dtype.kind == "O" or not settings().compiled:
        return array.copy()
    copy = _output(array.size, array.dtype)
    _kernel.copy(array.view(np.uint8), copy.view(np.uint8), machine())
    return copy


def untied_counts(items: list[Any], k: int, divisors: Divisors | None) -> Counts | None:
    """A short list's read-only counts in one call; None unless the case is plain."""
    code = divisors and divisors.code
    if code and len(items) < 4096 and 0 < k <= MAX_COUNT and settings().compiled:
        counts = _kernel.list_counts(items, code, k)
        return None if counts is None else np.frombuffer(counts, np.int64)
    return None


def solve_rows(
    matrix: NDArray[Any],
    divisors: Divisors,
    k: Bound,
    bounds: tuple[Bound, Bound],
    shares: list[Fraction] | None,
) -> tuple[Counts, NDArray[np.uint8], NDArray[np.uint8]]:
    """Each row's counts, its status and its tie, as kernel/passes/rows.hpp describes them."""
    assert divisors.code

    def spread(option: object) -> Counts:
        return np.broadcast_to(np.asarray(option, np.int64), matrix.shape)

    tops, bottoms = zip(
        *(share.as_integer_ratio() for share in shares or [Fraction(0)]), strict=True
    )
    counts, tied = np.empty(matrix.shape, np.int64), np.zeros(matrix.shape, np.uint8)
    status = np.zeros(len(matrix), np.uint8)
    _kernel.solve_rows(
        matrix,
        divisors.code,
        machine(),
        spread(np.reshape(k, (-1, 1))),
        spread(bounds[0]),
        spread(bounds[1]),
        shares is not None,
        spread(tops),
        spread(bottoms),
        counts,
        status,
        tied,
    )
    return counts, status, tied
