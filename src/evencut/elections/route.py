"""The one route of an election: votes and options, a plan, its stages in order, and one result.

Modules that one plain list does not need are loaded on use, so that a small command starts quickly.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from evencut.elections.overrides import for_one_list, thresholds_under
from evencut.elections.plan import Law, Plan, plan_for_list
from evencut.engine.compiled import finish_copies
from evencut.engine.problem import Copies
from evencut.inputs.weights import Weights
from evencut.seats.apportionment import Apportionment, result_of
from evencut.seats.problem import SeatProblem, fill_seats

if TYPE_CHECKING:
    from evencut.elections.election import Election
    from evencut.elections.votes import GivenVotes


def read_plan(given_votes: GivenVotes, law: Law, *, are_votes: bool = True) -> Plan:
    """The plan for votes of either shape."""
    if not isinstance(given_votes.votes, Weights):
        from evencut.elections.district_plan import plan_for_districts

        return plan_for_districts(given_votes, law)
    law, notes = for_one_list(law), list(law.notes)
    shares = thresholds_under(law, given_votes.votes.labels, notes)
    law = law._replace(options={**law.options, **shares}, notes=tuple(notes))
    return plan_for_list(given_votes.votes, law, are_votes=are_votes)


def count_election(plan: Plan) -> Apportionment | Election:
    """The result, whose type depends on the shape of the votes alone."""
    return count_list(plan) if isinstance(plan.votes, Weights) else count_districts(plan)


def count_districts(plan: Plan) -> Election:
    """The result of a plan by district."""
    from evencut.elections.election import Election
    from evencut.elections.outcome import count_once

    return Election(plan, count_once(plan))


def count_list(plan: Plan) -> Apportionment:
    """The result of a plan for one list."""
    assert isinstance(plan.votes, Weights)
    if plan.further:
        from evencut.elections.outcome import count_once, result_of_list

        return result_of_list(plan, count_once(plan))
    # The threshold and the method are the only stages, and the engine takes both in its passes.
    posed = SeatProblem.of(plan.votes, plan.house.seats, plan.rules)
    # Margins are worked out later, and must not see what the caller has changed by then.
    copies: Copies = []
    kept = posed.private(copies)
    seats, tie = fill_seats(posed._replace(copies=copies) if copies else posed)
    finish_copies(copies)
    return result_of(kept, seats, tie, None, plan.system, plan.notes)
