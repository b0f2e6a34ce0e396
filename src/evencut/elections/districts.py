"""``apportion_districts`` and ``biproportional``: two usual kinds of election by district."""

from __future__ import annotations

from typing import Any

from evencut.elections.district_plan import plan_for_districts
from evencut.elections.election import Election
from evencut.elections.plan import Law
from evencut.elections.route import count_districts
from evencut.elections.systems.returns import Returns
from evencut.seats.methods import Method
from evencut.subnormals import with_subnormals
from evencut.typing import DistrictVotes, Exempt, Number, Numbers, PerDistrict, PerEntry, TieRule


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
) -> Election:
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
    return _by_district(**locals())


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
) -> Election:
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
    options = locals().copy()
    for switch in ("weight_by_seats", "round_voters", "strongest_list"):
        options[switch] = bool(options[switch])
    return _by_district(**options, biproportional=True)


def _by_district(votes: DistrictVotes, **options: Any) -> Election:
    return count_districts(plan_for_districts(Returns(votes), Law(options)))
