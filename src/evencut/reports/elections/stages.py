"""The report of an election in several stages."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from evencut.elections.systems.result import StagedElection, stages_of
from evencut.elections.systems.returns import cells_of
from evencut.inputs.weights import Counts, Weights, exact_values
from evencut.reports.elections.election import MOST_DISTRICTS, ElectionReport
from evencut.reports.elections.party_rows import BELOW, fitted, party_rows
from evencut.reports.seats.breakdown import (
    Member,
    alliance_columns,
    alliance_objects,
    alliance_tables,
    part_cell,
    part_headings,
    part_keys,
    shown_parts,
)
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.text import plural
from evencut.typing import Colors


class StagedElectionReport(ElectionReport):
    """The national totals and then each district, with how the seats came."""

    def __init__(self, election: StagedElection, colors: Colors | None = None) -> None:
        super().__init__(election, colors)
        self.stages, self.cells = stages_of(election), cells_of(self.votes)
        self.parts = shown_parts(self.stages.by_party | dict(self._busy_parts()))
        self.tied = {cell for tie in election.ties for cell in tie.entries}

    def _busy_parts(self) -> Iterator[tuple[str, Counts]]:
        """Gains and losses may cancel in a party's total."""
        return ((name, part) for name, part in self.election.breakdown.items() if part.any())

    def table(self) -> Table:
        election = self.election
        totals = self.votes.by_party()
        extra = [
            [*self._cells(self.stages.by_party, j), self._national_remark(j)]
            for j in range(len(election.parties))
        ]
        rows = list(party_rows("All districts", totals, election.party_seats, extra, _busy(extra)))
        for i, entries in enumerate(self.votes.entries_by_district()[:MOST_DISTRICTS]):
            rows += [[], *self._district_rows(i, entries)]
        headings = ["district", "name", "votes", "share", "seats", *part_headings(self.parts), ""]
        title = self.title()
        if election.stranded:
            title += f", and {plural(election.stranded, 'seat')} left empty"
        return Table(
            [title],
            headings,
            fitted(rows, len(headings), election.parties),
            "ll" + "r" * (len(headings) - 3) + "l",
            part_keys(self.parts) + self.footnotes(),
            alliance_tables(self._alliances()),
        )

    def rows(self) -> Rows:
        parts = {name: part.ravel()[self.cells] for name, part in self.election.breakdown.items()}
        places = self.votes.party_of if self.stages.parties_first else self.cells
        names = alliance_columns(self.stages.alliances, places.tolist())
        return Rows({**super().rows().columns, **parts, **names})

    def details(self) -> dict[str, object]:
        election = self.election
        return {
            "stranded": election.stranded,
            "parties": Rows({**self.party_columns(), **self.stages.by_party}),
            "districts": Rows({"district": election.districts, "seats": election.district_seats}),
            "alliances": self._alliances(),
        }

    def _cells(self, parts: Mapping[str, Counts], *at: int) -> list[str]:
        return [part_cell(n, parts[n].item(at)) if n in parts else "" for n in self.parts]

    def _national_remark(self, party: int) -> str:
        if (None, self.election.parties[party]) in self.tied:
            return "tie"
        if not self.stages.passed[:, party].any():
            return BELOW
        return f"{BELOW} for levelling" * bool(self.stages.unlevelled[party])

    def _district_rows(self, district: int, entries: Counts) -> Iterator[list[str]]:
        election, name = self.election, self.election.districts[district]
        parties = self.votes.party_of[entries].tolist()
        extra = []
        for j in parties:
            remark = "" if self.stages.passed[district, j] else BELOW
            remark = "tie" if (name, election.parties[j]) in self.tied else remark
            extra.append([*self._cells(election.breakdown, district, j), remark])
        votes = Weights(self.votes.values[entries], [election.parties[j] for j in parties])
        return party_rows(str(name), votes, election.seats[district, parties], extra, _busy(extra))

    def _alliances(self) -> list[dict[str, Any]]:
        election, stages, votes = self.election, self.stages, self.votes
        if stages.alliances is None:
            return []
        districts: list[Any]
        if stages.parties_first:
            cells = parties = np.arange(len(election.parties))
            districts, cast = [None] * parties.size, votes.by_party().values * stages.passed.any(0)
            seats, gains = election.party_seats, stages.by_party["alliance_gain"]
        else:
            cells, parties = self.cells, votes.party_of
            districts = [election.districts[i] for i in votes.district_of.tolist()]
            cast = votes.values * stages.passed.ravel()[cells]
            seats, gains = election.seats, election.breakdown["alliance_gain"]
        names = [stages.alliances.outer[cell] for cell in cells.tolist()]
        lists = [election.parties[j] for j in parties.tolist()]
        counts = seats.ravel()[cells].tolist(), gains.ravel()[cells].tolist()
        return alliance_objects(map(Member, districts, names, lists, exact_values(cast), *counts))


def _busy(extra: list[list[str]]) -> list[int]:
    """The rows that have something to show, even without a seat."""
    return [i for i, (*parts, remark) in enumerate(extra) if any(parts) or remark == "tie"]
