"""The result of an election in several stages, and what its reader should be told."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from evencut.elections.election import Ballot, Election
from evencut.elections.systems.procedure import Outcome, Procedure
from evencut.elections.thresholds import counted_blank
from evencut.elections.votes import Votes
from evencut.inputs.vocabulary import OTHERS, fold
from evencut.inputs.weights import Counts
from evencut.messages import Doubt, Option
from evencut.result import frozen
from evencut.seats.stages.alliances import Alliances
from evencut.seats.stages.block import Mask
from evencut.seats.stages.count import Count
from evencut.seats.stages.lists import Breakdown, with_won
from evencut.text import listing, plural, quote


class Stages(NamedTuple):
    """What a report shows beyond a result's public attributes."""

    passed: Mask  # in the shape of the seats
    unlevelled: Mask  # for each party
    by_party: Breakdown  # the breakdown's sums, and the parts that have no district
    alliances: Alliances | None  # as in Plan
    parties_first: bool


class StagedElection(Election):
    """An Election with levelling seats, seats already won, alliances or parties first."""

    _stages: Stages


def stages_of(election: StagedElection) -> Stages:
    """What a report shows beyond a result's public attributes."""
    return election._stages


def count_election(procedure: Procedure, votes: Votes) -> StagedElection:
    """Run the procedure on one election."""
    plan, rules, shape = procedure.plan, procedure.rules, procedure.cells.shape
    count = Count(votes.matrix(votes.values).reshape(1, -1), rules)
    outcome = procedure.run(count, plan.won)
    parts = with_won(outcome.parts, outcome.seats, plan.won, plan.lists)
    breakdown = {name: frozen(part.reshape(shape).copy()) for name, part in parts.items()}
    by_party = {name: part.sum(axis=0) for name, part in breakdown.items()}
    by_party |= {name: part[0] for name, part in outcome.party_parts.items()}
    passed = np.ones(shape, bool) if outcome.passed is None else outcome.passed.reshape(shape)
    unlevelled = np.zeros(shape[1], bool) if outcome.unlevelled is None else outcome.unlevelled[0]
    ballot = Ballot(votes, counted_blank(list(plan.house.blank), rules))
    ties, notes = tuple(tie for tie, _, _ in count.ties), _notes(procedure, votes, outcome)
    result = StagedElection(ballot, rules, outcome.seats.reshape(shape), ties, notes)
    result.__dict__.update(
        breakdown=breakdown,
        stranded=0 if outcome.lacking is None else int(outcome.lacking.sum()),
        _stages=Stages(passed, unlevelled, by_party, plan.alliances, procedure.parties_first),
    )
    return result


def _notes(procedure: Procedure, votes: Votes, outcome: Outcome) -> tuple[str, ...]:
    house, districts, notes = procedure.plan.house, procedure.cells.by_district, []
    if outcome.lacking is not None and outcome.lacking.any():
        assert house.fixed is not None
        assert house.levelling is not None
        empty = house.fixed + house.levelling - districts.sums(outcome.seats)[0]
        places, parties = _some(votes.districts, empty), _some(votes.parties, outcome.lacking[0])
        cause = f"the procedure leaves {places} to {parties}, with no votes there"
        notes.append(
            Doubt(f"{plural(int(empty.sum()), 'levelling seat')} cannot be filled: {cause}")
        )
    returned = outcome.parts.get("returned")
    if returned is not None and (lost := districts.sums(returned)[0]).any():
        cause = "no party below its share could take a returned seat"
        notes.append(
            Doubt(f"in {_some(votes.districts, lost)}, {cause}, so it became a levelling seat")
        )
    return tuple(notes)


def _some(names: Sequence[Hashable], counts: Counts) -> str:
    return listing([names[i] for i in np.flatnonzero(counts).tolist()])


def doubt_others(parties: Sequence[Hashable], seats: Counts) -> list[str]:
    """A row that gathers the small parties may pass a threshold that none of them would."""
    seated = (parties[j] for j in np.flatnonzero(seats).tolist())
    return [
        Doubt(
            f"{quote(party)} wins seats; if it gathers several parties, give it a ",
            Option("threshold"),
            " of 100%",
        )
        for party in seated
        if isinstance(party, str) and fold(party) in OTHERS
    ]
