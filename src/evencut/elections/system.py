"""``System``: an electoral law as a short declaration of rules."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from evencut.errors import bad_value
from evencut.inputs.containers import is_single
from evencut.inputs.labels import Labels, unknown_name
from evencut.inputs.vocabulary import SYSTEM_COLUMNS
from evencut.messages import Message, Option
from evencut.options import BY_DISTRICT, SHARE_EACH, Spec, check_options, options_of
from evencut.seats.methods import Method, find_method, placing_method
from evencut.seats.rules import read_rule
from evencut.seats.thresholds import to_share
from evencut.text import quote
from evencut.typing import Levelling, Number, TieRule

_KEYS = options_of("system")


@dataclass(frozen=True)
class System:
    """An electoral system, for ``elect`` and ``elect_many``. It is rules alone, with no code.

    A party's name in ``threshold_for`` and ``exempt`` is matched whatever its case and accents.
    With a ``*``, which stands for any text, it is a pattern, and need not match anybody.

    Attributes:
        name: What reports call it.
        title: The house that it elects.
        years: The elections for which these rules hold.
        left_out: What the law has beyond these rules.
        seats: The size of the house, where the law fixes it.
        by_district: Whether the votes must come by district.
        method: The method at every stage, as for ``apportion``.
        first_divisor: A number to replace the method's first divisor.
        threshold: The share of all votes that a party needs.
        threshold_for: Other such shares, by the party's name.
        district_threshold: The share of a district's votes that a party needs there. A party
            needs only one of the two thresholds.
        exempt: The names of the parties that need no threshold.
        counts_blank: Whether the districts' column ``blank`` counts toward the thresholds.
        columns: Which of the columns ``alliance``, ``suballiance`` and ``won`` it reads.
        alliance_limit: The most lists that may join in an alliance.
        overhang: Whether seats won beyond a party's share enlarge the house.
        keep_won: Whether a winner keeps a seat that the party's share does not cover.
        exempt_if_won: How many seats won spare a party the thresholds.
        majority_clause: Whether a majority of the votes is sure of a majority of the seats.
        parties_first: Whether the house is shared among the parties, and then each party's seats
            among its district lists. The districts then have no seats of their own.
        levelling: Where seats go that bring the parties up to their share of the whole house.
            With ``"each-district"`` they are among each district's seats, and with ``"anywhere"``
            they come on top, wherever the party's claim is strongest.
        levelling_seats: How many there are: in each district (one by default), or in all.
        open_districts: Whether ``threshold`` is for levelling seats only.
        return_excess: Whether a party hands back district seats beyond its share of the house.
        biproportional: Whether the seats meet both the districts' and the parties' totals.
        weight_by_seats: As in ``biproportional``.
        round_voters: As in ``biproportional``.
        strongest_list: As in ``biproportional``.
        ties: The rule for a tie, as for ``apportion``.

    >>> from evencut import elect
    >>> council = System("council", seats=9, method="dhondt", threshold="10%")
    >>> elect({"A": 600, "B": 310, "C": 90}, council).to_dict()
    {'A': 6, 'B': 3, 'C': 0}
    """

    name: str = "custom"
    title: str = ""
    years: str = ""
    left_out: Sequence[str] = ()
    seats: int | None = None
    by_district: bool = False
    method: str | Method = "sainte-lague"
    first_divisor: Number | None = None
    threshold: Number | None = None
    threshold_for: Mapping[str, Number] = field(default_factory=dict, hash=False)
    district_threshold: Number | None = None
    exempt: Sequence[str] = ()
    counts_blank: bool = True
    columns: Sequence[str] = tuple(SYSTEM_COLUMNS)
    alliance_limit: int | None = None
    overhang: bool = False
    keep_won: bool = True
    exempt_if_won: int | None = None
    majority_clause: bool = False
    parties_first: bool = False
    levelling: Levelling | None = None
    levelling_seats: int | None = None
    open_districts: bool = False
    return_excess: bool = False
    biproportional: bool = False
    weight_by_seats: bool = False
    round_voters: bool = False
    strongest_list: bool = False
    ties: TieRule = "first"

    def __post_init__(self) -> None:
        for name, spec in _KEYS.items():
            object.__setattr__(self, name, _checked(spec, getattr(self, name)))
        method = find_method(self.method, self.first_divisor)
        if self.levelling:
            placing_method(method)
        check_options(_KEYS, declaration(self), unknown=["won", "district_seats", BY_DISTRICT])


_DEFAULTS: dict[str, Any] = {key.name: key.default for key in fields(System)} | {
    "threshold_for": {}
}


def declaration(system: System) -> dict[str, Any]:
    """The keys in which a system differs from the default."""
    rules = ((name, getattr(system, name)) for name in _DEFAULTS)
    return {name: rule for name, rule in rules if rule != _DEFAULTS[name]}


def declared(rules: Mapping[str, Any]) -> System:
    """The System that a mapping declares, as a TOML or JSON file would."""
    for name in rules:
        if name not in _KEYS:
            raise unknown_name(name, Labels.named(tuple(_KEYS)), "the system")
    return System(**rules)


def _checked(spec: Spec, value: Any) -> Any:
    name, what = spec.name, Option(spec.name)
    if value is None and _DEFAULTS[name] is None:
        return None
    if name in ("exempt", "columns", "left_out"):
        return _texts(value, what)
    if name in ("name", "title", "years") and not isinstance(value, str):
        raise bad_value(what, value, "give text")
    if name == "threshold_for":
        return _shares_by_name(value, what)
    if spec.kind is SHARE_EACH:
        to_share(value, what)
    return read_rule(spec, value)


def _texts(value: Any, what: str) -> tuple[str, ...]:
    items = list(value) if isinstance(value, Iterable) and not is_single(value) else [value]
    for item in items:
        if not isinstance(item, str):
            raise bad_value(what, item, "give a list of texts")
        if what == "columns" and item not in SYSTEM_COLUMNS:
            raise bad_value(what, item, "give alliance, suballiance or won", list(SYSTEM_COLUMNS))
    return tuple(items)


def _shares_by_name(value: Any, what: str) -> dict[str, Number]:
    if not isinstance(value, Mapping):
        raise bad_value(what, value, "give a share for each of some names")
    for name in _texts(list(value), what):
        to_share(value[name], Message(what, f" {quote(name)}"))
    return dict(value)
