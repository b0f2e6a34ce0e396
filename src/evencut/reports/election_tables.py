"""Whole elections as tables: the national totals, then each district."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from evencut.engine.quotients import total
from evencut.inputs.weights import Counts, Weights
from evencut.reports import seat_text as wording
from evencut.reports.names import short_names
from evencut.reports.table import Table
from evencut.text import exact, listing, plural, rounded

if TYPE_CHECKING:
    from evencut.elections.biproportional.apportion import BiproportionalApportionment
    from evencut.elections.districts import DistrictApportionment
    from evencut.elections.election import Election
    from evencut.seats.apportionment import Apportionment

_MOST_DISTRICTS = 200
_MOST_LISTED = 12  # in a longer list, the parties with no seat are counted as one
_MOST_COLUMNS = 12
_NAME_WIDTH = 40
_BELOW = "below the threshold"


def districts_table(election: DistrictApportionment, margins: bool = False) -> Table:
    """Every district's parties, with their margins if asked for."""
    headings = ["district", "name", "votes", "share", "seats", *["gain", "lose"] * margins, ""]
    remarks = [["", ""] * margins + [_BELOW * barred] for barred in _barred(election)]
    rows = list(_block("All districts", election._votes.by_party(), election.party_seats, remarks))
    for name, result in list(zip(election.districts, election._results, strict=True))[
        :_MOST_DISTRICTS
    ]:
        found = result.margins() if margins else None
        extra = [
            [*wording.margin_cells(found, i), remark] for i, remark in enumerate(_remarks(result))
        ]
        keep = range(len(extra)) if margins else result.next_seat
        rows += [[], *_block(str(name), result._weights, result.seats, extra, keep)]
    below = [wording.MARGINS_KEY] * margins + _footnotes(election)
    grid = _filled(rows, len(headings), election)
    return Table(
        [_title(election, "")], headings, grid, "ll" + "r" * (len(headings) - 3) + "l", below
    )


def _barred(election: DistrictApportionment) -> list[bool]:
    """Which parties are below the threshold wherever they stood."""
    votes = election._votes
    stood, passed = np.zeros((2, len(votes.parties)), bool)
    stood[votes.party_of] = True
    for entries, result in zip(votes.entries_by_district(), election._results, strict=True):
        passed[votes.party_of[entries]] |= result.passed
    barred: list[bool] = (stood & ~passed).tolist()
    return barred


def _remarks(result: Apportionment) -> list[str]:
    remarks = ["" if passed else _BELOW for passed in result.passed.tolist()]
    tied = result.tie.entries if result.tie else ()
    for remark, positions in (
        ("next in line", result.next_seat),
        ("last seat", result.last_seat),
        ("tie", tied),
    ):
        for i in positions:
            both = remark == "last seat" and remarks[i]
            remarks[i] = "last seat, and next in line" if both else remark
    return remarks


def _block(
    title: str,
    votes: Weights,
    seats: Counts,
    extra: Sequence[Sequence[str]] = (),
    keep: Sequence[int] = (),
) -> Iterator[list[str]]:
    """The rows of one list of parties, of which only the first bears the title."""
    assert votes.names is not None
    values, whole, always = votes.exact(), total(votes), set(keep)
    shown = [
        i
        for i, value in enumerate(values)
        if len(values) <= _MOST_LISTED or seats[i] or i in always or 50 * value >= whole
    ]
    for place, i in enumerate(shown):
        cells = [wording.number(values[i]), wording.percent(values[i], whole), str(seats[i])]
        yield ["" if place else title, str(votes.names[i]), *cells, *(extra[i] if extra else ())]
    if len(shown) < len(values):
        rest = whole - sum(values[i] for i in shown)
        name = f"({plural(len(values) - len(shown), 'other')})"
        yield [
            "" if shown else title,
            name,
            wording.number(rest),
            wording.percent(rest, whole),
            "0",
        ]


def _filled(rows: list[list[str]], width: int, election: Election) -> list[list[str]]:
    """Rows of equal length, with long names cut."""
    full = [str(party) for party in election.parties]
    short = dict(zip(full, short_names(full, _NAME_WIDTH), strict=True))
    grid = [row + [""] * (width - len(row)) for row in rows]
    return [[row[0], short.get(row[1], row[1]), *row[2:]] for row in grid]


def _title(election: Election, kind: str) -> str:
    seats, districts = int(election.party_seats.sum()), len(election.districts)
    return f"{plural(seats, 'seat')} in {plural(districts, 'district')} by {kind}{election.method}"


