"""The report of an ``Election``: the national totals and then each district."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from evencut.elections.election import Election, results_of, working_of
from evencut.elections.outcome import cells_in
from evencut.elections.votes import Votes
from evencut.engine.quotients import total
from evencut.inputs.weights import Counts, Weights
from evencut.reports.apportionment import BELOW, alliances_in, closeness, is_in_a_tie
from evencut.reports.report import Report
from evencut.reports.seat_text import (
    MARGINS_KEY,
    alliance_columns,
    alliance_objects,
    alliance_tables,
    margin_cells,
    number,
    part_cells,
    part_headings,
    part_keys,
    percent,
    shown_parts,
    titled,
)
from evencut.reports.table import Table, short_names
from evencut.reports.write import Rows
from evencut.seats.apportionment import Apportionment, problem_of
from evencut.seats.ties import Cell
from evencut.text import exact, listing, plural, rounded
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DISTRICTS = 200  # in a table
_MOST_LISTED = 12  # in a longer list, the small parties with no seat are counted as one
_NAME_WIDTH = 40

_MOST_COLUMNS = 12
_ROUNDING = {
    "sainte-lague": "rounded to the nearest whole number",
    "dhondt": "rounded down",
    "adams": "rounded up",
}


class ElectionReport(Report):
    """A row for each party in each district where it stood, and the picture of the whole house."""

    def __init__(
        self, election: Election, margins: bool = False, colors: Colors | None = None
    ) -> None:
        self.election, self.has_margins, self.colors = election, margins, colors
        self.plan, self.outcome = working_of(election)
        assert isinstance(self.plan.votes, Votes)
        self.votes, self.house = self.plan.votes, int(election.party_seats.sum())
        by_party = cells_in(self.plan).by_party
        breakdown, party_breakdown = self.outcome.breakdown, self.outcome.party_breakdown
        self.by_party = {name: by_party.sums(part) for name, part in breakdown.items()}
        self.by_party |= party_breakdown
        self.parts = shown_parts(breakdown | party_breakdown)
        if margins and self.outcome.obstacle:
            results_of(election)[0].margins()  # which says why there are none

    def notes(self) -> Sequence[str]:
        return self.election.notes

    def ties(self) -> Sequence[str]:
        return list(map(str, self.election.ties))

    def table(self) -> Table:
        election, margins = self.election, ["gain", "lose"] if self.has_margins else []
        extra = [
            [*part_cells(self.parts, self.by_party, j), *("" for _ in margins), remark]
            for j, remark in enumerate(self._party_remarks())
        ]
        totals = self.votes.by_party()
        rows = list(party_rows("All districts", totals, election.party_seats, extra, _busy(extra)))
        for name, result in zip(
            election.districts[:MOST_DISTRICTS], results_of(election), strict=False
        ):
            rows += [[], *self._district_rows(str(name), result)]
        headings = ["district", "name", "votes", "share", "seats", *part_headings(self.parts)]
        headings += [*margins, ""]
        title = self.title()
        if election.stranded:
            title += f", and {plural(election.stranded, 'seat')} left empty"
        return Table(
            [title],
            headings,
            fitted(rows, len(headings), election.parties),
            "ll" + "r" * (len(headings) - 3) + "l",
            part_keys(self.parts) + ([MARGINS_KEY] if margins else []) + self.footnotes(),
            alliance_tables(self._alliances()),
        )

    def rows(self) -> Rows:
        votes, size = self.votes, self.votes.values.size  # the empty cells come after these
        allied = votes.party_of.tolist() if self._are_parties_allied() else range(size)
        columns: dict[str, Iterable[Any]] = {
            "district": [votes.districts[i] for i in votes.district_of.tolist()],
            "name": [votes.parties[j] for j in votes.party_of.tolist()],
            "votes": votes.values,
            "seats": self.outcome.seats[:size],
            **{name: part[:size] for name, part in self.outcome.breakdown.items()},
            **alliance_columns(self.plan.alliances, allied),
        }
        if self.has_margins:
            gain, lose = np.empty((2, size), object)
            results = results_of(self.election)
            for entries, result in zip(votes.entries_by_district(), results, strict=True):
                gain[entries], lose[entries] = result.margins().gain, result.margins().lose
            columns |= {"gain": gain.tolist(), "lose": lose.tolist()}
        return Rows(columns)

    def document(self) -> Mapping[str, object]:
        election = self.election
        ties = [
            {"kind": tie.kind, "entries": cell_objects(tie.entries), "seats": tie.seats}
            for tie in election.ties
        ]
        about = {"method": election.method, "seats": self.house, "seed": election.seed}
        about |= {"system": election.system} if election.system else {}
        return about | {"tie": ties or None} | self.details() | {"rows": self.rows()}

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.seat_picture import plot_seats

        election = self.election
        title = f"{election.method} in {plural(len(election.districts), 'district')}"
        title = titled(election.system, title)
        return plot_seats(self.votes.by_party(), election.party_seats, title, path, self.colors)

    def details(self) -> dict[str, object]:
        """What the JSON object has on the parties and the districts."""
        election = self.election
        districts = [
            {"district": name, "seats": problem_of(result).seats} | closeness(result)
            for name, result in zip(election.districts, results_of(election), strict=True)
        ]
        found: dict[str, object] = {"parties": Rows(self.party_columns()), "districts": districts}
        return found | {"stranded": election.stranded, "alliances": self._alliances()}

    def party_columns(self) -> dict[str, Iterable[Any]]:
        """Each party's votes and seats in all."""
        election, totals = self.election, self.votes.by_party().values
        return {
            "name": election.parties,
            "votes": totals,
            "seats": election.party_seats,
            **self.by_party,
        }

    def title(self, kind: str = "") -> str:
        """The line above the table."""
        districts = plural(len(self.election.districts), "district")
        title = f"{plural(self.house, 'seat')} in {districts} by {kind}{self.election.method}"
        return titled(self.election.system, title)

    def footnotes(self) -> list[str]:
        """The last lines below the table."""
        lines = []
        if (hidden := len(self.election.districts) - MOST_DISTRICTS) > 0:
            lines.append(f"... and {hidden:,} more districts, which CSV and JSON hold")
        rules, blank = self.plan.rules, sum(self.plan.house.blank)
        if blank and (rules.threshold or rules.district_threshold):
            lines.append(
                f"The thresholds count blank ballots too ({number(blank)}); "
                "the shares above do not."
            )
        lines += [f"Tie: {tie}." for tie in self.election.ties[:MOST_DISTRICTS]]
        return lines + self.note_lines()[:MOST_DISTRICTS]

    def _party_remarks(self) -> Iterator[str]:
        election, qualified = self.election, self.outcome.qualified
        tied = {cell for tie in election.ties for cell in tie.entries}
        stood = np.bincount(self.votes.party_of, minlength=len(election.parties)) > 0
        for j, party in enumerate(election.parties):
            if (None, party) in tied:
                yield "tie"
            elif not election.passed[j]:
                yield self.plan.rules.blank.kind(j) or (BELOW if stood[j] else "")
            else:
                yield "" if qualified is None or qualified[j] else f"{BELOW} for levelling"

    def _district_rows(self, name: str, result: Apportionment) -> Iterator[list[str]]:
        margins = result.margins() if self.has_margins else None
        extra = [
            [*part_cells(self.parts, result.breakdown, i), *margin_cells(margins, i), remark]
            for i, remark in enumerate(_remarks(result))
        ]
        return party_rows(name, problem_of(result).weights, result.seats, extra, _busy(extra))

    def _are_parties_allied(self) -> bool:
        return "alliance_gain" in self.outcome.party_breakdown

    def _alliances(self) -> list[dict[str, Any]]:
        election, alliances = self.election, self.plan.alliances
        if alliances is None:
            return []
        if self._are_parties_allied():
            votes, gains = self.votes.by_party(), self.by_party["alliance_gain"]
            return alliance_objects(alliances, votes, election.passed, election.party_seats, gains)
        results = zip(results_of(election), election.districts, strict=True)
        return [found for result, name in results for found in alliances_in(result, name)]


