"""The kernel's functions in the engine's terms. Most have a twin in ``rational``."""

from __future__ import annotations

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

from evencut.engine.backend import machine, settings, warn_if_slow
from evencut.engine.divisors import WHOLE_PIECES, Code, Divisors
from evencut.engine.problem import (
    Bound,
    Candidate,
    Copies,
    Marked,
    OutOfReachError,
    Problem,
    Quota,
    QuotaError,
    Split,
    Survey,
    Tally,
    UnusableError,
)
from evencut.inputs.numbers import MAX_COUNT, Exact, bits_of, float_at_most, printed_ratio
from evencut.inputs.weights import Counts

with suppress(ImportError):  # without the kernel, takes() is always false
    from evencut import _kernel

# A divisor sequence, or the quota of largest remainders.
Rule: TypeAlias = Code | Quota

TIED, UNSOLVED = 1, 2  # the status of a row or a group, as kernel/search/rows.hpp has it

# Below this many bytes, a second thread costs more than it saves.
_THREADED_COPY = 2**22
_HUGE_PAGE = 2**21


def takes(problem: Problem, *candidates: Candidate, whole: int = 0) -> bool:
    """Whether the kernel is in use, and the values are machine numbers.

    Where only a missing kernel stands in the way, large input gets a warning. If the values are
    one block of many, ``whole`` is the size of them all.
    """
    values, shift = problem.values, problem.shift
    if values.dtype.kind == "O" or problem.divisors.code is None:
        return False
    # The kernel's error bound holds for ratios within these limits.
    if shift and max(abs(shift.amount.numerator), shift.amount.denominator) >= 2**200:
        return False
    for weight, _ in candidates:
        if not isinstance(weight, float) and abs(bits_of(weight)) > (400 if shift else 1000):
            return False
    if not settings().compiled:
        warn_if_slow(whole or values.size)
        return False
    return True


def _given(problem: Problem) -> Any:
    values, divisors, low, high, mask, shift, _ = problem
    if shift is None:
        return values, divisors.code, low, high, mask, None
    amount, cutoff = shift
    limit = _at_most(cutoff, values)
    return (
        values,
        divisors.code,
        low,
        high,
        mask,
        (abs(amount.numerator), amount.denominator, amount < 0, limit),
    )


def _at_most(limit: Exact, values: NDArray[Any]) -> float:
    """The greatest number up to a limit, of the type in which the kernel reads these values."""
    is_int64 = values.dtype.kind == "i" and values.itemsize == 8
    return min(math.floor(limit), MAX_COUNT) if is_int64 else float_at_most(limit)


def _pivot(problem: Problem, candidate: Candidate) -> tuple[Any, int]:
    """The kernel would add the shift to a machine number, and not to a ratio."""
    weight, j = candidate
    is_machine = type(weight) is float or (type(weight) is int and weight <= MAX_COUNT)
    return (weight if is_machine and not problem.shift else printed_ratio(weight)), j


def _output(size: int, dtype: DTypeLike) -> NDArray[Any]:
    """An empty array. A large one starts on a huge page, so that no two threads clear one page."""
    length = size * np.dtype(dtype).itemsize
    if length < 8 * _HUGE_PAGE:
        return np.empty(size, dtype)
    space = np.empty(length + 2 * _HUGE_PAGE, np.uint8)
    start = -space.ctypes.data % _HUGE_PAGE
    return space[start : start + length].view(dtype)


def _room_for_tally(problem: Problem) -> tuple[Counts, NDArray[np.bool_]]:
    return _output(problem.values.size, np.int64), np.zeros(problem.values.size, bool)


def _take_copies(problem: Problem) -> tuple[tuple[NDArray[Any], NDArray[Any]], ...]:
    taken = tuple(problem.copies or ())
    if problem.copies:
        problem.copies.clear()
    return taken


def _no_candidate(reach: tuple[int, int] | None) -> Exception:
    return UnusableError() if reach is None else OutOfReachError(*reach)


def solve(problem: Problem, k: int) -> Candidate:
    """The candidate of rank k."""
    weight, j, top, bottom = _select(problem, k)
    return Candidate(Fraction(top, bottom) if problem.shift else weight, j)


def kth_quotient(problem: Problem, k: int) -> Fraction:
    """The quotient of that candidate where d(j) = j + 1, without reading a float's digits again."""
    _, j, top, bottom = _select(problem, k)
    return Fraction(top, bottom * (j + 1))


def _select(problem: Problem, k: int) -> tuple[float, int, int, int]:
    found, reach = _kernel.select(_given(problem), machine(), k, None, None, ())
    if found is None:
        raise _no_candidate(reach)
    return found


