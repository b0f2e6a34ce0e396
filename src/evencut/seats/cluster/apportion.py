"""Apportionment of a Dask array or Series. No step holds more than a partition of it.

Each round computes the collection anew. So the round that counts the seats proves the answer
again by itself, and the round that yields them checks that it still sees the same counts.
"""

from __future__ import annotations

from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.engine import narrowing, passes, quotients
from evencut.engine.dask_input import check_column, read_weights
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.partitions import Partitions, unsteady
from evencut.engine.problem import (
    Candidate,
    OutOfReachError,
    Problem,
    Tally,
    UnusableError,
    keep_first,
)
from evencut.inputs.containers import as_column, is_single
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights, whole_sum
from evencut.seats.blank import Blank
from evencut.seats.bounds import DEFAULTS, read_bounds, sum_of
from evencut.seats.claims import Claim, claim_of, first_seats
from evencut.seats.cluster.blank import find_blank
from evencut.seats.cluster.columns import is_series, line_up
from evencut.seats.cluster.result import DaskApportionment, Rounds, needs_memory
from evencut.seats.problem import SeatProblem, Totals, check_totals, spread, totals
from evencut.seats.rules import Rules, read_rules
from evencut.seats.thresholds import Threshold
from evencut.seats.ties import Tie, TieBreak, describe_tie, refuse_tie


class _Found(NamedTuple):
    """The candidate of some seat, and the problems in which it counts."""

    problems: Partitions
    candidate: Candidate
    claim: Claim


class _Count(NamedTuple):
    """What a partition's tally came to, and how many of its tied entries keep their seats."""

    total: int
    tied: int
    winners: int = 0


def apportion_partitions(given: Any, seats: int, options: dict[str, Any]) -> DaskApportionment:
    """``apportion``, with the seats as a Dask collection of the same partitions."""
    check_column(given, "weights")
    bounds = {what: options[what] for what in DEFAULTS}
    apart = {*bounds, "blank"}
    rules = _read_common({k: v for k, v in options.items() if k not in apart})
    blocks, parts = line_up(given, bounds)
    weights = read_weights(blocks, "weights")
    blank, masks, has_blank_entries = find_blank(options["blank"], blocks, bounds)
    rules = rules._replace(blank=blank)
    assert rules.method.divisors
    votes = None if rules.threshold is None else sum(weights.checked(quotients.total))
    posed = weights.map(partial(_pose, seats, rules, votes), masks, *parts)
    if is_single(options["base_seats"]) and not (has_blank_entries and options["base_seats"]):
        base = read_bounds(Labels(0), 0, None, options["base_seats"]).base
        bases = [sum_of(base, size) for size in blocks.sizes]
    else:
        bases = posed.map(_base).compute()
    k, problems = seats - sum(bases), posed.map(SeatProblem.for_engine)
    last, tie = _locate(problems, rules.method.divisors, k), None
    if last is None:
        counts, sums = problems.map(_minimums), _check_minimums(posed, seats)
    else:
        counts, won, tie = _settle(last, weights, k, rules.tie_break)
        sums = [base + more for base, more in zip(bases, won, strict=True)]
    final = _like(given, blocks, counts.map(_with_base, posed.tasks, sums))
    rounds = Rounds(problems, counts, rules, seats, k, last and last.claim)
    return DaskApportionment(final, tie, rounds)


def _read_common(options: dict[str, Any]) -> Rules:
    """The rules that hold for all entries alike. Dask takes no others, but for the bounds."""
    exempt = options.pop("exempt")
    is_named = exempt is not None and (is_single(exempt) or len(as_column(exempt, "exempt").values))
    if is_named or not is_single(options["threshold"]):
        needs_memory("a threshold for each entry, or an exemption,")
    rules = read_rules(Labels(0), **options)
    if rules.method.divisors is None:
        needs_memory(f"the method {rules.method.name}")
    return rules


def _pose(
    seats: int,
    rules: Rules,
    votes: Exact | None,
    weights: Weights,
    mask: NDArray[np.bool_] | None,
    *bounds: object,
) -> SeatProblem:
    shares, blank = rules.threshold, Blank(rules.blank.votes, mask)
    own = rules._replace(bounds=read_bounds(weights.labels, *bounds, blank=mask), blank=blank)
    thresholds = [] if shares is None else [Threshold(weights, votes, shares, blank.votes)]
    return SeatProblem.of(weights, seats, own, thresholds)


def _base(part: SeatProblem) -> int:
    return part.seats - part.open_seats


