"""The report of an ``Apportionment``, which may have millions of entries."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice, tee
from typing import TYPE_CHECKING, Any

import numpy as np

from evencut.engine.quotients import total
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import Exact
from evencut.inputs.weights import Counts, Weights
from evencut.reports.report import Report
from evencut.reports.seat_text import (
    MARGINS_KEY,
    POINTS_KEY,
    alliance_columns,
    alliance_objects,
    alliance_tables,
    base_lines,
    blank_object,
    divisor_range,
    margin_cells,
    number,
    part_cells,
    part_headings,
    part_keys,
    percent,
    shown_parts,
    titled,
)
from evencut.reports.table import Table, name_column, short_names
from evencut.reports.write import Rows
from evencut.seats.apportionment import Apportionment, problem_of, stages_of
from evencut.seats.claims import root
from evencut.seats.order import Turn, describe_turn, turns_of
from evencut.seats.problem import SeatProblem
from evencut.seats.ties import describe_tie, is_tied
from evencut.sticks.details import total_bounds
from evencut.text import listing, plural, rounded
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BELOW = "below the threshold"
_MOST_ROWS = 200
_SUMMARY_ROWS = 20
_MOST_NAMED = 5

_MOST_TURNS = 1000
_MOST_TIES = 5
_ROOT_DIGITS = 15


class ApportionmentReport(Report):
    """One list's seats in all their forms, with the margins and the order if asked for."""

    def __init__(
        self,
        result: Apportionment,
        margins: bool = False,
        colors: Colors | None = None,
        order: bool = False,
    ) -> None:
        self.result, self.colors, self.has_order = result, colors, order
        self.posed = problem_of(result)
        self.weights, self.house = self.posed[:2]
        self.blank = self.posed.rules.blank
        self.margins = result.margins() if margins else None
        if order:
            result.order()  # which refuses where there is none
        self.stages, self.parts = stages_of(result), shown_parts(result.breakdown)
        self.allied = alliance_columns(self.stages and self.stages.alliances, range(len(result)))

    def notes(self) -> Sequence[str]:
        return self.result.notes

    def ties(self) -> Sequence[str]:
        return [*self.seat_ties(), *(order_ties(self.posed) if self.has_order else ())]

    def seat_ties(self) -> list[str]:
        """The ties that decided a seat, as opposed to its place in the order."""
        if self.stages:
            return list(map(str, self.stages.ties))
        return [describe_tie(self.result.tie, self.weights.names)] if self.result.tie else []

    def table(self) -> Table:
        result, size = self.result, len(self.result)
        shown = list(range(size)) if size <= _MOST_ROWS else largest(result.seats, _SUMMARY_ROWS)
        rows = list(map(self._row, shown, _shares(self.weights, self.blank.votes, shown)))
        below = []
        if len(shown) < size:
            rest = plural(self.house - int(result.seats[shown].sum()), "seat")
            below.append(
                f"... and {size - len(shown):,} more entries with {rest}; CSV and JSON hold all."
            )
        facts = {
            "Tie": "; ".join(self.seat_ties()),
            "Last seat": _some_names(result, result.last_seat),
            "Next in line": _some_names(result, result.next_seat),
            "Divisor range": divisor_range(result),
        }
        below += [f"{title}: {fact}" for title, fact in facts.items() if fact]
        below = [*part_keys(self.parts), *below, *base_lines(self.posed, has_shares=True)]
        headings = ["name", "votes", "share", "seats", *part_headings(self.parts), *self.allied]
        if self.margins is not None:
            below.append(MARGINS_KEY if self.weights.whole is None else POINTS_KEY)
            headings += ["gain", "lose"]
        title = titled(result.system, f"{plural(self.house, 'seat')} by {result.method}")
        after = alliance_tables(alliances_in(result))
        if self.has_order:
            after.append(order_table(self.posed))
        align = "l" + "r" * (len(headings) - 1) + "l"
        return Table([title], [*headings, ""], rows, align, below, after)

    def rows(self) -> Rows:
        return order_rows(self.posed) if self.has_order else self._entry_rows()

    def _entry_rows(self) -> Rows:
        columns: dict[str, Iterable[Any]] = {
            "name": name_column(self.weights.labels),
            "votes": self.weights.shown(),
            "seats": self.result.seats,
            **self.result.breakdown,
            **self.allied,
        }
        if self.margins is not None:
            columns |= {"gain": self.margins.gain, "lose": self.margins.lose}
        return Rows(columns)

    def row_labels(self) -> Labels:
        return self.weights.labels

    def document(self) -> Mapping[str, object]:
        about = {"method": self.result.method, "seats": self.house, "seed": self.result.seed}
        about |= {"system": self.result.system} if self.result.system else {}
        rest: dict[str, object] = {"blank": blank_object(self.posed), "rows": self._entry_rows()}
        rest |= {"order": order_rows(self.posed)} if self.has_order else {}
        if self.stages:
            rest["ties"] = [
                {"kind": tie.kind, "names": [name for _, name in tie.entries], "seats": tie.seats}
                for tie in self.stages.ties
            ]
            rest["alliances"] = alliances_in(self.result)
        return about | closeness(self.result) | rest

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.seat_picture import plot_seats

        result, blank = self.result, self.blank.votes
        title = titled(result.system, result.method)
        return plot_seats(self.weights, result.seats, title, path, self.colors, blank)

    def _row(self, position: int, share: str) -> list[str]:
        alliances = (names[position] for names in self.allied.values())
        return [
            str(self.weights.labels.keys[position]),
            number(self.weights.at(position)),
            share,
            str(self.result.seats[position]),
            *part_cells(self.parts, self.result.breakdown, position),
            *short_names(["" if name is None else name for name in alliances], 24),
            *margin_cells(self.margins, position),
            self._remark(position),
        ]

    def _remark(self, position: int) -> str:
        if is_in_a_tie(self.result, position):
            return "tie"
        return self.blank.kind(position) or ("" if self.result.passed[position] else BELOW)