def tally_at_rank(problem: Problem, k: int) -> Tally:
    """The tally at the candidate of rank k, written while that is being found."""
    counts, tied = _room_for_tally(problem)
    found, total = _kernel.select(
        _given(problem), machine(), k, counts, tied, _take_copies(problem)
    )
    if found is None:
        raise _no_candidate(total)
    return Tally(counts, tied, total)


def by_remainders(problem: Problem, k: int, quota: Quota, marked: Marked) -> Tally:
    """As ``passes.by_remainders``."""
    counts, tied = _room_for_tally(problem)
    total, reach = _kernel.remainders(
        _given(problem), machine(), k, quota, int(marked), counts, tied, _take_copies(problem)
    )
    if total is None:
        raise QuotaError() if reach and reach[0] < k <= reach[1] else _no_candidate(reach)
    return Tally(counts, tied, total)


def tally(problem: Problem, candidate: Candidate) -> Tally:
    """Count every entry's quotients that reach the candidate."""
    counts, tied = _room_for_tally(problem)
    total, _ = _kernel.tally(_given(problem), machine(), _pivot(problem, candidate), counts, tied)
    return Tally(counts, tied, total)


def count(problem: Problem, candidate: Candidate) -> tuple[int, int]:
    """How many quotients reach the candidate, and how many of those equal it."""
    return _kernel.tally(_given(problem), machine(), _pivot(problem, candidate), None, None)


def survey(problem: Problem, places: Counts) -> Survey:
    """Check a block, add it up, and draw the entries at some rising positions."""
    reach, small, large = _kernel.survey(_given(problem), machine())
    weight = Fraction(small) + Fraction(large) * 2**128 if reach else Fraction(0)
    return Survey(problem.values.size, bool(reach), weight, *reach or (0, 0), problem.take(places))


def split(problem: Problem, first: Candidate, second: Candidate, room: int, stride: int) -> Split:
    """Count at two candidates, and keep every ``stride``-th entry with a quotient between them."""
    pivots = _pivot(problem, first), _pivot(problem, second)
    one, one_ties, two, two_ties, settled, size, kept = _kernel.split(
        _given(problem), machine(), *pivots, min(room, problem.values.size), stride
    )
    band = None
    if kept is not None:
        values = np.frombuffer(kept[0], problem.values.dtype)
        low, high = (
            bound if isinstance(bound, int) else np.frombuffer(each, np.int64)
            for bound, each in zip((problem.low, problem.high), kept[1:], strict=True)
        )
        band = Problem(values, problem.divisors, low, high)
    return Split(one - one_ties, one, two - two_ties, two, settled, size, band)


def rough_total(values: NDArray[Any]) -> float | None:
    """The sum within 2**-44 of itself, unless it is subnormal; None if a value is unusable."""
    reach, small, large = _kernel.survey(_given(Problem(values, WHOLE_PIECES)), machine())
    return None if reach is None else small + large * 2.0**128


def total(values: NDArray[Any]) -> Fraction:
    """The exact sum of usable values."""
    return Fraction(*_kernel.exact_sum(_given(Problem(values, WHOLE_PIECES)), machine()))


def decimals(values: NDArray[np.float64]) -> tuple[Counts, NDArray[np.int16]]:
    """As ``quotients.decimals``."""
    digits, exponents = np.empty(values.size, np.int64), np.empty(values.size, np.int16)
    _kernel.decimals(values, machine(), digits, exponents)
    return digits, exponents


def reaching(values: NDArray[Any], least: Exact, most: Exact) -> tuple[NDArray[np.bool_], int]:
    """Which usable values are ``most`` or more, and how many others are ``least`` or more."""
    mask, limits = _output(values.size, bool), (_below(least, values), _below(most, values))
    return mask, _kernel.mark_above(_given(Problem(values, WHOLE_PIECES)), machine(), *limits, mask)


def _below(limit: Exact, values: NDArray[Any]) -> float:
    """As ``_at_most``, but short of the limit."""
    if limit <= 0:
        return -1
    found = _at_most(limit, values)
    if Fraction(*printed_ratio(found)) < limit:
        return found
    return found - 1 if isinstance(found, int) else math.nextafter(found, 0)


def snapshot(array: NDArray[Any]) -> NDArray[Any]:
    """A copy of a flat, contiguous array that the caller cannot change."""
    copies: Copies = []
    copy = snapshot_later(array, copies)
    finish_copies(copies)
    return copy


