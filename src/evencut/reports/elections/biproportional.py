"""The report of a biproportional election, which shows the divisors that prove its seats."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import Any

import numpy as np

from evencut.elections.election import Election, working_of
from evencut.inputs.weights import Weights
from evencut.reports.elections.election import (
    MOST_DISTRICTS,
    ElectionReport,
    cell_objects,
    fitted,
    party_rows,
)
from evencut.reports.names import short_names
from evencut.reports.seats.text import number, percent
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.text import exact, listing, rounded
from evencut.typing import Colors

_MOST_COLUMNS = 12
_ROUNDING = {
    "sainte-lague": "rounded to the nearest whole number",
    "dhondt": "rounded down",
    "adams": "rounded up",
}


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
        if barred := [election.parties[j] for j in np.flatnonzero(~election.passed)]:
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
        stood = votes.matrix(np.ones(votes.values.size, bool))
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
