"""Apportionment of a Dask array or Series. No step holds more than a partition of it."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple, NoReturn

import dask.array
import numpy as np

from evencut.engine import narrowing, partitions, passes, quotients
from evencut.engine.divisors import WHOLE_PIECES, Divisors
from evencut.engine.partitions import Partitions
from evencut.engine.problem import Candidate, OutOfReachError, Problem, Tally, UnusableError
from evencut.engine.selection import is_dask
from evencut.errors import InputError
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.weights import Counts, Weights
from evencut.reports.table import Table
from evencut.seats import problem as contest
from evencut.seats.apportionment import Apportionment, divisors_between, unseated_note
from evencut.seats.bounds import read_bounds
from evencut.seats.entries import for_each, is_single
from evencut.seats.methods import Method
from evencut.seats.problem import Claim, Contest, Totals
from evencut.seats.thresholds import Hurdle, passing, to_share
from evencut.seats.ties import Tie, TieRule, describe_tie, keep_first, lots, refuse_tie
from evencut.text import plural
from evencut.typing import Number

_BOUNDS = ("min_seats", "max_seats", "base_seats")


class _Found(NamedTuple):
    """The candidate of some seat, and the problems in which it counts."""

    problems: Partitions
    candidate: Candidate
    claim: Claim


def apportion_partitioned(
    given: Any,
    seats: Number,
    method: Method,
    bounds: tuple[object, object, object],
    threshold: object,
    exempt: Any,
    rule: TieRule,
) -> Apportionment:
    """``apportion``, with the seats as a Dask collection of the same partitions."""
    divisors = method.divisors
    if divisors is None:
        _needs_memory(f"the method {method.name}")
    if not is_single(threshold) or not (exempt is None or (exempt == () or exempt == [])):
        _needs_memory("a threshold for each entry, or an exemption,")
    wanted, weights = to_whole(seats, "seats"), partitions.read(given, "weights")
    share = None if threshold is None else to_share(threshold)
    votes = None if share is None else sum(weights.checked(quotients.total))
    options = [_cut_like(bound, weights, what) for bound, what in zip(bounds, _BOUNDS, strict=True)]
    contests = weights.map(partial(_contest, wanted, method, share, votes), *options)
    base = sum(contests.map(_base).compute()) if not is_single(bounds[2]) else None
    k = wanted - (to_whole(bounds[2] or 0, "base_seats") * weights.size if base is None else base)

    problems = contests.map(Contest.problem)
    last = _locate(problems, divisors, k)
    if last is None:
        # Either the minimums take every seat, or this says what is wrong.
        checked = contests.checked(contest.totals)
        nothing = Weights(np.empty(min(weights.size, 1)))
        contest.check_totals(Totals._make(map(sum, zip(*checked, strict=True))), wanted, nothing)
        counts, tie = problems.map(_minimums), None
    else:
        counts, tie = _settle(last, weights, k, rule)
    return PartitionedApportionment(
        seats=_like(given, counts.map(_with_base, contests.tasks)),
        method=method.name,
        tie=tie,
        seed=rule.seed,
        _parts=(problems, counts, divisors, k, wanted),
        _last=last and last.claim,
    )


def _needs_memory(what: str) -> NoReturn:
    raise InputError(f"{what} needs the weights in memory: call .compute() on them first")


def _cut_like(bound: Any, weights: Partitions, what: str) -> Sequence[Any]:
    """An option's part for each partition of the weights."""
    if not is_dask(bound) and is_single(bound):
        return [bound] * weights.parts
    if is_dask(bound):
        bound = partitions.blocks_of(bound).map(np.asarray).as_array(np.int64)
    else:
        shape = np.broadcast_to(0, weights.size)
        bound = dask.array.from_array(np.asarray(for_each(bound, Weights(shape), what)), -1)
    if bound.shape != (weights.size,):
        raise InputError(
            f"{what} has {plural(bound.size, 'value')} for "
            f"{plural(weights.size, 'entry', 'entries')}: give one, or one for each"
        )
    return list(bound.rechunk((tuple(weights.sizes),)).to_delayed())


def _contest(
    seats: int,
    method: Method,
    share: Fraction | None,
    votes: Exact | None,
    weights: Weights,
    *bounds: object,
) -> Contest:
    passed = None if share is None else passing([Hurdle(weights, votes, share)])
    return Contest(weights, seats, method, read_bounds(weights, *bounds), (), passed)


def _base(part: Contest) -> int:
    return part.seats - part.open_seats


def _minimums(problem: Problem) -> Counts:
    return contest.spread(problem.low, problem)


def _with_base(counts: Counts, part: Contest) -> Counts:
    return counts + part.bounds.base


