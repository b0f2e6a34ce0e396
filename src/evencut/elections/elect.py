"""``elect``, and its short forms for two usual kinds of election by district."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, overload

from evencut.elections.district_plan import plan_for_districts
from evencut.elections.election import Election
from evencut.elections.known_systems import find_system
from evencut.elections.overrides import law_of
from evencut.elections.plan import Law
from evencut.elections.route import count_districts, count_election, read_plan
from evencut.elections.system import System
from evencut.elections.votes import GivenVotes, read_given_votes
from evencut.inputs.containers import computed_together
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method
from evencut.subnormals import with_subnormals
from evencut.typing import (
    Allied,
    BlankVotes,
    DistrictVotes,
    Exempt,
    Levelling,
    Number,
    Numbers,
    PerDistrict,
    PerEntry,
    TieRule,
)

if TYPE_CHECKING:
    from typing_extensions import Unpack

Named: TypeAlias = str | System | Mapping[str, Any] | None
Off: TypeAlias = Literal[False] | None


class RuleOptions(TypedDict, total=False):
    """The arguments of ``elect`` that change a system's rules."""

    method: str | Method | None
    first_divisor: Number | None
    threshold: PerEntry | None
    district_threshold: PerEntry | None
    exempt: Exempt | None
    blank: BlankVotes | Numbers | None
    keep_others: bool | None
    min_seats: PerEntry | None
    max_seats: PerEntry | DistrictVotes | None
    base_seats: PerEntry | None
    alliances: Allied | Off
    suballiances: Allied | Off
    alliance_limit: int | None
    won: PerEntry | DistrictVotes | None
    overhang: bool | None
    keep_won: bool | None
    exempt_if_won: int | None
    majority_clause: bool | None
    parties_first: bool | None
    levelling: Levelling | Off
    levelling_seats: Number | Numbers | None
    open_districts: bool | None
    return_excess: bool | None
    biproportional: bool | None
    party_seats: Numbers | None
    weight_by_seats: bool | None
    round_voters: bool | None
    strongest_list: bool | None
    ties: TieRule | None
    seed: int | None