def _footnotes(election: Election) -> list[str]:
    hidden = len(election.districts) - _MOST_DISTRICTS
    lines = [f"... and {hidden:,} more districts, which CSV and JSON hold"] if hidden > 0 else []
    if election._blank:
        blank = wording.number(election._blank)
        lines.append(f"The thresholds count blank ballots too ({blank}); the shares above do not.")
    lines += [f"Tie: {tie}." for tie in election.ties[:_MOST_DISTRICTS]]
    return lines + [f"Note: {note}." for note in election.notes[:_MOST_DISTRICTS]]


def biproportional_table(election: BiproportionalApportionment) -> Table:
    """The seat matrix between its totals and divisors; with many parties, a list."""
    taking_part = np.flatnonzero(election.passed).tolist()
    below = ["To check a cell: votes / (district divisor × party divisor), " + _rounding(election)]
    if election._voters is not None:
        below.append("The party totals follow the voters: each district's votes over its seats.")
    if election._raised:
        below.append("* the seat that a district's strongest list is guaranteed")
    if len(taking_part) < len(election.parties):
        out = [election.parties[j] for j in np.flatnonzero(~election.passed)]
        below.append(f"Below the threshold: {listing(out)}.")
    layout = _as_matrix if len(taking_part) <= _MOST_COLUMNS else _as_list
    headings, rows, align = layout(election, taking_part)
    title = _title(election, "biproportional ")
    return Table([title], headings, rows, align, below + _footnotes(election))


def _as_matrix(
    election: BiproportionalApportionment, columns: list[int]
) -> tuple[list[str], list[list[str]], str]:
    votes = election._votes
    stood = votes.matrix(np.ones(votes.values.size, bool))
    rows = []
    for i, (name, divisor) in enumerate(list(election.district_divisors.items())[:_MOST_DISTRICTS]):
        cells = [
            "*" * ((i, j) in election._raised) + str(election.seats[i, j]) if stood[i, j] else "-"
            for j in columns
        ]
        rows.append([str(name), *cells, str(election.district_seats[i]), _divisor(divisor)])
    totals, divisors = votes.by_party().exact(), list(election.party_divisors.values())
    whole = sum(totals)
    rows += [
        [""] * (len(columns) + 3),
        ["seats", *(str(election.party_seats[j]) for j in columns), str(election.seats.sum()), ""],
        ["divisor", *(_divisor(divisors[j]) for j in columns), "", ""],
        ["votes", *(wording.number(totals[j]) for j in columns), "", ""],
        ["share", *(wording.percent(totals[j], whole) for j in columns), "", ""],
    ]
    if election._voters is not None:
        voters = (rounded(election._voters.at(j), 6) for j in columns)
        rows.append(["voters", *voters, "", ""])
    names = short_names([election.parties[j] for j in columns], 14)
    return ["district", *names, "seats", "divisor"], rows, "l" + "r" * (len(columns) + 2)


def _as_list(
    election: BiproportionalApportionment, taking_part: list[int]
) -> tuple[list[str], list[list[str]], str]:
    votes = election._votes
    divisors = [[_divisor(divisor)] for divisor in election.party_divisors.values()]
    rows = list(
        _block("All districts", votes.by_party(), election.party_seats, divisors, taking_part)
    )
    by_district = zip(election.district_divisors.items(), votes.entries_by_district(), strict=True)
    for i, ((name, divisor), entries) in enumerate(list(by_district)[:_MOST_DISTRICTS]):
        parties = votes.party_of[entries].tolist()
        local = Weights(votes.values[entries], [votes.parties[j] for j in parties])
        marks = [["*" * ((i, j) in election._raised)] for j in parties]
        rows += [[], [str(name), "", "", "", str(election.district_seats[i]), _divisor(divisor)]]
        rows += _block("", local, election.seats[i, parties], marks)
    headings = ["district", "name", "votes", "share", "seats", "divisor"]
    return headings, _filled(rows, len(headings), election), "llrrrr"


def _divisor(divisor: Fraction | None) -> str:
    if divisor is None:
        return "-"
    text = exact(divisor)
    return text if len(text) <= 28 else rounded(divisor, 12)


def _rounding(election: Election) -> str:
    return {
        "sainte-lague": "rounded to the nearest whole number.",
        "dhondt": "rounded down.",
        "adams": "rounded up.",
    }.get(election.method, f"rounded as {election.method} rounds.")
