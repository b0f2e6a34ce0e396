"""Apportion each district by itself, under thresholds that may look at them all."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from evencut.elections.election import Ballot, Election, position_of
from evencut.elections.electorate import read_electorate
from evencut.elections.thresholds import counted_blank, thresholds_by_district
from evencut.errors import EvencutError, within
from evencut.inputs.weights import Counts, Weights
from evencut.seats.apportion import decide
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem
from evencut.seats.rules import Rules, read_rules
from evencut.seats.stages.ties import name_tie
from evencut.subnormals import with_subnormals
from evencut.text import quote
from evencut.typing import DistrictVotes, Exempt, Number, Numbers, PerDistrict, PerEntry, TieRule


class DistrictApportionment(Election):
    """The Election in which each district fills its own seats."""

    _results: tuple[Apportionment, ...]

    def __init__(
        self, ballot: Ballot, rules: Rules, seats: Counts, results: list[Apportionment]
    ) -> None:
        named = list(zip(ballot.votes.districts, results, strict=True))
        ties = (name_tie("district", r.tie, name, r.names or ()) for name, r in named if r.tie)
        notes = (f"in district {name}, {note}" for name, r in named for note in r.notes)
        super().__init__(ballot, rules, seats, tuple(ties), tuple(notes))
        self.__dict__.update(_results=tuple(results))

    def district(self, name: Hashable) -> Apportionment:
        """One district's own result.

        Args:
            name: The district's name, or its position if the districts have no names.

        Returns:
            Its seats, with its tie, divisor range and margins.

        Raises:
            UnknownNameError: There is no such district.
        """
        return self._results[position_of(self, name)]


def results_of(election: DistrictApportionment) -> tuple[Apportionment, ...]:
    """Every district's own result."""
    return election._results


@with_subnormals
def apportion_districts(
    votes: DistrictVotes,
    district_seats: PerDistrict,
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    threshold: PerEntry | None = None,
    district_threshold: PerEntry | None = None,
    exempt: Exempt | None = (),
    blank: Numbers | None = None,
    ties: TieRule = "first",
    seed: int | None = None,
) -> DistrictApportionment:
    """Share out each district's seats among the parties that stood there.

    Wherever both sides carry labels, districts and parties are matched by label. Each threshold
    is one share for all parties or one for each, and a party that has both needs only one.

    Args:
        votes: A mapping from each district to its parties' votes; a long data frame with the
            columns district, name and votes; or a wide frame or a matrix with a row for each
            district and a column for each party.
        district_seats: Each district's seats, or a frame with the columns district and seats.
        method: The method, as for ``apportion``.
        first_divisor: A number to replace the method's first divisor.
        threshold: The share of all votes that a party needs, such as ``0.05`` or ``"5%"``.
        district_threshold: The share of a district's votes that a party needs there.
        exempt: The parties that need no threshold: labels, or True or False for each.
        blank: Each district's blank ballots, which count toward the thresholds' totals.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots. Without it, one is drawn and kept in the result.

    Returns:
        The seats by district and party, and each district's own result.

    Raises:
        InputError: A vote or an option cannot be used, or the two lists of districts differ.
        InfeasibleError: In some district no party reaches a threshold.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> votes = {"North": {"A": 610, "B": 390}, "South": {"A": 200, "B": 520, "C": 280}}
    >>> apportion_districts(votes, {"North": 3, "South": 4}, "dhondt").to_dict()
    {'North': {'A': 2, 'B': 1}, 'South': {'A': 1, 'B': 2, 'C': 1}}
    """
    cast, sizes, blanks = read_electorate(votes, district_seats, blank)
    rules = read_rules(
        cast.party_labels,
        method,
        first_divisor=first_divisor,
        threshold=threshold,
        district_threshold=district_threshold,
        exempt=exempt,
        ties=ties,
        seed=seed,
    )
    thresholds = thresholds_by_district(cast, blanks, rules)
    tie_breaks = rules.tie_break.for_each_of(len(sizes))
    seats = np.zeros((len(cast.districts), len(cast.parties)), np.int64)
    results = []
    for i, entries in enumerate(cast.entries_by_district()):
        parties = cast.party_of[entries]
        names = tuple(cast.parties[party] for party in parties.tolist())
        weights = Weights(cast.values[entries], names, "votes")
        own = rules._replace(tie_break=tie_breaks[i])
        try:
            results.append(decide(SeatProblem.of(weights, int(sizes[i]), own, thresholds[i])))
        except EvencutError as fault:
            raise within(f"in district {quote(cast.districts[i])}", fault, ", ") from None
        seats[i, parties] = results[-1].seats
    return DistrictApportionment(Ballot(cast, counted_blank(blanks, rules)), rules, seats, results)
