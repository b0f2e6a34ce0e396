"""What the count of one election has found, and one list's part of that as a result."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evencut.elections.cells import Cells
from evencut.elections.count import Breakdown, Count, StageRecord
from evencut.elections.plan import Plan
from evencut.elections.stages import run_stages, stages_in
from evencut.elections.votes import Votes
from evencut.engine.problem import Bound
from evencut.inputs.weights import Counts, Weights
from evencut.result import frozen
from evencut.seats.alliances import Alliances
from evencut.seats.apportionment import Apportionment, Stages, result_of
from evencut.seats.bounds import NO_BOUNDS, Bounds
from evencut.seats.groups import Mask
from evencut.seats.problem import SeatProblem
from evencut.seats.rules import Rules
from evencut.seats.thresholds import Threshold
from evencut.seats.ties import ElectionTie, Tie

if TYPE_CHECKING:
    from evencut.elections.biproportional.divisors import Proof


class Outcome(NamedTuple):
    """What the count of one election has found. Arrays are for each cell, unless they say not."""

    seats: Counts
    passed: Mask | None  # who could compete at some stage, or None for all
    qualified: Mask | None  # for each party, whether it may get levelling seats
    bounds: Bounds  # within which the lists competed
    breakdown: Breakdown
    party_breakdown: Breakdown  # the parts that have no district
    records: tuple[StageRecord, ...]
    obstacle: str  # the last stage after which no single list of claims decides the seats
    ties: tuple[tuple[ElectionTie, Counts | None], ...]  # as in Count
    notes: tuple[str, ...]
    stranded: int
    voters: NDArray[Any] | None  # for each party, if these and not its votes decided its total
    proof: Proof | None


def count_once(plan: Plan) -> Outcome:
    """Take the plan's own votes through its stages."""
    cells = cells_in(plan)
    count = Count(plan, cells, cells.padded(plan.votes.values)[None], plan.won)
    run_stages(count)
    seats, breakdowns = count.seats[0], {False: _seats_won(plan, count.seats[0]), True: {}}
    for record in count.records:
        breakdowns[record.by_party] |= {name: part[0] for name, part in record.parts.items()}
    obstacles = [stage.name for stage in stages_in(plan) if not stage.is_one_list]
    is_by_party = count.lists.competition.cells is not cells
    return Outcome(
        seats,
        None if count.passed is None else count.passed[0],
        count.qualified[0] if count.qualified is not None and "levelling" in plan.further else None,
        NO_BOUNDS if is_by_party else Bounds._make(map(_one_row, count.lists.bounds)),
        breakdowns[False],
        breakdowns[True],
        tuple(count.records),
        obstacles[-1] if obstacles else "",
        tuple(count.ties),
        tuple(count.notes),
        0 if count.due is None else int(count.due.sum()),
        count.lists.votes.values[0] if "weight_by_seats" in plan.further else None,
        count.proof,
    )


def cells_in(plan: Plan) -> Cells:
    """The cells of a plan of either shape."""
    if isinstance(plan.votes, Weights):
        return Cells(plan.votes.labels.keys)
    assert plan.cells is not None
    return plan.cells


def _one_row(bound: Bound) -> Bound:
    return bound if isinstance(bound, int) else bound.ravel()


def _seats_won(plan: Plan, seats: Counts) -> Breakdown:
    """The seats won, and those from the list beside them."""
    if (won := plan.won) is None:
        return {}
    parts = {"won": won, "list_seats": np.maximum(seats - won, 0)}
    if "keep_won" in plan.further:
        parts["unseated"] = np.maximum(won - seats, 0)
    return parts


def result_of_list(plan: Plan, outcome: Outcome) -> Apportionment:
    """The result of one list. It keeps the nearest plain problem, for its margins."""
    votes, rules = plan.votes, _plain_rules(plan, outcome)
    assert isinstance(votes, Weights)
    posed = SeatProblem.of(votes, int(outcome.seats.sum()), rules)
    parts = {name: frozen(part.copy()) for name, part in outcome.breakdown.items()}
    ties = tuple(tie for tie, _ in outcome.ties)
    stages = Stages(ties, parts, plan.alliances, outcome.obstacle)
    tie = _first_tie(outcome.ties, np.arange(votes.values.size))
    notes = plan.notes + outcome.notes
    return result_of(posed, outcome.seats.copy(), tie, stages, plan.system, notes)


