"""One list's seats under the rules of ``lists``, and the result that shows their stages."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from evencut.errors import InputError
from evencut.inputs.weights import Counts, Weights
from evencut.result import frozen
from evencut.seats.apportionment import Apportionment, LabelledApportionment, result_of
from evencut.seats.blank import refuse_blank_entries
from evencut.seats.bounds import check_order
from evencut.seats.margins.result import Margins
from evencut.seats.problem import SeatProblem
from evencut.seats.rules import Rules
from evencut.seats.stages.admission import Base, admit
from evencut.seats.stages.alliances import Alliances, check_sizes, read_alliances
from evencut.seats.stages.cells import Cells
from evencut.seats.stages.count import Count
from evencut.seats.stages.lists import (
    WON,
    ListRules,
    Lists,
    check_room,
    read_list_rules,
    read_won,
    with_won,
)
from evencut.seats.ties import Tie


class StagedApportionment(Apportionment):
    """An Apportionment with alliances, seats already won or a majority clause."""

    _alliances: Alliances | None
    _obstacle: str  # the rule by which no single list of claims decides the seats, if any

    @cached_property
    def _in_line(self) -> tuple[tuple[int, ...], ...]:
        return ((), ()) if self._obstacle else super()._in_line

    @cached_property
    def divisor_range(self) -> tuple[Fraction, Fraction | float] | None:
        """As in Apportionment, but None where several stages decide the seats."""
        return None if self._obstacle else super().divisor_range

    def margins(self) -> Margins:
        """As in Apportionment, unless several stages decide the seats."""
        self._need_one_stage("margins are", "margins")
        return super().margins()

    def order(self) -> Iterator[int]:
        """As in Apportionment, unless several stages decide the seats."""
        self._need_one_stage("the order of the seats is", "order")
        return super().order()

    def _need_one_stage(self, subject: str, option: str) -> None:
        if self._obstacle:
            cause = f"{subject} not available with {self._obstacle}"
            raise InputError(cause, "leave out the one or the other", option=option)


class LabelledStagedApportionment(StagedApportionment, LabelledApportionment):
    """The same for entries with labels."""


def alliances_of(result: StagedApportionment) -> Alliances | None:
    """The alliances that a result was decided with."""
    return result._alliances


def apportion_in_stages(
    weights: Weights, seats: int, rules: Rules, given: Mapping[str, Any]
) -> Apportionment:
    """``apportion`` with any of the arguments in ``given``."""
    weights = weights.holding(weights.widened().values.copy(), weights.floats)
    if not weights.values.size:
        raise weights.nothing_positive()
    weights.check()
    check_order(weights, rules.bounds)
    labels = weights.labels
    won = None if given["won"] is None else read_won(given["won"], labels)
    if won is not None:
        refuse_blank_entries(rules.blank.entries, won, labels, WON)
    own = read_list_rules(given, won is not None)
    alliances = read_alliances(given["alliances"], given["suballiances"], labels)
    notes = check_sizes(alliances, lambda _: None, None) if alliances else []
    check_room(seats, won, labels.size)
    if not weights.values.any() and (won is None or won.sum() < seats) and seats:
        raise weights.nothing_positive()

    cells, count = Cells(None, labels.keys, rules.tie_break), Count(weights.values[None], rules)
    base = Base.of([rules.blank.votes], weights.whole)
    passed = admit(count, cells, rules, base, own.spares(won)).national
    lists = Lists(cells.stage("list", cells.by_district), rules.bounds, own, alliances)
    filled, parts = lists.fill(count, count.votes, passed, np.array([seats]), won)

    posed = _as_one_stage(weights, int(filled.sum()), rules, own, won)
    plain = result_of(posed, filled[0], _first_tie(count, labels.size))
    is_labelled = isinstance(plain, LabelledApportionment)
    result = LabelledStagedApportionment() if is_labelled else StagedApportionment()
    parts = with_won(parts, filled, won, own)
    result.__dict__.update(
        plain.__dict__,
        _alliances=alliances,
        _obstacle=_obstacle(own, alliances),
        ties=tuple(tie for tie, _, _ in count.ties),
        breakdown={name: frozen(part[0].copy()) for name, part in parts.items()},
        notes=(*plain.notes, *notes),
    )
    return result


def _as_one_stage(
    weights: Weights, seats: int, rules: Rules, own: ListRules, won: Counts | None
) -> SeatProblem:
    """The nearest plain problem: seats won are minimums, and may make an entry exempt."""
    if won is not None:
        kept = won if own.keep_won else np.where(weights.values > 0, 0, won)
        bounds = rules.bounds._replace(low=np.maximum(rules.bounds.low, kept - rules.bounds.base))
        rules = rules._replace(bounds=bounds)
    if rules.threshold is not None and (spared := own.spares(won)) is not None:
        exempt = spared if rules.threshold.exempt is None else spared | rules.threshold.exempt
        rules = rules._replace(threshold=rules.threshold._replace(exempt=exempt))
    return SeatProblem.of(weights, seats, rules)


def _obstacle(rules: ListRules, alliances: Alliances | None) -> str:
    found = {"alliances": alliances, "overhang": rules.overhang}
    found["a majority clause"] = rules.majority_clause
    return next((name for name, applies in found.items() if applies), "")


def _first_tie(count: Count, size: int) -> Tie | None:
    """Its entries are the lists, also where their alliances tie."""
    if not count.ties:
        return None
    tie, stage, entries = count.ties[0]
    entry_of = np.arange(size) if stage.entry_of is None else stage.entry_of
    return Tie(np.isin(entry_of, entries), tie.seats)
