"""``evencut apportion`` on one list of votes, which may have millions of rows."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from evencut.cli.messages import note, progress
from evencut.cli.output import Output
from evencut.cli.seat_options import Numbered, read_colors, warn_of_tie
from evencut.engine.quotients import total
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights
from evencut.reading.read import Entries
from evencut.reports import seat_text as wording
from evencut.reports.table import Table
from evencut.reports.write import Numerals, Rows
from evencut.seats.apportion import apportion
from evencut.seats.apportionment import Apportionment
from evencut.seats.methods import Method
from evencut.seats.ties import TieRule, describe_tie
from evencut.sticks.leftovers import total_bounds
from evencut.text import plural

_MOST_ROWS = 200
_SUMMARY_ROWS = 20


def run(
    entries: Entries,
    seats: int,
    method: Method,
    rules: Mapping[str, Any],
    rule: TieRule,
    margins: bool,
    output: Output,
) -> None:
    """Apportion, and write the result."""
    with progress("Apportioning"):
        result = apportion(entries.weights, seats, method, ties=rule.name, seed=rule.seed, **rules)
        if margins:
            result.margins()
    for text in result.notes:
        note(text)
    if result.tie:
        warn_of_tie(describe_tie(result.tie, result.names), rule)

    def plot(path: str) -> None:
        from evencut.reports.plots.seats import plot_apportionment

        plot_apportionment(result, path, read_colors(entries))

    about = {"method": result.method, "seats": seats, "seed": result.seed}
    output.emit(
        table=lambda: _table(result, margins),
        rows=lambda: _rows(result, margins),
        document=lambda rows: about | closeness(result) | {"rows": rows},
        plot=plot,
    )


def name_column(names: Any) -> Any:
    """Names for the writer, which need not guard our own numbering."""
    return Numerals(names) if isinstance(names, Numbered) else names


def _rows(result: Apportionment, margins: bool) -> Rows:
    votes = result._weights.values
    columns = {"name": name_column(result.names), "votes": votes, "seats": result.seats}
    if margins:
        columns |= {"gain": result.margins().gain, "lose": result.margins().lose}
    return Rows(columns)


def names_at(result: Apportionment, positions: Sequence[int]) -> list[object]:
    """The names of some entries."""
    assert result.names is not None
    return [result.names[i] for i in positions]


def tie_object(result: Apportionment) -> dict[str, object] | None:
    """A tie, for JSON."""
    tie = result.tie
    if tie is None:
        return None
    return {"entries": tie.entries, "names": names_at(result, tie.entries), "seats": tie.seats}


def closeness(result: Apportionment) -> dict[str, object]:
    """How close the decision was, for JSON."""
    ends = result.divisor_range
    return {
        "tie": tie_object(result),
        "divisor_range": ends and [None if end == math.inf else end for end in ends],
        "last_seat": names_at(result, result.last_seat),
        "next_seat": names_at(result, result.next_seat),
    }


def _table(result: Apportionment, margins: bool) -> Table:
    weights, size, seats = result._weights, result.seats.size, result._contest.seats
    shown = list(range(size)) if size <= _MOST_ROWS else _largest(result.seats)
    found = result.margins() if margins else None
    rows = [
        [
            str(name),
            wording.number(weights.at(i)),
            share,
            str(result.seats[i]),
            *wording.margin_cells(found, i),
            _remark(result, i),
        ]
        for i, name, share in zip(
            shown, names_at(result, shown), _shares(weights, shown), strict=True
        )
    ]
    below = []
    if len(shown) < size:
        rest = plural(seats - int(result.seats[shown].sum()), "seat")
        below.append(
            f"... and {size - len(shown):,} more entries with {rest}; CSV and JSON hold all."
        )
    facts = {
        "Tie": result.tie and describe_tie(result.tie, result.names),
        "Last seat": wording.named(result, result.last_seat),
        "Next in line": wording.named(result, result.next_seat),
        "Divisor range": wording.divisor_range(result),
    }
    below += [f"{title}: {fact}" for title, fact in facts.items() if fact]
    below += [wording.MARGINS_KEY] * margins
    headings = ["name", "votes", "share", "seats", *["gain", "lose"] * margins, ""]
    title = f"{plural(seats, 'seat')} by {result.method}"
    return Table([title], headings, rows, "l" + "r" * (len(headings) - 2) + "l", below)


def _shares(weights: Weights, positions: Sequence[int]) -> list[str]:
    """Shares of all votes. Bounds on the sum nearly always settle them, and cost far less."""

    def shares(whole: Exact) -> list[str]:
        return [wording.percent(weights.at(i), whole) for i in positions]

    highest, lowest = map(shares, total_bounds(weights.values))
    return lowest if lowest == highest else shares(total(weights))


def _remark(result: Apportionment, position: int) -> str:
    if result.tie and result.tie._tied[position]:
        return "tie"
    return "" if result.passed[position] else "below the threshold"


def _largest(seats: Counts) -> list[int]:
    """The entries with the most seats, the most first and equals in input order."""
    # Enough entries reach the best of that many stretches, and few exceed it.
    bests = np.maximum.reduceat(seats, range(0, seats.size, seats.size // 4000 + 1))
    bar = np.sort(bests)[-_SUMMARY_ROWS]
    found = np.concatenate(
        (np.flatnonzero(seats > bar), np.flatnonzero(seats == bar)[:_SUMMARY_ROWS])
    )
    ranked: list[int] = found[np.argsort(-seats[found], kind="stable")].tolist()
    return ranked[:_SUMMARY_ROWS]
