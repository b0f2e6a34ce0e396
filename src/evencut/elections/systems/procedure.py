"""The stages of a plan, run for one election or for a block of draws."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from evencut.elections.systems.levelling import Leveller
from evencut.elections.systems.plan import Plan
from evencut.elections.systems.returns import cells_of
from evencut.inputs.weights import Counts, Weights
from evencut.seats.blank import refuse_blank_entries
from evencut.seats.bounds import NO_BOUNDS, check_order
from evencut.seats.rules import read_rules
from evencut.seats.stages.admission import Admission, Base, admit
from evencut.seats.stages.block import Mask
from evencut.seats.stages.cells import Cells
from evencut.seats.stages.count import Count
from evencut.seats.stages.lists import WON, Breakdown, Lists, check_room


class Outcome(NamedTuple):
    """The seats of each cell in each draw, and how they came."""

    seats: Counts
    passed: Mask | None  # for each cell, whether a threshold let it compete at any stage
    parts: Breakdown  # for each cell
    party_parts: Breakdown  # for each party, where no district can be named
    lacking: Counts | None = None  # as in Levelled
    unlevelled: Mask | None = None  # for each party, whether it is barred from levelling seats


class Procedure:
    """A plan with its cells and rules, ready to count any number of draws."""

    def __init__(self, plan: Plan) -> None:
        self.plan, votes, method = plan, plan.votes, plan.system.method
        if isinstance(votes, Weights):
            self.rules = rules = read_rules(votes.labels, method, weights=votes, **plan.options)
            check_order(votes, rules.bounds)
            self.cells = Cells(None, votes.labels.keys, rules.tie_break)
            self.base, bounds = Base.of([rules.blank.votes], votes.whole), rules.bounds
        else:
            self.rules = rules = read_rules(votes.party_labels, method, **plan.options)
            self.cells = Cells(votes.districts, votes.parties, rules.tie_break, cells_of(votes))
            self.base = Base.of(plan.house.blank, votes.whole)
            bounds = NO_BOUNDS if plan.caps is None else NO_BOUNDS._replace(high=plan.caps)
        cells, kind = self.cells, "list" if isinstance(votes, Weights) else "district"
        self.parties_first = plan.system.parties_first and kind == "district"
        if self.parties_first:
            cells, kind = cells.totals, "party totals"
        self.lists = Lists(cells.stage(kind, cells.by_district), bounds, plan.lists, plan.alliances)

    def run(self, count: Count, won: Counts | None) -> Outcome:
        """``won`` is for each cell, in each draw or in all."""
        cells, plan = self.cells, self.plan
        check_room(plan.house.seats, won, cells.size)
        totals = None if won is None else cells.by_party.sums(won)
        if totals is not None and isinstance(plan.votes, Weights):
            refuse_blank_entries(self.rules.blank.entries, totals, plan.votes.labels, WON)
        admission = admit(count, cells, self.rules, self.base, plan.lists.spares(totals))
        if self.parties_first:
            return self._parties_first(count, admission, won, totals)
        passed = admission.local if plan.system.open_districts else admission.either(cells)
        seats = np.array([plan.house.seats]) if plan.house.fixed is None else plan.house.fixed
        held, parts = self.lists.fill(count, count.votes, passed, seats, won)
        if plan.system.levelling is None:
            return Outcome(held, passed, parts, {})
        house, national = plan.house, admission.national
        leveller = Leveller(cells, house.seats, seats, house.levelling, plan.system.return_excess)
        returned, added, lacking = leveller.level(count, held, national, won)
        parts |= {"fixed": held, "returned": returned, "levelling": added}
        if not plan.system.return_excess:
            del parts["returned"]
        if passed is not None:
            passed = None if national is None else passed | cells.by_party.spread(national)
        barred = None if national is None else ~national
        return Outcome(held + returned + added, passed, parts, {}, lacking, barred)

    def _parties_first(
        self, count: Count, admission: Admission, won: Counts | None, totals: Counts | None
    ) -> Outcome:
        parties, passed = self.cells.by_party, admission.either(self.cells)
        passed = None if passed is None else parties.reduce(np.logical_or, passed)
        votes, house = count.votes.sums(parties), np.array([self.plan.house.seats])
        shares, parts = self.lists.fill(count, votes, passed, house, totals)
        if won is not None and not self.plan.lists.keep_won:
            won = np.where(parties.spread(votes.values > 0), 0, won)
        stage = self.cells.stage("party lists", parties)
        seats = count.fill(stage, count.votes, shares, 0 if won is None else won)
        return Outcome(seats, None if passed is None else parties.spread(passed), {}, parts)
