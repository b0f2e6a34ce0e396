"""Apportion each district by itself, under thresholds that may look at them all."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from evencut.elections.election import Election, name_tie
from evencut.elections.thresholds import Quorum
from evencut.elections.votes import as_votes, read_districts
from evencut.errors import EvencutError
from evencut.inputs.weights import Weights
from evencut.reports.table import Table
from evencut.seats.apportion import decide
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method, find_method
from evencut.seats.ties import lots, read_rule
from evencut.text import quote
from evencut.typing import Number


class DistrictApportionment(Election):
    """The seats of an election in which each district fills its own."""

    _results: tuple[Apportionment, ...]

    def district(self, name: Hashable) -> Apportionment:
        """One district's result, with its tie, divisor range and margins."""
        return self._results[self._position(name)]

    def _table(self) -> Table:
        from evencut.reports.election_tables import districts_table

        return districts_table(self)


def apportion_districts(
    votes: object,
    district_seats: object,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    threshold: object = None,
    district_threshold: object = None,
    exempt: object = (),
    blank: object = None,
    ties: str = "first",
    seed: int | None = None,
) -> DistrictApportionment:
    """Share out each district's seats among the parties that stood there.

    >>> votes = {"North": {"A": 610, "B": 390}, "South": {"A": 200, "B": 520, "C": 280}}
    >>> apportion_districts(votes, {"North": 3, "South": 4}, "dhondt").to_dict()
    {'North': {'A': 2, 'B': 1}, 'South': {'A': 1, 'B': 2, 'C': 1}}
    """
    chosen, rule = find_method(method, first_divisor), read_rule(ties, seed)
    cast = as_votes(votes)
    sizes, blanks = read_districts(cast, district_seats, blank)
    quorum = Quorum(cast, blanks, threshold, district_threshold, exempt)
    # Each district draws its own lot: with one seed, like ties would all fall alike.
    seeds = None if rule.seed is None else lots(rule.seed, np.arange(len(sizes))).tolist()
    seats = np.zeros((len(cast.districts), len(cast.parties)), np.int64)
    results = []
    for i, entries in enumerate(cast.entries_by_district()):
        parties = cast.party_of[entries]
        names = tuple(cast.parties[party] for party in parties.tolist())
        try:
            result = decide(
                Weights(cast.values[entries], names, "votes"),
                sizes[i],
                chosen,
                hurdles=quorum.hurdles(i, entries),
                ties=ties,
                seed=seeds[i] if seeds else None,
            )
        except EvencutError as fault:
            raise type(fault)(f"in district {quote(cast.districts[i])}, {fault}") from None
        seats[i, parties] = result.seats
        results.append(result)
    named = list(zip(cast.districts, results, strict=True))
    return DistrictApportionment(
        cast,
        seats,
        _results=tuple(results),
        _blank=0 if threshold is None and district_threshold is None else sum(blanks),
        method=chosen.name,
        seed=rule.seed,
        ties=tuple(name_tie("district", r.tie, name, r.names) for name, r in named if r.tie),
        notes=tuple(f"in district {name}, {note}" for name, r in named for note in r.notes),
    )