@overload
def elect(
    votes: DistrictVotes,
    system: Named = ...,
    *,
    seats: Number | None = ...,
    district_seats: PerDistrict,
    **options: Unpack[RuleOptions],
) -> Election: ...
@overload
def elect(
    votes: Mapping[str, Number],
    system: Named = ...,
    *,
    seats: Number | None = ...,
    **options: Unpack[RuleOptions],
) -> Apportionment: ...
@overload
def elect(
    votes: Numbers | DistrictVotes,
    system: Named = ...,
    *,
    seats: Number | None = ...,
    district_seats: None = ...,
    **options: Unpack[RuleOptions],
) -> Any: ...
@with_subnormals
def elect(
    votes: Numbers | DistrictVotes,
    system: Named = None,
    *,
    seats: Number | None = None,
    district_seats: PerDistrict | None = None,
    method: str | Method | None = None,
    first_divisor: Number | None = None,
    threshold: PerEntry | None = None,
    district_threshold: PerEntry | None = None,
    exempt: Exempt | None = None,
    blank: BlankVotes | Numbers | None = None,
    keep_others: bool | None = None,
    min_seats: PerEntry | None = None,
    max_seats: PerEntry | DistrictVotes | None = None,
    base_seats: PerEntry | None = None,
    alliances: Allied | Off = None,
    suballiances: Allied | Off = None,
    alliance_limit: int | None = None,
    won: PerEntry | DistrictVotes | None = None,
    overhang: bool | None = None,
    keep_won: bool | None = None,
    exempt_if_won: int | None = None,
    majority_clause: bool | None = None,
    parties_first: bool | None = None,
    levelling: Levelling | Off = None,
    levelling_seats: Number | Numbers | None = None,
    open_districts: bool | None = None,
    return_excess: bool | None = None,
    biproportional: bool | None = None,
    party_seats: Numbers | None = None,
    weight_by_seats: bool | None = None,
    round_voters: bool | None = None,
    strongest_list: bool | None = None,
    ties: TieRule | None = None,
    seed: int | None = None,
) -> Apportionment | Election:
    """The seats of an election under an electoral system.

    Every argument after ``system`` overrides the system's rule of that name. None leaves the rule
    as it is, and False switches it off.

    Args:
        votes: One list as for ``apportion``, or votes by district as for ``apportion_districts``.
            From a data frame or the result of ``read_votes``, a system also takes its columns
            among ``alliance``, ``suballiance`` and ``won``.
        system: A name such as ``"norway"``, a ``System``, or a mapping of its fields. Without
            one, the other arguments are all the rules.
        seats: The size of the house, before any overhang.
        district_seats: Each district's seats, as the system means them.
        method: The method at every stage, as for ``apportion``. The system's first divisor
            goes with the system's method.
        first_divisor: A number to replace the method's first divisor.
        threshold: The share of all votes that a party needs: one for all, or for some parties their
            own, while the others keep the system's.
        district_threshold: The same for the share of a district's votes.
        exempt: The parties that need no threshold, in place of the system's.
        blank: Blank votes, as for ``apportion`` or for ``apportion_districts``.
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party.
        min_seats: In one list, the fewest seats that a party may get.
        max_seats: The most seats that a party may get; with districts, in each of them.
        base_seats: In one list, seats that a party gets before the rest are shared out.
        alliances: As for ``apportion``. With districts they hold in each, unless they come as a
            mapping from each district to its own.
        suballiances: Lists that compete as one within their alliance, in the same forms.
        alliance_limit: The most lists that may join in an alliance.
        won: The seats that each party has won already; with districts, in the form of the votes.
        overhang: Whether seats won beyond a party's share enlarge the house.
        keep_won: Whether a winner keeps a seat that the party's share does not cover.
        exempt_if_won: How many seats won spare a party the thresholds.
        majority_clause: Whether a majority of the votes is sure of a majority of the seats.
        parties_first: Whether the house is shared among the parties, and then each party's seats
            among its district lists.
        levelling: Where levelling seats go: to ``"each-district"``, or ``"anywhere"``.
        levelling_seats: How many there are in all, or with ``"each-district"`` in each district.
        open_districts: Whether ``threshold`` is for levelling seats only.
        return_excess: Whether a party hands back district seats beyond its share of the house.
        biproportional: Whether the seats meet both the districts' and the parties' totals.
        party_seats: As for ``biproportional``.
        weight_by_seats: As for ``biproportional``.
        round_voters: As for ``biproportional``.
        strongest_list: As for ``biproportional``.
        ties: The rule for a tie: ``"first"``, ``"largest"``, ``"random"`` or ``"error"``.
        seed: The seed of the lots. Without it, one is drawn and kept in the result.

    Returns:
        An ``Apportionment`` for one list, and an ``Election`` for votes by district. Look at its
        ``notes``, and at its ``breakdown`` for how the seats came.

    Raises:
        InputError: A vote or an option cannot be used, a name matches nobody, or two rules do not
            go together.
        InfeasibleError: No party reaches a threshold, or the seats won exceed the seats.
        TieError: A tie decides a seat at some stage, and ``ties`` is ``"error"``.

    >>> votes = {"A": 5200, "B": 4400, "C": 400}
    >>> elect(votes, "new-zealand", won={"A": 35, "B": 30, "C": 7}).to_dict()
    {'A': 62, 'B': 53, 'C': 7}
    """
    arguments = locals().copy()
    given = dict(zip(arguments, computed_together(*arguments.values()), strict=True))
    given_votes = read_given_votes(given.pop("votes"), district_seats is not None)
    named = given.pop("system")
    law = law_of(None if named is None else find_system(named), given, given_votes)
    return count_election(read_plan(given_votes, law))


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
    keep_others: bool = False,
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
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party.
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
    keep_others: bool = False,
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
        keep_others: Whether an entry such as ``"Others"`` may win seats, as one party.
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
    return count_districts(plan_for_districts(GivenVotes(votes), Law(options)))