def _check_minimums(posed: Partitions, seats: int) -> list[int]:
    """Each partition's seats if the minimums take them all, and otherwise the error."""
    each = posed.checked(totals)
    whole = Totals._make(map(sum, zip(*each, strict=True)))
    check_totals(whole, seats, Weights(np.empty(min(posed.size, 1))))
    if whole.needed != seats:
        raise unsteady()
    return [part.needed for part in each]


def _minimums(problem: Problem) -> Counts:
    return spread(problem.low, problem)


def _with_base(counts: Counts, part: SeatProblem, expected: int) -> Counts:
    seats = counts + part.bounds.base
    if whole_sum(seats) != expected:
        raise unsteady()
    return seats


def _locate(problems: Partitions, divisors: Divisors, k: int) -> _Found | None:
    """The k-th seat, as ``claims.locate`` finds it; None if there is no such seat."""
    for found_in in (divisors, WHOLE_PIECES):
        try:
            candidate = narrowing.select(problems, k)
        except UnusableError:
            return None
        except OutOfReachError as reach:
            if k > reach.most or not found_in.first_positive:
                return None
            problems = problems.map(first_seats)
        else:
            return _Found(problems, candidate, claim_of(candidate, found_in, divisors))
    return None


def _settle(
    last: _Found, weights: Partitions, k: int, rule: TieBreak
) -> tuple[Partitions, list[int], Tie | None]:
    """The counts with their tie broken, their sum in each partition, and that tie."""
    tallies = last.problems.map(partial(passes.tally, candidate=last.candidate))
    counted = _count(tallies, k)
    _, size, seats = map(sum, zip(*counted, strict=True))
    tie = Tie(tallies.map(_tied).as_array(np.bool_), seats, size) if seats < size else None
    if tie and rule.refuses:
        raise refuse_tie(describe_tie(tie, None))
    if tie is None or rule.by_order:
        return tallies.map(_first_win, counted), list(map(_kept, counted)), tie
    # The greatest priorities are those that win one seat each, so the same engine finds them.
    priorities = weights.map(partial(_priorities, rule), tallies.tasks)
    bar = _locate(priorities, WHOLE_PIECES, seats)
    if bar is None:
        raise unsteady()
    wins = priorities.map(partial(passes.tally, candidate=bar.candidate))
    won = _count(wins, seats)
    sums = [own.total - own.tied + _kept(extra) for own, extra in zip(counted, won, strict=True)]
    return tallies.map(_untied_plus, wins.map(_first_win, won).tasks, counted), sums, tie


def _count(tallies: Partitions, k: int) -> list[_Count]:
    """Each partition's count, with the contested seats given out in input order."""
    counted: list[_Count] = tallies.map(_add_up).compute()
    left = k - sum(part.total - part.tied for part in counted)
    if not 0 < left <= sum(part.tied for part in counted):
        raise unsteady()
    for i, part in enumerate(counted):
        counted[i] = part._replace(winners=min(left, part.tied))
        left -= counted[i].winners
    return counted


def _add_up(tally: Tally) -> _Count:
    return _Count(tally.total, int(np.count_nonzero(tally.tied)))


def _kept(count: _Count) -> int:
    return count.total - count.tied + count.winners


def _tied(tally: Tally) -> object:
    return tally.tied


def _check_count(tally: Tally, expected: _Count) -> None:
    if _add_up(tally)[:2] != expected[:2]:
        raise unsteady()


def _first_win(tally: Tally, expected: _Count) -> Counts:
    _check_count(tally, expected)
    counts = tally.counts.copy()  # other tasks may share the tally
    keep_first(counts, tally.tied, expected.winners)
    return counts


def _priorities(rule: TieBreak, weights: Weights, tally: Tally) -> Problem:
    places = np.arange(weights.start, weights.start + weights.values.size)
    priorities = np.where(tally.tied, rule.priorities(weights.values, places), 0)
    return Problem(priorities, WHOLE_PIECES, 0, 1)


def _untied_plus(tally: Tally, won: Counts, expected: _Count) -> Counts:
    _check_count(tally, expected)
    return tally.counts - tally.tied + won


def _like(given: Any, blocks: Partitions, seats: Partitions) -> Any:
    """The seats as an array, or as a Series with the weights' index."""
    if not is_series(given):
        return seats.as_array(np.int64)
    from dask.dataframe import from_delayed
    from dask.dataframe.utils import make_meta

    parts = seats.map(_as_series, blocks.tasks).tasks
    meta = _as_series(np.empty(0, np.int64), make_meta(given))
    # Some releases of Dask join partitions whatever they are told.
    divisions = given.divisions if given.npartitions == blocks.parts else None
    return from_delayed(parts, meta=meta, divisions=divisions, verify_meta=False)


def _as_series(seats: Counts, weights: Any) -> object:
    return type(weights)(seats, index=weights.index, name="seats")
