"""The one record of rules, which a single call, a batch, a district and Dask all follow."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from evencut.errors import bad_value
from evencut.inputs.labels import Labels
from evencut.inputs.numbers import to_whole
from evencut.inputs.weights import Weights
from evencut.messages import Option
from evencut.options import SWITCH, WHOLE, Spec, options_of
from evencut.seats.blank import NO_BLANK, Blank, read_blank, with_others, with_turnout
from evencut.seats.bounds import Bounds, read_bounds
from evencut.seats.methods import Method, find_method
from evencut.seats.thresholds import Shares, read_thresholds
from evencut.seats.ties import TieBreak, read_tie_break
from evencut.typing import Number

SEATS = Option("seats")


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
    method: str | Method = "sainte-lague",
    *,
    first_divisor: Number | None = None,
    min_seats: object = 0,
    max_seats: object = None,
    base_seats: object = 0,
    threshold: object = None,
    district_threshold: object = None,
    exempt: object = (),
    blank: object = 0,
    keep_others: object = False,
    ties: object = "first",
    seed: object = None,
    rows: Labels | None = None,
    weights: Weights | None = None,
    are_votes: bool = False,
    borrow: bool = False,
) -> Rules:
    """A caller's options for these entries. A batch has ``rows``, and may bound each cell.

    The ``weights`` show what ``blank`` means, and which entries are turnout. Words for turnout
    and for small parties count where they ``are_votes`` or have a threshold. With ``borrow``, the
    bounds may be the caller's arrays.
    """
    blanks = read_blank(blank, entries, weights, rows)
    if weights is not None and weights.names is not None:
        blanks = with_turnout(blanks, weights, are_votes, threshold is not None)
    if keep_others is False or not read_rule(options_of("elect")["keep_others"], keep_others):
        blanks = with_others(blanks, entries, exempt, weights, are_votes or threshold is not None)
    return Rules(
        find_method(method, first_divisor),
        read_tie_break(ties, seed),
        read_bounds(
            entries,
            min_seats,
            max_seats,
            base_seats,
            rows=rows,
            blank=blanks,
            borrow=borrow,
        ),
        *read_thresholds(entries, threshold, district_threshold, exempt, blanks.declared),
        blanks,
    )


def read_rule(spec: Spec, value: Any) -> Any:
    """The value of a rule that is a switch, a whole number or a choice. Others stay as they are."""
    what = Option(spec.name)
    if spec.kind is SWITCH:
        if not isinstance(value, bool | np.bool_):  # any text would be true
            raise bad_value(what, value, "give True or False")
        return bool(value)
    if spec.kind is WHOLE:
        return to_whole(value, what, spec.least)
    if spec.choices and not (isinstance(value, str) and value in spec.choices):
        *others, last = spec.choices
        raise bad_value(what, value, f"give {', '.join(others)} or {last}", list(spec.choices))
    return value