def _remarks(result: Apportionment) -> Iterator[str]:
    last, following = set(result.last_seat), set(result.next_seat)
    for i, passed in enumerate(result.passed.tolist()):
        if is_in_a_tie(result, i):
            yield "tie"
        elif i in last:
            yield "last seat, and next in line" if i in following else "last seat"
        elif i in following:
            yield "next in line"
        else:
            yield "" if passed else problem_of(result).rules.blank.kind(i) or BELOW


def _busy(extra: list[list[str]]) -> list[int]:
    """The rows that have something to show, even without a seat."""
    return [
        i
        for i, (*cells, remark) in enumerate(extra)
        if any(cells) or (remark and not remark.startswith(BELOW))
    ]


def party_rows(
    title: str,
    votes: Weights,
    seats: Counts,
    extra: Sequence[Sequence[str]] = (),
    keep: Sequence[int] = (),
) -> Iterator[list[str]]:
    """Name, votes, share, seats and any ``extra`` cells. Only the first row bears the title."""
    names, values, whole, always = votes.labels.keys, votes.exact(), total(votes), set(keep)
    shown = [
        i
        for i, value in enumerate(values)
        if len(values) <= _MOST_LISTED or seats[i] or i in always or 50 * value >= whole
    ]
    for place, i in enumerate(shown):
        cells = [number(values[i]), percent(values[i], whole), str(seats[i])]
        yield ["" if place else title, str(names[i]), *cells, *(extra[i] if extra else ())]
    if len(shown) < len(values):
        rest = whole - sum(values[i] for i in shown)
        name = f"({plural(len(values) - len(shown), 'other')})"
        yield ["" if shown else title, name, number(rest), percent(rest, whole), "0"]


def fitted(rows: list[list[str]], width: int, parties: Sequence[Hashable]) -> list[list[str]]:
    """Rows of equal length, with long names cut."""
    full = [str(party) for party in parties]
    short = dict(zip(full, short_names(full, _NAME_WIDTH), strict=True))
    grid = [row + [""] * (width - len(row)) for row in rows]
    return [[row[0], short.get(row[1], row[1]), *row[2:]] for row in grid]