def is_in_a_tie(result: Apportionment, position: int) -> bool:
    """Whether a tie at some stage decided a seat of this entry."""
    if is_tied(result.tie, position):
        return True
    stages = stages_of(result)
    if not (stages and stages.ties):
        return False
    name = problem_of(result).weights.labels.keys[position]
    return any(party == name for tie in stages.ties for _, party in tie.entries)


def alliances_in(result: Apportionment, district: Hashable = None) -> list[dict[str, Any]]:
    """One list's alliances, for JSON and for a table."""
    stages, weights = stages_of(result), problem_of(result).weights
    if not (stages and stages.alliances):
        return []
    gains = result.breakdown["alliance_gain"]
    return alliance_objects(stages.alliances, weights, result.passed, result.seats, gains, district)


def names_at(result: Apportionment, positions: Sequence[int]) -> list[Hashable]:
    """The names of some entries, or their positions if they have none."""
    names = problem_of(result).weights.labels.keys
    return [names[i] for i in positions]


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


def _some_names(result: Apportionment, positions: Sequence[int]) -> str:
    shown = names_at(result, positions[:_MOST_NAMED])
    if len(positions) > _MOST_NAMED:
        shown.append(f"{len(positions) - _MOST_NAMED:,} more")
    return listing(shown)


def _shares(weights: Weights, blank: Exact, positions: Sequence[int]) -> list[str]:
    """Shares of all votes. Bounds on the sum nearly always settle them, and cost far less."""

    def shares(whole: Exact) -> list[str]:
        return [percent(weights.at(i), whole) for i in positions]

    if weights.whole is not None:
        return shares(weights.whole)
    highest, lowest = (shares(bound + blank) for bound in total_bounds(weights.values))
    return lowest if lowest == highest else shares(total(weights) + blank)


def largest(seats: Counts, count: int) -> list[int]:
    """So many entries with the most seats, the most first and equals in input order."""
    # Enough entries reach the best of that many stretches, and few exceed it.
    bests = np.maximum.reduceat(seats, range(0, seats.size, seats.size // 4000 + 1))
    bar = np.sort(bests)[-count]
    found = np.concatenate((np.flatnonzero(seats > bar), np.flatnonzero(seats == bar)[:count]))
    ranked: list[int] = found[np.argsort(~seats[found], kind="stable")].tolist()
    return ranked[:count]


def order_table(posed: SeatProblem) -> Table:
    """A row for each of the first seats."""
    names, rows = posed.weights.labels.keys, []
    for seat, turn in _first_turns(posed):
        figures = map(_shown, _figures(posed, turn))
        remark = "guaranteed" if turn.held is None else "tie" if turn.rivals.size > 1 else ""
        rows.append([str(seat), str(names[turn.position]), *figures, remark])
    rest = posed.seats - len(rows)
    below = [f"... and {rest:,} more; CSV and JSON hold all."] if rest else []
    above = ["The seats in the order in which they are won"] if rows else []
    return Table(above, ["seat", "name", "divisor", "quotient", ""], rows, "rlrrl", below)


def order_rows(posed: SeatProblem) -> Rows:
    """A row for each seat, made as it is written."""
    names = posed.weights.labels.keys
    winners, quotients, ties = tee(turns_of(posed), 3)
    columns = {
        "seat": range(1, posed.seats + 1),
        "name": (names[turn.position] for turn in winners),
        "quotient": (_figures(posed, turn)[1] for turn in quotients),
        "tie": (turn.rivals.size > 1 for turn in ties),
    }
    return Rows(columns)


def order_ties(posed: SeatProblem) -> list[str]:
    """The first few ties that decide an order. One that decides a seat is reported as that."""
    found = [
        describe_turn(posed, turn, seat)
        for seat, turn in _first_turns(posed)
        if 1 < turn.rivals.size <= posed.seats - seat + 1 and turn.position == turn.rivals[0]
    ]
    return [*found[:_MOST_TIES], "others tie for later seats"] if found[_MOST_TIES:] else found


def _first_turns(posed: SeatProblem) -> Iterator[tuple[int, Turn]]:
    return enumerate(islice(turns_of(posed), _MOST_TURNS), 1)


def _figures(posed: SeatProblem, turn: Turn) -> tuple[Fraction | float | None, ...]:
    """The divisor as people write it, and the quotient. Roots are rounded down."""
    divisors = posed.method.divisors
    if turn.held is None or divisors is None:
        return None, None
    divisor = divisors.at(turn.held) * posed.method.slope**divisors.power
    if not divisor:
        return divisor, math.inf
    both = divisor, posed.weights.at(turn.position) ** divisors.power / divisor
    return both if divisors.power == 1 else tuple(root(x, _ROOT_DIGITS, up=False) for x in both)


def _shown(number: Fraction | float | None) -> str:
    return "" if number is None else "inf" if isinstance(number, float) else rounded(number, 9)
