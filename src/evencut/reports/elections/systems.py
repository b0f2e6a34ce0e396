"""Electoral systems in words, and as the TOML that declares them."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from evencut.elections.systems.system import DEFAULTS, System, is_set
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.text import listing, plural, quote

_WIDTH = 96
_SWITCHES = {
    "parties_first": "Parties first, and then each party's seats among its district lists.",
    "open_districts": "The threshold is for levelling seats only.",
    "return_excess": "A party hands back district seats beyond its share of the house.",
    "overhang": "Seats won beyond a party's share enlarge the house.",
    "keep_won": "A winner loses a seat that the party's share does not cover.",
    "majority_clause": "A majority of the votes that take part is sure of a majority of the seats.",
    "biproportional": "The seats meet both the districts' and the parties' totals.",
    "weight_by_seats": "The party totals follow each list's votes over its district's seats.",
    "round_voters": "Those voter numbers are rounded before they are added.",
    "strongest_list": "Each district's strongest list gets a seat.",
}
_LEVELLING = {
    "each-district": "Levelling seats are among each district's seats: {} in each.",
    "anywhere": "Levelling seats go wherever the party's claim is strongest: {} in all.",
}
_TIES = {"largest": "go by votes", "random": "go by lot", "error": "stop the count"}


class SystemsReport(Report):
    """Each system's rules, the years for which they hold, and what is left out."""

    def __init__(self, systems: Sequence[System]) -> None:
        self.systems = systems

    def table(self) -> Table:
        first, *rest = (Table(_described(system), (), (), "") for system in self.systems)
        return first._replace(after=rest)

    def rows(self) -> Rows:
        columns = {n: [getattr(own, n) for own in self.systems] for n in ("name", "title", "years")}
        rules = [" ".join(_rules(own)) for own in self.systems]
        gaps = [" ".join(own.left_out) for own in self.systems]
        return Rows({**columns, "rules": rules, "left_out": gaps})

    def document(self) -> Mapping[str, object]:
        return {system.name: _declaration(system) for system in self.systems}


def _described(system: System) -> list[str]:
    lines = [": ".join(filter(None, [system.name, system.title]))]
    parts = {"Years": system.years, "Rules": " ".join(_rules(system))}
    for heading, text in (parts | {"Left out": " ".join(system.left_out)}).items():
        start = f"  {heading + ':':<10}"
        lines += textwrap.wrap(text, _WIDTH, initial_indent=start, subsequent_indent=" " * 12)
    return lines


def _rules(system: System) -> Iterator[str]:
    seats = "The seats that you give" if system.seats is None else plural(system.seats, "seat")
    first = "" if system.first_divisor is None else f" with first divisor {system.first_divisor}"
    yield f"{seats}{' in districts' * system.by_district}, by {system.method}{first}."
    yield from _thresholds(system)
    if system.levelling:
        usual = 1 if system.levelling == "each-district" else "what is left"
        count = usual if system.levelling_seats is None else system.levelling_seats
        yield _LEVELLING[system.levelling].format(count)
    if system.columns:
        yield f"It reads the column{'s' * (len(system.columns) > 1)} {listing(system.columns)}."
    if system.alliance_limit:
        yield f"An alliance has {system.alliance_limit} lists at most."
    yield from (text for name, text in _SWITCHES.items() if is_set(system, name))
    if system.ties in _TIES:
        yield f"Ties {_TIES[system.ties]}."


def _thresholds(system: System) -> Iterator[str]:
    shares = {"all votes": system.threshold, "a district's votes": system.district_threshold}
    ways = [f"{share} of {base}" for base, share in shares.items() if share is not None]
    if ways and system.exempt_if_won:
        ways.append(f"{plural(system.exempt_if_won, 'seat')} won")
    if ways:
        blank = "; blank ballots count" * system.counts_blank
        yield f"A party needs {' or '.join(ways)}{blank}."
    yield from (f"'{name}' needs {share}." for name, share in system.threshold_for.items())
    if system.exempt:
        yield f"No threshold applies to {listing(list(map(quote, system.exempt)))}."


def _declaration(system: System) -> dict[str, Any]:
    return {name: getattr(system, name) for name in DEFAULTS if is_set(system, name)}


def as_toml(system: System) -> str:
    """A declaration to save, change and use again."""
    return "".join(f"{name} = {_toml(value)}\n" for name, value in _declaration(system).items())


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_toml(key)} = {_toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, tuple):
        line = ", ".join(map(_toml, value))
        lines = "".join(f"  {_toml(item)},\n" for item in value)
        return f"[{line}]" if len(line) < 80 else f"[\n{lines}]"
    text = value if isinstance(value, int) else str(value)
    return json.dumps(text, ensure_ascii=not str(text).isprintable())