def snapshot_later(array: NDArray[Any], copies: Copies) -> NDArray[Any]:
    """The same, but a large one holds nothing until ``copies`` has been worked off."""
    if array.nbytes < _THREADED_COPY or array.dtype.kind == "O" or not settings().compiled:
        return array.copy()
    copies.append((array, _output(array.size, array.dtype)))
    return copies[-1][1]


def finish_copies(copies: Copies) -> None:
    """Make the copies that no pass has made."""
    while copies:
        _kernel.copy(*copies.pop(), machine())


def draw_lots(
    counts: Counts, tied: NDArray[np.bool_], start: int, least: int, most: int, change: int
) -> tuple[int, Counts]:
    """Add ``change`` where a tied entry's lot is below ``least``.

    Returns how many lots are above ``most``, and the positions of those in between.
    """
    winners, rest = _kernel.draw_lots(
        counts, tied, machine(), tied.size, start, least, most, change
    )
    return winners, np.sort(np.frombuffer(rest, np.int64))


def rule_of(divisors: Divisors | None, quota: Quota | None) -> Rule | None:
    """A method as ``solve_short`` and ``solve_rows`` take it; None if they cannot."""
    return quota if divisors is None else divisors.code


def solve_short(
    items: tuple[Any, ...] | NDArray[Any], rule: Rule, k: int, share: tuple[int, int] | None
) -> tuple[bytes, bytes | None] | None:
    """A short list's counts, and the marks of its tie if it has one; None if it needs more care."""
    chosen = settings()
    if chosen.width == "python":
        return None
    return _kernel.solve_short(items, rule, k, share, (chosen.width, 1))


def solve_rows(
    matrix: NDArray[Any],
    rule: Rule,
    k: Bound,
    bounds: tuple[Bound, Bound],
    shares: tuple[list[Fraction], Bound],
    ties: tuple[int, int, int],
) -> tuple[Counts, NDArray[np.uint8]]:
    """Each row's counts and status, as kernel/search/rows.hpp describes them.

    ``shares`` has the distinct ones, and which of those each column needs. ``ties`` is that
    file's TieRule.
    """
    counts = _output(matrix.size, np.int64).reshape(matrix.shape)
    status = np.zeros(len(matrix), np.uint8)
    ratios = [share.as_integer_ratio() for share in shares[0]]
    _kernel.solve_rows(matrix, rule, machine(), k, *bounds, ratios, shares[1], counts, status, ties)
    return counts, status


def solve_groups(
    problem: Problem,
    groups: tuple[Counts, int],
    rule: Rule,
    k: Bound,
    shares: list[Fraction],
    ties: tuple[int, int, int],
) -> tuple[Counts, NDArray[np.uint8]]:
    """As ``solve_rows``. ``groups`` has each entry's group, and how many there are."""
    members, counts = (_output(problem.values.size, np.int64) for _ in range(2))
    status = np.zeros(groups[1], np.uint8)
    ratios = [share.as_integer_ratio() for share in shares]
    _kernel.solve_groups(
        _given(problem), rule, machine(), groups[0], k, ratios, members, counts, status, ties
    )
    return counts, status


def number_keys(keys: Counts) -> tuple[Counts, Counts]:
    """Number the keys in the order of their first appearance, and say where that is."""
    if settings().compiled:
        numbers = _output(keys.size, np.int64)
        return numbers, np.frombuffer(_kernel.number_keys(keys, machine(), numbers), np.int64)
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(firsts))[which], np.sort(firsts)


class Extent(NamedTuple):
    """Float sums over values of either sign, as kernel/search/rounding.hpp has them."""

    sum: float
    size: float
    largest: float


def extent(values: NDArray[Any]) -> Extent | None:
    """None without the kernel, or if some value is no machine number or the sums are not finite."""
    if values.dtype.kind == "O" or not settings().compiled:
        return None
    found = Extent(*_kernel.extent(values, machine()))
    return found if found.size < 1e300 else None


def scale_to_floats(counts: NDArray[np.int64], most: int, top: int, bottom: int) -> bool:
    """Whether ``counts * top / bottom`` took their place, as it may if none exceeds ``most``."""
    is_writable = counts.flags.writeable and counts.flags.c_contiguous and settings().compiled
    reach = 1 << most.bit_length() - 1
    return is_writable and _kernel.scale_to_floats(counts, machine(), reach, top, bottom)


def round_to_total(
    values: NDArray[Any], steps: tuple[float, float, float, float], k: int
) -> tuple[Tally, bool] | None:
    """A tally, and whether it is settled. ``steps`` is that file's Steps."""
    counts, tied = _output(values.size, np.int64), np.zeros(values.size, bool)
    found = _kernel.round_to_total(values, machine(), *steps, k, counts, tied)
    return found and (Tally(counts, tied, found[0]), found[1])
