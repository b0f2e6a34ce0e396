"""The one record of rules, which a single call, a batch, a district and Dask all follow."""

from __future__ import annotations

from typing import NamedTuple

from evencut.inputs.labels import Labels
from evencut.inputs.weights import Weights
from evencut.seats.blank import NO_BLANK, Blank, read_blank
from evencut.seats.bounds import Bounds, read_bounds
from evencut.seats.methods import Method, find_method
from evencut.seats.thresholds import Shares, read_thresholds
from evencut.seats.ties import TieBreak, read_tie_break
from evencut.typing import Number


class Rules(NamedTuple):
    """Everything that decides the seats apart from the votes, checked and in the entries' order."""

    method: Method
    tie_break: TieBreak
    bounds: Bounds
    threshold: Shares | None = None
    district_threshold: Shares | None = None
    blank: Blank = NO_BLANK


def read_rules(
    entries: Labels,
    method: str | Method,
    *,
    first_divisor: Number | None = None,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    threshold: object = None,
    district_threshold: object = None,
    exempt: object = (),
    blank: object = 0,
    ties: object = "first",
    seed: object = None,
    rows: Labels | None = None,
    weights: Weights | None = None,
    borrow: bool = False,
) -> Rules:
    """A caller's options for these entries. A batch has ``rows``, and may bound each cell.

    ``weights`` that come from a file know what else ``blank`` may name. With ``borrow``, the
    bounds may be the caller's own arrays.
    """
    blanks = read_blank(blank, entries, weights, rows)
    return Rules(
        find_method(method, first_divisor),
        read_tie_break(ties, seed),
        read_bounds(
            entries,
            min_seats,
            max_seats,
            base_seats,
            rows=rows,
            blank=blanks.entries,
            borrow=borrow,
        ),
        *read_thresholds(entries, threshold, district_threshold, exempt, blanks.entries),
        blanks,
    )
