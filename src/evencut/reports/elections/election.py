"""What the reports of whole elections share."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from evencut.elections.election import Election, ballot_of
from evencut.reports.report import Report
from evencut.reports.seats.text import number, titled
from evencut.reports.write import Rows
from evencut.seats.stages.ties import Cell
from evencut.text import plural
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_DISTRICTS = 200  # in a table


class ElectionReport(Report):
    """A row for each party in each district where it stood, and the picture of the whole house."""

    def __init__(self, election: Election, colors: Colors | None = None) -> None:
        self.election, self.colors = election, colors
        self.votes, self.blank = ballot_of(election)
        self.house = int(election.party_seats.sum())

    def notes(self) -> Sequence[str]:
        return self.election.notes

    def ties(self) -> Sequence[str]:
        return list(map(str, self.election.ties))

    def rows(self) -> Rows:
        votes = self.votes
        return Rows(
            {
                "district": [votes.districts[i] for i in votes.district_of.tolist()],
                "name": [votes.parties[j] for j in votes.party_of.tolist()],
                "votes": votes.values,
                "seats": self.election.seats[votes.district_of, votes.party_of],
            }
        )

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
        from evencut.reports.seats.picture import plot_seats

        election = self.election
        title = f"{election.method} in {plural(len(election.districts), 'district')}"
        title = titled(election.system, title)
        return plot_seats(self.votes.by_party(), election.party_seats, title, path, self.colors)

    def details(self) -> dict[str, object]:
        """What this kind of election adds to the JSON object."""
        raise NotImplementedError

    def party_columns(self) -> dict[str, Iterable[Any]]:
        """Each party's votes and seats in all."""
        election, totals = self.election, self.votes.by_party().values
        return {"name": election.parties, "votes": totals, "seats": election.party_seats}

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
        if self.blank:
            lines.append(
                f"The thresholds count blank ballots too ({number(self.blank)}); "
                "the shares above do not."
            )
        lines += [f"Tie: {tie}." for tie in self.election.ties[:MOST_DISTRICTS]]
        return lines + self.note_lines()[:MOST_DISTRICTS]


def cell_objects(cells: Sequence[Cell]) -> list[dict[str, object]]:
    """Cells of the seat matrix, for JSON."""
    return [{"district": district, "name": party} for district, party in cells]