def _plain_rules(plan: Plan, outcome: Outcome) -> Rules:
    """The rules with the seats won as minimums, and as exemptions where they spare a party."""
    rules = plan.rules._replace(bounds=outcome.bounds)
    if (
        plan.won is None
        or (spared := plan.spared_by(cells_in(plan).by_party.sums(plan.won))) is None
    ):
        return rules
    return rules._replace(
        threshold=rules.threshold and rules.threshold.sparing(spared),
        district_threshold=rules.district_threshold and rules.district_threshold.sparing(spared),
    )


def _first_tie(ties: Sequence[tuple[ElectionTie, Counts | None]], cells: Counts) -> Tie | None:
    """The first tie among these cells. Its entries are the lists, also where alliances tie."""
    local = (Tie(np.isin(cells, tied), tie.seats) for tie, tied in ties if tied is not None)
    return next(local, None)


def results_by_district(plan: Plan, outcome: Outcome) -> Iterator[Apportionment]:
    """Each district as one list."""
    votes, rules = plan.votes, _plain_rules(plan, outcome)
    assert isinstance(votes, Votes)
    ties: dict[Hashable, list[tuple[ElectionTie, Counts | None]]] = {}
    for tie, tied in outcome.ties:
        for district in dict.fromkeys(district for district, _ in tie.entries):
            ties.setdefault(district, []).append((tie, tied))
    seeds = (
        None if rules.tie_break.seed is None else rules.tie_break.seeds_for(len(votes.districts))
    )
    entries = votes.entries_by_district()
    for i, thresholds in enumerate(_thresholds_by_district(plan, votes, rules, entries)):
        cells, local_ties = entries[i], ties.get(votes.districts[i], [])
        names = tuple(votes.parties[party] for party in votes.party_of[cells].tolist())
        local_rules = rules._replace(
            bounds=Bounds._make(b if isinstance(b, int) else b[cells] for b in rules.bounds),
            tie_break=rules.tie_break._replace(seed=None if seeds is None else seeds.item(i)),
            blank=rules.blank.among(votes.party_of[cells]),
        )
        seats, passed = (
            outcome.seats[cells],
            None if outcome.passed is None else outcome.passed[cells],
        )
        weights = Weights(votes.values[cells], names, "votes")
        posed = SeatProblem(weights, int(seats.sum()), local_rules, thresholds, passed)
        stages = _stages_in_district(plan, outcome, cells, local_ties) if plan.further else None
        yield result_of(posed, seats, _first_tie(local_ties, cells), stages, plan.system)


def _stages_in_district(
    plan: Plan, outcome: Outcome, cells: Counts, ties: Sequence[tuple[ElectionTie, object]]
) -> Stages:
    parts = {name: frozen(part[cells]) for name, part in outcome.breakdown.items()}
    alliances = None
    if plan.alliances and "alliance_gain" in parts:
        alliances = Alliances._make([names[i] for i in cells.tolist()] for names in plan.alliances)
    return Stages(tuple(tie for tie, _ in ties), parts, alliances, outcome.obstacle)


def _thresholds_by_district(
    plan: Plan, votes: Votes, rules: Rules, entries: Sequence[Counts]
) -> Iterator[list[Threshold]]:
    """Each district's thresholds, the national one first, as its margins need them."""
    is_fixed, national = votes.whole is not None, votes.by_party().values
    totals = [
        cast + blank for cast, blank in zip(votes.by_district(), plan.house.blank, strict=True)
    ]
    if votes.whole is not None:
        totals = [votes.whole] * len(totals)
    whole = sum(totals)
    for total, cells in zip(totals, entries, strict=True):
        parties, found = votes.party_of[cells], []
        if rules.threshold is not None:
            shares = rules.threshold.take(parties)
            found.append(Threshold(Weights(national[parties]), whole, shares, 0, is_fixed))
        if rules.district_threshold is not None:
            shares = rules.district_threshold.take(parties)
            found.append(Threshold(Weights(votes.values[cells]), total, shares, 0, is_fixed))
        yield found