def _locate(problems: Partitions, divisors: Divisors, k: int) -> _Found | None:
    """The k-th seat, as ``contest.locate`` finds it; None if there is no such seat."""
    for found_in in (divisors, WHOLE_PIECES):
        try:
            candidate = narrowing.select(problems, k)
        except UnusableError:
            return None
        except OutOfReachError as reach:
            if k > reach.most or not found_in.first_positive:
                return None
            problems = problems.map(contest.first_seats)
        else:
            return _Found(problems, candidate, contest.claim_of(candidate, found_in, divisors))
    return None


def _settle(last: _Found, weights: Partitions, k: int, rule: TieRule) -> tuple[Partitions, Any]:
    """The counts with their tie broken, and that tie."""
    tallies = last.problems.map(partial(passes.tally, candidate=last.candidate))
    size, places = _places(tallies, k)
    if places[0] == size:
        return tallies.map(_first_win, places), None
    tie = Tie(tallies.map(_tied).as_array(np.bool_), places[0], size)
    if rule.name == "error":
        raise refuse_tie(tie, None)
    if rule.name == "first":
        return tallies.map(_first_win, places), tie
    # The largest claims are those that win one seat each, so the same engine finds them.
    claims = weights.map(partial(_claims, rule.seed), tallies.tasks)
    wins = claims.map(partial(passes.tally, candidate=narrowing.select(claims, tie.seats)))
    won = wins.map(_first_win, _places(wins, tie.seats)[1])
    return tallies.map(_untied_plus, won.tasks), tie


def _places(tallies: Partitions, k: int) -> tuple[int, list[int]]:
    """How many entries tie, and how many seats are left for them at each partition's start."""
    totals, ties = zip(*tallies.map(_totals).compute(), strict=True)
    left = [k - sum(totals) + sum(ties)]
    for tied in ties[:-1]:
        left.append(left[-1] - tied)
    return sum(ties), left


def _totals(tally: Tally) -> tuple[int, int]:
    return tally.total, int(np.count_nonzero(tally.tied))


def _tied(tally: Tally) -> object:
    return tally.tied


def _first_win(tally: Tally, seats: int) -> Counts:
    counts = tally.counts.copy()  # other tasks may share the tally
    keep_first(counts, tally.tied, seats)
    return counts


def _claims(seed: int | None, weights: Weights, tally: Tally) -> Problem:
    values = weights.values
    if seed is not None:
        values = lots(seed, np.arange(weights.start, weights.start + values.size))
    return Problem(np.where(tally.tied, values, 0), WHOLE_PIECES, 0, 1)


def _untied_plus(tally: Tally, won: Counts) -> Counts:
    return tally.counts - tally.tied + won


def _like(given: Any, seats: Partitions) -> Any:
    """The seats as an array, or as a Series with the weights' index."""
    if not hasattr(given, "divisions"):
        return seats.as_array(np.int64)
    from dask.dataframe import from_delayed

    parts = seats.map(_as_series, list(given.to_delayed())).tasks
    meta = _as_series(np.empty(0, np.int64), given._meta)
    return from_delayed(parts, meta=meta, divisions=given.divisions, verify_meta=False)


def _as_series(seats: Counts, weights: Any) -> object:
    return type(weights)(seats, index=weights.index, name="seats")


class PartitionedApportionment(Apportionment):
    """An Apportionment whose ``seats`` is a Dask collection."""

    _parts: tuple[Partitions, Partitions, Divisors, int, int]
    _last: Claim | None

    def __init__(self, **fields: object) -> None:
        self.__dict__.update(fields)

    @cached_property
    def _contest(self) -> Contest:
        _needs_memory("this")

    @property
    def names(self) -> None:
        return None

    def to_dict(self) -> dict[Hashable, int]:
        _needs_memory("to_dict")

    @cached_property
    def divisor_range(self) -> tuple[Fraction, Fraction | float] | None:
        problems, _, divisors, k, _ = self._parts
        following = _locate(problems, divisors, k + 1)
        return divisors_between(self._last, following and following.claim, divisors)

    @cached_property
    def notes(self) -> tuple[str, ...]:
        problems, counts, divisors, k, _ = self._parts
        if not (divisors.first_positive and k):
            return ()
        return unseated_note(
            self.method, sum(problems.map(contest.unseated, counts.tasks).compute())
        )

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__

    def _table(self) -> Table:
        problems, *_, seats = self._parts
        entries = plural(problems.size, "entry", "entries")
        below = [f"Tie: {describe_tie(self.tie, None)}."] if self.tie else []
        title = f"{plural(seats, 'seat')} by {self.method}, for {entries} in a Dask collection"
        return Table([title], (), (), "", below)
