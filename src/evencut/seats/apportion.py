"""Apportion one list of weights."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from evencut.engine import selection
from evencut.engine.compiled import snapshot, untied_counts
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Weights, as_weights
from evencut.seats.apportionment import Apportionment
from evencut.seats.bounds import read_bounds
from evencut.seats.methods import SPELLINGS, Method, find_method
from evencut.seats.problem import Contest, fill
from evencut.seats.thresholds import Hurdle, passing, read_shares
from evencut.seats.ties import Tie, break_tie, read_rule
from evencut.typing import Number


def apportion(
    weights: object,
    seats: Number,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    threshold: object = None,
    exempt: object = (),
    ties: str = "first",
    seed: int | None = None,
) -> Apportionment:
    """Share out whole seats in proportion to the weights.

    >>> apportion({"A": 5300, "B": 3100, "C": 1600}, 7, "dhondt").to_dict()
    {'A': 4, 'B': 2, 'C': 1}
    """
    # A short list with no options costs less in the kernel than reading the options does here.
    if (
        type(weights) is list
        and first_divisor is max_seats is threshold is seed is None
        and type(min_seats) is type(base_seats) is type(seats) is int
        and not (min_seats or base_seats)
        and type(exempt) is tuple
        and not exempt
        and type(method) is type(ties) is str
        and ties in ("first", "largest", "error")
        and (named := SPELLINGS.get(method))
        and (counts := untied_counts(weights, seats, named.divisors)) is not None
    ):
        return Apportionment._of_list(weights, seats, named, counts)

    if selection.is_dask(weights):
        from evencut.seats.partitioned import apportion_partitioned

        bounds = (min_seats, max_seats, base_seats)
        chosen, rule = find_method(method, first_divisor), read_rule(ties, seed)
        return apportion_partitioned(weights, seats, chosen, bounds, threshold, exempt, rule)

    own = _private(as_weights(weights))
    shares = read_shares(own, threshold, exempt)
    return _decide(
        own,
        seats,
        find_method(method, first_divisor),
        () if shares is None else (Hurdle(own, None, shares),),
        (min_seats, max_seats, base_seats),
        ties,
        seed,
    )


def decide(
    weights: object,
    seats: Number,
    method: str | Method = "sainte-lague",
    *,
    hurdles: Sequence[Hurdle] = (),
    first_divisor: Number | None = None,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    ties: str = "first",
    seed: int | None = None,
) -> Apportionment:
    """``apportion`` with any hurdles, of which an entry must clear one."""
    own, chosen = _private(as_weights(weights)), find_method(method, first_divisor)
    return _decide(own, seats, chosen, hurdles, (min_seats, max_seats, base_seats), ties, seed)


def _private(weights: Weights) -> Weights:
    """Margins are worked out later, and must not see what the caller has changed by then."""
    return weights._replace(values=snapshot(weights.values))


def _decide(
    weights: Weights,
    seats: Number,
    method: Method,
    hurdles: Sequence[Hurdle],
    bounds: tuple[Any, Any, Any],
    ties: str,
    seed: int | None,
) -> Apportionment:
    rule = read_rule(ties, seed)
    contest = Contest(
        weights,
        to_whole(seats, "seats"),
        method,
        read_bounds(weights, *bounds),
        tuple(hurdles),
        passing(hurdles) if hurdles else None,
    )
    counts, tied, total = fill(contest)
    tie = None
    if excess := total - contest.open_seats:
        size = int(np.count_nonzero(tied))
        tie = Tie(tied, size - excess, size)
        break_tie(counts, tie, weights, rule)
    base = contest.bounds.base
    if not isinstance(base, int) or base:
        counts += base
    return Apportionment(contest, counts, tie, rule.seed)
