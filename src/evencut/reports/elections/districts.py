"""The report of a ``DistrictApportionment``."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from evencut.elections.districts import DistrictApportionment, results_of
from evencut.reports.elections.election import MOST_DISTRICTS, ElectionReport
from evencut.reports.elections.party_rows import BELOW, fitted, party_rows
from evencut.reports.seats.apportionment import closeness
from evencut.reports.seats.text import MARGINS_KEY, margin_cells
from evencut.reports.table import Table
from evencut.reports.write import Rows
from evencut.seats.apportionment import Apportionment, problem_of
from evencut.typing import Colors


class DistrictsReport(ElectionReport):
    """The national totals and then each district, with the margins if they are asked for."""

    def __init__(
        self, election: DistrictApportionment, margins: bool = False, colors: Colors | None = None
    ) -> None:
        super().__init__(election, colors)
        self.results, self.has_margins = results_of(election), margins

    def table(self) -> Table:
        election, margins = self.election, self.has_margins
        remarks = [["", ""] * margins + [BELOW * barred] for barred in self._barred()]
        totals = self.votes.by_party()
        rows = list(party_rows("All districts", totals, election.party_seats, remarks))
        for name, result in zip(election.districts[:MOST_DISTRICTS], self.results, strict=False):
            rows += [[], *self._district_rows(str(name), result)]
        headings = ["district", "name", "votes", "share", "seats", *["gain", "lose"] * margins, ""]
        return Table(
            [self.title()],
            headings,
            fitted(rows, len(headings), election.parties),
            "ll" + "r" * (len(headings) - 3) + "l",
            [MARGINS_KEY] * margins + self.footnotes(),
        )

    def rows(self) -> Rows:
        if not self.has_margins:
            return super().rows()
        gain, lose = np.empty((2, self.votes.values.size), object)
        for entries, result in zip(self.votes.entries_by_district(), self.results, strict=True):
            gain[entries], lose[entries] = result.margins().gain, result.margins().lose
        return Rows({**super().rows().columns, "gain": gain.tolist(), "lose": lose.tolist()})

    def details(self) -> dict[str, object]:
        districts = [
            {"district": name, "seats": problem_of(result).seats} | closeness(result)
            for name, result in zip(self.election.districts, self.results, strict=True)
        ]
        return {"parties": Rows(self.party_columns()), "districts": districts}

    def _district_rows(self, name: str, result: Apportionment) -> Iterator[list[str]]:
        margins = result.margins() if self.has_margins else None
        extra = [[*margin_cells(margins, i), remark] for i, remark in enumerate(_remarks(result))]
        keep = range(len(extra)) if self.has_margins else result.next_seat
        return party_rows(name, problem_of(result).weights, result.seats, extra, keep)

    def _barred(self) -> list[bool]:
        """Which parties are below the threshold wherever they stood."""
        votes = self.votes
        stood, passed = np.zeros((2, len(votes.parties)), bool)
        stood[votes.party_of] = True
        for entries, result in zip(votes.entries_by_district(), self.results, strict=True):
            passed[votes.party_of[entries]] |= result.passed
        barred: list[bool] = (stood & ~passed).tolist()
        return barred


def _remarks(result: Apportionment) -> list[str]:
    remarks = ["" if passed else BELOW for passed in result.passed.tolist()]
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
