"""What an election is asked: the options in force, and the plan that is read from them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.errors import InputError
from evencut.inputs.containers import is_single
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact, to_whole
from evencut.inputs.weights import Counts, Weights
from evencut.messages import Example, Message, Option
from evencut.options import Spec, check_options, options_of
from evencut.seats.alliances import Alliances, check_sizes, read_alliances
from evencut.seats.blank import refuse_blank_entries
from evencut.seats.bounds import WON, check_order, read_won
from evencut.seats.rules import SEATS, Rules, read_rule, read_rules

if TYPE_CHECKING:
    from evencut.elections.cells import Cells
    from evencut.elections.system import System
    from evencut.elections.votes import Votes

RULES = options_of("elect")
# The arguments of ``read_rules``. All others are called further rules, and the stages read them.
_BASIC = frozenset(
    {"method", "first_divisor", "min_seats", "max_seats", "base_seats", "threshold"}
    | {"district_threshold", "exempt", "blank", "keep_others", "ties", "seed"}
)
_FURTHER = {name: spec.default for name, spec in RULES.items() if name not in {*_BASIC, "seats"}}


class Law(NamedTuple):
    """The options of an election by their names, and where they come from."""

    options: Mapping[str, Any]  # the system's rules with the caller's over them
    system: System | None = None
    declared: Mapping[str, Any] = {}  # the system's rules
    given: Mapping[str, Any] = {}  # the caller's, where there is a system
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str | None:
        """The system's name."""
        return self.system.name if self.system else None

    def gives(self, name: str) -> bool:
        """Whether the caller, and not the system, has set an option."""
        return name in self.options and (name in self.given or name not in self.declared)

    def basic(self) -> dict[str, Any]:
        """The arguments of ``read_rules``."""
        return {name: value for name, value in self.options.items() if name in _BASIC}

    def further(self) -> dict[str, Any]:
        """The further rules that are in force, with their switches and numbers checked."""
        found = {}
        for name, value in self.options.items():
            if value is None or value is _FURTHER.get(name, value):
                continue
            if name != "levelling_seats" or is_single(value):  # or it has one for each district
                value = read_rule(RULES[name], value)
            if value is not _FURTHER[name]:
                found[name] = value
        return found

    def check(
        self,
        specs: Mapping[str, Spec] = RULES,
        also: Collection[str] = (),
        unknown: Collection[str] = (),
    ) -> None:
        """Refuse options that do not go together. A job has options ``also`` beside these."""
        basic = (name for name, value in self.basic().items() if value is not None)
        present = {*self.further(), *basic, *also}
        inherited = self.declared.keys() - self.given.keys() - {*also}
        check_options(specs, present, unknown=unknown, inherited=inherited, system=self.name or "")

    def rules(self, parties: Labels, **reading: Any) -> Rules:
        """The method, the bounds, the thresholds and the tie rule."""
        return read_rules(parties, **self.basic(), **reading)

    def seats(self) -> int:
        """The size of the house, which must be known."""
        if "seats" in self.options:
            return to_whole(self.options["seats"], SEATS)
        fix = Message("give the number of seats, as in ", Example("seats", 120))
        if self.system and self.system.title:
            raise InputError(f"{self.name} does not fix the number of seats", fix)
        if "parties_first" not in self.options:
            fix = Message(fix, ", or ", Option("district_seats"))
        raise InputError(fix=fix)


class House(NamedTuple):
    """The seats before any overhang, and each district's part in them."""

    seats: int
    blank: Sequence[Exact]  # each district's blank votes, or those beside one list
    fixed: Counts | None = None  # the seats that each district fills by itself
    levelling: Counts | None = None  # where each district has levelling seats of its own


class Plan(NamedTuple):
    """Everything that decides an election, read and checked. Only votes and ``won`` vary by draw.

    With districts, the bounds, the seats won and the alliances are for each of the ``cells``. Where
    parties come first, the alliances are for each party.
    """

    votes: Weights | Votes
    house: House
    rules: Rules
    further: Mapping[str, Any]  # the further rules in force, by the names of their options
    system: str | None = None
    notes: tuple[str, ...] = ()
    cells: Cells | None = None  # None for one list

    @property
    def won(self) -> Counts | None:
        """The seats that are won already."""
        return self.further.get("won")

    @property
    def alliances(self) -> Alliances | None:
        """Who is allied."""
        return self.further.get("alliances")

    def spared_by(self, won: Counts) -> NDArray[np.bool_] | None:
        """Which parties have won enough seats to need no threshold."""
        least: int | None = self.further.get("exempt_if_won")
        return None if least is None else won >= least


def plan_for_list(votes: Weights, law: Law, *, are_votes: bool = False) -> Plan:
    """The plan of one list. Without further rules, it may hold the caller's own arrays."""
    if not votes.values.size:
        raise votes.nothing_positive()
    further, notes = law.further(), law.notes
    if further or law.options.get("district_threshold") is not None:
        law.check()
    are_votes = are_votes or bool(further or law.system)
    rules = law.rules(votes.labels, weights=votes, are_votes=are_votes, borrow=not further)
    votes = rules.blank.counted(votes)
    if further:
        further, doubts = _with_columns_read(further, votes.labels, rules)
        notes += doubts
    if further:
        votes = votes.holding(votes.widened().values.copy(), votes.floats)
        votes.check()
        check_order(votes, rules.bounds)
    return Plan(votes, House(law.seats(), [rules.blank.votes]), rules, further, law.name, notes)


def _with_columns_read(
    further: dict[str, Any], parties: Labels, rules: Rules
) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The further rules with the seats won and the alliances in the parties' order."""
    if "won" in further:
        further["won"] = read_won(further["won"], parties)
        refuse_blank_entries(rules.blank.declared, further["won"], parties, WON)
    outer, inner = further.pop("alliances", None), further.pop("suballiances", None)
    limit, alliances = further.pop("alliance_limit", None), read_alliances(outer, inner, parties)
    if alliances is None:
        return further, ()
    return further | {"alliances": alliances}, tuple(check_sizes(alliances, lambda _: None, limit))
