"""The report of a ``Forecast``."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.forecast import (
    Forecast,
    chance_of_majority,
    coalitions_of,
    seats_of,
)
from evencut.inputs.weights import Counts
from evencut.reports.report import Report
from evencut.reports.seat_text import titled
from evencut.reports.table import Table, short_names
from evencut.reports.write import Rows
from evencut.text import plural
from evencut.typing import Colors, FilePath

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_ROWS = 200
_REMARKS = {"party": "", "coalition": "coalition"}
_KEY = (
    "low and high: at least 90% of the draws lie between them. "
    "majority: more than half of the house."
)


class Prospect(NamedTuple):
    """What the draws give one party or coalition. The fields are the columns of the rows."""

    name: Hashable
    kind: str
    mean: float
    min: int
    low: int
    median: int
    high: int
    max: int
    any_seat: float
    majority: float


class ForecastReport(Report):
    """A row for each party, and then for each coalition."""

    def __init__(
        self,
        forecast: Forecast,
        coalitions: Mapping[str, NDArray[np.bool_]] | None = None,
        colors: Colors | None = None,
    ) -> None:
        self.forecast, self.colors = forecast, colors
        self.coalitions = coalitions_of(forecast) if coalitions is None else coalitions

    def notes(self) -> Sequence[str]:
        return self.forecast.notes

    def table(self) -> Table:
        prospects = [prospect for prospect, _ in self._prospects()]
        shown = [
            prospect
            for i, prospect in enumerate(prospects)
            if i < _MOST_ROWS or prospect.kind != "party"
        ]
        rows = [
            [
                name,
                f"{prospect.mean:.1f}",
                *map(str, prospect[3:8]),
                *map(chance, prospect[8:]),
                _REMARKS[prospect.kind],
            ]
            for name, prospect in zip(
                short_names([prospect.name for prospect in shown], 40), shown, strict=True
            )
        ]
        hidden = len(prospects) - len(shown)
        below = [f"... and {plural(hidden, 'more party', 'more parties')}"] if hidden else []
        headings = ["name", *Prospect._fields[2:8], "any seat", "majority", ""]
        return Table([self._title()], headings, rows, "l" + "r" * 8 + "l", [*below, _KEY])

    def rows(self) -> Rows:
        columns: Any = zip(*(prospect for prospect, _ in self._prospects()), strict=True)
        return Rows(dict(zip(Prospect._fields, map(list, columns), strict=True)))

    def plot(self, path: FilePath | None = None) -> Figure:
        from evencut.reports.forecast_picture import Ridge, plot_forecast

        ridges = [
            Ridge(
                str(prospect.name),
                seats,
                prospect.low,
                prospect.median,
                prospect.high,
                chance(prospect.majority),
            )
            for prospect, seats in self._prospects()
        ]
        parties = len(self.forecast.parties)
        return plot_forecast(
            self.forecast, ridges[:parties], ridges[parties:], self._title(), path, self.colors
        )

    def _title(self) -> str:
        forecast = self.forecast
        least, most = int(forecast.house.min()), int(forecast.house.max())
        house = plural(most, "seat") if least == most else f"{least:,} to {most:,} seats"
        draws = f"{plural(len(forecast), 'draw')}, {int(forecast.tied.sum()):,} with a tie"
        return titled(forecast.system, f"{house} in {draws}")

    def _prospects(self) -> Iterator[tuple[Prospect, Counts]]:
        forecast = self.forecast
        for name, seats in zip(forecast.parties, forecast.party_seats.T, strict=True):
            yield self._prospect(name, "party", seats), seats
        for name, members in self.coalitions.items():
            seats = seats_of(forecast, members)
            yield self._prospect(name, "coalition", seats), seats

    def _prospect(self, name: Hashable, kind: str, seats: Counts) -> Prospect:
        tail, last = seats.size // 20, seats.size - 1
        marks = np.sort(seats)[[0, tail, last // 2, last - tail, last]].tolist()
        chances = np.count_nonzero(seats) / seats.size, chance_of_majority(self.forecast, seats)
        return Prospect._make([name, kind, float(seats.mean()), *marks, *map(float, chances)])


def chance(share: float) -> str:
    """A share of the draws, which is 0% or 100% only if it is none or all of them.

    >>> chance(0.99996), chance(0.25), chance(0)
    ('>99.9%', '25.0%', '0%')
    """
    if share in (0, 1):
        return f"{share:.0%}"
    return "<0.1%" if share < 0.001 else ">99.9%" if share > 0.999 else f"{share:.1%}"
