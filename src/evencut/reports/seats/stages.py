"""The report of one list with alliances, seats already won or a majority clause."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from evencut.reports.names import short_names
from evencut.reports.seats.apportionment import ApportionmentReport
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
from evencut.seats.stages.result import StagedApportionment, alliances_of
from evencut.typing import Colors


class StagedReport(ApportionmentReport):
    """The plain report with further columns, and the alliances below it."""

    def __init__(
        self,
        result: StagedApportionment,
        margins: bool = False,
        colors: Colors | None = None,
        order: bool = False,
    ) -> None:
        super().__init__(result, margins, colors, order)
        if order:
            result.order()  # which refuses where there is none
        self.alliances, self.parts = alliances_of(result), shown_parts(result.breakdown)
        self.names = alliance_columns(self.alliances, range(len(result)))

    def seat_ties(self) -> list[str]:
        return list(map(str, self.result.ties))

    def is_tied(self, position: int) -> bool:
        name = self.weights.labels.keys[position]
        is_named = any((None, name) in tie.entries for tie in self.result.ties)
        return is_named or super().is_tied(position)

    def further_columns(self) -> dict[str, Iterable[Any]]:
        return {**self.result.breakdown, **self.names}

    def further_headings(self) -> list[str]:
        return [*part_headings(self.parts), *self.names]

    def further_cells(self, position: int) -> list[str]:
        parts = [part_cell(name, self.result.breakdown[name].item(position)) for name in self.parts]
        names = (column[position] for column in self.names.values())
        return [*parts, *short_names(["" if name is None else name for name in names], 24)]

    def table(self) -> Table:
        table = super().table()
        after = [*alliance_tables(self._alliances()), *table.after]
        return table._replace(below=[*part_keys(self.parts), *table.below], after=after)

    def document(self) -> Mapping[str, object]:
        ties = [
            {"kind": tie.kind, "names": [name for _, name in tie.entries], "seats": tie.seats}
            for tie in self.result.ties
        ]
        return {**super().document(), "ties": ties, "alliances": self._alliances()}

    def _alliances(self) -> list[dict[str, Any]]:
        if self.alliances is None:
            return []
        result, names = self.result, self.weights.labels.keys
        seats, gains = result.seats.tolist(), result.breakdown["alliance_gain"].tolist()
        return alliance_objects(
            Member(
                None, own, names[i], self.weights.at(i) * result.passed.item(i), seats[i], gains[i]
            )
            for i, own in enumerate(self.alliances.outer)
        )
