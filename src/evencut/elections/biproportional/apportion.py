"""Double proportionality: party totals first, then seats that meet them and the districts' too."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evencut.elections.biproportional.divisors import short_divisors
from evencut.elections.biproportional.seat_matrix import Lower
from evencut.elections.biproportional.solve import Solution
from evencut.elections.election import Cell, Election, ElectionTie, name_tie
from evencut.elections.thresholds import Quorum
from evencut.elections.votes import Votes, as_votes, in_order, read_districts, sums_by, whole_each
from evencut.errors import InfeasibleError, InputError, TieError
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights, as_weights, exact_values
from evencut.reports.table import Table
from evencut.result import frozen
from evencut.seats.apportion import decide
from evencut.seats.methods import Method, find_method
from evencut.seats.ties import TieRule, read_rule
from evencut.typing import Number


class BiproportionalApportionment(Election):
    """Seats that meet both totals, and divisors by which anyone can check each cell."""

    passed: NDArray[np.bool_]
    _voters: Weights | None  # if they, not the votes, decided the party totals
    _strongest: dict[int, int]  # each district's party with a guaranteed seat
    _solution: Solution

    @cached_property
    def _divisors(self) -> tuple[Fraction | None, ...]:
        return tuple(short_divisors(self._solution))

    @property
    def district_divisors(self) -> dict[Hashable, Fraction | None]:
        """A cell's seats are its votes / (district divisor * party divisor), rounded."""
        return dict(zip(self.districts, self._divisors, strict=False))

    @property
    def party_divisors(self) -> dict[Hashable, Fraction | None]:
        """The other divisor of each cell; None for a party that takes no part."""
        return dict(zip(self.parties, self._divisors[len(self.districts) :], strict=True))

    @cached_property
    def _raised(self) -> frozenset[tuple[int, int]]:
        grid, districts = self._solution.scaling.grid, len(self.districts)
        first, power = grid.divisors.at(0), grid.divisors.power
        products = {
            (i, j): (self._divisors[i] or 0) * (self._divisors[districts + j] or 0)
            for i, j in self._strongest.items()
        }
        return frozenset(
            cell
            for cell, product in products.items()
            if grid.votes_at(*cell) ** power <= first * product**power
        )

    @property
    def guaranteed(self) -> tuple[Cell, ...]:
        """The (district, party) of each strongest list whose seat the divisors do not give."""
        return tuple((self.districts[i], self.parties[j]) for i, j in sorted(self._raised))

    def __getstate__(self) -> dict[str, Any]:
        # The solution holds the method, which may be a lambda.
        state = self.__dict__ | {"_divisors": self._divisors, "_raised": self._raised}
        return {name: value for name, value in state.items() if name != "_solution"}

    def _table(self) -> Table:
        from evencut.reports.election_tables import biproportional_table

        return biproportional_table(self)


def biproportional(
    votes: object,
    district_seats: object,
    method: str | Method = "sainte-lague",
    *,
    party_seats: object = None,
    weight_by_seats: bool = False,
    strongest_list: bool = False,
    first_divisor: Number | None = None,
    threshold: object = None,
    district_threshold: object = None,
    exempt: object = (),
    blank: object = None,
    ties: str = "first",
    seed: int | None = None,
) -> BiproportionalApportionment:
    """Share out seats so that both the districts and the parties get their totals.

    >>> votes = {"North": {"A": 560, "B": 440}, "South": {"A": 520, "B": 480}}
    >>> biproportional(votes, {"North": 3, "South": 3}).to_dict()
    {'North': {'A': 2, 'B': 1}, 'South': {'A': 1, 'B': 2}}
    """
    chosen, rule = find_method(method, first_divisor), read_rule(ties, seed)
    if chosen.divisors is None:
        raise InputError(
            f"{chosen.name} has no divisors, which a biproportional apportionment needs: "
            "choose a divisor method such as sainte-lague"
        )
    cast = as_votes(votes)
    sizes, blanks = read_districts(cast, district_seats, blank)
    has_threshold = threshold is not None or district_threshold is not None
    passed = np.ones(len(cast.parties), bool)
    if has_threshold or not (isinstance(exempt, tuple) and not exempt):
        passed = Quorum(cast, blanks, threshold, district_threshold, exempt).passed_anywhere()
    voters = _voters(cast, sizes) if weight_by_seats else None
    if party_seats is None:
        weights = cast.by_party() if voters is None else voters
        totals, upper_ties, notes = _party_totals(weights, passed, int(sizes.sum()), chosen, rule)
    elif has_threshold or weight_by_seats:
        raise InputError(
            "thresholds and weighting by seats only decide the party totals, which are given: "
            "leave them out"
        )
    else:
        totals, upper_ties, notes = _given_totals(cast, party_seats, sizes), (), ()
    lower = Lower(cast, passed, sizes, totals, chosen, rule, strongest_list)
    try:
        seats, solution, lower_ties = lower.fill()
    except InfeasibleError as fault:
        doubts = "".join(f"; {tie}, and another tie rule may help" for tie in upper_ties)
        raise InfeasibleError(f"{fault}{doubts}") from None
    return BiproportionalApportionment(
        cast,
        seats,
        method=chosen.name,
        seed=rule.seed,
        ties=upper_ties + lower_ties,
        notes=notes,
        passed=frozen(passed),
        _blank=sum(blanks) if has_threshold else 0,
        _voters=voters,
        _strongest=lower.strongest,
        _solution=solution,
    )


def _voters(votes: Votes, sizes: Counts) -> Weights:
    """Each party's voters, where a voter has as many votes as the district has seats."""
    pairs = zip(exact_values(votes.values), sizes[votes.district_of].tolist(), strict=True)
    voters: list[Exact] = [Fraction(value, size) if size else 0 for value, size in pairs]
    sums = sums_by(votes.party_of, np.array(voters, object), len(votes.parties))
    return as_weights(sums, "votes", votes.parties)


def _party_totals(
    weights: Weights, passed: NDArray[np.bool_], seats: int, method: Method, rule: TieRule
) -> tuple[Counts, tuple[ElectionTie, ...], tuple[str, ...]]:
    values = np.where(passed, weights.values, 0)
    if not seats:
        return np.zeros(len(values), np.int64), (), ()
    if not values.any():
        lack = "has votes in a district with seats" if passed.all() else "reaches a threshold"
        raise InfeasibleError(f"no party {lack}: check the votes and the thresholds")
    try:
        upper = decide(
            weights._replace(values=values), seats, method, ties=rule.name, seed=rule.seed
        )
    except TieError as fault:
        raise TieError(f"in the party totals, {fault}") from None
    ties = (name_tie("party totals", upper.tie, None, weights.names),) if upper.tie else ()
    return upper.seats, ties, upper.notes


def _given_totals(votes: Votes, given: object, sizes: Counts) -> Counts:
    listed = in_order(given, votes.parties, "party_seats", 0, ("party", "parties"))
    totals = whole_each(listed, votes.parties, "party_seats")
    if totals.sum() != sizes.sum():
        raise InfeasibleError(
            f"the parties have {totals.sum():,} seats and the districts {sizes.sum():,}: "
            "make the two sums equal"
        )
    return totals