def cell_objects(cells: Sequence[Cell]) -> list[dict[str, object]]:
    """Cells of the seat matrix, for JSON."""
    return [{"district": district, "name": party} for district, party in cells]


class BiproportionalReport(ElectionReport):
    """The seat matrix between its totals and divisors; with many parties, a list."""

    def __init__(
        self, election: Election, margins: bool = False, colors: Colors | None = None
    ) -> None:
        super().__init__(election, margins, colors)
        self.voters = None if self.outcome.voters is None else Weights(self.outcome.voters)
        self.taking_part: list[int] = np.flatnonzero(election.passed).tolist()

    def table(self) -> Table:
        grid = self._as_matrix() if len(self.taking_part) <= _MOST_COLUMNS else self._as_list()
        return grid._replace(above=[self.title("biproportional ")], below=self.footnotes())

    def details(self) -> dict[str, object]:
        election = self.election
        districts = {"district": election.districts, "seats": election.district_seats}
        return {
            "parties": Rows(self.party_columns() | {"divisor": election.party_divisors.values()}),
            "districts": Rows({**districts, "divisor": election.district_divisors.values()}),
            "guaranteed": cell_objects(election.guaranteed),
        }

    def footnotes(self) -> list[str]:
        election = self.election
        rounding = _ROUNDING.get(election.method, f"rounded as {election.method} rounds")
        lines = [f"To check a cell: votes / (district divisor × party divisor), {rounding}."]
        if self.voters is not None:
            lines.append(
                "The party totals follow the voters: each district's votes over its seats."
            )
        if election.guaranteed:
            lines.append("* the seat that a district's strongest list is guaranteed")
        failed, blank = np.flatnonzero(~election.passed).tolist(), self.plan.rules.blank
        if barred := [election.parties[j] for j in failed if not blank.kind(j)]:
            lines.append(f"Below the threshold: {listing(barred)}.")
        return lines + super().footnotes()

    def _districts(self) -> list[tuple[Hashable, str, list[str]]]:
        """The districts that are shown, each with its divisor and a mark for each party."""
        election, guaranteed = self.election, set(self.election.guaranteed)
        return [
            (
                name,
                _divisor(divisor),
                ["*" if (name, party) in guaranteed else "" for party in election.parties],
            )
            for name, divisor in list(election.district_divisors.items())[:MOST_DISTRICTS]
        ]

    def _as_matrix(self) -> Table:
        election, votes, columns = self.election, self.votes, self.taking_part
        stood = votes.stood()
        rows = []
        for i, (name, divisor, marks) in enumerate(self._districts()):
            cells = [marks[j] + str(election.seats[i, j]) if stood[i, j] else "-" for j in columns]
            rows.append([str(name), *cells, str(election.district_seats[i]), divisor])
        totals, divisors = votes.by_party().exact(), list(election.party_divisors.values())
        whole = sum(totals)
        rows += [
            [""] * (len(columns) + 3),
            ["seats", *(str(election.party_seats[j]) for j in columns), str(self.house), ""],
            ["divisor", *(_divisor(divisors[j]) for j in columns), "", ""],
            ["votes", *(number(totals[j]) for j in columns), "", ""],
            ["share", *(percent(totals[j], whole) for j in columns), "", ""],
        ]
        if self.voters is not None:
            rows.append(["voters", *(rounded(self.voters.at(j), 6) for j in columns), "", ""])
        names = short_names([election.parties[j] for j in columns], 14)
        headings = ["district", *names, "seats", "divisor"]
        return Table((), headings, rows, "l" + "r" * (len(columns) + 2))

    def _as_list(self) -> Table:
        election, votes = self.election, self.votes
        divisors = [[_divisor(divisor)] for divisor in election.party_divisors.values()]
        totals, entries = votes.by_party(), votes.entries_by_district()
        rows = list(
            party_rows("All districts", totals, election.party_seats, divisors, self.taking_part)
        )
        for i, (name, divisor, marks) in enumerate(self._districts()):
            parties = votes.party_of[entries[i]].tolist()
            local = Weights(votes.values[entries[i]], [votes.parties[j] for j in parties])
            rows += [[], [str(name), "", "", "", str(election.district_seats[i]), divisor]]
            rows += party_rows("", local, election.seats[i, parties], [[marks[j]] for j in parties])
        headings = ["district", "name", "votes", "share", "seats", "divisor"]
        return Table((), headings, fitted(rows, len(headings), election.parties), "llrrrr")


def _divisor(divisor: Fraction | None) -> str:
    if divisor is None:
        return "-"
    text = exact(divisor)
    return text if len(text) <= 28 else rounded(divisor, 12)


def election_report(election: Election, **options: Any) -> ElectionReport:
    """An election's report, with the divisors if it has any."""
    _, outcome = working_of(election)
    return (BiproportionalReport if outcome.proof else ElectionReport)(election, **options)
