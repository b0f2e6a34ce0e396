"""Double proportionality: party totals first, then seats that meet them and the districts' too."""

from __future__ import annotations

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from evencut.elections.biproportional.result import BiproportionalApportionment, with_proof
from evencut.elections.biproportional.seat_matrix import SeatMatrix
from evencut.elections.election import Ballot
from evencut.elections.electorate import read_electorate, seat_counts
from evencut.elections.thresholds import counted_blank, passed_anywhere
from evencut.elections.votes import Votes
from evencut.errors import InfeasibleError, InputError, TieError, within
from evencut.inputs.numbers import Exact
from evencut.inputs.options import for_every
from evencut.inputs.sums import sums_by
from evencut.inputs.weights import Counts, Weights, as_weights, exact_values
from evencut.messages import Message, Option
from evencut.seats.apportion import decide
from evencut.seats.methods import Method
from evencut.seats.problem import SeatProblem
from evencut.seats.rules import Rules, read_rules
from evencut.seats.stages.ties import ElectionTie, name_tie
from evencut.subnormals import with_subnormals
from evencut.typing import DistrictVotes, Exempt, Number, Numbers, PerDistrict, PerEntry, TieRule

_PARTY_SEATS = Option("party_seats")


@with_subnormals
def biproportional(
    votes: DistrictVotes,
    district_seats: PerDistrict,
    method: str | Method = "sainte-lague",
    *,
    party_seats: Numbers | None = None,
    weight_by_seats: bool = False,
    round_voters: bool = False,
    strongest_list: bool = False,
    first_divisor: Number | None = None,
    threshold: PerEntry | None = None,
    district_threshold: PerEntry | None = None,
    exempt: Exempt | None = (),
    blank: Numbers | None = None,
    ties: TieRule = "first",
    seed: int | None = None,
) -> BiproportionalApportionment:
    """Share out seats so that both the districts and the parties get their totals.

    Wherever both sides carry labels, districts and parties are matched by label.

    Args:
        votes: The votes by district and party, in any form that ``apportion_districts`` takes.
        district_seats: Each district's seats, or a frame with the columns district and seats.
        method: A divisor method, as for ``apportion``.
        party_seats: Each party's seats in all. By default they are apportioned from the votes.
        weight_by_seats: Whether the party totals follow each district's votes divided by its
            seats, for where a voter has a vote for each seat.
        round_voters: Whether each list's votes divided by the seats are rounded to a whole
            number, halves upward, before they are added. It needs ``weight_by_seats``.
        strongest_list: Whether each district's strongest list is guaranteed a seat.
        first_divisor: A number to replace the method's first divisor.
        threshold: The share of all votes that lets a party take part.
        district_threshold: The share in any one district that lets a party take part.
        exempt: The parties that need no threshold: labels, or True or False for each.
        blank: Each district's blank ballots, which count toward the thresholds' totals.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots. Without it, one is drawn and kept in the result.

    Returns:
        The seats by district and party, with the divisors that prove them.

    Raises:
        InputError: A vote or an option cannot be used, or the two lists of districts differ.
        InfeasibleError: No seat matrix meets both totals. The message says who is in the way.
        TieError: A tie decides a seat, and ``ties`` is ``"error"``.

    >>> votes = {"North": {"A": 560, "B": 440}, "South": {"A": 520, "B": 480}}
    >>> biproportional(votes, {"North": 3, "South": 3}).to_dict()
    {'North': {'A': 2, 'B': 1}, 'South': {'A': 1, 'B': 2}}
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
    if rules.method.divisors is None:
        raise InputError(
            f"{rules.method.name} has no divisors, which a biproportional apportionment needs",
            "choose a divisor method such as sainte-lague",
            option="method",
        )
    passed = passed_anywhere(cast, blanks, rules)
    if round_voters and not weight_by_seats:
        fix = Message("add ", Option("weight_by_seats", True), ", or leave it out")
        raise InputError("rounds votes divided by seats", fix, place=Option("round_voters"))
    voters = _voters(cast, sizes, round_voters) if weight_by_seats else None
    if party_seats is None:
        weights = cast.by_party() if voters is None else voters
        totals, party_ties, notes = _party_totals(weights, passed, int(sizes.sum()), rules)
    elif threshold is not None or district_threshold is not None or weight_by_seats:
        raise InputError(
            "thresholds and weighting by seats only decide the party totals, which are given",
            "leave them out",
            option="party_seats",
        )
    else:
        totals, party_ties, notes = _given_totals(cast, party_seats, sizes), (), ()
    matrix = SeatMatrix(cast, passed, sizes, totals, rules, strongest_list)
    seats, solution, matrix_ties = matrix.fill(party_ties)
    ballot = Ballot(cast, counted_blank(blanks, rules))
    result = BiproportionalApportionment(ballot, rules, seats, party_ties + matrix_ties, notes)
    return with_proof(result, passed, voters, matrix.strongest, solution)


def _voters(votes: Votes, sizes: Counts, rounds: bool) -> Weights:
    """Each party's voters, where a voter has as many votes as the district has seats."""
    pairs = zip(exact_values(votes.values), sizes[votes.district_of].tolist(), strict=True)
    voters: list[Exact] = [Fraction(value, size) if size else 0 for value, size in pairs]
    if rounds:
        voters = [(2 * number + 1) // 2 for number in voters]
    sums = sums_by(votes.party_of, np.array(voters, object), len(votes.parties)).tolist()
    return as_weights(sums, "votes", votes.parties)


def _party_totals(
    weights: Weights, passed: NDArray[np.bool_], seats: int, rules: Rules
) -> tuple[Counts, tuple[ElectionTie, ...], tuple[str, ...]]:
    values = np.where(passed, weights.values, 0)
    if not seats:
        return np.zeros(len(values), np.int64), (), ()
    if not values.any():
        lack = "has votes in a district with seats" if passed.all() else "reaches a threshold"
        raise InfeasibleError(f"no party {lack}", "check the votes and the thresholds")
    try:
        totals = decide(SeatProblem.of(weights._replace(values=values), seats, rules, ()))
    except TieError as fault:
        raise within("in the party totals", fault, ", ") from None
    ties = (name_tie("party totals", totals.tie, None, weights.labels.keys),) if totals.tie else ()
    return totals.seats, ties, totals.notes


def _given_totals(votes: Votes, given: object, sizes: Counts) -> Counts:
    labels = votes.party_labels
    listed = for_every(given, labels, _PARTY_SEATS, ("party", "parties"), default=0)
    totals = seat_counts(listed, labels, _PARTY_SEATS)
    if totals.sum() != sizes.sum():
        raise InfeasibleError(
            f"the parties have {totals.sum():,} seats and the districts {sizes.sum():,}",
            "make the two sums equal",
            option="party_seats",
        )
    return totals
