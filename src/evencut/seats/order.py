"""The order in which seats are won. The engine finds a stretch of them at a time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine.divisors import Divisors
from evencut.errors import InputError
from evencut.inputs.weights import Counts, exact_values, whole_sum
from evencut.seats.claims import next_claim
from evencut.seats.problem import SeatProblem, fill, spread
from evencut.seats.ties import refuse_tie
from evencut.text import listing

_FIRST_STRETCH, _LONG_STRETCH = 256, 1 << 16
_CLOSE = 1e-9  # two logarithms that differ by more are in the right order


class Turn(NamedTuple):
    """One seat, and who gets it."""

    position: int
    held: int | None  # the seats that the method gave the entry before; None if it is guaranteed
    rivals: Counts  # all who have an equal claim, with the winners first


def turns_of(posed: SeatProblem) -> Iterator[Turn]:
    """Every seat in turn. A method that has no order is refused at once."""
    if posed.method.divisors is None:
        raise _no_order(posed.method.name)
    return _turns(posed, posed.method.divisors)


def _no_order(method: str) -> InputError:
    if method == "custom":
        return InputError("a pickled result has lost its custom_method", "apportion it again")
    return InputError(
        f"{method} gives out all seats at once, so they have no order",
        "use a divisor method, such as sainte-lague or dhondt",
        option="method",
    )


def _turns(posed: SeatProblem, divisors: Divisors) -> Iterator[Turn]:
    held = spread(posed.bounds.low, posed.masked())
    yield from _guaranteed(held + posed.bounds.base)
    given, size = whole_sum(held + posed.bounds.base), _FIRST_STRETCH
    while given < posed.seats:
        # These counts take in all who tie for the last seat, so no tie is cut in two.
        counts = fill(posed._replace(seats=min(given + size, posed.seats))).counts
        for turn in _stretch(posed, divisors, held, counts - held):
            if turn.rivals.size > 1 and posed.rules.tie_break.refuses:
                raise refuse_tie(describe_turn(posed, turn, given + 1))
            yield turn
            if (given := given + 1) == posed.seats:
                return
        held, size = counts, min(4 * size, max(_LONG_STRETCH, counts.size))


def describe_turn(posed: SeatProblem, turn: Turn, seat: int) -> str:
    """Who ties for a seat, as a clause."""
    rivals, names = turn.rivals, posed.weights.names
    if rivals.size > 8:
        return f"{rivals.size:,} entries tie for seat {seat:,}"
    shown = listing([i if names is None else names[i] for i in sorted(rivals.tolist())])
    who = f"the entries at positions {shown}" if names is None else shown
    return f"{who} tie for seat {seat:,}"


def _guaranteed(seats: Counts) -> Iterator[Turn]:
    """Base and minimum seats, which go round the entries in input order."""
    entries, rounds = np.flatnonzero(seats), 0
    while entries.size:
        yield from (Turn(int(i), None, entries[:0]) for i in entries)
        rounds += 1
        entries = entries[seats[entries] > rounds]


def _stretch(posed: SeatProblem, divisors: Divisors, held: Counts, won: Counts) -> Iterator[Turn]:
    winners = np.flatnonzero(won)
    each = won[winners]
    positions = np.repeat(winners, each)
    before = np.repeat(held[winners] - (np.cumsum(each) - each), each) + np.arange(positions.size)
    weights = posed.weights.values[positions]
    ranks = _ranks(weights, before, divisors)
    line = np.lexsort((-posed.rules.tie_break.priorities(weights, positions), ranks))
    positions, before, ranks = positions[line], before[line], ranks[line]
    ends = (np.searchsorted(ranks, ranks, side) for side in ("left", "right"))
    for position, seats, start, stop in zip(positions, before, *ends, strict=True):
        yield Turn(int(position), int(seats), positions[start:stop])


def _ranks(weights: NDArray[Any], held: Counts, divisors: Divisors) -> Counts:
    """Numbers that rise as the claims fall, and are equal exactly where those are."""
    values, value_of = np.unique(weights, return_inverse=True)
    counts, count_of = np.unique(held, return_inverse=True)
    pairs, pair_of = np.unique(value_of * counts.size + count_of, return_inverse=True)
    value_of, count_of = np.divmod(pairs, counts.size)
    ratios = map(divisors.ratio, counts.tolist())
    below = np.array([_log(*ratio) if ratio[0] else 0 for ratio in ratios]) / divisors.power
    logs = _logs(values)[value_of] - below[count_of]
    logs[counts[count_of] < divisors.first_positive] += np.ptp(logs) + 1
    line = np.argsort(-logs)
    is_close = np.diff(logs[line]) > -_CLOSE
    places = np.flatnonzero(np.append(is_close, False) | np.append(False, is_close))
    ranks, doubtful = np.argsort(line), line[places]
    both = zip(exact_values(values[value_of[doubtful]]), counts[count_of[doubtful]], strict=True)
    claims = [next_claim(votes, int(seats), divisors) for votes, seats in both]
    place_of = dict(zip(sorted(claims, reverse=True), places, strict=True))
    ranks[doubtful] = [place_of[claim] for claim in claims]
    return np.asarray(ranks[pair_of], np.int64)


def _logs(values: NDArray[Any]) -> NDArray[np.float64]:
    """Of sorted, positive weights. A subnormal float is far from the decimal that it prints as."""
    if values.dtype.kind != "O" and values[0] > 1e-300:
        return np.asarray(np.log(values))
    return np.array([_log(*value.as_integer_ratio()) for value in exact_values(values)])


def _log(top: int, bottom: int) -> float:
    return math.log(top) - math.log(bottom)
