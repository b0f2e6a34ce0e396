"""Electoral systems in words, and as the TOML that declares them."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from evencut.elections.system import System, declaration
from evencut.options import SWITCH, options_of
from evencut.reports.report import Report
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.text import listing, plural, quote

_WIDTH = 96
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
        columns = {
            n: [getattr(system, n) for system in self.systems] for n in ("name", "title", "years")
        }
        rules = [" ".join(_rules(system)) for system in self.systems]
        gaps = [" ".join(system.left_out) for system in self.systems]
        return Rows({**columns, "rules": rules, "left_out": gaps})

    def document(self) -> Mapping[str, object]:
        return {system.name: declaration(system) for system in self.systems}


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
    where = " in districts" if system.by_district else ""
    yield f"{seats}{where}, by {system.method}{first}."
    yield from _thresholds(system)
    if system.levelling:
        usual = 1 if system.levelling == "each-district" else "what is left"
        count = usual if system.levelling_seats is None else system.levelling_seats
        yield _LEVELLING[system.levelling].format(count)
    if system.columns:
        noun = "columns" if len(system.columns) > 1 else "column"
        yield f"It reads the {noun} {listing(system.columns)}."
    if system.alliance_limit:
        yield f"An alliance has {system.alliance_limit} lists at most."
    switches = (spec for spec in options_of("system").values() if spec.kind is SWITCH and spec.help)
    yield from (spec.help for spec in switches if spec.name in declaration(system))
    if system.ties in _TIES:
        yield f"Ties {_TIES[system.ties]}."


def _thresholds(system: System) -> Iterator[str]:
    shares = {"all votes": system.threshold, "a district's votes": system.district_threshold}
    ways = [f"{share} of {base}" for base, share in shares.items() if share is not None]
    if ways and system.exempt_if_won:
        ways.append(f"{plural(system.exempt_if_won, 'seat')} won")
    if ways:
        blank = "; blank ballots count" if system.counts_blank else ""
        yield f"A party needs {' or '.join(ways)}{blank}."
    yield from (f"'{name}' needs {share}." for name, share in system.threshold_for.items())
    if system.exempt:
        yield f"No threshold applies to {listing(list(map(quote, system.exempt)))}."


def as_toml(system: System) -> str:
    """A declaration to save, change and use again."""
    return "".join(f"{name} = {_toml(value)}\n" for name, value in declaration(system).items())


def _toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return (
            "{ " + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + " }"
        )
    if isinstance(value, tuple):
        line = ", ".join(map(_toml, value))
        lines = "".join(f"  {_toml(item)},\n" for item in value)
        return f"[{line}]" if len(line) < 80 else f"[\n{lines}]"
    text = value if isinstance(value, int) else str(value)
    return json.dumps(text, ensure_ascii=not str(text).isprintable())
