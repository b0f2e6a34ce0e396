"""``elect``: the seats of one election under an electoral system."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, TypedDict, overload

from evencut.elections.election import Election
from evencut.elections.route import count_election, read_plan
from evencut.elections.systems.known import find_system
from evencut.elections.systems.overrides import law_of
from evencut.elections.systems.returns import read_returns
from evencut.elections.systems.system import System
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
    returns = read_returns(given.pop("votes"), district_seats is not None)
    named = given.pop("system")
    law = law_of(None if named is None else find_system(named), given, returns)
    return count_election(read_plan(returns, law))
